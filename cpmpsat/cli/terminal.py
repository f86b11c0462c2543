"""Reading a terminal for a command: an export under its site file, or one bay's file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.cli.output import warn
from cpmpsat.cli.reading import load_bay, tell_reading
from cpmpsat.formats.bays.listing import Account
from cpmpsat.formats.options import flag_of
from cpmpsat.formats.sites import Export, read_export
from cpmpsat.formats.sites.codes import BayCodes, Codes
from cpmpsat.shifts.question import terminal_of
from cpmpsat.terminal import Order, Terminal


@dataclass(frozen=True)
class Loaded:
    source: Export | Bay
    terminal: Terminal
    codes: Codes
    reading: Account | None

    def on_duty(self, given: Sequence[str]) -> list[str] | None:
        """The cranes that --crane names, in any letter case, or as a list with commas."""
        known = {name.casefold(): name for name in self.terminal.cranes}
        names = (
            x for text in given for x in ([text] if text.casefold() in known else text.split(","))
        )
        return [known.get(name.strip().casefold(), name) for name in names] or None

    def lists(self, path: Path) -> dict[str, list[Order]] | list[Order]:
        """The moves in a file: by their cranes if it names any, and else all in one."""
        from cpmpsat.formats.sites.lists import Yard, read_lists

        notes: list[str] = []
        ids, cranes = [x.id for x in self.terminal.containers], self.terminal.cranes
        if isinstance(self.source, Bay):
            listed = read_lists(path, Yard(self.codes, ids, cranes, bay=self.source), notes)
        else:
            listed = read_lists(path, Yard(self.codes, ids, cranes, self.source.site.id), notes)
        for note in notes:
            warn(f"{path}: note: {note}")
        if not any(move.crane for move in listed):
            return [move.order for move in listed]
        crane_of = {block: name for name, blocks in cranes.items() for block in blocks}
        lists: dict[str, list[Order]] = {}
        for move in listed:
            if not (crane := move.crane or crane_of.get(move.target.block)):
                raise InputError(f"{path}: no crane works block {excerpt(move.target.block)}")
            lists.setdefault(crane, []).append(move.order)
        return lists


def load_terminal(file: Path, reading: dict[str, Any]) -> Loaded:
    if reading["site"] is None:
        try:
            bay = load_bay(file, reading)
        except InputError as error:
            if str(file) == "-" or file.is_file():
                error.args = (
                    f"{error}. If this is a terminal's export, describe it with --site FILE; "
                    "`cpmpsat site` drafts that file",
                )
            raise
        return Loaded(bay, terminal_of(bay), BayCodes(bay), bay.reading)
    for name, value in reading.items():
        if value is not None and name == "select":
            raise InputError("a shift is for the whole terminal; choose blocks with --crane")
        if value is not None and name != "site":
            raise InputError(f"{flag_of(name)} cannot be given with --site, whose file says that")
    export = read_export(file, reading["site"])
    tell_reading(file, export.account, export.notes)
    return Loaded(export, export.terminal, export.positions, export.account)
