"""Which bay each row of a yard list belongs to, and which stacks that bay has."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import lru_cache
from typing import Any, NamedTuple

from cpmpsat.bay import MAX_STACKS, InputError, excerpt
from cpmpsat.formats.bays.listing import MAX_BAYS
from cpmpsat.formats.text import INTEGER, Line, as_number, natural
from cpmpsat.formats.yards.header import Header
from cpmpsat.formats.yards.selection import canonical

ROW_NAME = r"[^\W\d_]{1,3}[-_]?\d{0,6}|\d{1,6}[^\W\d_]"
ERROR_CELL = r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)"  # a spreadsheet's
NO_VALUE = rf"(?i)nan|n/a|<na>|null|none|inf|[-?]+|{ERROR_CELL}"


class Entry(NamedTuple):
    line: Line
    cells: list[str]
    stack: str
    tier: str
    id: str
    is_container: bool


class YardBay(NamedTuple):
    place: dict[str, str]
    entries: list[Entry]

    @property
    def block(self) -> tuple[str, ...]:
        return tuple(canonical(name) for kind, name in self.place.items() if kind != "bay")


def split_into_bays(header: Header, entries: list[Entry], notes: list[str]) -> list[YardBay]:
    places = _places(header, entries, notes)
    groups = _grouped(entries, places)
    if len(groups) > MAX_BAYS:
        raise InputError(f"the file has {len(groups)} bays; the limit is {MAX_BAYS}")
    bays = []
    for group in groups:
        place: dict[str, str] = {}
        for i, kind in places.items():
            if name := next(filter(None, (_cell(entry, i) for entry in group)), ""):
                place[kind] = f"{place[kind]}/{name}" if kind in place else name
        bays.append(YardBay(place, group))
    names = ["/".join(bay.place.values()) for bay in bays]
    if len(set(names)) < len(names):
        raise InputError("two bays get the same name, since a block or a bay has a / in its own")
    return sorted(bays, key=lambda bay: [natural(name) for name in bay.place.values()])


def _places(header: Header, entries: list[Entry], notes: list[str]) -> dict[int, str]:
    """The columns that tell bays apart, widest first.

    One whose heading only hints at a place counts if it holds whole stacks together. An area
    counts only where containers would otherwise share a slot.
    """
    containers = [entry for entry in entries if entry.is_container]
    hints = {i: hint for i, hint in header.hints.items() if len(_values(containers, i)) > 1}
    usable = {
        i: x.kind
        for i, x in hints.items()
        if not x.elsewhere and _groups_stacks(containers, i, header.places)
    }
    places = {i: kind for i, kind in usable.items() if hints[i].likely} | header.places
    if usable.keys() - places.keys() and not all(map(_stands, _grouped(containers, places))):
        finer = usable | places
        places = finer if all(map(_stands, _grouped(containers, finer))) else places
    bays = _grouped(containers, places) if hints else []
    for i, hint in hints.items():
        column = f"the column {excerpt(header.headings[i])}"
        if i in places:
            notes.append(f"{column} was read as telling bays apart")
        elif any(_may_divide(bay, i, hint.likely) for bay in bays):
            notes.append(
                f"{column} was passed over; head it 'block' or 'bay' if it tells bays apart"
            )
    return dict(sorted(places.items(), key=lambda x: (x[1] == "bay", x[1] == "block", x[0])))


def _cell(entry: Entry, column: int) -> str:
    return _name(entry.cells[column])


@lru_cache(maxsize=4096)
def _name(cell: str) -> str:
    name = re.split(r"\s#\s", cell)[0].strip()
    return "" if re.fullmatch(NO_VALUE, name) else name


def _values(entries: list[Entry], column: int) -> set[str]:
    names = map(_name, {entry.cells[column] for entry in entries})
    return {canonical(name) for name in names if name}


def _grouped(entries: list[Entry], places: dict[int, str]) -> list[list[Entry]]:
    varying = [i for i in places if len(_values(entries, i)) > 1]
    groups = defaultdict(list)
    for entry in entries:
        for i in places:
            if i in varying and not _cell(entry, i):
                raise entry.line.error(f"the {places[i]} is missing; each row needs its own")
            if "\ufffd" in entry.cells[i]:  # two names may have become one
                raise entry.line.error(f"the name of the {places[i]} is garbled")
        groups[tuple(canonical(_cell(entry, i)) for i in varying)].append(entry)
    return list(groups.values())


def _slots(containers: list[Entry]) -> list[tuple[str, Any]]:
    return [(canonical(entry.stack), as_number(entry.tier)) for entry in containers]


def _is_grounded(containers: list[Entry]) -> bool:
    taken = set(_slots(containers))
    return all(type(t) is int and (t <= 1 or (stack, t - 1) in taken) for stack, t in taken)


def _stands(containers: list[Entry]) -> bool:
    """Could these be one bay: a container in each slot at most, and none in the air?"""
    return len(set(_slots(containers))) == len(containers) and _is_grounded(containers)


def _groups_stacks(containers: list[Entry], column: int, places: dict[int, str]) -> bool:
    """Does the column leave each stack whole, and do more than name a stack or a slot?"""
    cells = {entry.cells[column] for entry in containers}
    one_row = len({canonical(entry.stack) for entry in containers}) == 1
    if len(cells) == len(containers) and not one_row:
        return False
    if any(not _name(cell) or "\ufffd" in cell for cell in cells):
        return False
    groups = _grouped(containers, places | {column: "place"})
    widest = max(len({canonical(entry.stack) for entry in group}) for group in groups)
    return (widest > 1 or one_row) and all(map(_is_grounded, groups))


def _may_divide(containers: list[Entry], column: int, likely: bool) -> bool:
    """Does the column vary, but never within a stack? A likely place need only repeat."""
    pairs = {(entry.stack, _without_slot(entry, column)) for entry in containers}
    values = len({canonical(name) for _, name in pairs if name})
    by_stack = len(pairs) == len({stack for stack, _ in pairs})
    return values > 1 and (by_stack or (likely and values < len(containers)))


def _without_slot(entry: Entry, column: int) -> str:
    """A slot's name may start with its bay's: A-03 of A-03-02-1, in row 2 at tier 1."""
    name = _cell(entry, column)
    for part in (entry.tier, entry.stack):
        if not name.endswith(part := part.lstrip("0")):
            return _cell(entry, column)
        name = name.removesuffix(part).rstrip("0").rstrip("-_./ ")
    return name


class Numbering:
    """A row that no line names may be an empty stack, or another bay's, or not there at all.

    Rows are numbered afresh in each bay, or on through the yard. The rows that the neighbouring
    bays name show which. In a `plain` list, of one bay and priorities, they always start at 0 or 1.
    """

    def __init__(self, bays: list[YardBay], width: tuple[Line, int] | None, plain: bool) -> None:
        self.width, self.plain = width, plain
        self.blocks: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
        for bay in bays:
            numbers = [n for x in bay.entries if type(n := as_number(x.stack)) is int and n >= 0]
            if numbers:
                self.blocks[bay.block].append((min(numbers), max(numbers)))
        self.spans = {span for spans in self.blocks.values() for span in spans}
        self.base = min([1, *(low for low, _ in self.spans)])

    def rows(self, bay: YardBay, notes: list[str]) -> tuple[list[str], list[int]]:
        """The names of the bay's stacks, and for each entry the index of its own."""
        if not any(INTEGER.fullmatch(entry.stack) for entry in bay.entries):
            return self._lettered(bay, notes)
        numbers = [entry.line.integer(entry.stack, "the stack") for entry in bay.entries]
        if min(numbers) < 0:
            raise _outside(bay, numbers, min(numbers))
        rows = self._range(bay, min(numbers), max(numbers), notes)
        if len(rows) > MAX_STACKS:
            raise _outside(bay, numbers, max(numbers))
        named = set(numbers)
        if unlisted := [str(row) for row in rows if row not in named]:
            notes.append(f"no row names stack {', '.join(unlisted)}: read as empty")
        if rows[0] == 0:
            notes.append(
                "the file counts stacks from 0, as the text output does; JSON counts from 1"
            )
        elif rows[0] > 1:
            notes.append(
                f"the bay's stacks are {rows[0]} to {rows[-1]}, as in the text output; "
                "JSON counts them from 1"
            )
        return list(map(str, rows)), [number - rows[0] for number in numbers]

    def _range(self, bay: YardBay, low: int, high: int, notes: list[str]) -> range:
        spans = set(mates) if len(mates := self.blocks[bay.block]) > 1 else self.spans
        shared = [(a, b) for a, b in spans if a <= high and low <= b]
        first, last = min(a for a, _ in shared), max(b for _, b in shared)
        if self.width is not None:
            line, width = self.width
            if not high - low < width <= MAX_STACKS:
                found = high - (self.base if self.plain else low) + 1
                raise line.error(f"it says {width} stacks, but the file lists {found}")
            following = [a - width for a, _ in spans if a > high]
            first = self.base if high < self.base + width else min([first, *following])
            first = max(first, high - width + 1)
            return range(first, first + width)
        far = first - self.base > max(2, last - first)  # half the bay or more would be made up
        if self.plain or not (far or any(b < first for _, b in self.spans)):
            first = self.base
            if far:
                notes.append(f"if the bay starts at stack {low}, state its Width: above the header")
        if last > high:
            notes.append(
                f"other bays go on to stack {last}, and this one was read as ending at {high}; "
                "list its empty stacks, or state Width: above the header"
            )
        return range(first, high + 1)

    def _lettered(self, bay: YardBay, notes: list[str]) -> tuple[list[str], list[int]]:
        """Rows such as A, B, C. The bay has those that are named, and no other."""
        names: dict[str, str] = {}
        for entry in bay.entries:
            if not re.fullmatch(ROW_NAME, entry.stack):
                raise entry.line.error(
                    "the stack must be a whole number, or a name such as A or R01, "
                    f"not {excerpt(entry.stack)}"
                )
            names.setdefault(canonical(entry.stack), entry.stack)
        order = sorted(names, key=natural)
        if self.width is None:
            notes.append(f"the bay has the {len(order)} stacks that are named; list empty ones too")
        elif self.width[1] != len(order):
            raise self.width[0].error(
                f"it says {self.width[1]} stacks, but {len(order)} are named; list empty ones too"
            )
        position = {name: s for s, name in enumerate(order)}
        return [names[x] for x in order], [position[canonical(x.stack)] for x in bay.entries]


def _outside(bay: YardBay, numbers: list[int], stack: int) -> InputError:
    line = bay.entries[numbers.index(stack)].line
    return line.error(f"stack {stack} is outside the limit of {MAX_STACKS} stacks")
