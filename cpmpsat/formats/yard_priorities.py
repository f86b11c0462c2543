"""The priorities of a yard list: whole numbers as they stand, or times of departure by rank."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from cpmpsat.bay import excerpt
from cpmpsat.formats.text import INTEGER, Line, letters
from cpmpsat.formats.yard_bays import Entry
from cpmpsat.formats.yard_header import Header

if TYPE_CHECKING:
    from cpmpsat.formats.departures import Departures

CLOCK_ONLY = (
    r"(?i)(\d{1,2}[:h.]\d\d(:\d\d)?|\d{1,2}(?= ?[ap])|\d{3,4})( ?[ap]\.?m\.?)?( ?[a-z]{1,4})?"
)
MIDNIGHT = r"[ T]00:00(:00)?$"  # how a spreadsheet writes a plain date
TIME_MARKS = r"\d:\d\d|\d[-/.]\w+[-/.]\d|\d [A-Za-z]{3,9} \d|^[A-Za-z]{3,9} \d+, \d"


class Priorities:
    def __init__(
        self, header: Header, containers: list[Entry], date_order: str | None, notes: list[str]
    ) -> None:
        self._columns = _columns(header, containers, notes)
        self._departures: Departures | None = None
        texts = list(filter(None, map(self.text, containers)))
        if "priority" in header.columns:
            timed = 2 * sum(bool(re.search(TIME_MARKS, text)) for text in texts) > len(texts)
        else:
            timed = 2 * sum(not INTEGER.fullmatch(text) for text in texts) > len(texts)
            timed = timed or _are_bare_times(texts)
        if timed:
            from cpmpsat.formats import departures

            self._departures = departures.Departures(self._lines(containers), date_order)
        self.timed = timed

    def text(self, entry: Entry) -> str:
        cells = [entry.cells[i].partition("#")[0].strip() for i in self._columns]
        if len(cells) == 2:
            cells[0] = re.sub(MIDNIGHT, "", cells[0])
        return " ".join(" ".join(cells).split())

    def of(self, entries: list[Entry], notes: list[str]) -> list[int]:
        """The priorities of one bay's containers."""
        if self._departures is not None:
            return self._departures.ranks(self._lines(entries), notes)
        return [line.integer(line.text, "the priority") for line in self._lines(entries)]

    def _lines(self, entries: list[Entry]) -> list[Line]:
        return [Line(entry.line.number, self.text(entry)) for entry in entries]


def _are_bare_times(texts: list[str]) -> bool:
    """Such as 12032026, which is not in the order of its number; or a spreadsheet's 46093.25."""
    from cpmpsat.formats.times import is_serial, parse_time

    return (
        bool(texts)
        and all(map(parse_time, texts))
        and not all(is_serial(text) and INTEGER.fullmatch(text) for text in texts)
    )


def _columns(header: Header, containers: list[Entry], notes: list[str]) -> list[int]:
    """The column of the priority; or those of the date and the time of day, in that order."""
    headings, columns = header.headings, header.departures
    if "priority" in header.columns:
        if columns:
            used, other = (excerpt(headings[i]) for i in (header.columns["priority"], columns[0]))
            notes.append(f"the priorities are from the column {used}, and not from {other}")
        return [header.columns["priority"]]

    def cells(i: int) -> list[str]:
        return [entry.cells[i] for entry in containers if entry.cells[i]]

    def is_clock(i: int) -> bool:
        return bool(cells(i)) and all(re.fullmatch(CLOCK_ONLY, cell) for cell in cells(i))

    def is_date(i: int) -> bool:
        texts = [re.sub(MIDNIGHT, "", cell) for cell in cells(i)]
        return bool(texts) and not is_clock(i) and not any(":" in text for text in texts)

    columns = [i for i in columns if cells(i)] or columns[:1]
    bare = [i for i, heading in enumerate(headings) if letters(heading) in ("date", "day", "time")]
    others = columns[1:] or bare
    pairs = [
        [date, clock]
        for other in others
        for date, clock in ((columns[0], other), (other, columns[0]))
        if is_date(date) and is_clock(clock)
    ]
    if len(columns) <= 2 and len(pairs) == 1:
        date, clock = (excerpt(headings[i]) for i in pairs[0])
        notes.append(f"each departure is the date in {date}, at the time in {clock}")
        return pairs[0]
    if len(columns) > 1:
        raise Line(header.line, "").error(
            f"both {excerpt(headings[columns[0]])} and {excerpt(headings[columns[1]])} may be "
            "the departure; head the right one 'priority'"
        )
    return columns
