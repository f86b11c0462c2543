"""Reads an export under its site file. Each line is a container, left out, or a fault."""

from __future__ import annotations

import difflib
import os
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from cpmpsat.bay import InputError
from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites.faults import Faults, Unknown, cited
from cpmpsat.formats.sites.order import KeyReader, Scale, Until, Value
from cpmpsat.formats.sites.positions import Positions
from cpmpsat.formats.sites.site import Choice, Site
from cpmpsat.formats.sites.site_file import read_site
from cpmpsat.formats.sites.table import MAX_EXPORT, Row, Table, read_table
from cpmpsat.formats.text import naming, read_bytes
from cpmpsat.terminal import Container, Slot, Terminal

T = TypeVar("T")

NOUNS = {"present": "status", "locked": "locks", "then": "further order"}  # for the account


@dataclass(frozen=True)
class Export:
    """`lines` has the line of each of the terminal's containers, and `account` is for JSON."""

    site: Site
    terminal: Terminal
    positions: Positions
    scale: Scale
    lines: tuple[int, ...]
    account: dict[str, Any]
    notes: list[str]

    def due(self, until: Until) -> int:
        """The last priority that leaves by then. A date alone means the end of that day."""
        return self.scale.due(until)


class Entry(NamedTuple):
    line: int
    id: str | None
    slot: Slot
    long: bool
    locked: bool
    values: tuple[Value, ...]


def read_export(path: str | os.PathLike[str], site: str | os.PathLike[str]) -> Export:
    """Raises one `InputError` with all the faults of the site file, or else of the export.

    Containers that float or share a slot are no faults of reading, and stay as they are listed.
    """
    described = read_site(site)
    with naming(path):
        return export_in(read_bytes(Path(path), MAX_EXPORT), described, os.fspath(site))


def export_in(data: bytes, site: Site, site_name: str) -> Export:
    wanted = [column for columns in site.roles.values() for column in columns]
    table, faults = read_table(data, site.form, wanted), Faults()
    _check_columns(table, site, wanted, faults)
    reader = LineReader(table, site, faults)
    entries = [entry for row in table.rows if (entry := reader.entry(row))]
    faults.finish()
    if not entries:
        raise InputError("no line is a container in one of the site's blocks")
    scale, positions = Scale(reader.keys, [entry.values for entry in entries]), reader.positions
    shown = {value: scale.shown(value) for value in {entry.values[0] for entry in entries}}
    containers = tuple(
        Container(
            entry.id or positions.code(entry.slot),
            entry.slot,
            scale.priority(entry.values),
            entry.long,
            entry.locked,
            shown[entry.values[0]],
        )
        for entry in entries
    )
    blocks = {name: block.block for name, block in site.blocks.items()}
    account = {
        "layout": "yard-list",
        "site": site_name,
        "sheet": table.sheet,
        "header_line": table.header_line or None,
        "columns": {NOUNS.get(role, role): names for role, names in site.roles.items()},
        "position": site.position.pattern,
        "date_orders": ["ymd"] if site.order[0].times else None,
        "containers": len(containers),
        "bays": len({container.slot[:2] for container in containers}),
        "left_out_columns": [heading for heading in table.headings if heading in site.ignore],
        "left_out_lines": ({"skip_lines": table.skipped} if table.skipped else {})
        | reader.left_out,
    }
    terminal = Terminal(blocks, containers, site.cranes, site.gantry)
    lines = tuple(entry.line for entry in entries)
    return Export(site, terminal, positions, scale, lines, account, [])


def _check_columns(table: Table, site: Site, wanted: Sequence[str], faults: Faults) -> None:
    line = table.header_line or 1
    missing = [column for column in dict.fromkeys(wanted) if column not in table.headings]
    strays = [
        heading
        for i, heading in enumerate(table.headings)
        if heading not in wanted
        and heading not in site.ignore
        and (heading != f"column {i + 1}" or any(any(x.cells[i : i + 1]) for x in table.rows))
    ]
    if len(missing) == len(set(wanted)):
        raise InputError(
            f"line {line}: none of the site file's columns is here, such as {quoted(wanted[0])}; "
            f"the headings are {', '.join(map(cited, table.headings[:20]))}"
        )
    for column in missing:
        like = difflib.get_close_matches(column, strays, 1)
        hint = f"; is it now {cited(like[0])}?" if like else ""
        faults.add(line, Unknown(f"the site file's column {quoted(column)} is not here{hint}"))
    for heading in strays:
        entry = "give it one, or add it to ignore under [export]"
        faults.add(line, Unknown(f"the column {cited(heading)} has no role; {entry}"))
    if missing:
        faults.finish()


class LineReader:
    """Goes on after a fault, in the same line too, so that all are found at once."""

    def __init__(self, table: Table, site: Site, faults: Faults) -> None:
        self._site, self._faults, self._width = site, faults, len(table.headings)
        self._index: Mapping[str, int] = {heading: i for i, heading in enumerate(table.headings)}
        self._read = {x: self._index[x] for columns in site.roles.values() for x in columns}
        self._needed = 1 + max(self._read.values())
        self._line, self._sound = 0, True
        self.positions = Positions(site)
        self._workbook = table.sheet is not None
        self.keys = [KeyReader(key, site, table.headings, self._workbook) for key in site.order]
        self.left_out: dict[str, list[int]] = defaultdict(list)

    def entry(self, row: Row) -> Entry | None:
        site, cells = self._site, row.cells
        self._line, self._sound = row.line, True
        self._try(self._check_width, cells)
        if not self._sound:
            return None
        if any(x.codes.get(self._cell(cells, x), x.others) is False for x in site.present):
            self.left_out["not in the yard"].append(row.line)
            return None
        for choice in site.present:
            self._try(self._chosen, cells, choice, "yes or no in present")
        if not self._sound:
            return None
        code = "" if site.position.column is None else cells[self._index[site.position.column]]
        words = {field: cells[self._index[x]] for field, x in site.position.columns.items()}
        slot = self._try(self.positions.read, code, words)
        if slot is None and self._sound:
            self.left_out["outside the blocks"].append(row.line)
            return None
        if self._workbook:
            self._try(self._check_formulas, cells)
        name = self._try(self._id, cells)
        long = site.size and self._try(self._chosen, cells, site.size, "20 or 40 in size")
        locked = [self._try(self._chosen, cells, x, "yes or no in locked") for x in site.locked]
        values = tuple(self._try(key.read, cells) for key in self.keys)
        if slot is None or not self._sound:
            return None
        long = long or (site.size_by_bay and slot.bay % 2 == 0)
        return Entry(row.line, name, slot, bool(long), any(locked), values)

    def _try(self, read: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return read(*arguments)
        except Unknown as fault:
            self._faults.add(self._line, fault)
            self._sound = False
            return None

    def _check_width(self, cells: list[str]) -> None:
        if len(cells) < self._needed or any(cells[self._width :]):
            first = next(filter(None, cells))
            raise Unknown(
                f"it has {len(cells)} cells for {self._width} headings; if it is no container, "
                f"add {cited(first)} to skip_lines under [export]",
                kind=("width", len(cells)),
            )

    def _check_formulas(self, cells: list[str]) -> None:
        from cpmpsat.formats.tables.workbook import NO_VALUE

        for column, i in self._read.items():
            if cells[i] == NO_VALUE:
                raise Unknown(f"{quoted(column)} has {NO_VALUE}; open the workbook, and save it")

    def _cell(self, cells: list[str], choice: Choice) -> str:
        return cells[self._index[choice.column]]

    def _chosen(self, cells: list[str], choice: Choice, where: str) -> bool:
        code = self._cell(cells, choice)
        if (meaning := choice.codes.get(code, choice.others)) is None:
            raise Unknown(f"{quoted(choice.column)} has {cited(code)}; add it to {where}")
        return meaning

    def _id(self, cells: list[str]) -> str | None:
        if (column := self._site.id) is None:
            return None
        if not (name := cells[self._index[column]]):
            raise Unknown(
                f"{quoted(column)} is blank; if such a line is an empty slot, add to present "
                f'{{ column = {quoted(column)}, yes = "others", no = [""] }}'
            )
        return name
