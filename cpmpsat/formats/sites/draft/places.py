"""The entries for positions and blocks."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites.codes import Words
from cpmpsat.formats.sites.draft.columns import MOST, Column
from cpmpsat.formats.sites.draft.entries import comment, gap, some, unless_sure
from cpmpsat.formats.sites.site import FIELDS, name_key
from cpmpsat.formats.tables.yards.position import LONGEST_CODE, compiled
from cpmpsat.formats.text import natural

MOST_TIERS, MOST_ROWS = 12, 30  # of a real yard
SAMPLE = 3000  # codes, on which each pattern is tried


class Places(NamedTuple):
    """`slots` has the fields of each line, or None where it has no position."""

    entries: list[str]
    taken: list[str]
    slots: list[Words | None]


def places(columns: Sequence[Column], given: Mapping[str, str], pattern: str | None) -> Places:
    by_name = {column.name: column for column in columns}
    fields = {field: by_name[given[field]] for field in FIELDS if field in given}
    for field in FIELDS:
        named = [x for x in columns if x.says(field) and x.name not in given.values()]
        if len(named) == 1 and field not in fields:
            fields[field] = named[0]
    if pattern or "position" in given or not {"row", "tier"} <= fields.keys():
        coded = [by_name[given["position"]]] if "position" in given else list(columns)
        coded = [x for x in coded if x not in fields.values() or x.distinct]
        if found := _coded(coded, fields, pattern):
            return found
    return _separate(columns, fields)


def _separate(columns: Sequence[Column], fields: dict[str, Column]) -> Places:
    sure = set(fields)
    if not {"row", "tier"} <= sure:
        fields = _by_their_cells(columns, fields)
    entries = list(comment("The columns of the position. A file of one block needs no block."))
    entries += [
        f"{field} = {unless_sure(fields[field].name if field in fields else '', field in sure)}"
        for field in FIELDS
        if field in fields or field != "block"
    ]
    lines = zip(*(column.cells for column in fields.values()), strict=True)
    slots = [dict(zip(fields, cells, strict=True)) for cells in lines]
    placed = [slot if slot.get("row") or slot.get("tier") else None for slot in slots]
    return Places(entries, [column.name for column in fields.values()], placed)


def _by_their_cells(columns: Sequence[Column], known: dict[str, Column]) -> dict[str, Column]:
    """Neighbouring columns of short names, one of which is filled from the ground up."""
    short = [x for x in columns if x.values and x.share(r"\w{1,8}") >= MOST]
    best, fields = 0.0, known
    for width in (4, 3):
        for start in range(len(short) - width + 1):
            group = short[start : start + width]
            lines = [x for x in zip(*(column.cells for column in group), strict=True) if all(x)]
            order, score = _roles(lines)
            if score > best:
                best, fields = score, dict(zip(order, group, strict=True))
    return fields if all(fields.get(field) is x for field, x in known.items()) else known


def _roles(lines: Sequence[Sequence[str]]) -> tuple[tuple[str, ...], float]:
    """The likeliest role of each part of these slots, and how well they then stack, up to 1."""
    if not lines or not 2 <= len(lines[0]) <= len(FIELDS):
        return (), 0
    usual, slots = FIELDS[-len(lines[0]) :], set(map(tuple, lines))
    values = [{name_key(x) for x in part} for part in zip(*slots, strict=True)]
    stacked = [_stacked(slots, i) if len(x) <= MOST_TIERS else 0 for i, x in enumerate(values)]

    def merit(order: tuple[str, ...]) -> float:
        row, tier = order.index("row"), order.index("tier")
        if len(values[row]) > MOST_ROWS:
            return 0
        if "bay" in order:
            bays = values[order.index("bay")]
            if sum(map(str.isdecimal, bays)) < MOST * len(bays):
                return 0
        longer = "bay" in order and len(values[order.index("bay")]) > len(values[row])
        block_first = "block" not in order or order[0] == "block"
        return stacked[tier] * (1 + 0.06 * longer + 0.05 * (order == usual) + 0.02 * block_first)

    order = max(permutations(usual), key=merit)
    return order, min(1, merit(order)) * len(slots) / len(lines)


def _stacked(slots: set[tuple[str, ...]], i: int) -> float:
    """If part i is the tier, the part of the slots that stand on the ground or on another."""
    tiers = sorted({slot[i] for slot in slots}, key=natural)
    below = dict(zip(tiers[1:], tiers, strict=False))
    standing = (x[i] not in below or (*x[:i], below[x[i]], *x[i + 1 :]) in slots for x in slots)
    return sum(standing) / len(slots) if below else 0.5


def _coded(
    columns: Sequence[Column], fields: Mapping[str, Column], given: str | None
) -> Places | None:
    """The column that holds whole positions, if one does."""
    found = []
    for column in columns:
        if given:
            found.append((_share(given, column), False, given, column))
        elif column.distinct or len(columns) == 1:
            found += [(*pattern, column) for pattern in _patterns(column)]
    if not found:
        return None
    score, plain, pattern, column = max(found, key=lambda x: x[:2])
    if score < 0.5 and not given and len(columns) > 1:
        return None
    expression = compiled(pattern)
    coded = {"row" if name == "stack" else name for name in expression.groupindex}
    beside = {field: x for field, x in fields.items() if field not in coded and x is not column}
    slots: list[Words | None] = []
    for i, cell in enumerate(column.cells):
        match = expression.fullmatch(cell) if len(cell) <= LONGEST_CODE else None
        words = {field: other.cells[i] for field, other in beside.items()}
        parts = match.groupdict().items() if match else ()
        slots.append(words | {k.replace("stack", "row"): v for k, v in parts} if match else None)
    sure = bool(given) or (plain and score >= MOST)
    outside = {cell for cell, slot in zip(column.cells, slots, strict=True) if slot is None}
    if len(outside) > 10:
        outside = {re.sub(r"(?<=\D)\d.*", "*", cell) for cell in outside}
    entries = list(
        comment(f"The position, as in {some(column.values[:: 1 + len(column.values) // 3])}.")
    )
    if not sure:
        entries += comment(
            "{bay:2} takes two characters, and {_} skips a part. If the proposal is wrong, draft "
            "again with --position PATTERN, since the blocks below follow from it."
        )
    entries.append(f"position.column = {quoted(column.name)}")
    entries.append(f"position.pattern = {unless_sure(pattern, sure)}")
    if outside:
        marked = [gap(cell) if cell else "" for cell in sorted(outside, key=natural)[:50]]
        entries.append(f"position.outside = {quoted(marked)}  # in no block; * is any ending")
    entries += [f"{field} = {quoted(other.name)}" for field, other in beside.items()]
    return Places(entries, [column.name, *(x.name for x in beside.values())], slots)


def _share(pattern: str, column: Column) -> float:
    fits = compiled(pattern).fullmatch
    return sum(len(x) <= LONGEST_CODE and bool(fits(x)) for x in column.values) / len(column.cells)


def _patterns(column: Column) -> Iterator[tuple[float, bool, str]]:
    """Each with its score, and whether its fields are set apart and stand in the usual order."""
    codes = [x for x in column.cells if 2 < len(x) <= LONGEST_CODE and not re.search("[{}]", x)]
    frames = Counter(re.sub(r"[^\W_]+", "{}", code) for code in codes)
    for frame, _ in frames.most_common(1):
        lines = [re.findall(r"[^\W_]+", x) for x in codes if re.sub(r"[^\W_]+", "{}", x) == frame]
        parts = [sorted(set(part)) for part in zip(*lines, strict=True)]
        sample = sorted(lines)[:SAMPLE]  # neighbours, so that it holds whole stacks
        # A constant start, such as the terminal's code, is no field. The block's name is one.
        start = 0
        while len(parts) - start > 1 and len(parts[start]) == 1:
            start += 1
        for first in range(start, max(-1, start - 3), -1):
            for cuts in _cuts(parts[first:]):
                split = [
                    [text[a:b] for text, cut in zip(x[first:], cuts, strict=True) for a, b in cut]
                    for x in sample
                ]
                order, score = _roles(split)
                if order:
                    names = iter(order)
                    fields = [
                        "".join(f"{{{next(names)}{f':{(b or 0) - a}' * (a < 0)}}}" for a, b in cut)
                        for cut in cuts
                    ]
                    pattern = frame.format(*(part[0] for part in parts[:first]), *fields)
                    plain = all(len(cut) == 1 for cut in cuts) and order == FIELDS
                    penalty = 0.03 * (len(FIELDS) - len(order)) + 0.02 * (order != FIELDS)
                    yield score - penalty - _oddness(order, split), plain, pattern


def _oddness(order: Sequence[str], split: Sequence[Sequence[str]]) -> float:
    """Rows and bays are numbered with few gaps, and a yard has more bays than blocks."""
    seen = {field: {x[i] for x in split} for i, field in enumerate(order)}

    def sparse(field: str, step: int) -> bool:
        numbers = {int(x) for x in seen.get(field, ()) if x.isdecimal()}
        return max(numbers, default=0) > step * len(numbers) + 1

    rows = 0.2 * sparse("row", 1) + 0.2 * (len(seen["row"]) == 1)
    blocks = len(seen.get("block", ())) / len(seen.get("bay", "1"))
    blocks += all(name.endswith("0") for name in seen.get("block", "-"))  # a bay's padding
    return rows + 0.04 * sparse("bay", 5) + 0.02 * min(1, blocks / 2)


Cut = list[tuple[int, int | None]]


def _cuts(parts: Sequence[Sequence[str]], fields: int = len(FIELDS)) -> Iterator[list[Cut]]:
    """The ways to cut these parts into at most so many fields, by widths from their ends."""
    if not parts:
        yield []
        return
    shortest = min(map(len, parts[0]))

    def widths(room: int, count: int) -> Iterator[tuple[int, ...]]:
        yield ()
        for width in (1, 2, 3) if count else ():
            if width < room:
                yield from ((*rest, width) for rest in widths(room - width, count - 1))

    for tail in widths(shortest, fields - len(parts)) if len(parts) <= fields else ():
        edges = [-sum(tail[i:]) for i in range(len(tail))]
        cut: Cut = list(zip([0, *edges], [*edges, None], strict=True))
        yield from ([cut, *rest] for rest in _cuts(parts[1:], fields - len(cut)))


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
