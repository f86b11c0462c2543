"""A yard list: CSV with a row for each container, of one bay or of a whole yard."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from cpmpsat.bay import MAX_HEIGHT, InputError, excerpt
from cpmpsat.formats.bays.keyed import keyed_height
from cpmpsat.formats.bays.listing import Listing, check_count, padding_doubts
from cpmpsat.formats.text import Line
from cpmpsat.formats.yards.bays import ERROR_CELL, Entry, Numbering, split_into_bays
from cpmpsat.formats.yards.header import Header
from cpmpsat.formats.yards.priorities import Priorities, is_category
from cpmpsat.formats.yards.title import Title


def read_yard_list(text: str, header: Header, date_order: str | None) -> list[Listing]:
    *above, _, body = (text + "\n").split("\n", header.line)
    entries = list(_entries(body, header))
    if not entries:
        raise InputError(f"no rows follow the header on line {header.line}")
    title, notes = Title("\n".join(above)), list[str]()
    if is_category(header, entries):
        columns = dict(header.columns)
        heading = excerpt(header.headings[columns.pop("priority")])
        notes.append(f"the column {heading} has no numbers, so the departures are the priorities")
        header = header._replace(columns=columns)
        entries = list(_entries(body, header))
    containers = [entry for entry in entries if entry.is_container]
    priorities = Priorities(header, containers, date_order, notes)
    bays = split_into_bays(header, entries, notes)
    plain = len(bays) == 1 and not header.places and not priorities.timed
    numbering = Numbering(bays, title.width(header, bays, notes), plain)
    ground = 0 if any(re.fullmatch(r"0+([.,]0+)?", entry.tier) for entry in containers) else 1
    height, listings = keyed_height(title.stated), []
    for bay in bays:
        listing = Listing([], height, place=bay.place, notes=list(notes))
        try:
            rows, positions = numbering.rows(bay, listing.notes)
            listing.rows = None if rows == [str(s + 1) for s in range(len(rows))] else rows
            slots = [x for x in zip(positions, bay.entries, strict=True) if x[1].is_container]
            _fill(listing, _stacks(slots, rows, ground), priorities, header)
        except InputError as error:
            if len(bays) == 1:
                raise
            listing.fault = error
        listings.append(listing)
    check_count(title.counts, "containers", len(containers))
    return listings


def _stacks(slots: list[tuple[int, Entry]], rows: list[str], ground: int) -> list[list[Entry]]:
    taken: dict[tuple[int, int], Entry] = {}
    for s, entry in slots:
        tier = entry.line.integer(entry.tier, "the tier")
        if not 0 <= tier <= MAX_HEIGHT:
            raise entry.line.error(f"tier {tier} is outside the limit of {MAX_HEIGHT} tiers")
        if (s, tier) in taken:
            raise entry.line.error(
                f"stack {rows[s]}, tier {tier} is already taken on line "
                f"{taken[s, tier].line.number}; if these are two bays, head a column 'bay'"
            )
        taken[s, tier] = entry
    stacks: list[list[Entry]] = [[] for _ in rows]
    for (s, tier), entry in sorted(taken.items()):
        if tier > ground and (s, tier - 1) not in taken:
            raise entry.line.error(
                f"the container floats: stack {rows[s]} has nothing at tier {tier - 1}"
            )
        stacks[s].append(entry)
    return stacks


def _fill(
    listing: Listing, stacks: list[list[Entry]], priorities: Priorities, header: Header
) -> None:
    numbers = iter(priorities.of([entry for stack in stacks for entry in stack], listing.notes))
    listing.stacks = [[next(numbers) for _ in stack] for stack in stacks]
    listing.lines = [stack[-1].line.number if stack else header.line for stack in stacks]
    if any(entry.id for stack in stacks for entry in stack):
        listing.ids = [[entry.id for entry in stack] for stack in stacks]
    if not all(entry.id for stack in stacks for entry in stack):
        listing.notes += padding_doubts(listing.stacks)
    if priorities.timed:
        listing.times = [list(map(priorities.text, stack)) for stack in stacks]


def _entries(body: str, header: Header) -> Iterator[Entry]:
    reader = csv.reader(
        _uncommented(body, header), delimiter=header.delimiter, skipinitialspace=True
    )
    width, columns = len(header.headings), header.columns
    ranking = [columns["priority"]] if "priority" in columns else header.departures
    try:
        for cells in reader:
            line = Line(header.line + reader.line_num, "")
            if any(cell.strip() and cell.strip()[0] != "#" for cell in cells[width:][:1]):
                raise line.error(f"the row has {len(cells)} cells, but the header has {width}")
            cells = [cell.strip() for cell in cells] + [""] * (width - len(cells))
            stack, tier, *priority = (
                cells[i].partition("#")[0].strip()
                for i in (columns["stack"], columns["tier"], *ranking)
            )
            name = cells[columns["id"]] if "id" in columns else ""
            # A row with a stack and nothing else is how an empty stack is listed.
            if (is_container := any((tier, name, *priority))) or stack:
                yield Entry(line, cells, stack, tier, name, is_container)
    except csv.Error as error:
        raise InputError(f"line {header.line + reader.line_num}: not valid CSV: {error}") from None


def _uncommented(body: str, header: Header) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(body), header.line + 1):
        if not line.lstrip().startswith("#"):
            yield line
            continue
        if match := re.match(ERROR_CELL, line.lstrip()):
            raise Line(number, line).error(f"{match[0]} is a spreadsheet's error, not a value")
        cells, at = line.split(header.delimiter), header.columns["tier"]
        if header.columns.get("id") == 0 and len(cells) > at and cells[at].strip().isdigit():
            raise Line(number, line).error(
                "this may be a comment, or a container whose id starts with #: "
                "delete the line, or put the id in quotes"
            )
        yield "\n"
