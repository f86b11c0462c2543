"""For a table whose columns are not known: what it lacks. No column is chosen by its cells."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import permutations, product

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.header.roles import missing_roles
from cpmpsat.formats.tables.guess.lines.ids import SERIAL
from cpmpsat.formats.tables.guess.places import stands
from cpmpsat.formats.tables.guess.time_parts import kind_of
from cpmpsat.formats.tables.header import SITE, Header, listed_columns
from cpmpsat.formats.tables.yards.table import table_rows
from cpmpsat.formats.text import as_number, pasteable

MOST_ROWS, MOST_COLUMNS, MOST_SHORT = 2000, 40, 10  # that are looked at
ANY_PATTERN = "--position PATTERN, with fields and widths as in {bay:2}, {stack} and {tier}"
FIELD = r"\d{1,3}|[A-Za-z]"  # a bay, a row or a tier, and not two of them


def advice(text: str, header: Header, options: Options, missing: list[str] | None = None) -> str:
    missing = missing or missing_roles(header, options.position)
    lacks = ", ".join(missing[:-1]) + " or " * (len(missing) > 1) + missing[-1]
    name, columns = "HEADING" if header.line else "NUMBER", _columns(text, header)
    ways = [" ".join(f"--column {role}={name}" for role in missing if role != "priority")]
    joint = " "
    coded = [i for i in columns if {"stack", "tier"} <= set(missing) and _is_code(columns[i])]
    for i in sorted(coded, key=lambda i: columns[i][0].isalnum())[:1]:
        choices = ", or ".join(_patterns(header.headings[i], columns[i])) or ANY_PATTERN
        ways, joint = [f"{choices} (for a position such as {excerpt(columns[i][0])})"], "; and "
    if "priority" in missing:
        dated = [i for i in columns if kind_of("", columns[i], False) in ("moment", "date")]
        choices = " or ".join(header.option("departure", i) for i in dated[:MOST_SHORT])
        ways.append(
            f"--column priority={name}" + f", or {choices} if that is the departure" * bool(dated)
        )
    return (
        f"line {header.line or header.first_line}: the headings show no column for the "
        f"{lacks}; {listed_columns(header)}; give {joint.join(filter(None, ways))}; {SITE}"
    )


def has_slots(text: str, header: Header) -> bool:
    """Do some columns, or a code, place each line in a slot of its own?"""
    columns = list(_columns(text, header).values())
    if not columns or len(columns[0]) < 3:
        return False
    short = [x for x in columns if all(0 < len(cell) < 5 for cell in x)][:MOST_SHORT]
    triples = permutations([*short, [""] * len(columns[0])], 3) if len(columns) > 2 else ()
    return any(map(_is_code, columns)) or any(_stand(zip(*x, strict=True)) for x in triples)


def _columns(text: str, header: Header) -> dict[int, list[str]]:
    """The cells of the first lines, without those that are mostly empty."""
    rows, end = [], header.first_line + MOST_ROWS
    with suppress(InputError):
        start = "\n".join(text.split("\n", end)[:end])
        rows = table_rows(start, header.first_line, header.delimiter, len(header.headings), None)
    fullest = max((sum(map(bool, row.cells)) for row in rows), default=0)
    rows = [row for row in rows if 2 * sum(map(bool, row.cells)) > fullest]
    return {i: [row.value(i) for row in rows] for i in header.free[:MOST_COLUMNS] if rows}


def _stand(slots: Iterable[tuple[str, ...]]) -> bool:
    """Could these bays, stacks and tiers be those of containers?"""
    bays = defaultdict(list)
    for bay, stack, tier in slots:
        lettered = re.fullmatch("[A-Z]", tier)
        bays[bay].append((stack, ord(tier) - ord("A") + 1 if lettered else as_number(tier)))
    taken = [slot for bay in bays.values() for slot in bay]
    varied = all(len(set(x)) > 1 for x in zip(*taken, strict=True))
    return varied and all(map(stands, bays.values()))


def _is_code(codes: list[str]) -> bool:
    """Do they end in a tier, after a row that is apart or is no larger than rows are?"""
    if re.fullmatch(SERIAL, codes[0]):
        return False
    if all(ends := [re.fullmatch(r"(.*\w)[\W_]+[Tt]?(\w\w?)", x[:40]) for x in codes]):
        return _stand(("", x[1], x[2]) for x in ends if x)
    for stack, tier in product((1, 2), repeat=2) if len(set(map(len, codes))) == 1 else ():
        slots = [(x[: -stack - tier], x[-stack - tier : -tier], x[-tier:]) for x in codes]
        rows = {row for _, row, _ in slots}
        if all(int(x) <= 2 * len(rows) + 2 for x in rows if x.isdecimal()) and _stand(slots):
            return True
    return False


def _patterns(heading: str, codes: list[str]) -> list[str]:
    """For fields that stand apart. Only the heading can say if the bay or the row comes first."""
    pieces = [re.split(r"([\W_]+)", code) for code in codes]
    start, fields = pieces[0][:-7], [x[-7:][::2] for x in pieces]
    alike = all((x[:-7], x[1::2]) == (start, pieces[0][1::2]) for x in pieces)
    short = all(re.fullmatch(FIELD, field) for x in fields for field in x[-3:])
    if not (alike and short and len(fields[0]) > 2) or re.search("[{}]", codes[0]):
        return []
    known = {"block": words.BLOCK, "bay": words.BAY, "stack": words.STACK, "tier": words.TIER}
    said = [x for word in words.tokens(heading) for x in known if word == x or word in known[x]]
    orders = {
        " if the bay comes before the row": ["block", "bay", "stack", "tier"][-len(fields[0]) :],
        " if the row comes first": ["block", "stack", "bay", "tier"][-len(fields[0]) :],
    }
    if len(set(said)) == len(said) == len(fields[0]):
        orders = {"": said}
    form = "".join(start) + "".join(f"{{{{{{}}}}}}{x}" for x in (*pieces[0][-7:][1::2], ""))
    return [pasteable("--position", form.format(*x)) + when for when, x in orders.items()]
