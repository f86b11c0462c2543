"""Mends the outline of a plan: containers are taken out and put back (native/race/rebuild.hpp)."""

from __future__ import annotations

import math

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout

# Steps, and the mean number of containers left out during them up to which it goes on.
STAGES = ((4000, 6.0), (8000, 3.5), (12_000, 2.0), (25_000, 0.0))


def mend(bay: Bay, outline: list[tuple[int, int]], moves: int) -> Plan | None:
    """A plan of at most `moves` moves, from the outline of one (`OrderEncoding.outline`)."""
    search = _kernels.Rebuild(layout(bay), outline, moves, abs(hash(tuple(outline))))
    for steps, crowd in STAGES:
        if (plan := search.run(moves, steps, math.inf, bool)) is not None:
            return tuple(plan)
        if search.crowd > crowd:
            break
    return None
