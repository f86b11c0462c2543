"""What the races and the solvers tell each other: the cubes that lead, and those that are refuted.

Neither is trusted, and neither enters a proof. It only steers what is tried next.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest

from cpmpsat.encodings.box import Box
from cpmpsat.prover.board import post_refuted
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.jobs import RaceJob
from cpmpsat.prover.ledger import Ledger

LEADERS = 16  # that a race reports
REPORTS = 3  # the latest, whose leaders count
REMOTE_STEPS = 1_000_000  # of a race on another machine: about ten seconds
REMOTE_CASES = 2000  # the latest refuted, that such a race is told of


class Exchange:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._seed, self._length = ledger, 0, 0
        self._reports: deque[list[Box]] = deque(maxlen=REPORTS)
        self._refuted: deque[tuple[int, Case]] = deque(maxlen=REMOTE_CASES)

    @property
    def length(self) -> int | None:
        """One less than the best plan has, if a race has stalled there and it is still open."""
        ledger = self._ledger
        current = self._reports and self._length + 1 == ledger.upper and not ledger.closed
        return self._length if current and ledger.search_bound <= self._length else None

    @property
    def leaders(self) -> list[Box]:
        """The best of each report first. They may be from a longer length."""
        by_place = chain.from_iterable(zip_longest(*reversed(self._reports)))
        return list(dict.fromkeys(filter(None, by_place)))

    def lead(self, length: int, cubes: Iterable[Sequence[int]]) -> None:
        """A report that is out of date is dropped, and so is what is no cube of this bay."""
        if length + 1 != self._ledger.upper:
            return
        if length != self._length:
            self._reports.clear()
        self._length = length
        self._reports.append([Box.cube(keeps) for keeps in cubes if self._is_cube(keeps)])

    def refute(self, length: int, cases: Iterable[Case]) -> None:
        """A race knows only of keeps, so a case with a closing order is of no use to it."""
        if whole := [case for case in cases if not case.order]:
            self._refuted.extend((length, case) for case in whole)
            post_refuted(self._ledger, length, (case.box for case in whole))

    def race_job(self) -> RaceJob | None:
        length, plan = self.length, self._ledger.plan
        if length is None or plan is None:
            return None
        self._seed += 1
        leaders = [cube.floors for cube in self.leaders]
        excluded = [case for at, case in self._refuted if at >= length]
        return RaceJob(length, plan, leaders, excluded, self._seed, REMOTE_STEPS)

    def _is_cube(self, keeps: Sequence[int]) -> bool:
        good = self._ledger.bay.good
        ranges = (keep in range(most + 1) for keep, most in zip(keeps, good, strict=True))
        return len(keeps) == len(good) and all(ranges)
