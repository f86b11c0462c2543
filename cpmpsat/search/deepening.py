"""One round of the exact search, with the history that it keeps between rounds."""

from __future__ import annotations

import enum

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout

MAX_DEPTH = 4000  # the kernel recurses once for each move


class Pruning(enum.IntFlag):
    """As in native/exact/deepening.hpp. Any subset gives the same optimum."""

    COUNTING = 1
    DIGGING = 2
    IMPOSSIBILITY = 4
    HISTORY = 8
    ALL = 15


class Deepening:
    """Its history serves bays with the same containers and height, and no others."""

    def __init__(self, history_bytes: int, pruning: Pruning = Pruning.ALL) -> None:
        self._kernel = _kernels.Deepening(history_bytes, pruning)

    @property
    def nodes(self) -> int:
        return self._kernel.nodes

    def search(
        self, bay: Bay, moves: int, clock: Clock, threads: int = 1
    ) -> tuple[Plan | None, bool]:
        """A plan of that length, and whether the round finished. No shorter plan may exist."""
        if moves > MAX_DEPTH:
            return None, False
        plan, stopped = self._kernel.search(
            layout(bay), moves, threads, clock.left(), clock.cancelled
        )
        return (None, not stopped) if plan is None else (tuple(plan), True)
