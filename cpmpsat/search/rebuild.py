"""Local search on plans: containers are taken out and put back (native/rebuild.hpp)."""

from __future__ import annotations

import math
import random

from cpmpsat.bay import Bay
from cpmpsat.clock import Clock
from cpmpsat.plan import Plan
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout

# Steps, and the mean number of containers left out during them up to which it goes on.
STAGES = ((1000, 5.0), (4000, 3.0), (10_000, 2.2), (20_000, 0.0))
ROUND_STEPS = 5000
ROUNDS = 12  # without a gain, after which a walk starts again


def mend(bay: Bay, outline: list[tuple[int, int]], moves: int) -> Plan | None:
    """A plan of at most `moves` moves, from the outline of one (`OrderEncoding.outline`)."""
    search = _kernels.Rebuild(layout(bay), (), abs(hash(tuple(outline))))
    search.enter(outline, moves)
    for steps, crowd in STAGES:
        if (plan := search.run(moves, steps, math.inf, bool)) is not None:
            return tuple(plan)
        if search.crowd > crowd:
            break
    return None


class Rebuilding:
    """Walks from the best plan, with a budget of one move less."""

    def __init__(self, bay: Bay, seed: int) -> None:
        self._native, self._random = layout(bay), random.Random(seed)
        self._search: _kernels.Rebuild | None = None
        self._length = self._rounds = 0

    def shorten(self, best: Plan, clock: Clock) -> Plan | None:
        """One round. The walk starts again where `best` is new, or it has gone on for long."""
        if self._search is None or len(best) < self._length or self._rounds == ROUNDS:
            self._search = _kernels.Rebuild(self._native, best, self._random.getrandbits(32))
            self._length, self._rounds = len(best), 0
        self._rounds += 1
        plan = self._search.run(self._length - 1, ROUND_STEPS, clock.left(), clock.cancelled)
        if plan is None:
            return None
        self._length, self._rounds = len(plan), 0
        return tuple(plan)
