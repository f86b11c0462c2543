"""What a column of times holds, and how its dates and windows are meant."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime

from cpmpsat.bay import excerpt
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.yards.priorities import FRACTION, MIDNIGHT, ZERO_DAY
from cpmpsat.formats.text import DATE_ORDERS, INTEGER, Line, as_number
from cpmpsat.formats.times.departures import HALF_YEAR, SPELLED, dense_ranks, no_departure, span
from cpmpsat.formats.times.names import PLAIN_HALF, half_of_day, month_number
from cpmpsat.formats.times.parsing import (
    DAY,
    LONGEST_MONTH,
    WINDOW,
    is_serial,
    parse_time,
    window_start,
)

SAMPLE = 200  # distinct cells that show what a column holds
CLOCK = r"(?i)(\d{1,2}[:h]\d\d(:\d\d)?|\d{1,2}(?= ?[ap]\.?m))( ?[ap]\.?m\.?)?( ?[a-z]{1,4})?"
LOOSE_CLOCK = r"(?i)(\d{1,2}\.\d\d|\d{3,4})( ?[ap]\.?m\.?)?( ?[a-z]{1,4})?"  # or a weight
ZONE = (
    r"(?i)(utc|gmt) ?([+-]\d\d?(:?\d\d)?)?|[+-]\d\d:?\d\d|z|[ce]es?t|mes?z|bst|[ecmp][sd]t"
    r"|(europe|america|asia|africa|australia)/\S+"
)
LARGEST = {"year": 9999, "month": 12, "week": 53, "day": 999, "minute": 59, "hour": 24}
DOTTED_CLOCK = r"([01]?\d|2[0-3])\.[0-5]\d"
OTHER_CLOCK = r"(?i)(?<![\d:+-])(00|1[3-9]|2[0-4]):\d\d|\d ?[ap]\.?m"
TIME_MARKS = r"\d:\d\d|\d[-/.]\w+[-/.]\d|\d [A-Za-z]{3,9} \d|^[A-Za-z]{3,9} \d+, \d"
YEAR_FIRST, YEAR_LAST = r"(19|20)\d\d[01]\d[0-3]\d", r"[0-3]?\d[0-3]\d20\d\d"
# Dates without separators that do not start with the year, by their digits.
COMPACT = {
    4: "%d%m %m%d",
    6: "%d%m%y %m%d%y",
    8: "%d%m%H%M %m%d%H%M %d%m%y%H",
    10: "%d%m%y%H%M %m%d%y%H%M",
    12: "%d%m%Y%H%M %m%d%Y%H%M %d%m%y%H%M%S",
    14: "%d%m%Y%H%M%S %m%d%Y%H%M%S",
}
LEAST_DAY_COUNT, DAYS_TO_1970 = 36_000, 25_569  # a spreadsheet's; the first is in 1998
LONGEST_WINDOW, LARGEST_OFFSET, SUMMER_TIME = 12 * 3600, 12 * 3600, 3600


def kind_of(heading: str, column: Iterable[str], claimed: bool) -> str | None:
    """One of `TIME_PARTS`, "moment" or "number". `claimed` says that it is of the departure."""
    cells = _sample(column)
    said = {kind for kind, known in words.TIME_WORDS.items() if known.occur_in(heading)}
    said |= {"hour"} if words.SHIFT.occur_in(heading) else set()
    of_clock = claimed or bool(said & {"time", "hour"})

    def most(test: Iterable[object]) -> bool:
        return 2 * sum(map(bool, test)) > len(cells)

    if not cells:
        return None
    if all(map(half_of_day if claimed else PLAIN_HALF.fullmatch, cells)):
        return "am-pm"
    if all(re.fullmatch(ZONE, cell) for cell in cells):
        return "zone"
    if all(INTEGER.fullmatch(cell[:30]) for cell in cells):
        return _kind_of_numbers(cells, said, of_clock, claimed or "date" in said)
    if (claimed or "month" in said) and all(map(month_number, cells)):
        return "month"
    if all(re.match(ZERO_DAY, x) or (of_clock and re.fullmatch(FRACTION, x)) for x in cells):
        return "time"
    starts = list(map(window_start, cells))
    if most(re.fullmatch(CLOCK, x) or (of_clock and re.fullmatch(LOOSE_CLOCK, x)) for x in starts):
        return "time"
    times = [parse_time(re.sub(MIDNIGHT, "", x)) for x in starts if of_clock or not is_serial(x)]
    if most(time and time.kind == "a time of day" for time in times):
        return "time"
    if most(times):
        return "moment" if any(time and time.has_clock for time in times) else "date"
    if said & {"day", "date"}:
        return "date"  # such as the names of weekdays
    if words.SHIFT.occur_in(heading):
        return "time"
    return "number" if most(INTEGER.fullmatch(cell[:30]) for cell in cells) else None


def _sample(column: Iterable[str]) -> list[str]:
    cells: dict[str, None] = {}
    for cell in filter(None, column):
        cells[cell] = None
        if len(cells) == SAMPLE:
            break
    return list(cells)


def fitting_part(cells: set[str], lacking: set[str]) -> str | None:
    """The first of the lacking parts that could be written so, whatever the heading says."""
    if not all(INTEGER.fullmatch(cell[:30]) for cell in cells):
        if "time" in lacking and all(re.fullmatch(f"{DOTTED_CLOCK}|{FRACTION}", x) for x in cells):
            return "time"
        two_words = len(cells) == 2 and not re.search(r"\d", "".join(cells))
        return "am-pm" if two_words and "am-pm" in lacking and "time" not in lacking else None
    numbers = [as_number(cell) for cell in cells]
    fits = {
        "date": all(len(cell) > 5 and parse_time(cell) for cell in cells),
        "month": all(1 <= number <= LARGEST["month"] for number in numbers),
        "day": all(1 <= number <= LONGEST_MONTH for number in numbers),
        "hour": all(0 <= number <= LARGEST["hour"] for number in numbers),
        "time": all(map(_is_clock, numbers)),
    }
    return next((kind for kind in fits if cells and fits[kind] and kind in lacking), None)


def named_part(cells: set[str], lacking: set[str]) -> str | None:
    """Names are looked up only where such a part is lacking, since that loads them."""
    if "month" in lacking and cells and all(not x.isdecimal() and month_number(x) for x in cells):
        return "month"
    wanted = "am-pm" in lacking and ("time" not in lacking or not "".join(cells).isascii())
    return "am-pm" if wanted and 1 < len(cells) < 4 and all(map(half_of_day, cells)) else None


def may_lack_half(cells: list[str]) -> bool:
    """Could these be on a clock of twelve hours, with AM or PM elsewhere?"""
    return not any(re.search(OTHER_CLOCK, window_start(cell)) for cell in set(cells))


def _is_clock(number: int) -> bool:
    return 0 <= number <= 2400 and number % 100 < 60


def _kind_of_numbers(cells: list[str], said: set[str], of_clock: bool, of_date: bool) -> str:
    numbers = [as_number(cell) for cell in cells]
    if min(numbers) < 0:
        return "number"
    for kind, largest in LARGEST.items():
        if kind in said and max(numbers) <= largest:
            return kind
    if all(map(_is_clock, numbers)):
        padded = all(len(cell) == 4 for cell in cells) and any(cell[0] == "0" for cell in cells)
        if padded or (of_clock and all(len(cell) > 2 for cell in cells)):
            return "time"
        if said & {"time", "hour"}:
            return "hour" if max(numbers) <= 24 else "time"
    of_date = of_date or all(re.fullmatch(YEAR_FIRST, cell) for cell in cells)
    return "date" if of_date and all(map(parse_time, cells)) else "number"


def are_times(texts: list[str], of_departure: bool) -> bool:
    """Does one column hold times, and not whole numbers?"""
    texts = list(filter(None, texts))
    if not of_departure:
        timed = (
            re.search(TIME_MARKS, x) or (not INTEGER.fullmatch(x) and parse_time(x)) for x in texts
        )
        return 2 * sum(map(bool, timed)) > len(texts)
    worded = sum(not INTEGER.fullmatch(text) for text in texts)
    return 2 * worded > len(texts) or _are_bare_times(set(texts))


def _are_bare_times(cells: set[str]) -> bool:
    """Such as 12032026, which is not in the order of its number; or a spreadsheet's 46093.25.

    One cell that is no date, such as 99999999, must not turn the others into numbers.
    """
    times = [text for text in cells if parse_time(text)]
    if all(is_serial(text) and INTEGER.fullmatch(text) for text in times):
        return False
    if len(times) < len(cells) and all(re.fullmatch(YEAR_FIRST, text) for text in times):
        return False  # these are in the order of their numbers
    return 2 * len(times) >= len(cells)


def may_be_dates(texts: list[str]) -> bool:
    """Whole numbers such as 12032026."""
    return (
        sum(not re.fullmatch(YEAR_FIRST, x) for x in set(texts) if re.fullmatch(YEAR_LAST, x)) > 1
    )


def check_plain_numbers(cells: list[Line], as_numbers: str) -> None:
    """Whole numbers under a departure's heading must not be dates in another order, or lack one."""
    numbers = {int(m[1]): cell for cell in cells if (m := INTEGER.fullmatch(cell.text[:30]))}
    ordered = sorted(numbers)
    if len(ordered) > 1 and ordered[0] in (-1, 0, 1, DAYS_TO_1970) and ordered[1] > LEAST_DAY_COUNT:
        raise no_departure(numbers[ordered[0]])
    longest = max((len(cell.text) for cell in numbers.values()), default=0)
    for form in COMPACT.get(longest + longest % 2 * (longest > 4), "").split():
        try:
            times = [datetime.strptime(f"{n:0{longest + longest % 2}}", form) for n in ordered]
        except ValueError:
            continue
        days, yearly = (max(times) - min(times)).days * DAY, "y" in form.lower()
        mixed = times != sorted(times)
        if (mixed and days < 4 * HALF_YEAR) if yearly else (mixed or days > HALF_YEAR):
            raise numbers[ordered[0]].error(
                f"{excerpt(numbers[ordered[0]].text)} may be a date without separators, which is "
                "not in the order of its number; write each departure as in 2026-03-12 18:00, "
                f"or give {as_numbers} if the smaller number leaves first"
            )


def date_orders(cells: list[Line], told: str | None, notes: list[str]) -> tuple[str, ...]:
    """The orders of day, month and year that fit the whole column."""
    orders, reason = [told] if told else list(DATE_ORDERS), f"--date-order {told}"
    times = []
    for cell in cells:
        if (time := parse_time(cell.text)) is None:
            continue  # the fault of its own bay alone
        fitting = [order for order in orders if order in time.seconds]
        if not fitting:
            raise cell.error(
                f"{excerpt(cell.text)} has the {SPELLED[next(iter(time.seconds))]}, "
                f"against {reason}; write every date as YYYY-MM-DD"
            )
        if fitting != orders:
            orders, reason = fitting, f"{excerpt(cell.text)} on line {cell.number}"
        times.append(time)
    if "ymd" in orders and len(orders) > 1:
        # 28/03/26 and 02/04/26 are days apart, not decades: no container waits so long.
        likely = {order == "ymd" for order in orders if span(times, order) <= 4 * HALF_YEAR}
        orders = [order for order in orders if (order == "ymd") in likely] or orders
    if orders == ["ymd"] and not told:
        notes.append(f"dates such as {excerpt(cells[0].text)} were read with the year first")
    return tuple(orders)


def are_windows(cells: list[Line]) -> bool:
    """Is the end of 08:00-09:00 that of a window, or is it an offset from UTC?"""
    texts = {cell.text: cell for cell in cells if cell.text}
    matches = [match for text in texts if (match := WINDOW.fullmatch(text[:100]))]
    if not matches:
        return False
    clocks = [(_seconds(x["opens"]), _seconds(x["closes"])) for x in matches]
    lengths, ends = {(b - a) % DAY for a, b in clocks}, [end for _, end in clocks]
    whole = list(map(parse_time, texts))
    if not all(whole) or max(ends) > LARGEST_OFFSET or any(x and not x.zone for x in whole):
        return not any(re.search(r"(?i)(\+[\d:]+|z)$", text) for text in texts)
    if len(matches) < len(texts) or min(lengths) == 0 or max(lengths) > LONGEST_WINDOW:
        return False
    if len(lengths) == 1 and len(set(ends)) > 1:
        return True
    starts = [parse_time(match["start"]) for match in matches]
    ranks = [dense_ranks([min(x.seconds.items()) for x in xs if x]) for xs in (whole, starts)]
    by_machine = all(re.search(r"\dT\d|:\d\d:\d\d-", text) for text in texts)
    if ranks[0] == ranks[1] or (by_machine and max(ends) - min(ends) <= SUMMER_TIME):
        return len(set(ends)) > 1 and not by_machine
    first = next(iter(texts.values()))
    raise first.error(
        f"{excerpt(first.text)} may be a window, or a time with its offset from UTC; give "
        "--windows to go by each window's start, or --no-windows"
    )


def _seconds(clock: str) -> int:
    digits = re.sub(
        r"\D", "", clock.zfill(5) if len(clock) == 4 and not clock.isdecimal() else clock
    )
    return 3600 * int(digits[:2]) + 60 * int(digits[2:4] or 0)
