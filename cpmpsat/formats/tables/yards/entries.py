"""What each line of a yard list is, and which bay it belongs to."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.listing import MAX_BAYS, mark_of
from cpmpsat.formats.tables.yards.reading import Reading
from cpmpsat.formats.tables.yards.selection import canonical
from cpmpsat.formats.tables.yards.table import ERROR_CELL, Row
from cpmpsat.formats.text import Line, natural

NO_VALUE = rf"(?i)nan|n/a|<na>|null|none|inf|[-?]+|{ERROR_CELL}"

Places = Sequence[tuple[int, str]]


class Entry(NamedTuple):
    """A container, or else an empty slot or stack."""

    row: Row
    stack: str
    tier: str
    id: str
    is_container: bool

    @property
    def line(self) -> Line:
        return self.row.line


class YardBay(NamedTuple):
    place: dict[str, str]
    entries: list[Entry]

    @property
    def name(self) -> str:
        return "/".join(self.place.values())

    @property
    def block(self) -> tuple[str, ...]:
        return tuple(canonical(name) for kind, name in self.place.items() if kind != "bay")

    @property
    def containers(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_container]


def entries_of(rows: Iterable[Row], reading: Reading) -> list[Entry]:
    entries, columns = [], reading.order.columns
    for row in rows:
        if row.line.number in reading.left_out:
            continue
        if row.fault:
            skip = f"--skip-lines {row.line.number}"
            raise row.line.error(f"{row.fault}; if the line is no container, give {skip}")
        stack, tier = row.value(reading.stack), row.value(reading.tier)
        name = "" if reading.id is None else row.cells[reading.id]
        order = "" if name and not reading.empty else " ".join(map(row.value, columns)).strip()
        if reading.lettered_tiers and re.fullmatch("[A-Za-z]", tier):
            tier = str(ord(tier.upper()) - ord("A") + 1)
        # A line with a stack and nothing else is how an empty stack is listed.
        empty = not (name or order) and (not tier or reading.blank_is_empty)
        if reading.empty and not empty:
            empty = mark_of(order) in reading.empty or (
                name != "" and mark_of(name) in reading.empty
            )
        entries.append(Entry(row, stack, tier, name, not empty))
    return entries


def split_into_bays(entries: list[Entry], places: Places) -> list[YardBay]:
    groups = grouped(entries, places)
    if len(groups) > MAX_BAYS:
        raise InputError(f"the file has {len(groups)} bays; the limit is {MAX_BAYS}")
    bays = []
    for group in groups:
        place: dict[str, str] = {}
        for i, kind in places:
            if name := next(filter(None, (place_name(x.row.cells[i]) for x in group)), ""):
                place[kind] = f"{place[kind]}/{name}" if kind in place else name
        bays.append(YardBay(place, group))
    if len({bay.name for bay in bays}) < len(bays):
        raise InputError("two bays get the same name, since a block or a bay has a / in its own")
    return sorted(bays, key=lambda bay: [natural(name) for name in bay.place.values()])


def grouped(entries: list[Entry], places: Places) -> list[list[Entry]]:
    varying = [i for i, _ in places if len(place_names(entries, i)) > 1]
    groups = defaultdict(list)
    for entry in entries:
        cells = entry.row.cells
        for i, kind in places:
            if i in varying and not place_name(cells[i]):
                raise entry.line.error(f"the {kind} is missing; each row needs its own")
            if "\ufffd" in cells[i]:  # two names may have become one
                raise entry.line.error(f"the name of the {kind} is garbled")
        groups[tuple(canonical(place_name(cells[i])) for i in varying)].append(entry)
    return list(groups.values())


@lru_cache(maxsize=4096)
def place_name(cell: str) -> str:
    name = re.split(r"\s#\s", cell)[0].strip()
    return "" if re.fullmatch(NO_VALUE, name) else name


def place_names(entries: list[Entry], column: int) -> set[str]:
    names = map(place_name, {entry.row.cells[column] for entry in entries})
    return {canonical(name) for name in names if name}
