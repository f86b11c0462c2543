"""Fast plans: short ones, whose order and stacks are then annealed for time (native/annealing/)."""

from __future__ import annotations

from cpmpsat.bay import Bay, ranks
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan, verify
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _annealing
from cpmpsat.search.turns import Turns

ENDLESS_KICKS = 1 << 62
# The part of the time that goes into shorter plans, while one may exist. A move takes about as long
# as annealing gains on a tight bay in all.
SHORTENING = 0.4


class FastPlans:
    """One thread's search. `plan` is the fastest that it knows, and `time` that plan's."""

    def __init__(self, bay: Bay, crane: CraneTimes, memory: int, seed: int = 0) -> None:
        self._bay, self._crane, self._sizes = bay, crane, list(map(len, bay.stacks))
        tables = crane.start, crane.empty, crane.loaded, crane.pick, crane.drop
        self._kicks = _annealing.Kicks(ranks(bay), bay.height, *tables, seed)
        self.shortest = Turns(bay, Clock(), memory=memory, exact=False, for_plans=True, seed=seed)
        self.plan: Plan | None = None
        self.time: int | None = None
        self._fresh: list[Plan] = []  # that are yet to be annealed
        self._shortening = self._kicking = 0.0  # seconds

    def offer(self, plan: Plan | None, least_moves: int = 0) -> None:
        """A plan is a new start if it is the fastest so far, or the shortest."""
        self.shortest.offer(lower=least_moves)
        if plan is not None:
            verify(self._bay, plan)
            shorter = len(plan) < self.shortest.upper
            if self._keep(plan) or shorter:
                self._fresh.append(plan)

    def anneal(self, clock: Clock) -> None:
        """Anneals the new starts briefly, the latest first, which makes most of the gain."""
        while self._fresh and clock.left():
            self._keep(self._kicks.offer(self._fresh.pop(), clock.left(), clock.cancelled))

    def take_turn(self, clock: Clock) -> None:
        """Until the clock ends, unless no plan can be faster for want of any move."""
        self.anneal(clock)
        shortest = self.shortest
        while shortest.lower < shortest.upper and clock.left() and self._shortening_is_due():
            turn, known = clock.within(None), shortest.plan
            shortest.take_turn(turn)
            if shortest.plan is not known and shortest.plan is not None:
                self._keep(shortest.plan)
                self._fresh = [shortest.plan]
            self._shortening += turn.elapsed()
        self.anneal(clock)
        turn = clock.within(None)
        self._keep(self._kicks.run(ENDLESS_KICKS, turn.left(), turn.cancelled))
        self._kicking += turn.elapsed()

    def _shortening_is_due(self) -> bool:
        return self._shortening <= SHORTENING * (self._shortening + self._kicking)

    def _keep(self, moves: Plan | list[tuple[int, int]] | None) -> bool:
        if moves is None:
            return False
        time = sum(self._crane.of_moves(self._sizes, moves))
        self.shortest.offer(plan := tuple(moves))
        if faster := self.time is None or time < self.time:
            self.plan, self.time = plan, time
        return faster
