"""The cases of one length, the likeliest to hold a plan first."""

from __future__ import annotations

import numpy as np

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.encodings.fill import spare_slots
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout

EFFORT = 200_000  # of one search for a schedule; the checker can afford far more
MOST_CUBES = 20_000
AMPLE_SLOTS = 10  # to spare for a rank, beyond which more make no difference


def scheduled_cubes(
    bay: Bay, moves: int, clock: Clock, most: int = MOST_CUBES
) -> tuple[list[Box], bool]:
    """The cubes that have a schedule, and whether those are all."""
    found, complete = _kernels.cubes(
        layout(bay), moves, most, EFFORT, clock.left(), clock.cancelled
    )
    return by_promise(bay, {Box.cube(keeps): spare for keeps, spare in found}), complete


def by_promise(bay: Bay, spare_moves: dict[Box, int]) -> list[Box]:
    """Cubes with moves to spare go first, and then those with slots to spare."""
    if not spare_moves:
        return []
    slots = np.minimum(spare_slots(bay, spare_moves), AMPLE_SLOTS)
    room = dict(zip(spare_moves, np.log1p(slots.clip(0)).sum(axis=1).tolist(), strict=True))
    return sorted(spare_moves, key=lambda cube: (-spare_moves[cube], -room[cube]))


def unscheduled_boxes(bay: Bay, moves: int, clock: Clock) -> list[Box] | None:
    """Boxes that hold all the other cubes, but for those that the facts exclude."""
    boxes = _kernels.unscheduled(layout(bay), moves, EFFORT, clock.left(), clock.cancelled)
    if boxes is None:
        return None
    slack = moves - bay.badly_placed
    return [
        Box(tuple(floors), tuple(ceilings))
        for floors, ceilings in boxes
        if all(good - most <= slack for good, most in zip(bay.good, ceilings, strict=True))
    ]
