"""A shift's lists as tables, for CSV and for a workbook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from cpmpsat.formats.output.workbook import workbook
from cpmpsat.formats.output.writing import spreadsheet
from cpmpsat.formats.sites.codes import Codes
from cpmpsat.shifts.output import words
from cpmpsat.terminal import Slot

if TYPE_CHECKING:
    from cpmpsat.shifts.result import CraneList, ShiftResult

Table = list[tuple[object, ...]]


def _moves(cranes: Iterable[CraneList], codes: Codes) -> Iterator[tuple[object, ...]]:
    yield "container", "from", "to", "minute", "crane", "move"
    for crane in cranes:
        for number, x in enumerate(crane.moves, 1):
            yield (
                x.container,
                codes.code(x.source),
                codes.code(x.target),
                x.minute,
                crane.name,
                number,
            )


def as_csv(result: ShiftResult, codes: Codes) -> bytes:
    return spreadsheet(_moves(result.cranes, codes)).encode(errors="replace")


def as_workbook(result: ShiftResult, codes: Codes) -> bytes:
    """A sheet for each crane, and then those for the planner."""
    sheets = {crane.name: list(_moves([crane], codes)) for crane in result.cranes}
    summary: Table = [
        ("summary", "number"),
        ("Rehandles before", result.rehandles_before),
        ("Rehandles after", result.rehandles_after),
        ("Saved", result.saved),
        ("The most that any lists could save", result.most_saved),
        ("Rehandles for later days, before", result.later_before),
        ("Rehandles for later days, after", result.later_after),
        (words.aim(result),),
    ]
    buried: Table = [("block", "bay", "rehandles", "reason")]
    for bay in result.buried:
        name = codes.words(Slot(bay.block, bay.bay, 1, 1))
        buried.append((name["block"], name["bay"], bay.after, bay.reason))
    faults: Table = [("block", "bay", "row", "fault", "containers")]
    for x in result.faults:
        name = codes.words(Slot(x.block, x.bay, x.row, 1))
        faults.append((name["block"], name["bay"], name["row"], x.cause, ", ".join(x.containers)))
    for title, rows in (("Summary", summary), ("Still buried", buried), ("Faulty rows", faults)):
        while title in sheets:
            title += "_"
        if rows[1:]:
            sheets[title] = rows
    return workbook(sheets)
