"""Which containers are due: those that depart by a given time, or up to a given priority."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress

from cpmpsat.bay import InputError, excerpt, whole_number
from cpmpsat.terminal import Container

Until = int | str | datetime.date

_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d{3}|\.\d{6})?)?)?", re.ASCII)


def moment(until: str | datetime.date) -> datetime.datetime:
    """A date alone is the end of that day."""
    text = until.isoformat() if isinstance(until, datetime.date) else until.strip()
    if match := _ISO.fullmatch(text):
        with suppress(ValueError):
            time = datetime.datetime.fromisoformat(text)
            return time if match[1] else datetime.datetime.combine(time, datetime.time.max)
    raise InputError(
        f"{excerpt(text)} is no time like 2027-01-12 or 2027-01-12 23:59, on the terminal's clock"
    )


def last_due(containers: Iterable[Container], until: Until | None) -> int:
    """The last priority that is due. Without `until`, every known departure is.

    Where no container has a departure, the priorities alone say when they leave.
    """
    if until is not None and not isinstance(until, str | datetime.date):
        return whole_number(until, "the last priority that is due")
    end = None if until is None else moment(until)
    kinds = {(container.departure, container.priority) for container in containers}
    if until is None and not any(departure for departure, _ in kinds):
        return max((priority for _, priority in kinds), default=0)
    known = {text for text, _ in kinds if text}
    leaving = known if end is None else {text for text in known if _start(text) <= end}
    due = max(
        (priority for text, priority in kinds if text in leaving),
        default=min((priority for _, priority in kinds), default=1) - 1,
    )
    if any(priority <= due and text not in leaving for text, priority in kinds):
        raise InputError("the containers' priorities are not in the order of their departures")
    return due


def _start(departure: str) -> datetime.datetime:
    return moment(f"{departure} 00:00" if len(departure) == len("2027-01-12") else departure)
