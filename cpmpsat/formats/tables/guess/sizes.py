"""Containers of 20 and of 40 feet. A plan may put any on any other, so they cannot mix."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from typing import Any

from cpmpsat.formats.tables.given import pasteable
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.header import Header, unknown_columns
from cpmpsat.formats.tables.yards.entries import Entry, YardBay
from cpmpsat.formats.tables.yards.reading import Rows
from cpmpsat.formats.tables.yards.selection import row_key
from cpmpsat.formats.text import as_number, fold

# A 45-foot container has its corner posts where a 40-foot one does.
FEET = {"20": 20, "40": 40, "45": 40}
IN_FEET = r"(?:[a-z]{2} ?)?(20|40|45)(?:[.,]00?)?(?:[ -]?(?:['\u2019\u2032\"]|[^\W\d]).{0,24})?"
ISO_CODE = r"([24l])[0-9cem][bghkprstuv][0-9a-z]"
OLD_ISO_CODE = r"([24])[0235][0-9][0-9]"
METRES = {
    r"6([.,][01]\d*)? ?m?|60\d\d ?(mm)?": 20,
    r"1[23]([.,][127]\d*)? ?m?|1[23][17]\d\d ?(mm)?": 40,
}
MOST_TYPES = 200  # a column with more distinct cells holds no sizes
TEU = {r"1([.,]0+)?": 20, r"2([.,](0+|25))?": 40}


@lru_cache(maxsize=1024)
def feet(cell: str, heading: str, headed: bool = True) -> int | None:
    """Metres and codes of digits alone are sizes only in a column that may be `headed` so."""
    cell = fold(cell[:40])
    if "teu" in words.tokens(heading):
        return next((size for form, size in TEU.items() if re.fullmatch(form, cell)), None)
    if match := re.fullmatch(ISO_CODE, cell) or (headed and re.fullmatch(OLD_ISO_CODE, cell)):
        return 20 if match[1] == "2" else 40
    if match := re.fullmatch(IN_FEET, cell):
        return FEET[match[1]]
    return next(
        (size for form, size in METRES.items() if headed and re.fullmatch(form, cell)), None
    )


def size_column(header: Header, containers: list[Entry], taken: Collection[int]) -> int | None:
    """The user's, or one whose cells are sizes under whatever heading, but a weight's."""
    if given := header.columns("size"):
        return given[0]
    found, unknown = {}, unknown_columns(header)
    for i in header.free:
        heading = header.headings[i]
        named = words.SIZE.occur_in(heading)
        if (
            i in taken
            or words.WEIGHT.occur_in(heading)
            or (words.is_foreign(heading) and not named)
        ):
            continue
        cells = {entry.row.value(i) for entry in containers} - {""}
        if len(cells) > MOST_TYPES:
            continue
        sizes = [feet(cell, heading, named or i in unknown) for cell in cells]
        headed = named and sum(map(bool, sizes)) >= len(sizes) / 2
        if any(sizes) and (all(sizes) or headed):
            found[i] = len(set(sizes) - {None})
    return max(found, key=found.__getitem__, default=None)


class Sizes:
    """A 40-foot container in bay 02 also takes up its row in bays 01 and 03."""

    def __init__(self, header: Header, column: int, bays: list[YardBay]) -> None:
        self._header, self._column = header, column
        self._held: dict[str, dict[int | None, dict[str, Entry]]] = {}
        self._numbered: dict[tuple[tuple[str, ...], Any], YardBay] = {}
        for bay in bays:
            self._numbered[_place(bay)] = bay
            self._held[bay.name] = defaultdict(dict)
            for entry in bay.containers:
                size = feet(entry.row.value(column), header.headings[column])
                self._held[bay.name][size].setdefault(row_key(entry.stack), entry)
        self._even = {block for block, n in self._numbered if n is not None and n % 2 == 0}

    def _beside(self, bay: YardBay, size: int) -> list[tuple[YardBay, Entry]]:
        """A container of the other size for each row that one takes up from a neighbouring bay."""
        (block, number), found = _place(bay), []
        if number is None:
            return []
        reach = 1 if block in self._even else 2
        for n in (number - reach, number + reach):
            other = self._numbered.get((block, n))
            # Two bays that have a container in the same slot cannot overlap.
            if other and not _slots(bay) & _slots(other):
                found += [(other, x) for x in self._held[other.name][_other(size)].values()]
        return found

    def checked(self, bay: YardBay, rows: Rows) -> Rows:
        held = self._held[bay.name]
        aside = f"{self._header.option('ignore', self._column)} if any may go on any other"
        if held[20] and held[40]:
            short, long = (next(iter(held[size].values())).line for size in (20, 40))
            fault = long.error(
                f"this is a 40-foot container, and line {short.number} has a 20-foot one in the "
                f"same bay; give --size 20 or --size 40 to plan the rows of one size, or {aside}"
            )
            return rows._replace(fault=fault)
        size, own = 20 if held[20] else 40, set(map(row_key, rows.names))
        beside = [x for x in self._beside(bay, size) if row_key(x[1].stack) in own]
        if not beside or not held[size]:
            return rows
        (other, entry), blocked = beside[0], {row_key(x.stack) for _, x in beside}
        free = ",".join(name for name in rows.names if row_key(name) not in blocked)
        by_rows = (
            f"{pasteable('--rows', free)} or "
            if "," in free and blocked.isdisjoint(held[size])
            else ""
        )
        fault = entry.line.error(
            f"this {_other(size)}-foot container of bay {other.name} also takes up row "
            f"{entry.stack} of bay {bay.name}, which has {size}-foot ones; give {by_rows}"
            f"--size {size} to plan without such rows"
        )
        return rows._replace(fault=fault)

    def only(self, size: int, bay: YardBay, rows: Rows, left_out: dict[int, str]) -> Rows:
        """Leaves out the rows that the other size takes up, and their lines."""
        held = self._held[bay.name]
        if held[None]:
            entry = next(iter(held[None].values()))
            return rows._replace(
                fault=entry.line.error("--size is given, and this size is not known")
            )
        blocked = {*held[_other(size)], *(row_key(x.stack) for _, x in self._beside(bay, size))}
        for entry in bay.entries:
            if row_key(entry.stack) in blocked or not held[size]:
                left_out[entry.line.number] = f"row with {_other(size)}-foot containers"
        dropped = [name for name in rows.names if row_key(name) in blocked]
        note = f"row {', '.join(dropped)} has {_other(size)}-foot containers, and was left out"
        return rows._replace(
            names=tuple(name for name in rows.names if name not in dropped),
            notes=(*rows.notes, *[note] * bool(dropped)),
        )


def _other(size: int) -> int:
    return 40 if size == 20 else 20


def _place(bay: YardBay) -> tuple[tuple[str, ...], int | None]:
    """A bay's block and number. In a name such as A-02, the start is a part of the block."""
    match = re.fullmatch(r"(.*?)(\d{1,6})(?:[.,]00?)?", bay.place.get("bay", "")[:100])
    return ((*bay.block, match[1].casefold()), int(match[2])) if match else (bay.block, None)


def _slots(bay: YardBay) -> set[tuple[str, Any]]:
    return {(row_key(entry.stack), as_number(entry.tier)) for entry in bay.containers}
