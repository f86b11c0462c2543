"""Which columns tell the bays of a yard list apart."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.header import Header, unknown_columns
from cpmpsat.formats.tables.yards.entries import Entry, grouped, place_name, place_names
from cpmpsat.formats.tables.yards.selection import canonical
from cpmpsat.formats.text import as_number

PLAIN = "(?:yard|stack|storage|container)?(block|blk|bay)(?:id|name|code|idx|index|num|label)?"


def places_of(
    header: Header, containers: list[Entry], taken: Collection[int], notes: list[str]
) -> tuple[tuple[int, str], ...]:
    """The columns and their kinds, widest first.

    One whose heading only hints at a place counts if it holds whole stacks together. An area
    counts only where containers would otherwise share a slot.
    """
    plain, hints = _headed(header, taken)
    hints = {i: hint for i, hint in hints.items() if len(place_names(containers, i)) > 1}
    usable = {
        i: hint.kind
        for i, hint in hints.items()
        if not hint.elsewhere and _groups_stacks(containers, i, plain)
    }
    places = {i: kind for i, kind in usable.items() if hints[i].likely} | plain
    if not _all_stand(containers, places):
        if usable.keys() - places.keys() and _all_stand(containers, usable | places):
            places = usable | places
        else:
            _check_unknown(header, containers, [i for i in header.free if i not in taken], places)
    _check_run_on(header, containers, taken, places)
    bays = grouped(containers, list(places.items())) if hints else []
    for i, hint in hints.items():
        column = f"the column {header.name(i)}"
        if i in places:
            notes.append(f"{column} was read as telling bays apart")
        elif any(_may_divide(bay, i, hint.likely) for bay in bays):
            option = header.option("block" if "bay" in places.values() else "bay", i)
            notes.append(f"{column} was passed over; give {option} if it tells bays apart")
    return tuple(sorted(places.items(), key=lambda x: (x[1] == "bay", x[1] == "block", x[0])))


def _headed(
    header: Header, taken: Collection[int]
) -> tuple[dict[int, str], dict[int, words.Place]]:
    """The columns that plainly are a block or a bay, and those whose headings hint at a place."""
    plain = {i: role for role, i in header.given if role in ("block", "bay")}
    given, hints = set(plain.values()), {}
    for i in header.free:
        heading = header.headings[i]
        if i not in taken and (place := words.place_in(heading)):
            match = re.fullmatch(PLAIN, words.english(re.sub(r"\(.*\)|\[.*\]", "", heading[:200])))
            if match and not place.elsewhere and words.PLACE_KINDS[match[1]] not in given:
                plain[i] = words.PLACE_KINDS[match[1]]
            elif place.kind not in given and _is_translated(heading):
                plain[i] = place.kind
            else:
                hints[i] = place
    # Beside a column that is plainly the bay, another with that word is something else.
    hints |= {i: x._replace(likely=False) for i, x in hints.items() if x.kind in plain.values()}
    return plain, hints


def _is_translated(heading: str) -> bool:
    return words.bare(heading) in words.BAY or words.bare(heading) in words.BLOCK


def _check_run_on(
    header: Header, containers: list[Entry], taken: Collection[int], places: dict[int, str]
) -> None:
    """Where rows run on through the yard, two bays share no slot, and would pass for one."""
    for i in (
        sorted(unknown_columns(header).difference(taken)) if "bay" not in places.values() else ()
    ):
        stacks = defaultdict(set)
        for entry in containers:
            stacks[as_number(entry.row.cells[i])].add(canonical(entry.stack))
        numbered = all(type(name) is int for name in stacks) and not set(stacks) <= {20, 40, 45}
        wide = len(stacks) > 1 and all(len(names) > 1 for names in stacks.values())
        if (
            numbered
            and wide
            and sum(map(len, stacks.values())) == len(set().union(*stacks.values()))
        ):
            raise header.error(
                f"the column {header.name(i)} may tell bays apart; give {header.option('bay', i)} "
                f"if it does, or {header.option('ignore', i)} if not"
            )


def _check_unknown(
    header: Header, containers: list[Entry], columns: list[int], places: dict[int, str]
) -> None:
    """Where slots are taken twice, names the column that would part the containers into bays."""
    role = "block" if "bay" in places.values() else "bay"
    for i in columns:
        parts = i not in places and _groups_stacks(containers, i, places)
        if parts and _all_stand(containers, places | {i: role}):
            raise header.error(
                f"some slots are already taken by other lines, unless the column {header.name(i)} "
                f"tells bays apart; give {header.option(role, i)} if it does"
            )


def _slots(containers: list[Entry]) -> list[tuple[str, Any]]:
    return [(canonical(entry.stack), as_number(entry.tier)) for entry in containers]


def _is_grounded(slots: list[tuple[str, Any]]) -> bool:
    taken = set(slots)
    return all(type(t) is int and (t <= 1 or (stack, t - 1) in taken) for stack, t in taken)


def stands(slots: list[tuple[str, Any]]) -> bool:
    """Could these be one bay: a container in each slot at most, and none in the air?"""
    return len(set(slots)) == len(slots) and _is_grounded(slots)


def _all_stand(containers: list[Entry], places: dict[int, str]) -> bool:
    return all(stands(_slots(bay)) for bay in grouped(containers, list(places.items())))


def _groups_stacks(containers: list[Entry], column: int, places: dict[int, str]) -> bool:
    """Does the column leave each stack whole, and do more than name a stack or a slot?"""
    cells = {entry.row.cells[column] for entry in containers}
    one_row = len({canonical(entry.stack) for entry in containers}) == 1
    if len(cells) == len(containers) and not one_row:
        return False
    if any(not place_name(cell) or "\ufffd" in cell for cell in cells):
        return False
    groups = grouped(containers, [*places.items(), (column, "place")])
    widest = max(len({canonical(entry.stack) for entry in group}) for group in groups)
    return (widest > 1 or one_row) and all(_is_grounded(_slots(group)) for group in groups)


def _may_divide(containers: list[Entry], column: int, likely: bool) -> bool:
    """Does the column vary, but never within a stack? A likely place need only repeat."""
    pairs = {(entry.stack, _without_slot(entry, column)) for entry in containers}
    values = len({canonical(name) for _, name in pairs if name})
    by_stack = len(pairs) == len({stack for stack, _ in pairs})
    return values > 1 and (by_stack or (likely and values < len(containers)))


def _without_slot(entry: Entry, column: int) -> str:
    """A slot's name may start with its bay's: A-03 of A-03-02-1, in row 2 at tier 1."""
    name = whole = place_name(entry.row.cells[column])
    for part in (entry.tier, entry.stack):
        if not name.endswith(part := part.lstrip("0")):
            return whole
        name = name.removesuffix(part).rstrip("0").rstrip("-_./ ")
    return name
