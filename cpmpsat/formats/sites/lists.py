"""Reads the cranes' lists back: our own in each of their forms, edited or not, and plain others.

The moves are taken in the order of the lines. Minutes and numbers of moves are not read.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.formats.output.writing import plain
from cpmpsat.formats.sites.codes import Codes
from cpmpsat.formats.sites.table import DELIMITERS, TOP, Row, is_workbook, rows_of, sheets_of
from cpmpsat.formats.text import NotABay, as_number, decode, letters, naming, parse_json, read_bytes
from cpmpsat.terminal import Carry, Slot

MAX_LIST_FILE = 32 << 20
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
CRANE_LINE = re.compile(
    r"(?i)crane:? +(.+?)(?: (?:saves|adds) \d+ rehandle.*| has no move\.|:)?|the (crane) .*\."
)
PROSE = re.compile(r".*[.:]|(Certificate:|Time:|cpmpsat:|#).*|[-=_*|+ ]*")
ARROW = r"-+>|=>|\u2192|>"
FILLERS = {"from", "to", "move", "container"}


class Listed(NamedTuple):
    """A move as its list gives it. What the list does not say is "", None or the tier 0."""

    crane: str
    container: str
    source: Slot | None
    target: Slot

    @property
    def carry(self) -> Carry:
        return Carry(self.container, self.source, self.target)  # type: ignore[arg-type]


class Yard(NamedTuple):
    """The words that a list may use. `id_heading` is the export's column of container numbers.

    For a lone `bay`, a plan in any of the usual layouts is a list too.
    """

    codes: Codes
    ids: Collection[str]
    cranes: Collection[str]
    id_heading: str | None = None
    bay: Bay | None = None


class NoList(NotABay):
    """The file has neither our headings nor any position."""


def read_lists(path: Path, yard: Yard, notes: list[str]) -> list[Listed]:
    with naming(path):
        data = read_bytes(path, MAX_LIST_FILE)
        reader = _Reader(yard)
        if is_workbook(data):
            return list(reader.workbook(sheets_of(data, None)))
        text = decode(data, None, notes)
        try:
            return reader.text(text)
        except InputError as error:
            if yard.bay is None:
                raise
            try:
                return list(_plan(text, yard.bay, notes))
            except InputError as other:
                raise (other if isinstance(error, NoList) else error) from None


def _plan(text: str, bay: Bay, notes: list[str]) -> Iterator[Listed]:
    from cpmpsat.formats.plans import FROM_ZERO, numberings, parse_moves

    moves = parse_moves(text, bay=bay)
    numbering = min(numberings(bay, moves), key=lambda x: x.strangers(bay, moves))
    if numbering is FROM_ZERO:
        notes.append("the plan names stack 0, so its stacks were counted from 0")
    for move in moves:
        source, target = (Slot("", 1, numbering.position(x), 0) for x in (move.source, move.target))
        yield Listed("", "", source, target)


class _NoTable(Exception):
    pass


class _Reader:
    def __init__(self, yard: Yard) -> None:
        self._codes, self._id_heading = yard.codes, yard.id_heading
        self._tried: dict[str, Slot | None] = {}
        self._ids = {_tight(x): x for x in yard.ids} | {x: x for x in yard.ids}
        self._cranes = {_tight(x): x for x in yard.cranes}

    def text(self, text: str) -> list[Listed]:
        if text.lstrip().startswith(("{", "[")):
            return list(self.json(parse_json(text)))
        for delimiter in DELIMITERS:
            with suppress(_NoTable):
                return list(self.table(text, delimiter))
        return self.lines(text.split("\n"))

    def workbook(self, sheets: Mapping[str, str]) -> Iterator[Listed]:
        lists = 0
        for name, text in sheets.items():
            crane = self._cranes.get(_tight(name), "")
            with naming(f"sheet {excerpt(name)}"):
                try:
                    moves = list(self.table(text, ","))
                except _NoTable:
                    rows = rows_of(text, ",")
                    if not any(self._slots(row.cells) for row in rows):
                        continue
                    lines = {row.line: "\t".join(row.cells) for row in rows}
                    moves = self.lines([lines.get(i + 1, "") for i in range(rows[-1].line)])
            lists += 1
            yield from (move._replace(crane=move.crane or crane) for move in moves)
        if not lists:
            raise InputError("no sheet has the headings container, from and to, or any position")

    def json(self, data: Any) -> Iterator[Listed]:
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
                    roles = self._roles(list(move))
                    values = [str(as_number("" if x is None else x)) for x in move.values()]
                    cells = {"crane": name} | {x: values[i] for x, i in roles.items()}
                    yield self._own_move(cells) if "cranes" in data else self._move(cells)

    def _own_move(self, cells: dict[str, str]) -> Listed:
        """Our JSON counts tiers from 1, whatever the export calls them."""
        tiers = [cells.pop(f"{end} tier", "") or "0" for end in ENDS]
        if not all(tier.isdecimal() and len(tier) < 5 for tier in tiers):
            raise InputError("a tier must be a whole number from 1")
        move = self._move(cells)
        source = move.source and move.source._replace(tier=move.source.tier or int(tiers[0]))
        target = move.target._replace(tier=move.target.tier or int(tiers[1]))
        return move._replace(source=source, target=target)

    def table(self, text: str, delimiter: str) -> Iterator[Listed]:
        top = text.split("\n", TOP)[:TOP]
        cells = ([x.strip(' "') for x in line.split(delimiter)] for line in top)
        header = next((i for i, x in enumerate(cells, 1) if self._is_header(x)), None)
        if header is None or any(self._slots(self._cells(line)) for line in top[:header]):
            raise _NoTable
        first, *rows = (row for row in rows_of(text, delimiter) if row.line >= header)
        with naming(f"line {header}"):
            roles = self._roles(first.cells)
        return self._rows(rows, first, roles)

    def _rows(self, rows: Sequence[Row], header: Row, roles: dict[str, int]) -> Iterator[Listed]:
        for row in rows:
            if row.cells != header.cells and not re.fullmatch(r"#.*|[-:]+", "".join(row.cells)):
                with naming(f"line {row.line}"):
                    yield self._move({x: "".join(row.cells[i : i + 1]) for x, i in roles.items()})

    def lines(self, lines: Sequence[str]) -> list[Listed]:
        """A line with no position is a crane's name, a sentence, or a heading."""
        moves, crane, strays = list[Listed](), "", []
        for number, line in enumerate(map(str.strip, lines), 1):
            if line.startswith(("#", "cpmpsat:")):
                continue
            cells = self._cells(line)
            if slots := self._slots(cells):
                with naming(f"line {number}"):
                    move = self._plain_move(cells, slots)
                moves.append(move._replace(crane=move.crane or crane))
            elif _tight(line.rstrip(":")) in self._cranes:
                crane = self._crane(line.rstrip(":"))
            elif match := CRANE_LINE.fullmatch(line):
                with naming(f"line {number}"):
                    crane = self._crane(match[1] or match[2])
            elif any(self._is_id(cell) for cell in cells[:1]) or not (
                PROSE.fullmatch(line) or not re.search(r"\d", line) or number == 1
            ):
                strays.append(number)
        if not moves and not crane:
            raise NoList(
                "it has neither the headings container, from and to, nor a line with a position"
            )
        if strays:
            line = lines[strays[0] - 1].strip()
            raise InputError(f"line {strays[0]}: {excerpt(line)} has no position of this yard")
        return moves

    def _cells(self, line: str) -> list[str]:
        """A single space parts the cells only if no other sign does."""
        ways = [
            [x.strip(' "') for x in re.split(rf"{ARROW}|[\t,;|]|{space}", line) if x.strip(' "')]
            for space in (" {2,}", " ")
        ]
        ways.append([cell.strip(".:()") for cell in ways[1]])
        return max(ways, key=lambda cells: len(self._slots(cells)))

    def _slots(self, cells: Sequence[str]) -> dict[int, Slot]:
        for cell in set(cells).difference(self._tried):
            self._tried[cell] = None
            with suppress(InputError):
                self._tried[cell] = self._codes.slot(cell)
        return {i: slot for i, cell in enumerate(cells) if (slot := self._tried[cell])}

    def _is_id(self, cell: str) -> bool:
        return _tight(cell) in self._ids and not cell.isdecimal()

    def _plain_move(self, cells: list[str], slots: dict[int, Slot]) -> Listed:
        if len(slots) == 3 and self._is_id(cells[min(slots)]):  # it is named by where it started
            del slots[min(slots)]
        if len(slots) > 2:
            raise InputError("a line is one move, and this has more than two positions")
        others = {i: x for i, x in enumerate(cells) if i not in slots and x.lower() not in FILLERS}
        cranes = [self._crane(x) for x in others.values() if _tight(x) in self._cranes]
        others = {i: x for i, x in others.items() if _tight(x) not in self._cranes}
        before = [x for i, x in others.items() if i < min(slots)]
        named = [x for x in others.values() if self._is_id(x)]
        # A number is the container's only where it stands just before the positions.
        named += [x for x in before[-1:] if _tight(x) in self._ids or re.search(r"[^\W\d]", x)]
        *source, target = slots.values()
        if not source:
            for cell in others.values():
                if cell not in named[:1] and re.search(r"\d\W+\w+\W+\d|[^\W\d].*\d", cell):
                    self._codes.slot(cell)  # a mistyped position, whose fault this raises
            if not named:
                raise InputError("a move needs two positions, or a container and where it goes")
        container = self._container(named[0]) if named else ""
        return Listed(cranes[0] if cranes else "", container, source[0] if source else None, target)

    def _is_header(self, cells: Sequence[str]) -> bool:
        return len(cells) > 1 and any(
            re.fullmatch(HEADINGS[role], letters(cell))
            for role in ("to", "to row")
            for cell in cells
        )

    def _roles(self, headings: Sequence[str]) -> dict[str, int]:
        roles: dict[str, int] = {}
        for i, heading in enumerate(headings):
            fits = (x for x in HEADINGS if re.fullmatch(HEADINGS[x], letters(heading)))
            role = "container" if heading == self._id_heading else next(fits, None)
            if role and roles.setdefault(role, i) != i:
                if role != "container" or "id" not in map(
                    letters, (heading, headings[roles[role]])
                ):
                    both = f"{excerpt(headings[roles[role]])} and {excerpt(heading)}"
                    raise InputError(f"{both} mean the same")
                roles[role] = roles[role] if letters(heading) == "id" else i
        return roles

    def _move(self, cells: Mapping[str, str]) -> Listed:
        cells = {role: re.sub(r"^'(?=[=+@-])", "", cell) for role, cell in cells.items() if cell}
        container = self._container(cells.get("container", ""))
        source = self._end(cells, "from", {})
        place = self._codes.words(source._replace(row=1, tier=1)) if source else {}
        target = self._end(cells, "to", {x: place[x] for x in ("block", "bay") if x in place})
        if target is None or not (source or container):
            raise InputError("a move needs where it goes, and its container or where that lies")
        return Listed(self._crane(cells.get("crane", "")), container, source, target)

    def _end(self, cells: Mapping[str, str], end: str, place: dict[str, str]) -> Slot | None:
        words = place | {x: cells[x] for x in ("block", "bay") if x in cells}
        words |= {x: cells[f"{end} {x}"] for x in PARTS if f"{end} {x}" in cells}
        if end == "from":
            words = {x: cells[x] for x in ("row", "tier") if x in cells} | words
        if end in cells:
            try:
                return self._codes.slot(cells[end])
            except InputError:
                with suppress(InputError):  # "from" and "to" may be rows
                    if "bay" in cells or self._cranes.keys() == {"crane"}:
                        return self._codes.named(words | {"row": cells[end]})
                raise
        return self._codes.named(words) if "row" in words else None

    def _container(self, name: str) -> str:
        return self._ids.get(name) or self._ids.get(_tight(name), name)

    def _crane(self, name: str) -> str:
        if name and _tight(name) not in self._cranes:
            known = ", ".join(self._cranes.values())
            raise InputError(f"there is no crane {excerpt(name)}; the cranes are {known}")
        return self._cranes.get(_tight(name), "")


def _tight(name: str) -> str:
    """A name, however it is spaced and in any letter case."""
    return re.sub(r"[\s-]", "", normalize("NFKC", plain(name))).casefold()
