"""Which columns tell the bays of a yard list apart."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from cpmpsat.bay import InputError
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.header.roles import unknown_columns
from cpmpsat.formats.tables.header import Header
from cpmpsat.formats.tables.yards.entries import Entry, grouped, place_name, place_names
from cpmpsat.formats.tables.yards.selection import canonical
from cpmpsat.formats.text import as_number

PLAIN = "(?:yard|stack|storage|container)?(block|blk|bay)(?:id|name|code|idx|index|num|label)?"


def places_of(
    header: Header, containers: list[Entry], stack: int, taken: Collection[int], notes: list[str]
) -> tuple[tuple[int, str], ...]:
    """The columns and their kinds, widest first.

    One whose heading only hints at a place counts if it holds whole stacks together. An area
    counts only where containers would otherwise share a slot.
    """
    plain, hints = _headed(header, stack, taken)
    free = [i for i in header.free if i not in taken]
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
            for i in free:
                parts = i not in places and _groups_stacks(containers, i, places)
                if parts and _all_stand(containers, places | {i: "place"}):
                    cause = "some slots are already taken by other lines, unless the column {}"
                    raise _choice(header, f"{cause} tells bays apart", i, stack, places)
    for i in (i for i in free if i not in places):
        if _may_place(header, containers, i, places):
            raise _choice(header, "the column {} may tell bays apart", i, stack, places)
    notes += [
        f"the column {header.name(i)} was read as telling bays apart" for i in hints if i in places
    ]
    return tuple(sorted(places.items(), key=lambda x: (x[1] == "bay", x[1] == "block", x[0])))


def _headed(
    header: Header, stack: int, taken: Collection[int]
) -> tuple[dict[int, str], dict[int, words.Place]]:
    """The columns that plainly are a block or a bay, and those whose headings hint at a place."""
    plain = {i: role for role, i in header.given if role in ("block", "bay")}
    given, hints = set(plain.values()), {}
    prefix = words.without(header.headings[stack], words.STACK)
    for i in header.free:
        heading = header.headings[i]
        if i not in taken and (place := words.place_in(heading)):
            match = re.fullmatch(PLAIN, words.english(re.sub(r"\(.*\)|\[.*\]", "", heading[:200])))
            if match and not place.elsewhere and words.PLACE_KINDS[match[1]] not in given:
                plain[i] = words.PLACE_KINDS[match[1]]
            elif place.kind not in given and (
                words.bare(heading) in words.BAY
                or words.bare(heading) in words.BLOCK
                or (prefix and words.without(heading, ("bay", "block")) == prefix)
            ):
                plain[i] = place.kind
            else:
                hints[i] = place
    # Beside a column that is plainly the bay, another with that word is something else.
    hints |= {i: x._replace(likely=False) for i, x in hints.items() if x.kind in plain.values()}
    return plain, hints


def _may_place(
    header: Header, containers: list[Entry], column: int, places: dict[int, str]
) -> bool:
    """Two bays that share no slot would pass for one. Does the column keep stacks together?"""
    last = words.bare(header.headings[column]).rpartition(" ")[2]
    place = words.place_in(header.headings[column])
    said = last in words.COORDINATE or last in words.STACK or last in ("bay", "block")
    said = said and not (place and place.elsewhere)
    if "bay" in places.values() or not (said or column in unknown_columns(header)):
        return False
    for bay in grouped(containers, list(places.items())):
        stacks = defaultdict(set)
        for entry in bay:
            stacks[as_number(entry.row.cells[column])].add(canonical(entry.stack))
        named = [name for names in stacks.values() for name in names]
        whole = len(stacks) > 1 and len(named) == len(set(named))
        own = any(names != {canonical(str(name))} for name, names in stacks.items())
        numbered = all(type(name) is int for name in stacks) and not set(stacks) <= {20, 40, 45}
        wide = numbered and all(len(names) > 1 for names in stacks.values())
        if whole and (wide or (said and own and all(0 < len(str(x)) < 4 for x in stacks))):
            return True
    return False


def _choice(
    header: Header, cause: str, column: int, stack: int, places: dict[int, str]
) -> InputError:
    """Of two coordinates, either may be the bay: Navis N4 calls it Row."""
    ways = [f"{header.option('block' if 'bay' in places.values() else 'bay', column)} if it does"]
    if "bay" not in places.values() and stack in header.free:
        swapped = f"{header.option('bay', stack)} {header.option('stack', column)}"
        ways.append(f"{swapped} if {header.name(stack)} is the bay")
    ways += [f"{header.option('ignore', column)} if it is no place"] * ("taken" not in cause)
    return header.error(f"{cause.format(header.name(column))}; give {', or '.join(ways)}")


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
