"""Which of its rows a bay may use, beside containers of another size or of a neighbouring bay."""

from __future__ import annotations

from typing import NamedTuple

from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.yards.entries import Entry, YardBay
from cpmpsat.formats.tables.yards.reading import Rows
from cpmpsat.formats.tables.yards.selection import row_key
from cpmpsat.formats.tables.yards.sizes import Held


class Neighbour(NamedTuple):
    """A bay on the same ground. That is `sure` where 20-foot containers meet 40-foot ones."""

    name: str
    held: Held
    rows: Rows
    sure: bool


def open_rows(
    bay: YardBay,
    held: Held,
    rows: Rows,
    near: list[Neighbour],
    options: Options,
    left_out: dict[int, str],
) -> Rows:
    """Other rows are a fault, unless --size or --overlap leaves them out, with their lines."""
    size, names = options.size or next(iter(held), None), {row_key(x): x for x in rows.names}
    blocked = {row for other in held if other != size for row in held[other]}
    near = near if size in held else []
    for other in near:
        for theirs, covered in other.held.items():
            for row in (row for row in covered if row in names):
                if other.sure and theirs == size:
                    continue
                if not options.overlap and not (other.sure and options.size):
                    return rows._replace(
                        fault=covered[row].line.error(_covers(covered[row], bay, other, size))
                    )
                blocked.add(row)
    cause = "another size or bay"
    for entry in bay.entries:
        if row_key(entry.stack) in blocked or (options.size and size not in held):
            left_out[entry.line.number] = f"row of {cause}"
    notes = list(rows.notes)
    if dropped := [name for row, name in names.items() if row in blocked]:
        notes.append(f"row {', '.join(dropped)} has containers of {cause}, and was left out")
    free = names.keys() - blocked - {row for some in held.values() for row in some}
    for other in near:
        if shared := [name for name in other.rows.names if row_key(name) in free]:
            notes.append(
                f"row {', '.join(shared)} is empty ground that a plan for bay {other.name} may "
                "take too; only one of the two bays can use it"
            )
    return Rows(tuple(name for name in rows.names if name not in dropped), tuple(notes))


def _covers(entry: Entry, bay: YardBay, other: Neighbour, size: object) -> str:
    row = f"row {entry.stack} of bay {bay.name}"
    if other.sure:
        return (
            f"this container of bay {other.name} also takes up {row}, which has {size}-foot ones; "
            f"give --size {size} to plan without such rows"
        )
    return (
        f"this container of bay {other.name} may also take up {row}; give --overlap to plan "
        "without such rows, or --no-overlap if each bay has its own ground"
    )
