"""A bay's floors: for each number of rehandles, a time below which no plan saves that many."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.checker import _floors
from cpmpsat.checker.shift.ground import YardBay, rehandles
from cpmpsat.crane import CraneTimes

MAX_TIME = 10**11  # of a floor or a price, in milliseconds, so that no sum overflows
MAX_FILLS = 1 << 24  # entries in the search's table for all lists of prices
MAX_BYTES = 200 << 20  # that a search holds; its growing arrays may take twice as much

Prices = Sequence[Sequence[int]]


class Floors(NamedTuple):
    """A claim on all plans for a bay that leave alone the empty rows `without`.

    No such plan saves k rehandles in less than `least[k]` milliseconds. The `prices` only help
    the search: each list has the price of a rehandle, and then one for each rank in the bay.
    """

    block: str
    bay: int
    without: frozenset[int]
    least: tuple[int, ...]
    prices: tuple[tuple[int, ...], ...]


def movable(bay: YardBay, due: int) -> int:
    """The rehandles in the open rows, if there is a second row to move them to."""
    if len(bay.open_rows) < 2:
        return 0
    return sum(rehandles(bay.stacks.get(row, ()), due)[0] for row in bay.open_rows)


class FloorSearch:
    """The search in one bay. `stop` is what a second visit costs, or None if there can be none."""

    def __init__(
        self, bay: YardBay, without: Collection[int], times: CraneTimes, due: int, stop: int | None
    ) -> None:
        if any(row in bay.stacks or row not in bay.open_rows for row in without):
            raise InputError("only an open row that is empty can be left out")
        rows = [row - 1 for row in bay.open_rows if row not in without]
        stacks = [[min(x.priority, due + 1) for x in bay.stacks.get(s + 1, ())] for s in rows]
        rank = {p: i for i, p in enumerate(sorted({p for stack in stacks for p in stack}))}
        self.ranks, self.rehandles, self._height = len(rank), movable(bay, due), len(times.pick)
        if not self.rehandles:
            raise InputError("no rehandle can be moved there")

        def reach(t: int, s: int) -> int:
            direct = times.empty[t][s]
            return direct if stop is None else min(direct, stop + times.start[s])

        self._stuck = len(rows) < 2
        self._rows = _floors.Rows(
            [[rank[p] for p in stack] for stack in stacks],
            [times.start[s] for s in rows],
            [[reach(t, s) for s in rows] for t in rows],
            [[times.loaded[s][t] for t in rows] for s in rows],
            times.pick,
            times.drop,
        )

    def at_once(self, prices: Prices) -> list[int]:
        """The floors that these prices give without a search."""
        if self._stuck:
            return [0] + [MAX_TIME] * self.rehandles
        floors = _floors.at_once(self._rows, self._checked(prices), self.ranks)
        return [0, *(min(floor, MAX_TIME) for floor in floors[1:])]

    def confirm(
        self, least: Sequence[int], prices: Prices, steps: int, memory: int = MAX_BYTES
    ) -> tuple[list[int] | None, int]:
        """The floors, each lowered to the best plan's time if that is less, and the steps taken.

        The floors are None if the search needs more steps or more bytes than it is given.
        """
        if len(least) != self.rehandles + 1:
            raise InputError(f"there must be a floor for each of 0 to {self.rehandles} rehandles")
        if least[0] != 0 or least[-1] > MAX_TIME or any(a > b for a, b in pairwise(least)):
            raise InputError(f"the floors must rise from 0, to {MAX_TIME} at most")
        if self._stuck:
            return list(least), 0
        return _floors.confirm(self._rows, self._checked(prices), self.ranks, least, steps, memory)

    def _checked(self, prices: Prices) -> Prices:
        if len(prices) * self.ranks * (self._height + 1) > MAX_FILLS:
            raise InputError("there are too many lists of prices")
        for row in prices:
            if len(row) != self.ranks + 1 or min(row) < 0 or max(row) > MAX_TIME:
                raise InputError(f"a list must have {self.ranks + 1} prices, of 0 to {MAX_TIME}")
        return sorted(map(tuple, prices))
