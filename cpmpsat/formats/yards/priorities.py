"""The priorities of a yard list: whole numbers as they stand, or times of departure by rank."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from cpmpsat.bay import excerpt
from cpmpsat.formats.text import INTEGER, Line, letters
from cpmpsat.formats.yards.bays import Entry
from cpmpsat.formats.yards.header import Header, bare_name

if TYPE_CHECKING:
    from cpmpsat.formats.yards.departures import Departures

CLOCK_ONLY = (
    r"(?i)(\d{1,2}[:h.]\d\d(:\d\d)?|\d{1,2}(?= ?[ap])|\d{3,4})( ?[ap]\.?m\.?)?( ?[a-z]{1,4})?"
)
MIDNIGHT = r"[ T]00:00(:00)?$"  # how a spreadsheet writes a plain date
TIME_MARKS = r"\d:\d\d|\d[-/.]\w+[-/.]\d|\d [A-Za-z]{3,9} \d|^[A-Za-z]{3,9} \d+, \d"
# The headings of a date or a time that can only be the departure's other half.
OTHER_HALF = "(sailing|local|utc|gmt)?(date|day|time|timeofday|hour|clock|hhmm)(local|utc|gmt|lt)?"
YEAR_FIRST, YEAR_LAST = r"(19|20)\d\d[01]\d[0-3]\d", r"[0-3]?\d[0-3]\d20\d\d"
SERIAL_DAY = 5  # digits in a spreadsheet's count of days
SAMPLE = 50  # cells that show what a column holds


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
            from cpmpsat.formats.yards import departures

            self._departures = departures.Departures(self._lines(containers), date_order)
            notes += self._unused_halves(header, containers)
        elif len({text for text in texts if _has_year_last(text)}) > 1:
            notes.append(
                "the priorities were read as plain numbers; write dates as YYYY-MM-DD, "
                "if that is what they are"
            )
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

    def _unused_halves(self, header: Header, containers: list[Entry]) -> list[str]:
        """Notes on columns of times beside departures that have none, and likewise of dates."""
        used = _halves(list(map(self.text, containers)))
        notes = []
        for i, heading in enumerate(header.headings):
            cells = [entry.cells[i] for entry in containers]
            if i in self._columns or len(set(cells)) < 2:
                continue
            held = _halves(cells) or {
                half
                for half, words in (("date", "date|day"), ("time", "time|hour"))
                if re.search(words, letters(heading))
            }
            if (used == {"date"} and held == {"time"}) or (used == {"time"} and "date" in held):
                half = min(held - used)
                notes.append(
                    f"the column {excerpt(heading)} was passed over; if it has the {half} of "
                    "departure, head the two columns 'departure date' and 'departure time'"
                )
        return notes


def is_category(header: Header, entries: list[Entry]) -> bool:
    """Is the column "group" a kind of cargo, beside departures that give the order?"""
    i = header.columns.get("priority")
    if i is None or not header.departures or bare_name(header.headings[i]) != "group":
        return False
    cells = (entry.cells[i].partition("#")[0].strip() for entry in entries)
    return not any(INTEGER.fullmatch(cell) or re.search(TIME_MARKS, cell) for cell in cells)


def _halves(cells: list[str]) -> set[str]:
    """Whether the cells hold a "date", a "time" of day, or both."""
    from cpmpsat.formats.yards.times import parse_time

    halves = set()
    for cell in list(dict.fromkeys(cells))[:SAMPLE]:
        if time := parse_time(re.sub(MIDNIGHT, "", cell)):
            if time.kind != "a time of day":
                halves.add("date")
            if time.has_clock and not (cell.isdecimal() and len(cell) == SERIAL_DAY):
                halves.add("time")
    return halves


def _has_year_last(text: str) -> bool:
    return bool(re.fullmatch(YEAR_LAST, text)) and not re.fullmatch(YEAR_FIRST, text)


def _are_bare_times(texts: list[str]) -> bool:
    """Such as 12032026, which is not in the order of its number; or a spreadsheet's 46093.25.

    One cell that is no date, such as 99999999, must not turn the others into numbers.
    """
    from cpmpsat.formats.yards.times import is_serial, parse_time

    cells = set(texts)
    times = [text for text in cells if parse_time(text)]
    if all(is_serial(text) and INTEGER.fullmatch(text) for text in times):
        return False
    if len(times) < len(cells) and all(re.fullmatch(YEAR_FIRST, text) for text in times):
        return False  # these are in the order of their numbers
    return 2 * len(times) >= len(cells)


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
    bare = [i for i, heading in enumerate(headings) if re.fullmatch(OTHER_HALF, bare_name(heading))]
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
