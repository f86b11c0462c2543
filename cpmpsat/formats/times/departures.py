"""Times of departure as priorities: earlier leaves earlier, and equal times are one group."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.text import Line, pasteable
from cpmpsat.formats.times.parsing import DAY, Time, parse_time

SPELLED = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
HALF_YEAR = 183 * DAY
# Programs count from a day in 1, 1601, 1753, 1899, 1900, 1904, 1970, 1980, 2000 or 2001, and write
# that day where they have no date.
LAST_ZERO = date(2001, 1, 2).toordinal() * DAY
LONGEST_STAY = 10 * HALF_YEAR


def departure_ranks(cells: list[Line], orders: Sequence[str], notes: list[str]) -> list[int]:
    """The priorities 1, 2, 3, ... of some departures, which each of the `orders` must give."""
    times = list(map(_time, cells))
    if not times:
        return []
    _check_comparable(cells, times)
    readings = {order: dense_ranks([x.seconds[order] for x in times]) for order in orders}
    order = orders[0]
    for other in orders:
        if readings[other] != readings[order]:
            raise _ambiguity(cells, {x: readings[x] for x in (order, other)})
    if times[0].kind == "a date without a year" and all(span(times, x) > HALF_YEAR for x in orders):
        raise cells[0].error("the dates have no year, and New Year may lie between them; add it")
    if times[0].kind == "a time of day":
        notes.append("the departures were read as times of one day")
    days = {x.seconds[order] // DAY for x in times if x.has_clock}
    for cell, time in zip(cells, times, strict=True):
        if not time.has_clock and time.seconds[order] // DAY in days:
            notes.append(f"line {cell.number}: a date without a time was read as 00:00")
            break
    return readings[order]


def _time(cell: Line) -> Time:
    if not cell.text:
        raise cell.error("the departure is missing; give --last '' if such containers leave last")
    if (time := parse_time(cell.text)) is None:
        word = len(cell.text) < 20 and not re.search("[1-9]", cell.text)
        raise cell.error(
            "the departure must be a date or a time, such as 2026-03-12 06:00, "
            f"not {excerpt(cell.text)}"
            + f"; give {pasteable('--last', cell.text)} if such containers leave last"
            * word
        )
    return time


def span(times: list[Time], order: str) -> Decimal:
    seconds = [time.seconds[order] for time in times]
    return max(seconds) - min(seconds) if seconds else Decimal(0)


def dense_ranks(values: Sequence[Any]) -> list[int]:
    rank = {value: i for i, value in enumerate(sorted(set(values)), 1)}
    return [rank[value] for value in values]


def _check_comparable(cells: list[Line], times: list[Time]) -> None:
    first = f"{excerpt(cells[0].text)} on line {cells[0].number}"
    for cell, time in zip(cells, times, strict=True):
        if time.kind != times[0].kind:
            raise cell.error(f"{excerpt(cell.text)} is {time.kind}, but {first} is {times[0].kind}")
        if time.zone != times[0].zone:
            raise cell.error(
                f"{excerpt(cell.text)} is not in the time zone of {first}; "
                "give each time an offset such as +01:00, or none"
            )


def check_no_zero(cells: list[Line], order: str) -> None:
    times = ((parse_time(cell.text), cell) for cell in cells)
    dates = [
        (x.seconds[order], cell)
        for x, cell in times
        if x and x.kind == "a date" and order in x.seconds
    ]
    if dates and min(dates)[0] < LAST_ZERO and max(dates)[0] - min(dates)[0] > LONGEST_STAY:
        raise no_departure(min(dates)[1])


def no_departure(cell: Line) -> InputError:
    return cell.error(
        f"{excerpt(cell.text)} lies years before the other departures, and seems to mean that "
        f"there is none; give {pasteable('--last', cell.text)} if such containers leave last"
    )


def check_not_half_converted(cells: list[Line], order: str) -> None:
    """A spreadsheet that expects the month first makes 4 January of 01/04, and leaves 30/03."""
    dated = {
        x.text: (x, time) for x in cells if (time := parse_time(x.text)) and order in time.seconds
    }
    made = {text: m for text in dated if (m := re.match(r"(\d{4})-(\d\d)-(\d\d)(.*)", text))}
    left = [x for x in dated if re.match(r"\d\d?([-/.])\d\d?\1\d\d", x)]
    if not made or not left or any({"dmy", "mdy"} <= dated[x][1].seconds.keys() for x in left):
        return
    swapped = [parse_time(m.expand(r"\1-\3-\2\4")) for m in made.values()]
    if not all(swapped):
        return
    one, other = (
        [time.seconds[order] for time in (*times, *(dated[x][1] for x in left)) if time]
        for times in ([dated[x][1] for x in made], swapped)
    )
    if dense_ranks(one) != dense_ranks(other) or max(other) - min(other) < max(one) - min(one):
        cell, text = dated[next(iter(made))][0], dated[left[0]][0]
        raise cell.error(
            f"{excerpt(cell.text)} stands beside {excerpt(text.text)} on line {text.number}, so a "
            "spreadsheet may have swapped day and month wherever it could; use the export as it "
            "was before a spreadsheet opened it, or write every date as YYYY-MM-DD"
        )


def _ambiguity(cells: list[Line], readings: dict[str, list[int]]) -> InputError:
    """Names two departures whose order depends on the reading."""
    (one, x), (other, y) = readings.items()
    ordered = sorted(range(len(cells)), key=lambda i: (x[i], y[i]))
    a, b = next(
        (a, b)
        for a, b in pairwise(ordered)
        if (x[a] < x[b], x[a] == x[b]) != (y[a] < y[b], y[a] == y[b])
    )
    return cells[a].error(
        f"whether {excerpt(cells[a].text)} is before {excerpt(cells[b].text)} on line "
        f"{cells[b].number} depends on the order of day and month; give --date-order {one} "
        f"({SPELLED[one]}) or {other} ({SPELLED[other]}), or write the dates as YYYY-MM-DD"
    )
