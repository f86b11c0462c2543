"""What a solver's moves may stand for, if not for the plan that they seem to be."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, permutations, product

from cpmpsat.bay import Bay
from cpmpsat.formats.plans.moves import Written
from cpmpsat.formats.text import natural
from cpmpsat.plan import numbered

MAX_WAYS = 64  # that are followed at once, where equal priorities leave a choice
MAX_FIELDS = 20  # of a move, that are tried as its time


def by_each_field(moves: list[Written]) -> Iterator[list[Written]]:
    """The moves in the order of each field that they have besides their stacks."""
    for n in range(min([MAX_FIELDS, *(len(move.others) + 1 for move in moves)])):
        keys = [time_key((move.container or "", *move.others)[n]) for move in moves]
        order = sorted(range(len(moves)), key=keys.__getitem__)
        yield [moves[m]._replace(container=None, step=None) for m in order]


def time_key(field: str) -> tuple[float, list[tuple[str, int]]]:
    return (float(field), []) if re.fullmatch(r"-?\d+(\.\d+)?", field) else (0, natural(field))


def other_meanings(bay: Bay, moves: list[Written], named: bool) -> Iterator[list[Written]]:
    """Other plans that the same text may give. `named` moves say which stack is which."""
    yield moves[::-1]
    if moves and len(moves) - 1 in (moves[-1].source, moves[-1].target):
        yield moves[:-1]  # and then their number
    half = len(moves) // 2
    if [move[1:3] for move in moves[:half]] == [move[1:3] for move in moves[half:]]:
        yield moves[half:]  # printed twice
    if named:
        return
    rows = list(map(_numbers, moves))
    for i, j, *rest in permutations(range(min(map(len, rows), default=2))):
        pairs = [Written(None, r[i], r[j], str(r[rest[0]]) if rest else None) for r in rows]
        yield from by_each_field(pairs) if rest else ()
        yield pairs
        yield from _by_container(bay, pairs)


def describes_the_bay(bay: Bay, moves: list[Written]) -> bool:
    """Whether the numbers are the bay's stacks, or its slots, whatever plan they may give."""
    numbers = chain.from_iterable(map(_numbers, moves))
    return Counter(numbers) == Counter(chain(*bay.stacks)) or _are_slots(bay, moves)


def _numbers(move: Written) -> list[int | str]:
    label = [int(move.container or 0)] if re.fullmatch(r"\d{1,9}", move.container or "") else []
    return [*label, move.source, move.target]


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
