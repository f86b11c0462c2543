"""The entries for the position."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites.codes import Words
from cpmpsat.formats.sites.draft.columns import MOST, Column
from cpmpsat.formats.sites.draft.entries import comment, gap, some, unless_sure
from cpmpsat.formats.sites.draft.patterns import patterns_of, roles_of
from cpmpsat.formats.sites.site import FIELDS
from cpmpsat.formats.tables.yards.position import LONGEST_CODE, compiled
from cpmpsat.formats.text import natural


class Places(NamedTuple):
    """`slots` has the fields of each line, or None where it has no position."""

    entries: list[str]
    taken: list[str]
    slots: list[Words | None]


def places(columns: Sequence[Column], given: Mapping[str, str], pattern: str | None) -> Places:
    by_name = {column.name: column for column in columns}
    fields = {field: by_name[given[field]] for field in FIELDS if field in given}
    for field in FIELDS:
        named = [x for x in columns if x.says(field) and x.name not in given.values()]
        if len(named) == 1 and field not in fields:
            fields[field] = named[0]
    if pattern or "position" in given or not {"row", "tier"} <= fields.keys():
        coded = [by_name[given["position"]]] if "position" in given else list(columns)
        coded = [x for x in coded if x not in fields.values() or x.distinct]
        if found := _coded(coded, fields, pattern):
            return found
    return _separate(columns, fields)


def _separate(columns: Sequence[Column], fields: dict[str, Column]) -> Places:
    sure = set(fields)
    if not {"row", "tier"} <= sure:
        fields = _by_their_cells(columns, fields)
    entries = list(comment("The columns of the position. A file of one block needs no block."))
    entries += [
        f"{field} = {unless_sure(fields[field].name if field in fields else '', field in sure)}"
        for field in FIELDS
        if field in fields or field != "block"
    ]
    lines = zip(*(column.cells for column in fields.values()), strict=True)
    slots = [dict(zip(fields, cells, strict=True)) for cells in lines]
    placed = [slot if slot.get("row") or slot.get("tier") else None for slot in slots]
    return Places(entries, [column.name for column in fields.values()], placed)


def _by_their_cells(columns: Sequence[Column], known: dict[str, Column]) -> dict[str, Column]:
    """Neighbouring columns of short names, one of which is filled from the ground up."""
    short = [x for x in columns if x.values and x.share(r"\w{1,8}") >= MOST]
    best, fields = 0.0, known
    for width in (4, 3):
        for start in range(len(short) - width + 1):
            group = short[start : start + width]
            lines = [x for x in zip(*(column.cells for column in group), strict=True) if all(x)]
            order, score = roles_of(lines)
            if score > best:
                best, fields = score, dict(zip(order, group, strict=True))
    return fields if all(fields.get(field) is x for field, x in known.items()) else known


def _coded(
    columns: Sequence[Column], fields: Mapping[str, Column], given: str | None
) -> Places | None:
    """The column that holds whole positions, if one does."""
    found = []
    for column in columns:
        if given:
            found.append((_share(given, column), False, given, column))
        elif column.distinct or len(columns) == 1:
            found += [(*pattern, column) for pattern in patterns_of(column)]
    if not found:
        return None
    score, plain, pattern, column = max(found, key=lambda x: x[:2])
    if score < 0.5 and not given and len(columns) > 1:
        return None
    expression = compiled(pattern)
    coded = {"row" if name == "stack" else name for name in expression.groupindex}
    beside = {field: x for field, x in fields.items() if field not in coded and x is not column}
    slots: list[Words | None] = []
    for i, cell in enumerate(column.cells):
        match = expression.fullmatch(cell) if len(cell) <= LONGEST_CODE else None
        words = {field: other.cells[i] for field, other in beside.items()}
        parts = match.groupdict().items() if match else ()
        slots.append(words | {k.replace("stack", "row"): v for k, v in parts} if match else None)
    sure = bool(given) or (plain and score >= MOST)
    outside = {cell for cell, slot in zip(column.cells, slots, strict=True) if slot is None}
    if len(outside) > 10:
        outside = {re.sub(r"(?<=\D)\d.*", "*", cell) for cell in outside}
    entries = list(
        comment(f"The position, as in {some(column.values[:: 1 + len(column.values) // 3])}.")
    )
    if not sure:
        entries += comment(
            "{bay:2} takes two characters, and {_} skips a part. If the proposal is wrong, draft "
            "again with --position PATTERN, since the blocks below follow from it."
        )
    entries.append(f"position.column = {quoted(column.name)}")
    entries.append(f"position.pattern = {unless_sure(pattern, sure)}")
    if outside:
        marked = [gap(cell) if cell else "" for cell in sorted(outside, key=natural)[:50]]
        entries.append(f"position.outside = {quoted(marked)}  # in no block; * is any ending")
    entries += [f"{field} = {quoted(other.name)}" for field, other in beside.items()]
    return Places(entries, [column.name, *(x.name for x in beside.values())], slots)


def _share(pattern: str, column: Column) -> float:
    fits = compiled(pattern).fullmatch
    return sum(len(x) <= LONGEST_CODE and bool(fits(x)) for x in column.values) / len(column.cells)
