"""Columns that are left out, and might give another order."""

from __future__ import annotations

import re

from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.order.columns import LEAST_REFERENCE, Columns
from cpmpsat.formats.tables.yards.reading import Order, Part
from cpmpsat.formats.tables.yards.table import Row

CHANCE_RUN = 3  # so many numbers may be 1, 2, 3 in some order by chance
MOST_CLASSES = 3
# The claims that each claim goes before with a mere note, even if they order a bay otherwise.
OUTRANKS = {
    "plain priority": {"plain priority", "priority", "group", "plain departure", "departure"},
    "priority": {"group"},
    "group": {"plain departure"},
}


def check_rivals(table: Columns, lead: str, order: Order, bays: list[list[Row]]) -> None:
    """`lead` is the claim of the column that gives the order."""
    header = table.header
    values = {line.text for line in table.lines(order)}
    for i in table.free:
        claim = None if i in order.columns else table.claims.get(i) or _faint_claim(table, i, lead)
        if claim is None or len(set(filter(None, table.cells(i)))) < 2:
            continue
        kind = table.kind(i)
        if kind is None or (kind not in ("number", "moment", "date") and order.timed):
            continue  # a part that the departure has already
        # So few priorities beside more departures may be a flag, or classes of urgency.
        few = len(values) <= (1 if lead == "group" else MOST_CLASSES) or values <= {"0", "1"}
        flag = few and "departure" in claim and not order.timed
        if claim in OUTRANKS.get(lead, ()) and not flag:
            table.notes.append(
                f"the priorities are from the column {header.name(order.columns[0])}, "
                f"and not from {header.name(i)}"
            )
            continue
        filled = [[row for row in rows if row.value(i)] for rows in bays]
        ours, theirs = table.ranks(order.parts, filled), table.ranks([Part(i, kind)], filled)
        coarser = kind == "date" and order.timed  # the same departures, without their hours
        if any(
            a and b and (_contradicts(a, b) if coarser else a != b)
            for a, b in zip(ours, theirs, strict=True)
        ):
            raise table.rivalry(order.columns, i)


def _faint_claim(table: Columns, column: int, lead: str) -> str | None:
    """A bare "Seq" may be the order. Beside a group, so may any column of turns or times."""
    heading = table.header.headings[column]
    if "priority" in lead or not heading or words.WEIGHT.occur_in(heading):
        return None
    turns = table.turns(column) if lead == "group" or words.SEQUENCE.occur_in(heading) else []
    if turns and turns == list(range(turns[0], turns[0] + len(turns))):
        return None  # it numbers the lines
    if turns and all(x in words.SEQUENCE for x in words.bare(heading).split() or [""]):
        return None if re.search(r"(?i)order.*(no|nr|num|#)", heading) else "sequence"
    if lead != "group" or words.is_foreign(heading):
        return None
    spoken = words.LEAVING.occur_in(heading) or words.SEQUENCE.occur_in(heading)
    if turns and spoken and max(turns) < LEAST_REFERENCE:
        return "sequence"
    if len(turns) > CHANCE_RUN and sorted(turns) == list(range(1, len(turns) + 1)):
        return "sequence"
    if table.kind(column) not in ("moment", "date"):
        return None
    return "departure" if column in table.unknown else "plain departure"


def _contradicts(ours: list[int], theirs: list[int]) -> bool:
    pairs = sorted(set(zip(ours, theirs, strict=True)))
    return [b for _, b in pairs] != sorted(b for _, b in pairs) or len(dict(pairs)) < len(pairs)
