"""From a deadline as the user gives it, a priority or a time, to the priority that it clears."""

from __future__ import annotations

import datetime
import re
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING

from cpmpsat.bay import Bay, InputError, excerpt, whole_number
from cpmpsat.formats.text import DATE_ORDERS, INTEGER

if TYPE_CHECKING:
    from cpmpsat.formats.times.parsing import Time

Deadline = int | str | datetime.date | datetime.time

DAY = 86400
FARTHEST = 2 * 366 * DAY  # from every departure; a reading of a date beyond that is not meant
SPREADSHEET_ZERO, UNIX_ZERO = datetime.date(1899, 12, 30), datetime.date(1970, 1, 1)
SEASON = 120  # days from the departures, within which a date without a year is meant


def priority_of(bay: Bay, deadline: Deadline | None) -> int | None:
    """The latest priority that the deadline clears. A date alone means the end of that day.

    Where the bay has departures, its priorities are their ranks, and a rank is a deadline too.

    >>> bay = Bay([[2, 1]], 2, times=[["2026-03-13 06:00", "2026-03-12 18:00"]])
    >>> priority_of(bay, "2026-03-12"), priority_of(bay, "2026-03-12 12:00")
    (1, 0)
    """
    if deadline is None:
        return None
    if isinstance(deadline, datetime.date | datetime.time):
        deadline = deadline.isoformat()
    if not isinstance(deadline, str):
        return whole_number(deadline, "the deadline")
    text = deadline.strip()
    number = INTEGER.fullmatch(text) if len(text) < 100 else None
    if bay.times is None:
        if number is None:
            raise InputError(
                f"the deadline must be a whole number, since the bay has priorities and no "
                f"departures; it is {excerpt(deadline)}"
            )
        return whole_number(int(number[1]), "the deadline")
    priorities = list(chain(*bay.stacks))
    if re.fullmatch("0|[1-9][0-9]{0,3}", text) and int(text) <= max(priorities, default=0):
        return int(text)
    return _by_time(bay, text) if any(chain(*bay.times)) else min(priorities, default=1) - 1


def _by_time(bay: Bay, text: str) -> int:
    from cpmpsat.formats.times.parsing import parse_time

    example = next(filter(None, chain(*bay.times or ())))
    if (deadline := parse_time(text)) is None:
        raise InputError(
            f"the deadline must be a date or a time, like the departure {excerpt(example)}, "
            f"or a rank up to {max(chain(*bay.stacks))}; it is {excerpt(text)}"
        )
    departures = {}
    for priority, written in zip(chain(*bay.stacks), chain(*bay.times or ()), strict=True):
        if not written:  # it has no departure, and is never due
            continue
        if (time := parse_time(written)) is None:
            raise InputError(f"the bay's departure {excerpt(written)} is no date or time")
        departures[priority, written] = time
    orders = (bay.reading or {}).get("date_orders") or DATE_ORDERS
    orders = [x for x in orders if all(x in time.seconds for time in departures.values())]
    near, answers = set(), set()
    for order in (order for order in orders if order in deadline.seconds):
        instants = [(_instant(t, order, deadline), p) for (p, _), t in departures.items()]
        for end in _ends(deadline, order, next(iter(departures.values())), instants, text):
            cleared = [p for instant, p in instants if instant <= end]
            answers.add(answer := max(cleared, default=min(p for _, p in instants) - 1))
            if any(abs(instant - end) < FARTHEST for instant, _ in instants):
                near.add(answer)
    answers = near or answers
    if len(answers) != 1:
        raise InputError(
            f"which departures the deadline {excerpt(text)} clears depends on how the dates are "
            "read; write it in full as YYYY-MM-DD HH:MM, and give --date-order if the file needs it"
        )
    return answers.pop()


def _instant(time: Time, order: str, deadline: Time) -> Decimal:
    """In seconds. A deadline that names no time zone is on the clock that the list shows."""
    seconds = time.seconds[order]
    if time.kind == "a plain number":
        if seconds < 10**9:
            return (seconds + SPREADSHEET_ZERO.toordinal()) * DAY
        return seconds + UNIX_ZERO.toordinal() * DAY
    return seconds if deadline.zone else seconds + time.offset


def _ends(
    deadline: Time, order: str, like: Time, instants: list[tuple[Decimal, int]], text: str
) -> list[Decimal]:
    """The last moment of the deadline, for each day or year of the departures that it may mean."""
    if deadline.zone and deadline.zone != like.zone:
        raise InputError(f"the deadline {excerpt(text)} is not in the departures' time zone")
    counts_days = deadline.kind == "a plain number" and re.fullmatch("[0-9]{5}", text) is not None
    whole_day = counts_days or not deadline.has_clock
    end = _instant(deadline, order, deadline) + whole_day * (DAY - Decimal("1e-9"))
    kinds = tuple("a date" if x == "a plain number" else x for x in (deadline.kind, like.kind))
    days = {int(instant // DAY) for instant, _ in instants}
    if kinds[0] == kinds[1]:
        return [end]
    if kinds[0] == "a time of day":
        if len(days) > 1:
            raise InputError(f"the departures lie on several days, so {excerpt(text)} needs a date")
        return [days.pop() * DAY + end]
    if set(kinds) != {"a date", "a date without a year"}:
        raise InputError(
            f"the deadline {excerpt(text)} is {kinds[0]}, but each departure is {kinds[1]}"
        )
    try:
        date, first = (datetime.date.fromordinal(day) for day in (int(end // DAY), min(days)))
        dates = [date.replace(year=first.year + step).toordinal() for step in (-1, 0, 1)]
    except ValueError:
        raise InputError(f"the deadline {excerpt(text)} and the departures need a year") from None
    # New Year may lie between the departures and the deadline.
    close = [x for x in dates if min(days) - SEASON <= x <= max(days) + SEASON]
    return [day * DAY + end % DAY for day in close or dates]
