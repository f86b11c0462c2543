"""The order of leaving: from each line's keys to priorities on one scale, and what is due when."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from cpmpsat.bay import MAX_PRIORITY, InputError, excerpt
from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites import times
from cpmpsat.formats.sites.faults import Unknown, cited, shape
from cpmpsat.formats.sites.site import Key, Site
from cpmpsat.formats.text import natural

Until = int | str | datetime.date | datetime.time | None
Value = Any  # a time, a number, a text's sort key or a place in a list; None is unknown

DAYS_AHEAD = ("today", "tomorrow")
UNTIL_DATES = (*times.WORKBOOK_DATES, "%Y-%m-%d %H:%M%z", "%Y-%m-%d %H:%M:%S%z")


class KeyReader:
    """Reads one key's values. Most cells repeat, so each is parsed once."""

    def __init__(self, key: Key, site: Site, headings: Sequence[str], workbook: bool) -> None:
        self.key, self._site = key, site
        self._sources = [[headings.index(x) for x in source] for source in key.sources]
        self._parsed: dict[str, Value] = {}
        self._is_text: bool | None = None
        self.formats = key.times.formats if key.times else ()
        self.dated = all(map(times.has_date, self.formats))
        if workbook and not any(map(times.has_zone, self.formats)):
            self.formats += times.WORKBOOK_DATES if self.dated else times.WORKBOOK_CLOCKS
        self._placeholders = {x for text in key.unknown for x in self._moments(text)}

    def read(self, cells: Sequence[str]) -> Value:
        for source, names in zip(self._sources, self.key.sources, strict=True):
            if len(source) == 1:
                text = cells[source[0]]
            elif all(cells[i] in self.key.unknown for i in source):
                continue
            else:
                text = " ".join(cells[i] for i in source).strip()
            if text not in self._parsed:
                self._parsed[text] = self._value(text, " and ".join(map(quoted, names)))
            if (value := self._parsed[text]) is not None:
                return value
        return None

    def _value(self, text: str, column: str) -> Value:
        key = self.key
        if text in key.unknown:
            return None
        unknown = f"if it means that none is known, add {cited(text)} to unknown in {key.name}"
        if key.listed is not None:
            if text not in key.listed:
                raise Unknown(f"{column} has {cited(text)}; add it to its order in {key.name}")
            return key.listed.index(text)
        if not text:
            raise Unknown(f"{column} is blank; {unknown}")
        if key.times:
            return self._time(text, column, unknown)
        number = self._number(text)
        is_text = number is None and key.name == "then" and text[0].isalpha()
        if number is None and not is_text:
            raise Unknown(
                f"{column} has {cited(text)}, which is no number; give the order as a list, or a "
                f"time's format, or decimal and thousands under [export]; {unknown}",
                kind=(column, shape(text)),
            )
        if self._is_text is None:
            self._is_text = is_text
        if self._is_text != is_text:
            raise Unknown(
                f"{column} has both numbers and words, such as {cited(text)}; give the order as "
                f"a list, or add those that mean nothing to unknown in {key.name}",
                kind=(column, shape(text)),
            )
        return tuple(natural(text.casefold())) if is_text else number

    def _number(self, text: str) -> Decimal | None:
        point, group = re.escape(self._site.decimal), re.escape(self._site.thousands)
        digits = rf"(\d{{1,18}}|\d{{1,3}}({group}\d{{3}}){{1,5}})"
        if not re.fullmatch(rf"[+-]?{digits}({point}\d{{1,18}})?", text):
            return None
        return Decimal(text.replace(self._site.thousands, "").replace(",", "."))

    def _moments(self, text: str) -> set[datetime.datetime]:
        return times.moments(text, self.formats, self.key.times.words) if self.key.times else set()

    def _time(self, text: str, column: str, unknown: str) -> Value:
        found, kind = self._moments(text), (column, shape(text))
        if not found:
            formats = " or ".join(map(quoted, self.key.times.formats if self.key.times else ()))
            fits = f"does not fit the format {formats}" if formats else "needs a format"
            raise Unknown(
                f"{column} has {cited(text)}, which {fits}; add one that fits to format in "
                f"{self.key.name}, or, {unknown}",
                kind,
            )
        if len(found) > 1:
            both = " or ".join(map(times.shown, sorted(found)))
            raise Unknown(f"{column} has {cited(text)}, which the formats read as {both}", kind)
        if (moment := found.pop()) in self._placeholders:
            return None
        if self.dated and moment.year not in times.REAL_YEARS:
            raise Unknown(f"{column} has {cited(text)}, in the year {moment.year}; {unknown}")
        return moment


class Scale:
    """The priorities of containers that have these values, one for each key.

    Whole priorities with no further key stay as they are, and any others are ranks from 1.
    """

    def __init__(self, readers: Sequence[KeyReader], values: Sequence[tuple[Value, ...]]) -> None:
        self._reader = readers[0]
        first = self._reader.key
        known = [x for x in values if x[0] is not None]
        places = [_places({x[k] for x in known}, r.key.descending) for k, r in enumerate(readers)]
        ordered = sorted(set(known), key=lambda x: [p[y] for p, y in zip(places, x, strict=True)])
        self.ranked = (
            len(readers) > 1
            or bool(first.times or first.listed or first.descending)
            or not all(x[0] == int(x[0]) and abs(x[0]) < MAX_PRIORITY - 1 for x in ordered)
        )
        self._priority = {x: i if self.ranked else int(x[0]) for i, x in enumerate(ordered, 1)}
        self._last = max(self._priority.values(), default=0)

    def priority(self, values: tuple[Value, ...]) -> int:
        return self._priority.get(values, self._last + 1)

    def shown(self, value: Value) -> str:
        """The departure of a container with this first value, for people."""
        known = value is not None and self._reader.key.times
        return times.shown(value, self._reader.dated) if known else ""

    def due(self, until: Until) -> int:
        """The last priority that leaves by then. With None, the last that is known."""
        if until is None:
            return self._last
        key = self._reader.key
        if key.times:
            end = self._end(until)
            due = [x for x in self._priority if _on_clock(x[0], end) <= end]
        else:
            try:
                limit = self._reader._value(str(until).strip(), "")
            except Unknown:
                limit = None
            if limit is None:
                kind = "a number" if key.listed is None else f"one of {', '.join(key.listed)}"
                raise InputError(
                    f"the export has priorities and no departures, so --until must be {kind}, "
                    f"not {excerpt(until)}"
                )
            sign = -1 if key.descending else 1
            due = [x for x in self._priority if sign * x[0] <= sign * limit]
        none = min(self._priority.values(), default=1) - 1
        return max(map(self._priority.__getitem__, due), default=none)

    def until_text(self, until: Until) -> str | None:
        """A deadline as a result states it."""
        if until is None or not self._reader.key.times:
            return None if until is None else str(until).strip()
        end = self._end(until)
        return self.shown(end.replace(second=0) if end.microsecond else end)

    def _end(self, until: Until) -> datetime.datetime:
        reader = self._reader
        assert reader.key.times
        if isinstance(until, datetime.datetime | datetime.time):
            until = until.replace(microsecond=0)
        text = re.sub(r"(?<=\d)T(?=\d)", " ", " ".join(str(until).split()))
        if reader.dated and text.lower() in DAYS_AHEAD:
            text = str(datetime.date.today() + datetime.timedelta(DAYS_AHEAD.index(text.lower())))
        for formats in (UNTIL_DATES if reader.dated else times.WORKBOOK_CLOCKS, reader.formats):
            for written in formats:
                if found := times.moments(text, [written], reader.key.times.words):
                    end = found.pop()
                    if end.tzinfo and not any(map(times.has_zone, reader.formats)):
                        raise InputError("--until has a time zone, but the departures have none")
                    whole_day = not re.search("%[HI]", written)
                    return datetime.datetime.combine(end, datetime.time.max) if whole_day else end
        example = "'2027-01-12 23:59', 2027-01-12 or tomorrow" if reader.dated else "14:00"
        raise InputError(f"--until must be a time such as {example}, not {excerpt(until)}")


def _on_clock(moment: datetime.datetime, end: datetime.datetime) -> datetime.datetime:
    """A time that names no zone is on the clock that the export shows."""
    return moment if end.tzinfo else moment.replace(tzinfo=None)


def _places(values: set[Value], descending: bool) -> dict[Value, int]:
    ordered = sorted(values - {None}, reverse=descending)
    return {value: place for place, value in enumerate([*ordered, None])}
