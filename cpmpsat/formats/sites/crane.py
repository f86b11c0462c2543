"""A crane as its user describes it, and the tables of times that it comes to for one bay."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from cpmpsat.bay import InputError
from cpmpsat.crane import MAX_MILLISECONDS, CraneTimes
from cpmpsat.formats.settings import Settings, is_number

MEASURES = ("row_pitch", "lane_offset", "tier_height", "clearance", "lock_per_tier")
DRIVES = ("travel_empty", "travel_loaded", "hoist_empty", "hoist_loaded")
TABLES = {"start": 1, "empty": 2, "loaded": 2, "pick": 1, "drop": 1}  # and their dimensions
MOST_SECONDS = MAX_MILLISECONDS / 1000
LARGEST_MEASURE = 100  # more metres than this are millimetres or centimetres
SPEEDS = 0.01, 10  # metres a second; a data sheet's metres a minute are mostly above this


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


@dataclass(frozen=True)
class CraneTables:
    """A crane that was timed in each row and on each tier of its block."""

    whole: CraneTimes

    def times(self, places: Sequence[int], height: int) -> CraneTimes:
        """For stacks that stand in these rows, counted from 1 at the lane."""
        whole, rows = self.whole, [place - 1 for place in places]
        if max(places) > len(whole.start) or height != len(whole.pick):
            raise InputError(
                f"the crane's tables are for {len(whole.start)} rows and {len(whole.pick)} tiers, "
                f"but the bay has {max(places)} rows and the height {height}"
            )
        return CraneTimes(
            [whole.start[s] for s in rows],
            [[whole.empty[s][t] for t in rows] for s in rows],
            [[whole.loaded[s][t] for t in rows] for s in rows],
            whole.pick,
            whole.drop,
        )


AnyCrane = Crane | CraneTables


def crane_in(table: Settings, base: AnyCrane) -> AnyCrane:
    """The crane that a table describes. Whatever it does not say is as in `base`."""
    measured = [key for key in (*MEASURES, *DRIVES) if key in table]
    if timed := [key for key in TABLES if key in table]:
        if measured:
            table.wrong(measured[0], f"cannot stand beside the table {timed[0]}; give one kind")
        return _tables_in(table) or base
    if not measured:
        return base
    crane = base if isinstance(base, Crane) else Crane()
    given: dict[str, Any] = {key: table.number(key, 0, LARGEST_MEASURE) for key in MEASURES}
    for key in DRIVES:
        if drive := table.table(key):
            speed = drive.value("speed", "1.5")
            if is_number(speed) and speed > SPEEDS[1]:
                drive.wrong("speed", f"is in metres a second; is {speed} in metres a minute?")
            elif speed is not None and (speed := drive.number("speed", *SPEEDS)):
                given[key] = replace(getattr(crane, key), speed=speed)
            if (ramp := drive.number("ramp", 0, LARGEST_MEASURE)) is not None and key in given:
                given[key] = replace(given[key], ramp=ramp)
    return replace(crane, **{key: value for key, value in given.items() if value is not None})


def _tables_in(table: Settings) -> CraneTables | None:
    def converted(value: Any, depth: int) -> Any:
        if depth and isinstance(value, list) and value:
            return [converted(item, depth - 1) for item in value]
        if depth or not is_number(value) or not 0 <= value <= MOST_SECONDS:
            raise ValueError
        return _milliseconds(value)

    tables = {}
    for key, depth in TABLES.items():
        example = "[" * depth + "4.5, 6" + "]" * depth
        try:
            if (value := table.value(key, example)) is not None:
                tables[key] = converted(value, depth)
        except ValueError:
            table.wrong(key, f"must list seconds from 0 to {MOST_SECONDS:g}, as in {example}")
    try:
        return CraneTables(CraneTimes(**tables)) if len(tables) == len(TABLES) else None
    except InputError as error:
        table.fault(next(key for key in TABLES if f"'{key}'" in str(error)), str(error))
        return None


def account_of(crane: AnyCrane) -> dict[str, Any]:
    """As JSON holds it, for a bay's `reading`."""
    if isinstance(crane, Crane):
        return asdict(crane)
    tables = asdict(crane.whole).items()
    return {"milliseconds": {k: [list(x) if TABLES[k] > 1 else x for x in v] for k, v in tables}}


def from_account(account: dict[str, Any]) -> AnyCrane:
    if "milliseconds" in account:
        return CraneTables(CraneTimes(**account["milliseconds"]))
    drives: dict[str, Any] = {key: Drive(**account[key]) for key in DRIVES}
    return Crane(**account | drives)


def _milliseconds(seconds: float) -> int:
    return round(1000 * seconds)
