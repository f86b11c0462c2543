"""From a path to a bay, a yard or a plan."""

from __future__ import annotations

import os
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from cpmpsat.bay import Bay
from cpmpsat.checker.deadline import merged
from cpmpsat.formats.bay_file import BayFile
from cpmpsat.formats.options import ReadingOptions, showing_options
from cpmpsat.formats.tables.yards.selection import selected
from cpmpsat.formats.text import naming, pointing_to_encoding, read_text
from cpmpsat.plan import Plan

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from cpmpsat.formats.times.deadlines import Deadline

MAX_PLAN_FILE = 16 << 20
MOST_NAMED = 5  # bays, in a note that holds for many


@showing_options
def read_bay(
    path: str | os.PathLike[str],
    *,
    notes: list[str] | None = None,
    select: str | int | None = None,
    **options: Unpack[ReadingOptions],
) -> Bay:
    """Reads a bay in any layout, or raises `InputError` with the cause.

    The height is `height`, which may be "file+N", or `extra_tiers` above the tallest stack; else
    the file's; else that of a BF or CV file name. `select` names one bay of a yard. The other
    arguments say how a table is read, as the command line's options of the same names do:
    `columns` maps roles to headings, as in {"stack": "Reihe", "departure": ["Tag", "Zeit"]}.
    Anything assumed is appended to `notes`, and the bay's `reading` says how a table was read.
    """
    path, notes = Path(path), [] if notes is None else notes
    with naming(path):
        file = BayFile(path, **options)
        listing = selected(file.listings, select)
        notes += file.notes
        return file.bay(listing, notes)


@showing_options
def read_yard(
    path: str | os.PathLike[str],
    *,
    notes: list[str] | None = None,
    **options: Unpack[ReadingOptions],
) -> dict[str, Bay]:
    """Every bay of a file, by its name. The options are those of `read_bay`, but `select`.

    A file's only bay has the name "". One faulty bay is an `InputError` for the whole yard.
    """
    path, notes, bays = Path(path), [] if notes is None else notes, {}
    noted: dict[str, list[str]] = {}
    with naming(path):
        file = BayFile(path, **options)
        notes += file.notes
        for listing in file.listings:
            name, own = file.name(listing), list[str]()
            with naming(f"bay {name}") if name else nullcontext():
                bays[name] = file.bay(listing, own)
            for note in own:
                noted.setdefault(note, []).append(name)
    for note, names in noted.items():
        more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
        where = f"bay{'s' * (len(names) > 1)} {', '.join(names[:MOST_NAMED])}{more}: "
        notes.append(where + note if len(bays) > 1 else note)
    return bays


def read_plan(
    path: str | os.PathLike[str],
    bay: Bay,
    *,
    encoding: str | None = None,
    notes: list[str] | None = None,
    clear_through: Deadline | None = None,
) -> Plan:
    """Reads a plan and replays it on the bay. The moves returned count stacks from 1.

    With `clear_through`, the plan need only clear the bay through that deadline.
    """
    from cpmpsat.formats.plans import fit, parse_moves
    from cpmpsat.formats.times.deadlines import priority_of

    path, notes = Path(path), [] if notes is None else notes
    goal = None if clear_through is None else merged(bay, priority_of(bay, clear_through))
    with naming(path), pointing_to_encoding(notes):
        text = read_text(path, MAX_PLAN_FILE, encoding, notes)
        return fit(bay, parse_moves(text, bay=bay), notes, goal)
