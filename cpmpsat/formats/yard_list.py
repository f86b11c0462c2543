"""A yard list: CSV with a row for each container."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from cpmpsat.bay import MAX_HEIGHT, MAX_STACKS, InputError
from cpmpsat.formats.layouts import Listing, check_count, stated_counts
from cpmpsat.formats.text import Line, content_lines

DELIMITERS = ",;\t| "
TITLE_LINES = 200
HEADINGS = {
    "stack": ("stack", "row"),
    "tier": ("tier", "level"),
    "priority": ("priority", "prio", "group"),
    "id": ("containerid", "container", "id", "unit", "name"),
}


class Header(NamedTuple):
    line: int
    delimiter: str
    columns: dict[str, int]
    width: int


def find_header(text: str) -> Header | None:
    for number, line in enumerate(text.split("\n", TITLE_LINES)[:TITLE_LINES], 1):
        if (
            len(line) > 10_000
            or line.lstrip().startswith("#")
            or not re.search("(?i)stack|row", line)
        ):
            continue
        for delimiter in DELIMITERS:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            names = [
                re.sub(r"(no|nr|number)$", "", re.sub(r"[^a-z]", "", x.lower())) for x in cells
            ]
            columns = {}
            for column, headings in HEADINGS.items():
                heading = next((x for x in (*headings, column + "id") if x in names), None)
                if heading is not None:
                    columns[column] = names.index(heading)
            if columns.keys() >= {"stack", "tier", "priority"}:
                for column, index in columns.items():
                    if names.count(names[index]) > 1:
                        raise Line(number, line).error(f"there are two columns for the {column}")
                return Header(number, delimiter, columns, len(cells))
    return None


def read_yard_list(text: str, header: Header, notes: list[str]) -> Listing:
    *title, _, body = (text + "\n").split("\n", header.line)
    slots: dict[tuple[int, int], tuple[Line, int, str]] = {}
    named = set()
    for line, cell in _rows(body, header):
        stack = line.integer(cell["stack"], "the stack")
        if not 0 <= stack <= MAX_STACKS:
            raise line.error(f"stack {stack} is outside the limit of {MAX_STACKS} stacks")
        named.add(stack)
        if not any(value for column, value in cell.items() if column != "stack"):
            continue  # this is how an empty stack is listed
        tier = line.integer(cell["tier"], "the tier")
        if not 0 <= tier <= MAX_HEIGHT:
            raise line.error(f"tier {tier} is outside the limit of {MAX_HEIGHT} tiers")
        if (stack, tier) in slots:
            earlier = slots[stack, tier][0].number
            raise line.error(f"stack {stack}, tier {tier} is already taken on line {earlier}")
        slots[stack, tier] = (
            line,
            line.integer(cell["priority"], "the priority"),
            cell.get("id", ""),
        )
    if not named:
        raise InputError(f"no rows follow the header on line {header.line}")

    stated = [x for x in content_lines("\n".join(title)) if re.search(r"[:=]\s*\d", x.text)]
    counts = stated_counts(stated)
    first = min(min(named), 1)
    width = max(named) - first + 1
    if "width" in counts and counts["width"][1] <= MAX_STACKS:
        width = max(width, counts["width"][1])
    check_count(counts, "width", width)
    check_count(counts, "containers", len(slots))
    if unlisted := [str(s) for s in range(first, first + width) if s not in named]:
        notes.append(f"no row names stack {', '.join(unlisted)}: read as empty")
    if first == 0:
        notes.append("the file counts stacks from 0; the output counts them from 1")

    listing = Listing([[] for _ in range(width)], lines=[header.line] * width)
    ids: list[list[str]] = [[] for _ in range(width)]
    ground = min([1, *(tier for _, tier in slots)])
    for (stack, tier), (line, priority, name) in sorted(slots.items()):
        if tier > ground and (stack, tier - 1) not in slots:
            raise line.error(f"the container floats: stack {stack} has nothing at tier {tier - 1}")
        listing.stacks[stack - first].append(priority)
        listing.lines[stack - first] = line.number
        ids[stack - first].append(name)
    listing.ids = ids if any(map(any, ids)) else None
    listing.height = counts["height"][1] if "height" in counts else None
    return listing


def _rows(body: str, header: Header) -> Iterator[tuple[Line, dict[str, str]]]:
    reader = csv.reader(
        _uncommented(body, header), delimiter=header.delimiter, skipinitialspace=True
    )
    try:
        for cells in reader:
            line = Line(header.line + reader.line_num, "")
            if any(cell.strip() and cell.strip()[0] != "#" for cell in cells[header.width :][:1]):
                raise line.error(
                    f"the row has {len(cells)} cells, but the header has {header.width}"
                )
            cells += [""] * (header.width - len(cells))
            row = {
                column: (cells[index] if column == "id" else cells[index].partition("#")[0]).strip()
                for column, index in header.columns.items()
            }
            if any(row.values()):
                yield line, row
    except csv.Error as error:
        raise InputError(f"line {header.line + reader.line_num}: not valid CSV: {error}") from None


def _uncommented(body: str, header: Header) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(body), header.line + 1):
        if not line.lstrip().startswith("#"):
            yield line
            continue
        cells, at = line.split(header.delimiter), header.columns["priority"]
        if header.columns.get("id") == 0 and len(cells) > at and cells[at].strip().isdigit():
            raise Line(number, line).error(
                "this may be a comment, or a container whose id starts with #: "
                "delete the line, or put the id in quotes"
            )
        yield "\n"
