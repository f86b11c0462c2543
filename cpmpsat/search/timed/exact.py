"""The least crane time by A*, with the proof of encodings/time.md for the bound reached so far."""

from __future__ import annotations

import time

from cpmpsat.bay import Bay, ranks
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan, as_plan, verify
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _fastest

# Our checker takes 0.9 to 1.55 times the search's processor time on the CV and BF bays.
CHECK_SHARE = 1.6
LEAST_CHECK_SECONDS = 0.02  # to write the files and read them again


class TimedSearch:
    """A search that can be resumed. Times are milliseconds, and none is checked yet.

    `bay` is the one to be sorted, so with a deadline it is the merged bay. The certificate that
    holds the proof must also prove that no plan has fewer than `least_moves` moves.

    >>> crane = CraneTimes([1, 1], [[0, 1], [1, 0]], [[0, 100], [100, 0]], [10, 20], [1000, 2000])
    >>> search = TimedSearch(Bay([[1, 2], []], height=2), crane)
    >>> search.run(Clock())
    >>> search.lower, search.upper
    (1121, 1121)
    """

    def __init__(
        self, bay: Bay, crane: CraneTimes, *, least_moves: int = 0, memory: int = DEFAULT_MEMORY
    ) -> None:
        crane.require_fit(bay)
        self._bay, self._crane = bay, crane
        tables = crane.start, crane.empty, crane.loaded, crane.pick, crane.drop
        self._native = _fastest.Search(ranks(bay), bay.height, *tables, least_moves, memory)
        self._slowness = 1.0

    def offer(self, plan: Plan) -> None:
        verify(self._bay, plan)
        self._native.offer(plan, self._crane.of_plan(self._bay, plan))

    def run(self, clock: Clock, enough: int | None = None, *, reserve: bool = False) -> None:
        """Searches until the bounds meet, the clock ends, or the search is stuck.

        With `enough` it also stops when it knows whether any plan takes at most that long.
        With `reserve` it leaves the clock `check_seconds`.
        """
        began, worked = time.monotonic(), time.thread_time()

        def cancelled() -> bool:
            if (work := time.thread_time() - worked) > LEAST_CHECK_SECONDS:
                self._slowness = (time.monotonic() - began) / work
            return clock.cancelled() or (reserve and clock.left() <= self.check_seconds)

        if not cancelled():
            asked = -1 if enough is None else min(enough, 1 << 62)
            self._native.run(asked, clock.left(), cancelled)

    @property
    def lower(self) -> int:
        return self._native.lower()

    @property
    def plan(self) -> Plan | None:
        moves = self._native.plan()
        return None if moves is None else as_plan(moves)

    @property
    def upper(self) -> int | None:
        plan = self.plan
        return None if plan is None else self._crane.of_plan(self._bay, plan)

    @property
    def stuck(self) -> bool:
        """More time will not help: the memory is used up, or the bay has no plan."""
        return self._native.stuck()

    @property
    def check_seconds(self) -> float:
        """About how long it takes to check the proof of `lower`, on a machine as busy as now."""
        work = CHECK_SHARE * self._native.seconds_for(self.lower)
        return LEAST_CHECK_SECONDS + work * self._slowness

    def proof(self, bound: int | None = None) -> bytes:
        """The content of time.bin for `lower`, or for a smaller bound."""
        return self._native.proof(self.lower if bound is None else bound)
