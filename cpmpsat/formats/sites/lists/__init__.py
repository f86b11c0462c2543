"""Reads the cranes' lists back: our own in each of their forms, edited or not, and plain others.

The moves are taken in the order of the lines. Minutes and numbers of moves are not read.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.formats.sites.lists.lines import in_lines
from cpmpsat.formats.sites.lists.names import Listed, Names, NoList, Yard, tight
from cpmpsat.formats.sites.lists.records import NoTable, in_json, in_table
from cpmpsat.formats.sites.table import DELIMITERS, is_workbook, rows_of, sheets_of
from cpmpsat.formats.text import decode, naming, parse_json, read_bytes
from cpmpsat.terminal import Slot

__all__ = ["Listed", "Yard", "read_lists"]

MAX_LIST_FILE = 32 << 20


def read_lists(path: Path, yard: Yard, notes: list[str]) -> list[Listed]:
    with naming(path):
        data = read_bytes(path, MAX_LIST_FILE)
        names = Names(yard)
        if is_workbook(data):
            return list(_in_workbook(names, sheets_of(data, None)))
        text = decode(data, None, notes)
        try:
            return _in_text(names, text)
        except InputError as error:
            if yard.bay is None:
                raise
            try:
                return list(_plan(text, yard.bay, notes))
            except InputError as other:
                raise (other if isinstance(error, NoList) else error) from None


def _in_text(names: Names, text: str) -> list[Listed]:
    if text.lstrip().startswith(("{", "[")):
        return list(in_json(names, parse_json(text)))
    for delimiter in DELIMITERS:
        with suppress(NoTable):
            return list(in_table(names, text, delimiter))
    return in_lines(names, text.split("\n"))


def _in_workbook(names: Names, sheets: Mapping[str, str]) -> Iterator[Listed]:
    lists = 0
    for name, text in sheets.items():
        crane = names.cranes.get(tight(name), "")
        with naming(f"sheet {excerpt(name)}"):
            try:
                moves = list(in_table(names, text, ","))
            except NoTable:
                rows = rows_of(text, ",")
                if not crane and not any(names.slots(row.cells) for row in rows):
                    continue
                lines = {row.line: "\t".join(row.cells) for row in rows}
                moves = in_lines(names, [lines.get(i + 1, "") for i in range(rows[-1].line)])
        lists += 1
        yield from (move._replace(crane=move.crane or crane) for move in moves)
    if not lists:
        raise InputError("no sheet has the headings container, from and to, or any position")


def _plan(text: str, bay: Bay, notes: list[str]) -> Iterator[Listed]:
    from cpmpsat.formats.plans import FROM_ZERO, numberings, parse_moves

    moves = parse_moves(text, bay=bay)
    numbering = min(numberings(bay, moves), key=lambda x: x.strangers(bay, moves))
    if numbering is FROM_ZERO:
        notes.append("the plan names stack 0, so its stacks were counted from 0")
    for move in moves:
        source, target = (Slot("", 1, numbering.position(x), 0) for x in (move.source, move.target))
        yield Listed("", "", source, target)
