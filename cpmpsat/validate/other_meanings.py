"""What a solver's numbers may stand for, if not for the two stacks of each move."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, permutations, product

from cpmpsat.bay import Bay
from cpmpsat.formats.plans.moves import Written
from cpmpsat.plan import numbered

MAX_FIELDS = 6  # of one move, as in `(8, 2, 3) (8, 4, 1)`
MAX_WAYS = 64  # that are followed at once, where equal priorities leave a choice
MAX_MOVES = 10_000  # in a plan whose other meanings are worked out


def other_meanings(bay: Bay, moves: list[Written], style: str) -> Iterator[list[Written]]:
    """Other plans that the same text may give. If one of these sorts the bay, it was meant."""
    yield moves[::-1]
    if moves and len(moves) - 1 in (moves[-1].source, moves[-1].target):
        yield moves[:-1]  # and then their number
    half = len(moves) // 2
    if [move[1:3] for move in moves[:half]] == [move[1:3] for move in moves[half:]]:
        yield moves[half:]  # printed twice
    if style == "named" or len(moves) > MAX_MOVES:
        return
    for pairs in [moves] if style == "pointed" else _any_two_fields(moves):
        yield pairs
        yield from _by_container(bay, pairs)


def describes_the_bay(bay: Bay, moves: list[Written]) -> bool:
    """Whether the numbers are the bay's stacks, or its slots, whatever plan they may give."""
    return Counter(_fields(moves)) == Counter(chain(*bay.stacks)) or _are_slots(bay, moves)


def _fields(moves: list[Written]) -> list[int | str]:
    fields: list[int | str] = []
    for move in moves:
        if name := move.container:
            fields.append(int(name) if re.fullmatch(r"\d{1,9}", name) else name)
        fields += move.source, move.target
    return fields


def _any_two_fields(moves: list[Written]) -> Iterator[list[Written]]:
    """A move may be one group of numbers or several, with its two stacks anywhere among them."""
    fields = _fields(moves)
    size, uneven = divmod(len(fields), len(moves) or 1)
    if uneven or not size:
        yield moves
        yield [move._replace(source=move.target, target=move.source) for move in moves]
        return
    for width in range(size, MAX_FIELDS + 1, size):
        for i, j in permutations(range(width), 2) if len(fields) % width == 0 else ():
            pairs = zip(fields[i::width], fields[j::width], strict=True)
            yield [Written(None, source, target) for source, target in pairs]


def _by_container(bay: Bay, moves: list[Written]) -> Iterator[list[Written]]:
    """Pairs as a container and its new stack, with either counted from 0 or from 1."""
    namings = (list(chain(*bay.stacks)), range(1, bay.containers + 1), range(bay.containers))
    for names, first in product(namings, (0, 1)):
        start = {s: [names[c - 1] for c in held] for s, held in enumerate(numbered(bay), first)}
        ways: list[tuple[dict[int, list[int]], list[Written]]] = [(start, [])]
        for move in moves:
            target = move.target
            if not ways or not isinstance(target, int) or target not in start:
                break
            ways = [
                (
                    stacks | {s: held[:-1], target: stacks[target] + held[-1:]},
                    [*found, Written(None, s, target)],
                )
                for stacks, found in ways
                for s, held in stacks.items()
                if s != target and held[-1:] == [move.source]
            ][:MAX_WAYS]
        else:
            yield from (found for _, found in ways)


def _are_slots(bay: Bay, moves: list[Written]) -> bool:
    """Whether the pairs are by turns the top of a stack, and the free slot above another."""
    if len(moves) < 4:  # fewer fit by chance
        return False
    pairs = [(move.source, move.target) for move in moves]
    for slots, first, ground in product((pairs, [p[::-1] for p in pairs]), (0, 1), (0, 1)):
        tops: dict[int | str, int] = {
            s: len(stack) + ground - 1 for s, stack in enumerate(bay.stacks, first)
        }
        for n, (stack, tier) in enumerate(slots):
            arrives = n % 2
            if stack not in tops or tier != tops[stack] + arrives:
                break
            tops[stack] += 1 if arrives else -1
        else:
            return True
    return False
