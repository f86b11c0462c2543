"""The header of a yard list: which column holds what."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from cpmpsat.bay import excerpt
from cpmpsat.formats.text import Line, letters
from cpmpsat.formats.yards.places import Place, place_in

DELIMITERS = ",;\t| "
TITLE_LINES = 200
HEADINGS = {
    "stack": ("stack", "row", "stackid", "rowid", "yardstack", "yardrow"),
    "tier": ("tier", "level", "tierid", "yardtier"),
    "priority": ("priority", "prio", "group", "priorityid"),
    "id": ("containerid", "container", "id", "unit", "name"),
}
NEEDED = ("stack", "tier", "priority")
# Words that may stand around the one that matters, as in "Planned departure time (UTC)".
AROUND = (
    "(?:date|day|time|stamp|at|on|of|by|estimated|est|expected|planned|scheduled|sched|vessel"
    "|container|utc|gmt|local|iso|dt|ts|in|days|hours?|minutes?){0,5}"
)
DEPARTURE = "departure|departs?|departing|dep|etd|due|deadline|pickup|retrieval|leaves?|leaving"
PLACE = "(?:yard|stack|storage|container)?(block|blk|bay)(?:id|name|code|idx|index|num|label)?"


class Header(NamedTuple):
    line: int
    delimiter: str
    headings: list[str]
    columns: dict[str, int]  # stack, tier, and where they are given, priority and id
    departures: list[int]
    places: dict[int, str]  # "block" or "bay"
    hints: dict[int, Place]  # other columns that may tell bays apart, if their cells agree


def find_header(text: str) -> Header | None:
    """A title may hold the same words, so a line with a real delimiter goes first."""
    complete = (header for header in _candidates(text) if not _missing(header))
    header = min(complete, key=lambda header: header.delimiter == " ", default=None)
    if header is not None:
        names = list(map(_name, header.headings))
        for column, index in header.columns.items():
            if names.count(names[index]) > 1:
                raise Line(header.line, "").error(f"there are two columns for the {column}")
    return header


def missing_column(text: str) -> str | None:
    """What is wrong with a line that lacks only one of a header's columns."""
    for header in _candidates(text):
        if header.delimiter != " " and len(missing := _missing(header)) == 1:
            names = HEADINGS[missing[0]][:2] + ("departure", "ETD", "due") * ("priority" in missing)
            return (
                f"line {header.line}: this yard list has no column for the {missing[0]}; "
                f"head one {' or '.join(map(excerpt, names))}"
            )
    return None


def _missing(header: Header) -> list[str]:
    given = {*header.columns, *["priority"] * bool(header.departures)}
    return [column for column in NEEDED if column not in given]


def _name(heading: str) -> str:
    return re.sub(r"(no|nr|number)$", "", letters(heading))


def bare_name(heading: str) -> str:
    """Without a remark in brackets, such as a unit."""
    return _name(re.sub(r"\(.*\)|\[.*\]", "", heading))[:60]


def _candidates(text: str) -> Iterator[Header]:
    for number, line in enumerate(text.split("\n", TITLE_LINES)[:TITLE_LINES], 1):
        if len(line) > 10_000 or line.lstrip().startswith("#"):
            continue
        if len(set(re.findall("stack|row|tier|level|prio|group", line.lower()))) < 2 and not (
            re.search("(?i)stack|row|tier|level", line) and re.search("(?i)dep|etd|due", line)
        ):
            continue
        for delimiter in DELIMITERS:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if len(cells) > 1:
                yield _header(number, delimiter, cells)


def _header(number: int, delimiter: str, cells: list[str]) -> Header:
    names, columns = list(map(_name, cells)), {}
    for column, headings in HEADINGS.items():
        if heading := next((x for x in headings if x in names), None):
            columns[column] = names.index(heading)
    bare = list(map(bare_name, cells))
    departures = [
        i for i, name in enumerate(bare) if re.fullmatch(f"{AROUND}(?:{DEPARTURE}){AROUND}", name)
    ]
    places, hints = {}, {}
    for i, cell in enumerate(cells):
        if i not in (*columns.values(), *departures) and (place := place_in(cell)):
            if not place.elsewhere and (match := re.fullmatch(PLACE, bare[i])):
                places[i] = "bay" if match[1] == "bay" else "block"
            else:
                hints[i] = place
    # Beside a column that is plainly the bay, another with that word is something else.
    hints |= {i: x._replace(likely=False) for i, x in hints.items() if x.kind in places.values()}
    cells = [cell.strip() for cell in cells]
    return Header(number, delimiter, cells, columns, departures, places, hints)
