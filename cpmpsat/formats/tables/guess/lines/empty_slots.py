"""Lines that list a slot with nothing in it."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import pairwise
from typing import Any

from cpmpsat.bay import excerpt
from cpmpsat.formats.bays.listing import mark_of
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.padding import is_filler
from cpmpsat.formats.tables.yards.entries import Entry, YardBay
from cpmpsat.formats.tables.yards.reading import Reading
from cpmpsat.formats.tables.yards.selection import canonical
from cpmpsat.formats.tables.yards.table import Row
from cpmpsat.formats.text import as_number, pasteable
from cpmpsat.formats.times.parsing import parse_time

NO_DATE = r"\b(0001|1753|1899|1900|1970|2099|2999|9999)\b|^00:00(:00)?$"


def empty_marks(rows: list[Row], reading: Reading) -> frozenset[str]:
    """Words such as EMPTY in the column of ids, on lines that have no priority."""
    if (i := reading.id) is None:
        return frozenset()
    rows = [
        x for x in rows if not x.cells[i][-1:].isdecimal() and x.line.number not in reading.left_out
    ]
    ranked = {
        x.cells[i] for x in rows if re.search(r"\d", " ".join(map(x.value, reading.order.columns)))
    }
    names = {row.cells[i] for row in rows} - ranked - {""}
    return frozenset(mark_of(name) for name in names if name in words.EMPTY or not name.strip("-."))


def check_empty_slots(bays: list[YardBay], reading: Reading) -> None:
    """Refuses lines that are all alike, have no proper id, and lie where empty slots would."""
    containers = [entry for bay in bays for entry in bay.containers]
    odd: dict[str, list[Entry]] = defaultdict(list)
    numbered, has_number = list[Entry](), re.compile("[1-9]").search
    for entry in containers:
        (numbered if has_number(entry.id) else odd[entry.id]).append(entry)
    if not (odd and numbered):
        return
    stems = {entry.id.rstrip("0123456789") for entry in numbered}
    stacks, others = _stacks(bays), {x.row.value(reading.order.columns[0]) for x in numbered}
    numbers, level = list(map(as_number, others)), len(set(map(len, stacks))) == 1
    buried = {x.id for stack in stacks for x, above in pairwise(stack) if x.id != above.id}
    for name, alike in odd.items():
        texts = {" ".join(map(x.row.value, reading.order.columns)) for x in alike}
        counts = name.endswith("0") and (name.isdecimal() or name.rstrip("0") in stems)
        numbers_from_zero = counts and len(alike) == 1
        if name in buried or len(texts) > 1 or numbers_from_zero:
            continue
        text, filled_up = texts.pop(), level and len(alike) > 1
        outlying = text not in others and _is_stand_in(text, numbers)
        if (name and name in words.EMPTY and (outlying or filled_up)) or (
            text not in others and (filled_up or (outlying and (name or len(alike) > 1)))
        ):
            what = f"the id {excerpt(name)}" if name else f"no id and the priority {excerpt(text)}"
            raise alike[0].line.error(
                f"a line with {what} may be an empty slot; give "
                f"{pasteable('--empty', name or text)} if it is, "
                "or --empty none if it is a container"
            )


def _is_stand_in(text: str, others: list[Any]) -> bool:
    """Such as 0, 999 or 1900-01-01, which no container has for its priority or its departure."""
    if type(value := as_number(text)) is int:
        return value <= 0 or is_filler(value, others)
    return parse_time(text) is None or re.search(NO_DATE, text) is not None


def _stacks(bays: list[YardBay]) -> list[list[Entry]]:
    stacks = defaultdict(list)
    for b, bay in enumerate(bays):
        for entry in bay.containers:
            stacks[b, canonical(entry.stack)].append(entry)
    return [sorted(stack, key=lambda x: x.tier.zfill(9)) for stack in stacks.values()]
