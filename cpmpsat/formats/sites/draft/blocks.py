"""The entries for the blocks."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites.codes import Words
from cpmpsat.formats.sites.draft.columns import MOST
from cpmpsat.formats.sites.draft.entries import comment, gap
from cpmpsat.formats.sites.draft.patterns import MOST_ROWS
from cpmpsat.formats.sites.site import name_key
from cpmpsat.formats.text import natural


def blocks(slots: Sequence[Words | None]) -> tuple[list[str], list[str]]:
    """The entries, and the names of the blocks that are proposed for planning."""
    lines: dict[str, list[Words]] = defaultdict(list)
    spelled: dict[str, str] = {}
    for slot in filter(None, slots):
        name = slot.get("block", "Yard")
        lines[spelled.setdefault(name_key(name), name)].append(slot)
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = defaultdict(list)
    for name in sorted(lines, key=natural):
        regular = name and all(x.get("row") and x.get("tier") for x in lines[name][:1])
        numbered = sum(name_key(x.get("bay", "1")).isdecimal() for x in lines[name])
        shape = tuple(_names([x.get(field, "") for x in lines[name]]) for field in ("row", "tier"))
        alike[shape if regular and numbered >= MOST * len(lines[name]) else ()].append(name)
    entries = list(
        comment(
            "An export cannot show an empty row, or how high the crane may stack. So these are the "
            "least that fit it. Rows are in order from the lane. A block that is not to be planned "
            "needs only its name, and skip = true."
        )
    )
    for shape, names in (alike or {(("1",), ("1",)): [gap()]}).items():
        count = sum(len(lines[name]) for name in names)
        entries += [f"[[blocks]]  # {count:,} of the lines", f"names = {quoted(names)}"]
        if shape:
            entries += [_extent("rows", "rows", shape[0]), _extent("height", "tiers", shape[1]), ""]
        else:
            entries += [f"skip = {quoted(gap('true'))}  # it has no numbered bays of stacks", ""]
    return entries, [name for shape, names in alike.items() if shape for name in names]


def _names(cells: Sequence[str]) -> tuple[str, ...]:
    """The names that were seen, and any numbers or letters that lie between them."""
    seen = sorted({name_key(x): x for x in cells if x}.values(), key=natural) or ["1"]
    keys = [name_key(name) for name in seen]
    if all(map(str.isdecimal, keys)) and max(map(int, keys)) <= MOST_ROWS:
        return tuple(map(str, range(min(1, *map(int, keys)), max(map(int, keys)) + 1)))
    if all(re.fullmatch("[A-Z]", name) for name in seen):
        between = map(chr, range(ord("A"), ord(seen[-1]) + 1))
        return tuple(letter for letter in between if letter in seen or letter not in "IO")
    return tuple(seen)


def _extent(count: str, listed: str, names: Sequence[str]) -> str:
    if names == tuple(str(number + 1) for number in range(len(names))):
        return f"{count} = {quoted(gap(len(names)))}"
    return f"{listed} = {quoted([*names[:-1], gap(names[-1])])}"
