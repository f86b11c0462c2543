"""The cubes in which to look for a plan that is a little shorter than the best.

Ohnishi and Tamura (2005) improve a plan by giving a SAT solver the subspace around it. Here that
subspace is a set of cubes: the plan's own, and those that differ from it in one or two stacks.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, permutations, zip_longest

from cpmpsat.bay import Bay
from cpmpsat.clock import Clock
from cpmpsat.encodings.box import Box
from cpmpsat.plan import Plan
from cpmpsat.prover.cubes.listing import EFFORT, by_promise, scheduled_cubes
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout

MOST_CUBES = 500


def cubes_near(bay: Bay, plan: Plan | None, moves: int, clock: Clock) -> list[Box]:
    """Those near the plan, by turns with those that are the cheapest of all."""
    native, spare = layout(bay), {}
    for keeps in _neighbours(bay, Box.of_plan(bay, plan).floors) if plan else ():
        if clock.left() and (left := _kernels.spare(native, moves, keeps, EFFORT // 10)) >= 0:
            spare[Box.cube(keeps)] = left
    cheapest: list[Box] = []
    for length in range(bay.badly_placed, moves + 1):
        if len(cheapest) * 10 < MOST_CUBES and clock.left():
            cheapest = scheduled_cubes(bay, length, clock, MOST_CUBES)[0]
    both = zip_longest(by_promise(bay, spare)[:MOST_CUBES], cheapest)
    return list(dict.fromkeys(filter(None, chain.from_iterable(both))))


def _neighbours(bay: Bay, keeps: tuple[int, ...]) -> Iterator[list[int]]:
    """The cube itself; with one dig fewer or more; and with one moved to another stack."""
    stacks = range(len(keeps))
    changes = [{}, *({s: step} for s in stacks for step in (1, -1))]
    for change in (*changes, *({s: 1, t: -1} for s, t in permutations(stacks, 2))):
        if all(0 <= keeps[s] + step <= bay.good[s] for s, step in change.items()):
            yield [keep + change.get(s, 0) for s, keep in enumerate(keeps)]
