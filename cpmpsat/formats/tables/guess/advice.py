"""For a table whose columns are not known: the options that would read it, ready to paste."""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from itertools import permutations
from typing import Any

from cpmpsat.bay import InputError
from cpmpsat.formats.tables.given import Options, pasteable
from cpmpsat.formats.tables.guess import time_parts, words
from cpmpsat.formats.tables.guess.header import Header, listed_columns
from cpmpsat.formats.tables.guess.header.roles import column_for, missing_roles
from cpmpsat.formats.tables.guess.places import stands
from cpmpsat.formats.tables.yards.table import Row, table_rows
from cpmpsat.formats.text import as_number

MOST_ROWS, MOST_COLUMNS = 2000, 40  # that are looked at
MOST_ORDERS = 3  # that a message offers
TIME_UNITS = ("year", "month", "week", "day", "hour", "minute")
DATED = ("moment", "date")
CODES = {
    2: "stack tier",
    3: "bay stack tier",
    4: "block bay stack tier",
    5: "_ block bay stack tier",
    6: "_ _ block bay stack tier",
}


def advice(text: str, header: Header, options: Options, missing: list[str] | None = None) -> str:
    """What the table lacks, and the options that its cells suggest."""
    missing = missing or missing_roles(header, options.position)
    rows = _sample(text, header)
    known = {role: column_for(role, header) for role in ("stack", "tier", "id")}
    free = [i for i in header.free[:MOST_COLUMNS] if i not in known.values()]
    chosen: dict[str, int] = {}
    pattern = None
    if {"stack", "tier"} & set(missing) and rows:
        chosen = _slot_columns(rows, free, known)
        if not chosen and (chosen := _slot_columns(rows[:-1], free, known)):
            rows.pop()  # a footer
        if not chosen and {"stack", "tier"} <= set(missing) and not options.position:
            column, pattern = next(((i, p) for i in free if (p := _pattern(rows, i))), (0, None))
            chosen = {"position": column} if pattern else {}
    free = [i for i in free if i not in chosen.values()]
    placed = chosen or not {"stack", "tier"} & set(missing)
    orders = _orders(header, rows, free) if "priority" in missing and placed else []
    given = [header.option(role, i) for role, i in chosen.items()]
    given += [pasteable("--position", pattern)] if pattern else []
    given += orders[:1]
    found = {*chosen, *["stack", "tier"] * bool(pattern), *["priority"] * bool(orders)}
    unknown = [role for role in missing if role not in found]
    given += [f"--column {role}={'HEADING' if header.line else 'NUMBER'}" for role in unknown]
    lacks = ", ".join(missing[:-1]) + " or " * (len(missing) > 1) + missing[-1]
    words_for = "going by its cells, give" if chosen or orders else "give"
    coded = "; for a code in one column, see --position" * ("tier" in unknown)
    if {"stack", "tier"} <= chosen.keys():
        swapped = {"stack": chosen["tier"], "tier": chosen["stack"]}
        coded += "; the stack and the tier may be the other way round" * _fit(
            rows, chosen | swapped
        )
    coded += f"; the order may also be {' or '.join(orders[1:MOST_ORDERS])}" * (len(orders) > 1)
    return (
        f"line {header.line or header.first_line}: the headings show no column for the "
        f"{lacks}; {listed_columns(header)}; {words_for} {' '.join(given)}{coded}"
    )


def has_slots(text: str, header: Header) -> bool:
    """Do some columns, or a code, place each line in a slot of its own?"""
    rows, free = _sample(text, header), header.free[:MOST_COLUMNS]
    if len(rows) < 3:
        return False
    by_columns = len(free) > 2 and _slot_columns(rows, free, {"stack": None, "tier": None})
    return bool(by_columns) or any(_pattern(rows, i) for i in free)


def _sample(text: str, header: Header) -> list[Row]:
    """The first lines, without those that are mostly empty."""
    rows: list[Row] = []
    with suppress(InputError):
        start = "\n".join(
            text.split("\n", header.first_line + MOST_ROWS)[: header.first_line + MOST_ROWS]
        )
        rows = table_rows(start, header.first_line, header.delimiter, len(header.headings), None)
    fullest = max((sum(map(bool, row.cells)) for row in rows), default=0)
    return [row for row in rows if 2 * sum(map(bool, row.cells)) > fullest]


def _slot_columns(rows: list[Row], free: list[int], known: dict[str, int | None]) -> dict[str, int]:
    """The first two columns in which the containers stand, in one bay or in those of a third."""
    small = [i for i in free if all(0 < len(row.value(i)) < 5 for row in rows)]
    stacks, tiers = (
        [known[role]] if known[role] is not None else small for role in ("stack", "tier")
    )
    pairs = [(s, t) for s in stacks for t in tiers if s != t and s is not None and t is not None]
    pairs.sort(key=lambda pair: pair[1] - pair[0] != 1)
    for bay in (None, *small[:8]):
        for stack, tier in pairs[:200]:
            found = ({} if bay is None else {"bay": bay}) | {"stack": stack, "tier": tier}
            if bay not in (stack, tier) and _fit(rows, found):
                return {role: i for role, i in found.items() if i in free}
    return {}


def _fit(rows: list[Row], columns: dict[str, int]) -> bool:
    slots = [(x.value(columns["stack"]), as_number(x.value(columns["tier"]))) for x in rows]
    return _are_bays([x.value(columns["bay"]) if "bay" in columns else "" for x in rows], slots)


def _are_bays(names: list[str], slots: list[tuple[str, Any]]) -> bool:
    bays = defaultdict(list)
    for name, slot in zip(names, slots, strict=True):
        bays[name].append(slot)
    stacked = len({tier for _, tier in slots}) > 1 and len({stack for stack, _ in slots}) > 1
    return stacked and all(map(stands, bays.values()))


def _pattern(rows: list[Row], column: int) -> str | None:
    """For codes that end in the stack and the tier, whether apart or packed."""
    codes = [row.value(column) for row in rows]
    pieces = [re.split(r"([\W_]+)", code) for code in codes]
    if len({tuple(x[1::2]) for x in pieces}) > 1 or re.search("[{}]", codes[0]):
        return None
    if (fields := CODES.get(len(pieces[0][::2]))) and all(map(all, pieces)):
        names = fields.split()
        marks = [""] * (len(names) - 2) + [_mark([x[at] for x in pieces]) for at in (-3, -1)]
        slots = [(x[-3][len(marks[-2]) :], x[-1][len(marks[-1]) :]) for x in pieces]
        if marks[-2].upper() == "T":
            names[-2:], slots = ["tier", "stack"], [(stack, tier) for tier, stack in slots]
        if _are_bays(["".join(x[:-3]) for x in pieces], [(s, _tier(t)) for s, t in slots]):
            parts = zip(marks, names, [*pieces[0][1::2], ""], strict=True)
            return "".join(f"{mark}{{{name}}}{after}" for mark, name, after in parts)
    if len(pieces[0]) == 1 and len(set(map(len, codes))) == 1:
        for stack, tier in (*permutations((2, 1)), (1, 1), (2, 2)):
            bay = len(codes[0]) - stack - tier
            slots = [(code[bay:-tier], _tier(code[-tier:])) for code in codes]
            narrow = all(re.fullmatch(r"\w|[0-2]\d", name) for name, _ in slots)
            rising = all(
                int(x) <= 2 * len({s for s, _ in slots}) + 2 for x, _ in slots if x.isdecimal()
            )
            if bay >= 0 and narrow and rising and _are_bays([x[:bay] for x in codes], slots):
                return f"{{bay:{bay}}}" * bool(bay) + f"{{stack:{stack}}}{{tier:{tier}}}"
    return None


def _mark(fields: list[str]) -> str:
    """The letters that stand before a field's number in every code, as the T of T1."""
    marks = {field.rstrip("0123456789") if field[-1].isdecimal() else "" for field in fields}
    return marks.pop() if len(marks) == 1 else ""


def _tier(text: str) -> Any:
    return ord(text.upper()) - ord("A") + 1 if re.fullmatch("[A-Za-z]", text) else as_number(text)


def _orders(header: Header, rows: list[Row], free: list[int]) -> list[str]:
    """The options that may give the order: times first, and then the numbers that differ most."""
    kinds, spread = {}, {}
    for i in free:
        heading, cells = header.headings[i], [row.value(i) for row in rows]
        other = words.WEIGHT.occur_in(heading) or words.is_foreign(heading)
        if (
            len(set(cells)) > 1
            and not other
            and not words.place_in(heading)
            and heading not in words.SIZE
        ):
            kinds[i] = time_parts.kind_of(heading, cells, claimed=False)
            turns = all(len(cell) < len("1000") for cell in cells)
            spread[i] = turns, len(set(cells))
    calendar = [i for kind in TIME_UNITS for i in kinds if kinds[i] == kind]
    times = [[i] for i in kinds if kinds[i] in DATED] + [calendar] * bool(calendar)
    numbers = [i for i in kinds if kinds[i] in ("number", "time")]
    numbers.sort(key=spread.__getitem__, reverse=True)
    orders = [" ".join(header.option("departure", i) for i in columns) for columns in times]
    orders += [header.option("priority", i) for i in numbers]
    dated = (i for i in free if time_parts.kind_of("", [x.value(i) for x in rows], False) in DATED)
    return orders or [header.option("departure", i) for i in dated]
