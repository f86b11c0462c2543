"""The priorities of a yard list: whole numbers as they stand, or times of departure by rank."""

from __future__ import annotations

import re
import time
from collections.abc import Sequence

from cpmpsat.formats.bays.listing import mark_of
from cpmpsat.formats.tables.yards.reading import Order
from cpmpsat.formats.tables.yards.table import Row
from cpmpsat.formats.text import INTEGER, Line, as_number
from cpmpsat.formats.times.departures import dense_ranks, departure_ranks
from cpmpsat.formats.times.names import half_of_day, month_number
from cpmpsat.formats.times.parsing import DAY, window_start

MIDNIGHT = r"[ T]00:00(:00)?$"  # how a spreadsheet writes a plain date
ZERO_DAY = r"^(0001-01-01|1899-12-3[01]|190[04]-01-0[01]|1970-01-01)([ T]|$)"  # before a plain time
FRACTION = r"0([.,]\d{1,20})?"  # of a day


class Priorities:
    """Of the containers `rows`. Where one column does not give them, the whole file is ranked."""

    def __init__(self, order: Order, rows: Sequence[Row], notes: list[str]) -> None:
        self._order = order
        self._by_line: dict[int, int] = {}
        if is_ranked_whole(order):
            keys = [_by_key(rows, key, notes) for key in (order, *order.then)]
            numbers = dense_ranks(list(zip(*keys, strict=True))) if order.then else keys[0]
            self._by_line = {row.line.number: n for row, n in zip(rows, numbers, strict=True)}

    def of(self, rows: Sequence[Row], notes: list[str]) -> list[int]:
        """The priorities of one bay's containers."""
        if self._by_line:
            return [self._by_line[row.line.number] for row in rows]
        return _by_key(rows, self._order, notes)


def is_ranked_whole(order: Order) -> bool:
    return bool(order.then or order.last) or (len(order.parts) > 1 and not order.timed)


def _by_key(rows: Sequence[Row], order: Order, notes: list[str]) -> list[int]:
    known = [row for row in rows if not leaves_last(row, order)] if order.last else rows
    if order.timed:
        cells = [Line(row.line.number, order_text(row, order)) for row in known]
        numbers = departure_ranks(cells, order.date_orders, notes)
    else:
        keys = [_numbers(row, order) for row in known]
        numbers = dense_ranks(keys) if len(order.parts) > 1 else [key[0] for key in keys]
        numbers = [-number for number in numbers] if order.reverse else numbers
    if len(known) == len(rows):
        return numbers
    last, others = max(numbers, default=0) + 1, iter(numbers)
    return [last if leaves_last(row, order) else next(others) for row in rows]


def _numbers(row: Row, order: Order) -> tuple[int, ...]:
    if not any(row.value(i) for i, _ in order.parts):
        raise row.line.error(
            "the priority must be a whole number, not ''; give --last '' if such containers "
            "leave last"
        )
    return tuple(row.line.integer(row.value(i), "the priority") for i, _ in order.parts)


def leaves_last(row: Row, order: Order) -> bool:
    """A mark may be the whole departure, or its first column."""
    if not order.last:
        return False
    texts = row.value(order.parts[0].column), _text(row, order)
    return any(mark_of(x) in order.last or re.sub(MIDNIGHT, "", x) in order.last for x in texts)


def order_text(row: Row, order: Order) -> str:
    """A line's priority or departure, as one text. It is empty if the container leaves last."""
    return "" if order.last and leaves_last(row, order) else _text(row, order)


def _text(row: Row, order: Order) -> str:
    if len(order.parts) == 1 and not order.windows:
        return " ".join(row.value(order.parts[0].column).split())
    cells = [row.value(i) for i, _ in order.parts]
    if order.timed and len(cells) > 1:
        parts = {kind: cell for (_, kind), cell in zip(order.parts, cells, strict=True)}
        half, clock = parts.get("am-pm", ""), _clock(parts, order)
        if half and not parts.keys() & {"moment", "time", "hour"}:
            clock = "12:00"  # a half of the day is a window, whose start counts
        cells = [_date(parts), clock, half_of_day(half) or half, parts.get("zone", "")]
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
    return f"{day} {time.asctime((2000, number, 1, 0, 0, 0, 0, 1, 0)).split()[1]}"


def _clock(parts: dict[str, str], order: Order) -> str:
    if parts.get("hour") and INTEGER.fullmatch(parts["hour"]):
        return f"{as_number(parts['hour']):0>2}:{as_number(parts.get('minute') or '0'):0>2}"
    clock = parts.get("time") or parts.get("hour", "")
    if order.fractions and re.fullmatch(FRACTION, clock):
        minutes, seconds = divmod(round(float(clock.replace(",", ".")) * DAY), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
    if re.match(ZERO_DAY, clock):
        return re.sub(ZERO_DAY, "", clock) or "00:00"
    clock = window_start(clock) if order.windows else clock
    clock = clock.zfill(4) if clock.isdecimal() else clock
    return re.sub(r"^(\d\d?)\.?(\d\d)$", r"\1:\2", clock)
