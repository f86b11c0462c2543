"""Weighs the moves in a solver's output.

A reading that sorts the bay speaks for itself. One that does not may be our own mistake, so it is
a fault only if every field of every move is accounted for.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, pairwise
from typing import NamedTuple

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.plans import fit, numberings
from cpmpsat.formats.plans.moves import Written
from cpmpsat.formats.plans.printed import STYLES, Passage, candidates
from cpmpsat.formats.plans.table import orders, steps_count
from cpmpsat.plan import Plan
from cpmpsat.validate.other_meanings import (
    by_each_field,
    describes_the_bay,
    other_meanings,
    time_key,
)

MAX_MOVES = 10_000  # in a plan that may be held against its solver


class Reading(NamedTuple):
    """A plan that replays; else why the moves are no plan; else what cannot be made out."""

    moves: list[Written]
    plan: Plan | None = None
    fault: str | None = None
    doubt: str | None = None
    slight: bool = False  # too few numbers to be a plan


def weigh(bay: Bay, passages: list[Passage], claimed: int | None) -> Reading:
    """`claimed` is the length that the solver gives, if it does."""
    styles = [found for s in STYLES if (found := [p for p in passages if p.style == s])]
    if not styles:
        return Reading([], slight=True)
    plans = [
        Reading(moves, plan)
        for found in styles
        for moves in ([found[0].moves] if found[0].style == "named" else candidates(bay, found))
        if (plan := _first_plan(bay, chain([moves], by_each_field(moves)))) is not None
    ]
    if plans:
        return min(plans, key=lambda reading: (len(reading.moves) != claimed, len(reading.moves)))
    main = max(reversed(styles[0]), key=lambda passage: len(passage.moves))
    moves = main.moves
    try:
        return Reading(moves, _fit(bay, moves))
    except InputError as error:
        cause = str(error)
    few = (sum(len(p.moves) for p in found) < bay.badly_placed for found in styles)
    slight = main.style != "named" and all(few)
    alone = all(p is main or p.style == "bare" != main.style for p in passages)
    if alone and len(moves) <= MAX_MOVES and _unmistakable(bay, main, claimed):
        return Reading(moves, fault=cause, slight=slight)
    line = moves[0].line if moves else None
    where = f"line {line.number}, {line.text[:60]!r}," if line else "its JSON"
    doubt = f"{where} may not be moves as we read them; if so, {cause}"
    return Reading([] if slight else moves, doubt=doubt, slight=slight)


def _unmistakable(bay: Bay, passage: Passage, claimed: int | None) -> bool:
    moves, style = passage.moves, passage.style
    if style == "embedded" or not _order_is_certain(bay, moves):
        return False
    strangers = min(numbering.strangers(bay, moves) for numbering in numberings(bay, moves))
    few = len(moves) < bay.badly_placed and claimed != len(moves)  # perhaps lengths and times
    if style == "bare":
        plain = claimed == len(moves) == len(passage.lines) > 1 and not strangers
    elif not (few and moves and moves[0].line) or moves[0].container:
        plain = strangers <= 1
    elif style == "named":
        plain = strangers <= (claimed is None)
    else:
        large = [any(isinstance(n, int) and n >= bay.badly_placed for n in m[1:3]) for m in moves]
        plain = not strangers and not all(large)
    if style not in ("named", "pointed") and moves:
        plain = plain and _starts_on_top(bay, moves) and not describes_the_bay(bay, moves)
    return plain and _first_plan(bay, other_meanings(bay, moves, style == "named")) is None


def _starts_on_top(bay: Bay, moves: list[Written]) -> bool:
    """Whether the first of three numbers is the container that the first move takes."""
    tops = {s: str(stack[-1]) for s, stack in enumerate(bay.stacks, 1) if stack}
    taken = (tops.get(n.position(moves[0].source)) for n in numberings(bay, moves))
    return moves[0].container in (None, *taken)


def _order_is_certain(bay: Bay, moves: list[Written]) -> bool:
    """Whether each further field is constant, or rises from move to move, or is a container."""
    ordered = orders(moves)[0]
    columns = list(zip(*(move.others for move in ordered), strict=False))
    labels = [move.container for move in ordered if move.container]
    names = set(map(str, chain(*bay.stacks, *(bay.ids or ()), *(bay.times or ()))))
    counts = [list(map(str, range(first, first + len(moves)))) for first in (0, 1)]
    return (
        steps_count(moves)
        and (set(labels) <= names or labels in counts)
        and len({len(move.others) for move in moves}) <= 1
        and all(
            len(set(c)) == 1 or all(a < b for a, b in pairwise(map(time_key, c))) for c in columns
        )
    )


def _fit(bay: Bay, moves: list[Written]) -> Plan:
    """Solvers name containers in their own ways, so only the stacks are held against them."""
    with suppress(InputError):
        return fit(bay, [move._replace(positional=True) for move in moves], [])
    return fit(bay, [move._replace(container=None, positional=True) for move in moves], [])


def _first_plan(bay: Bay, readings: Iterable[list[Written]]) -> Plan | None:
    for moves in readings:
        with suppress(InputError):
            return _fit(bay, moves)
    return None
