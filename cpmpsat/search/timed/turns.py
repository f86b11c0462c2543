"""The exact search and the search for fast plans share a bay, and the threads."""

from __future__ import annotations

import math
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.threads import in_threads
from cpmpsat.search.timed.exact import TimedSearch
from cpmpsat.search.timed.plans import FastPlans

# A turn takes a quarter as long as all before it, within these seconds.
FIRST_TURN, LONGEST_TURN = 0.01, 0.5
PLANS_MEMORY = 0.15  # of the cap
# The bound rises about evenly with each doubling of the exact search's time. The bay is *within
# reach* if so many more doublings would close it, or the search has not yet had these seconds.
DOUBLINGS, TRIAL = 7, 0.25
# That search's share of one thread: within reach, where the plan is seldom far off; out of reach;
# and where a doubling gains less than FLAT of the plan's time, as on wide bays, whose proofs are
# slow to check too.
CLOSING, BOUNDING, IDLING = 0.85, 0.25, 0.01
FLAT = 0.002
OUT_OF_MEMORY = "the search for a bound on time has used up its memory; a higher cap lets it go on"


class Reached(NamedTuple):
    """A bound, the seconds in which the exact search reached it, and those that its check takes."""

    bound: int
    searching: float
    checking: float


class TimedTurns:
    """Times are milliseconds. `lower` is a bound that no plan beats, on the search's word alone.

    Without `exact`, the exact search gives only its first bound.
    """

    def __init__(
        self,
        bay: Bay,
        crane: CraneTimes,
        plan: Plan,
        least_moves: int,
        *,
        memory: int,
        threads: int,
        exact: bool = True,
    ) -> None:
        self._bay, self._crane, self._exact = bay, crane, exact
        self._memory = memory - int(PLANS_MEMORY * memory)
        each = (memory - self._memory) // threads
        self._planners = [FastPlans(bay, crane, each, seed) for seed in range(threads)]
        self._spent = self._owed = 0.0  # seconds: of all turns, and due to the exact search
        self.plan, self.upper = plan, crane.of_plan(bay, plan)
        self.offer(plan)
        self.start_again(least_moves)

    def start_again(self, least_moves: int) -> None:
        """The exact search forgets what it knew, and relies on this bound on the moves."""
        self.least_moves, self._proving = least_moves, 0.0
        self.search = TimedSearch(
            self._bay, self._crane, least_moves=least_moves, memory=self._memory
        )
        self.reached = [Reached(self.lower, 0, self.search.check_seconds)]
        for planner in self._planners:
            planner.offer(None, least_moves)

    @property
    def lower(self) -> int:
        return min(self.search.lower, self.upper)

    @property
    def shortest(self) -> Plan:
        return min((x.shortest.plan or self.plan for x in self._planners), key=len)

    @property
    def within_reach(self) -> bool:
        return self._proving < TRIAL or self.lower + DOUBLINGS * self._rise >= self.upper

    @property
    def _rise(self) -> int:
        """Of the bound, in the last doubling."""
        return self.lower - max(x.bound for x in self.reached if x.searching <= self._proving / 2)

    def settled(self, enough: int | None = None) -> bool:
        """Is the plan the fastest; or is it known whether some plan takes at most `enough`?"""
        if enough is None:
            return self.lower >= self.upper
        return not self.lower <= enough < self.upper

    def can_use(self, seconds: float) -> bool:
        """Once the exact search is stuck, only a time limit would end the search for plans."""
        return seconds > 0 and (seconds < math.inf or not self.search.stuck)

    def offer(self, plan: Plan | None) -> None:
        for planner in self._planners:
            planner.offer(plan)
        if plan is not None and (time := self._crane.of_plan(self._bay, plan)) < self.upper:
            self.plan, self.upper = plan, time

    def take_turn(self, clock: Clock, enough: int | None = None) -> None:
        """The first thread proves if that is due, and all others look for plans."""
        turn = clock.within(min(max(FIRST_TURN, self._spent / 4), LONGEST_TURN))
        share = self._share(clock)
        proves = share > 0 and self._owed >= 0

        def work(thread: int) -> None:
            if thread == 0 and proves:
                self.search.offer(self.plan)
                self.search.run(turn, enough)
                turn.cancel()
            else:
                self._planners[thread].take_turn(turn)

        in_threads(work, len(self._planners) if self._spent else 1, turn)
        self._spent += (seconds := turn.elapsed())
        self._proving += seconds * proves
        self._owed += seconds * (share - proves)
        for plan in self.search.plan, *(planner.plan for planner in self._planners):
            self.offer(plan)
        if self.lower > self.reached[-1].bound:
            self.reached.append(Reached(self.lower, self._proving, self.search.check_seconds))

    def _share(self, clock: Clock) -> float:
        if self.search.stuck or not (self._exact or self._proving < TRIAL):
            return 0.0
        if not self.within_reach:
            flat = self._rise < FLAT * self.upper and clock.left() < math.inf
            return IDLING if flat else BOUNDING
        return CLOSING if len(self._planners) == 1 else 1.0
