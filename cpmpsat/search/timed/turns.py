"""The exact search and the search for fast plans share a bay, and the threads."""

from __future__ import annotations

import math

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
# The exact search's share of one thread. Where the gap is within reach it may close the bay, and
# the plan is seldom far off. Beyond that the plan gains more than the bound does.
CLOSING, BOUNDING = 0.85, 0.3
WITHIN_REACH = 0.04
TRIAL = 1.0  # seconds of the exact search, for which any gap counts as within reach
OUT_OF_MEMORY = "the search for a bound on time has used up its memory; a higher cap lets it go on"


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
        self.reached: list[tuple[int, float]] = []  # each bound so far, and the seconds to check it
        self.search = TimedSearch(
            self._bay, self._crane, least_moves=least_moves, memory=self._memory
        )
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
        return self._proving < TRIAL or self.lower >= (1 - WITHIN_REACH) * self.upper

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
        share = self._share()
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
        if not self.reached or self.lower > self.reached[-1][0]:
            self.reached.append((self.lower, self.search.check_seconds))

    def _share(self) -> float:
        if self.search.stuck or not (self._exact or self._proving < TRIAL):
            return 0.0
        if not self.within_reach:
            return BOUNDING
        return CLOSING if len(self._planners) == 1 else 1.0
