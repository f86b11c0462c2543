"""The priorities of a yard list: whole numbers as they stand, or times of departure by rank."""

from __future__ import annotations

import re
from collections.abc import Sequence

from cpmpsat.formats.tables.yards.reading import Order
from cpmpsat.formats.tables.yards.table import Row
from cpmpsat.formats.text import INTEGER, Line, as_number
from cpmpsat.formats.times.departures import dense_ranks, departure_ranks
from cpmpsat.formats.times.parsing import MONTHS, half_of_day, month_number, window_start

MIDNIGHT = r"[ T]00:00(:00)?$"  # how a spreadsheet writes a plain date


class Priorities:
    """Of the containers `rows`. Several columns of numbers are compared one after another."""

    def __init__(self, order: Order, rows: Sequence[Row]) -> None:
        self._order = order
        self._ranks: dict[tuple[int, ...], int] = {}
        if len(order.parts) > 1 and not order.timed:
            keys = list(map(self._numbers, rows))
            self._ranks = dict(zip(keys, dense_ranks(keys), strict=True))

    def of(self, rows: Sequence[Row], notes: list[str]) -> list[int]:
        """The priorities of one bay's containers."""
        order = self._order
        if order.timed:
            cells = [Line(row.line.number, order_text(row, order)) for row in rows]
            return departure_ranks(cells, order.date_orders, notes)
        keys = list(map(self._numbers, rows))
        numbers = [self._ranks[key] if self._ranks else key[0] for key in keys]
        return [-number for number in numbers] if order.reverse else numbers

    def _numbers(self, row: Row) -> tuple[int, ...]:
        if not any(map(row.value, self._order.columns)):
            raise row.line.error(
                "the priority must be a whole number, not ''; "
                "give --empty '' if such a line is an empty slot"
            )
        return tuple(row.line.integer(row.value(i), "the priority") for i, _ in self._order.parts)


def order_text(row: Row, order: Order) -> str:
    """A line's priority or departure, as one text."""
    cells = [row.value(i) for i, _ in order.parts]
    if order.timed and len(cells) > 1:
        parts = {kind: cell for (_, kind), cell in zip(order.parts, cells, strict=True)}
        half = parts.get("am-pm", "")
        cells = [_date(parts), _clock(parts, order.windows), half_of_day(half) or half]
        cells.append(parts.get("zone", ""))
    text = " ".join(" ".join(cells).split())
    return window_start(text) if order.windows else text


def _date(parts: dict[str, str]) -> str:
    year, month, day = (str(as_number(parts.get(kind, ""))) for kind in ("year", "month", "day"))
    if "moment" in parts:
        return parts["moment"]
    if "date" in parts:
        return f"{re.sub(MIDNIGHT, '', parts['date'])} {year}"
    if "month" not in parts:
        return f"day {day}" if "day" in parts else ""
    number = month_number(month.lower())
    if number is None or not 1 <= number <= 12 or not day or ("year" in parts and not year):
        return f"day {day or '?'} of month {month or '?'} {year}"
    if year:
        return f"{'20' * (len(year) == 2)}{year}-{number:02}-{day.zfill(2)}"
    return f"{day} {MONTHS[number - 1][:3].title()}"


def _clock(parts: dict[str, str], windows: bool) -> str:
    if parts.get("hour") and INTEGER.fullmatch(parts["hour"]):
        return f"{as_number(parts['hour']):0>2}:{as_number(parts.get('minute') or '0'):0>2}"
    clock = parts.get("time") or parts.get("hour", "")
    clock = window_start(clock) if windows else clock
    clock = clock.zfill(4) if clock.isdecimal() else clock
    return re.sub(r"^(\d\d?)\.?(\d\d)$", r"\1:\2", clock)
