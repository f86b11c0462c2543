"""Which part of a position is which, told by how the containers then stack."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations

from cpmpsat.formats.sites.draft.columns import MOST, Column
from cpmpsat.formats.sites.site import FIELDS, name_key
from cpmpsat.formats.tables.yards.position import LONGEST_CODE
from cpmpsat.formats.text import natural

MOST_TIERS, MOST_ROWS = 12, 30  # of a real yard
SAMPLE = 3000  # codes, on which each pattern is tried
Cut = list[tuple[int, int | None]]


def roles_of(lines: Sequence[Sequence[str]]) -> tuple[tuple[str, ...], float]:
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


def patterns_of(column: Column) -> Iterator[tuple[float, bool, str]]:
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
                order, score = roles_of(split)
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
