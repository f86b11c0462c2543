"""Which column has the sizes, and which bays overlap: 40 feet in bay 02 cover 01 and 03."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection

from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.header.roles import unknown_columns
from cpmpsat.formats.tables.header import Header
from cpmpsat.formats.tables.yards.entries import Entry, YardBay
from cpmpsat.formats.tables.yards.selection import row_key
from cpmpsat.formats.tables.yards.sizes import Held, feet
from cpmpsat.formats.text import as_number

MOST_TYPES = 200  # a column with more distinct cells holds no sizes


def size_column(header: Header, containers: list[Entry], taken: Collection[int]) -> int | None:
    """The user's, or one whose heading or whose cells are of sizes, but not a weight's."""
    if given := header.columns("size"):
        return given[0]
    found, unknown = {}, unknown_columns(header)
    for i in header.free:
        heading = header.headings[i]
        length = words.LENGTH.occur_in(heading)
        named = length or words.TYPE.occur_in(heading)
        if (
            i in taken
            or words.WEIGHT.occur_in(heading)
            or (words.is_foreign(heading) and not named)
        ):
            continue
        cells = Counter(filter(None, (entry.row.value(i) for entry in containers)))
        if not 0 < len(cells) <= MOST_TYPES:
            continue
        sizes = {cell: feet(cell, heading, named or i in unknown) for cell in cells}
        known = sum(cells[cell] for cell in cells if sizes[cell])
        kinds = (words.LENGTH, words.TYPE, words.ID, ("code", "eq"))
        own = all(any(x in kind for kind in kinds) for x in words.bare(heading).split())
        coded = named and own and (length or all(re.search(r"\d", cell) for cell in cells))
        if coded or (known and named) or 2 * known > cells.total():
            found[i] = len(set(sizes.values()) - {None}), all(sizes.values()), length
    return max(found, key=found.__getitem__, default=None)


def overlapping(
    bays: list[YardBay], held: dict[str, Held], told: bool | None
) -> dict[str, dict[str, bool]]:
    """For each bay, the others that may be on its ground, and whether their sizes make that sure.

    Two bays with a container in the same slot show that neighbours of their kind lie apart.
    """
    numbered = {place: bay for bay in bays if held[bay.name] and (place := _place(bay))}
    even, pairs, apart = {block for block, n in numbered if n % 2 == 0}, [], set()
    for (block, n), bay in numbered.items() if told is not False else ():
        # A list of numbered bays with neither blocks nor ids comes from no terminal.
        export = told or len(bay.place) > 1 or bay.name[0] == "0" or bay.entries[0].id
        for step, other in (
            (x, numbered[block, n + x]) for x in (1, 2) if (block, n + x) in numbered
        ):
            one, two = (held[x.name].keys() & {20, 40} for x in (bay, other))
            sure = bool(one and two) and len(one | two) == 2 and step == 2 - (block in even)
            unsized = not (one and two) and export and (step == 1 or n % 2 == 0)
            if sure or unsized or (step == 2 and one == two == {40}):
                if _slots(bay) & _slots(other):
                    apart.add((step, sure))
                else:
                    pairs.append((bay.name, other.name, step, sure))
    near: dict[str, dict[str, bool]] = defaultdict(dict)
    for a, b, step, sure in pairs:
        if sure or told or (step, sure) not in apart:
            near[a][b] = near[b][a] = sure
    return near


def _place(bay: YardBay) -> tuple[tuple[str, ...], int] | None:
    """A bay's block and number. In a name such as A-02, the start is a part of the block."""
    match = re.fullmatch(r"(.*?)(\d{1,6})(?:[.,]00?)?", bay.place.get("bay", "")[:100])
    return ((*bay.block, match[1].casefold()), int(match[2])) if match else None


def _slots(bay: YardBay) -> set[tuple[str, object]]:
    return {(row_key(entry.stack), as_number(entry.tier)) for entry in bay.containers}
