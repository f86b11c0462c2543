"""The account of how a yard list was read: which column gave what, and what was left out."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from cpmpsat.formats.bays.listing import Account
from cpmpsat.formats.tables.yards.entries import Entry
from cpmpsat.formats.tables.yards.position import fields_of
from cpmpsat.formats.tables.yards.priorities import is_ranked_whole
from cpmpsat.formats.tables.yards.reading import Reading


def account_of(reading: Reading, entries: list[Entry], bays: int) -> Account:
    order = reading.order
    code, pattern = reading.position or (None, None)
    width = len(reading.headings) - len(fields_of(pattern) if pattern else ())
    roles = [
        (code, "position"),
        *((i, "bay" if x == "bay" else "block") for i, x in reading.places),
    ]
    roles += [(reading.stack, "stack"), (reading.tier, "tier"), (reading.id, "id")]
    for key in (order, *order.then):
        role = "tie-break" if key is not order else "departure" if order.timed else "priority"
        roles += [(i, role) for i, _ in key.parts]
    height, sure = reading.height_column or (None, False)
    roles += [(reading.size, "size"), (height if sure else None, "height")]
    names = [heading or f"column {i}" for i, heading in enumerate(reading.headings[:width], 1)]
    columns = defaultdict(list)
    for i, role in roles:
        if i is not None and i < width:
            columns[role].append(names[i])
    used = {i for i, _ in roles}
    lines: dict[str, list[Any]] = defaultdict(list)
    for line, reason in sorted(reading.left_out.items()):
        lines[reason].append(line)
    for entry in entries:
        if not entry.is_container:
            lines["empty slot" if entry.tier else "empty stack"].append(entry.line.number)
    return {
        "layout": "yard-list",
        "header_line": reading.header or None,
        "columns": dict(columns),
        "position": pattern,
        "date_orders": list(order.date_orders) if order.timed else None,
        "one_scale": not order.timed or is_ranked_whole(order),
        "containers": sum(entry.is_container for entry in entries),
        "bays": bays,
        "left_out_columns": [
            name
            for i, name in enumerate(names)
            if i not in used and (reading.headings[i] or any(x.row.cells[i] for x in entries))
        ],
        "doubtful_columns": [
            name
            for i, name in enumerate(names)
            if i not in used | reading.harmless and _says_something(entries, i)
        ],
        "left_out_lines": dict(lines),
        "notes": list(reading.notes),
    }


def _says_something(entries: list[Entry], column: int) -> bool:
    """A column does not if it is blank, or only numbers the lines."""
    cells = [entry.row.cells[column] for entry in entries]
    counts = (all(x == str(n) for n, x in enumerate(cells, first)) for first in (0, 1))
    return any(cells) and not (column == 0 and any(counts))
