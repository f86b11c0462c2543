"""A crane as its user describes it, and the tables of times that it comes to for one bay."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cpmpsat.crane import CraneTimes


@dataclass(frozen=True)
class Drive:
    """A top speed in metres a second, and the metres that it takes to reach it."""

    speed: float
    ramp: float

    def seconds(self, metres: float) -> float:
        if metres < 2 * self.ramp:
            return 2 * math.sqrt(2 * self.ramp * metres) / self.speed
        return (metres + 2 * self.ramp) / self.speed


@dataclass(frozen=True)
class Crane:
    """In metres and seconds. The defaults are those of Parreño-Torres, Alvarez-Valdes, Ruiz and
    Tierney (Transportation Research E 137, 2020)."""

    row_pitch: float = 2.738
    lane_offset: float = 0.7
    tier_height: float = 2.591
    clearance: float = 2.0
    lock_per_tier: float = 5.0
    travel_empty: Drive = Drive(13 / 6, 2.5)
    travel_loaded: Drive = Drive(7 / 6, 2.5)
    hoist_empty: Drive = Drive(1.0, 2.65)
    hoist_loaded: Drive = Drive(0.5, 2.65)

    def times(self, places: Sequence[int], height: int) -> CraneTimes:
        """For stacks that stand in these rows, counted from 1 at the lane.

        >>> sum(Crane().times(range(1, 7), 6).of_moves([6, 4, 5, 5, 6, 0], [(1, 6)] * 3))
        393696
        """

        def between(drive: Drive) -> list[list[int]]:
            gaps = ([abs(a - b) * self.row_pitch for b in places] for a in places)
            return [[_milliseconds(drive.seconds(gap)) for gap in row] for row in gaps]

        def hoist(depth: int, lock: float) -> int:
            metres = self.clearance + self.tier_height * depth
            seconds = self.hoist_empty.seconds(metres) + self.hoist_loaded.seconds(metres)
            return _milliseconds(seconds + lock * depth)

        from_lane = (self.row_pitch * place + self.lane_offset for place in places)
        return CraneTimes(
            [_milliseconds(self.travel_empty.seconds(metres)) for metres in from_lane],
            between(self.travel_empty),
            between(self.travel_loaded),
            [hoist(depth, self.lock_per_tier) for depth in range(height, 0, -1)],
            [hoist(depth, 0) for depth in range(height, 0, -1)],
        )


def _milliseconds(seconds: float) -> int:
    return round(1000 * seconds)
