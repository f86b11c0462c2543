"""Koike's impossibility procedure, as the preprocessor of the solve at slack 0."""

from __future__ import annotations

from cpmpsat.bay import Bay
from cpmpsat.plan import numbered
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout

EFFORT = 100_000


def no_bg_plan(bay: Bay) -> frozenset[int] | None:
    """The containers (from 1) that show that no plan of BG moves exists; None proves nothing."""
    witnesses = _kernels.impossibility(layout(bay), EFFORT)
    numbers = numbered(bay)
    return None if witnesses is None else frozenset(numbers[s][tier] for s, tier in witnesses)
