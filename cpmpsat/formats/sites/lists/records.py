"""A list whose parts are named: by the headings of a table, or by the keys of JSON."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.sites.lists.lines import cells_of
from cpmpsat.formats.sites.lists.names import Listed, Names, NoList
from cpmpsat.formats.sites.table import TOP, Row, rows_of
from cpmpsat.formats.text import as_number, letters, naming
from cpmpsat.terminal import Slot

ENDS = {
    "from": "from|source|src|origin|current|old|pick",
    "to": "to|target|destination|dest|dst|new|drop",
}
PARTS = {"block": "block(id)?", "bay": "bay", "row": "row|stack", "tier": "tier|level"}
HEADINGS = {
    "container": "(container|cntr|ctr|unit|box)(id|no|nr|nbr|number)?|id",
    "crane": "(crane|che|rtg)(id|name)?",
    **PARTS,
    **{end: f"({words})(position|pos|slot|location)?" for end, words in ENDS.items()},
    **{f"{end} {part}": f"({ENDS[end]})({PARTS[part]})" for end in ENDS for part in PARTS},
}


class NoTable(Exception):
    pass


def in_json(names: Names, data: Any) -> Iterator[Listed]:
    if isinstance(data, dict) and "cranes" in data:
        cranes = data["cranes"]
    else:
        cranes = [data if isinstance(data, dict) else {"moves": data}]
    if not isinstance(cranes, list) or not all(
        isinstance(x, dict) and isinstance(x.get("moves"), list) for x in cranes
    ):
        raise NoList('the JSON needs "cranes", each with its "name" and a list of "moves"')
    for crane in cranes:
        name = str(crane.get("name", "")) if "cranes" in data else ""
        for number, move in enumerate(crane["moves"], 1):
            if not isinstance(move, dict):
                raise NoList(f"move {number} needs keys, such as container, from and to")
            with naming(f"{f'crane {name}, ' * bool(name)}move {number}"):
                roles = _roles(names, list(move))
                values = [str(as_number("" if x is None else x)) for x in move.values()]
                cells = {"crane": name} | {x: values[i] for x, i in roles.items()}
                yield _own_move(names, cells) if "cranes" in data else _move(names, cells)


def _own_move(names: Names, cells: dict[str, str]) -> Listed:
    """Our JSON counts tiers from 1, whatever the export calls them."""
    tiers = [cells.pop(f"{end} tier", "") or "0" for end in ENDS]
    if not all(tier.isdecimal() and len(tier) < 5 for tier in tiers):
        raise InputError("a tier must be a whole number from 1")
    move = _move(names, cells)
    source = move.source and move.source._replace(tier=move.source.tier or int(tiers[0]))
    target = move.target._replace(tier=move.target.tier or int(tiers[1]))
    return move._replace(source=source, target=target)


def in_table(names: Names, text: str, delimiter: str) -> Iterator[Listed]:
    top = text.split("\n", TOP)[:TOP]
    cells = ([x.strip(' "') for x in line.split(delimiter)] for line in top)
    header = next((i for i, x in enumerate(cells, 1) if _is_header(x)), None)
    if header is None or any(names.slots(cells_of(names, line)) for line in top[:header]):
        raise NoTable
    first, *rows = (row for row in rows_of(text, delimiter) if row.line >= header)
    with naming(f"line {header}"):
        roles = _roles(names, first.cells)
    return _rows(names, rows, first, roles)


def _rows(
    names: Names, rows: Sequence[Row], header: Row, roles: dict[str, int]
) -> Iterator[Listed]:
    for row in rows:
        if row.cells != header.cells and not re.fullmatch(r"#.*|[-:]+", "".join(row.cells)):
            with naming(f"line {row.line}"):
                yield _move(names, {x: "".join(row.cells[i : i + 1]) for x, i in roles.items()})


def _is_header(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and any(
        re.fullmatch(HEADINGS[role], letters(cell)) for role in ("to", "to row") for cell in cells
    )


def _roles(names: Names, headings: Sequence[str]) -> dict[str, int]:
    roles: dict[str, int] = {}
    for i, heading in enumerate(headings):
        fits = (x for x in HEADINGS if re.fullmatch(HEADINGS[x], letters(heading)))
        role = "container" if heading == names.id_heading else next(fits, None)
        if role and roles.setdefault(role, i) != i:
            if role != "container" or "id" not in map(letters, (heading, headings[roles[role]])):
                both = f"{excerpt(headings[roles[role]])} and {excerpt(heading)}"
                raise InputError(f"{both} mean the same")
            roles[role] = roles[role] if letters(heading) == "id" else i
    return roles


def _move(names: Names, cells: Mapping[str, str]) -> Listed:
    cells = {role: re.sub(r"^'(?=[=+@-])", "", cell) for role, cell in cells.items() if cell}
    container = names.container(cells.get("container", ""))
    source = _end(names, cells, "from", {})
    place = names.codes.words(source._replace(row=1, tier=1)) if source else {}
    target = _end(names, cells, "to", {x: place[x] for x in ("block", "bay") if x in place})
    if target is None or not (source or container):
        raise InputError("a move needs where it goes, and its container or where that lies")
    return Listed(names.crane(cells.get("crane", "")), container, source, target)


def _end(names: Names, cells: Mapping[str, str], end: str, place: dict[str, str]) -> Slot | None:
    words = place | {x: cells[x] for x in ("block", "bay") if x in cells}
    words |= {x: cells[f"{end} {x}"] for x in PARTS if f"{end} {x}" in cells}
    if end == "from":
        words = {x: cells[x] for x in ("row", "tier") if x in cells} | words
    if end in cells:
        try:
            return names.codes.slot(cells[end])
        except InputError:
            with suppress(InputError):  # "from" and "to" may be rows
                if "bay" in cells or names.cranes.keys() == {"crane"}:
                    return names.codes.named(words | {"row": cells[end]})
            raise
    return names.codes.named(words) if "row" in words else None
