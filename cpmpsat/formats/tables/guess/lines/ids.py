"""Containers that stand in two slots, and ids under a heading that is not known."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from cpmpsat.bay import excerpt
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.header import Header
from cpmpsat.formats.tables.yards.entries import NO_VALUE, Entry, YardBay
from cpmpsat.formats.tables.yards.reading import Reading
from cpmpsat.formats.tables.yards.table import Row

SERIAL = r"(?i)[a-z]{4} ?\d{2,7}(-\d)?"  # as in a container's number, MSKU1234565
STRAY_SHARE = 4  # ids that recur across bays in more than one line of so many start afresh in each


def doubled_ids(bays: list[YardBay], header: Header, reading: Reading) -> dict[str, str]:
    """For each bay with a container that also stands elsewhere, the message that refuses it.

    A column that repeats throughout, such as a customer's name, holds no ids.
    """
    if reading.id is None:
        return {}
    seen: dict[str, list[tuple[YardBay, Entry]]] = defaultdict(list)
    for bay in bays:
        for entry in bay.containers:
            if re.search("[1-9]", entry.id) or (entry.id and _is_name(entry.id)):
                seen["".join(entry.id.casefold().split())].append((bay, entry))
    total, faults = sum(map(len, seen.values())), {}
    if total == len(seen):
        return {}
    sure = reading.id not in header.free or all(re.fullmatch(SERIAL, name) for name in seen)
    if not sure and words.english(header.headings[reading.id]) == "name":
        return {}
    in_bays = Counter((name, bay.name) for name, found in seen.items() for bay, _ in found)
    across = STRAY_SHARE * (len(in_bays) - len(seen)) <= total
    within = sure or STRAY_SHARE * (total - len(in_bays)) <= total + 1
    for found in (found for found in seen.values() if len(found) > 1):
        for bay, entry in found:
            others = [
                x for b, x in found[:50] if x is not entry and (within if b is bay else across)
            ]
            if others and bay.name not in faults:
                first, second = sorted((entry.line.number, others[0].line.number))
                faults[bay.name] = (
                    f"line {second}: the container {excerpt(entry.id)} is also on line {first}; "
                    f"give --skip-lines {second} or --skip-lines {first} to drop the stale line, "
                    f"or {header.option('ignore', reading.id)} if these are no ids"
                )
    return faults


def _is_name(cell: str) -> bool:
    """As against a stand-in for an id that is not known."""
    return not (
        re.fullmatch(rf"{NO_VALUE}|0+|tb[acdn]|unknown|dummy|x+", cell) or cell in words.EMPTY
    )


def telling_column(header: Header, rows: list[Row], taken: set[int]) -> int | None:
    """A column of container numbers, under any heading that does not say otherwise."""
    for i in (i for i in header.free if i not in taken):
        heading = header.headings[i]
        if words.ID.occur_in(heading) or not (
            words.is_known(heading) or words.is_harmless(heading)
        ):
            cells = ["".join(row.cells[i].casefold().split()) for row in rows]
            serials = {cell for cell in cells if re.fullmatch(SERIAL, cell)}
            proper = sum(bool(re.search("[1-9]", cell)) for cell in cells) if serials else 0
            if serials and STRAY_SHARE * (proper - len(serials)) <= proper:
                return i
    return None
