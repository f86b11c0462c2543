"""A race of local searches for a plan one move shorter than the best (native/race/race.hpp)."""

from __future__ import annotations

from collections.abc import Sequence

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout

ROUND_STEPS = 10_000
LONGEST_PLAN = 2000  # moves, beyond which a step is too slow to be of use


class Race:
    """A cube is given by its keeps: how many containers stay in each stack."""

    def __init__(self, bay: Bay, seed: int) -> None:
        self._native = _kernels.Race(layout(bay), seed)
        self.length = self.stalled = 0  # the length that it aims at, and its steps at that

    def shorten(self, best: Plan, clock: Clock, steps: int = ROUND_STEPS) -> Plan | None:
        """One round. It goes on where the last one ended, unless `best` is new."""
        if not self.length or len(best) <= self.length:
            self._native.offer(best)
            self.length, self.stalled = len(best) - 1, 0
        plan = self._native.run(steps, clock.left(), clock.cancelled)
        if plan is None:
            self.stalled += steps
            return None
        self.length, self.stalled = len(plan) - 1, 0
        return tuple(plan)

    def leaders(self, most: int) -> list[tuple[int, ...]]:
        """The cubes in which the walks have come nearest to a shorter plan, the best first."""
        return list(map(tuple, self._native.leaders(most)))

    def suggest(self, cube: Sequence[int]) -> None:
        """The cube has done well in another race."""
        self._native.suggest(cube)

    def exclude(self, floors: Sequence[int], ceilings: Sequence[int]) -> None:
        """No plan that is shorter than the best has its keeps in these ranges."""
        self._native.exclude(floors, ceilings)
