"""A list as plain lines, each with a container and its positions."""

from __future__ import annotations

import re
from collections.abc import Sequence

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.sites.lists.names import Listed, Names, NoList, tight
from cpmpsat.formats.text import naming
from cpmpsat.terminal import Slot

CRANE_LINE = re.compile(
    r"(?i)crane:? +(.+?)(?: (?:saves|adds) \d+ rehandle.*| has no move\.|:)?|the (crane) .*\."
)
PROSE = re.compile(r".*[.:]|(Certificate:|Time:|cpmpsat:|#).*|[-=_*|+ ]*")
ARROW = r"-+>|=>|\u2192|>"
FILLERS = {"from", "to", "move", "container"}


def in_lines(names: Names, lines: Sequence[str]) -> list[Listed]:
    """A line with no position is a crane's name, a sentence, or a heading."""
    moves, crane, strays = list[Listed](), "", []
    for number, line in enumerate(map(str.strip, lines), 1):
        if line.startswith(("#", "cpmpsat:")):
            continue
        cells = cells_of(names, line)
        if slots := names.slots(cells):
            with naming(f"line {number}"):
                move = _plain_move(names, cells, slots)
            moves.append(move._replace(crane=move.crane or crane))
        elif tight(line.rstrip(":")) in names.cranes:
            crane = names.crane(line.rstrip(":"))
        elif match := CRANE_LINE.fullmatch(line):
            with naming(f"line {number}"):
                crane = names.crane(match[1] or match[2])
        elif any(names.is_id(cell) for cell in cells[:1]) or not (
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


def cells_of(names: Names, line: str) -> list[str]:
    """A single space parts the cells only if no other sign does."""
    ways = [
        [x.strip(' "') for x in re.split(rf"{ARROW}|[\t,;|]|{space}", line) if x.strip(' "')]
        for space in (" {2,}", " ")
    ]
    ways.append([cell.strip(".:()") for cell in ways[1]])
    return max(ways, key=lambda cells: len(names.slots(cells)))


def _plain_move(names: Names, cells: list[str], slots: dict[int, Slot]) -> Listed:
    if len(slots) == 3 and names.is_id(cells[min(slots)]):  # it is named by where it started
        del slots[min(slots)]
    if len(slots) > 2:
        raise InputError("a line is one move, and this has more than two positions")
    others = {i: x for i, x in enumerate(cells) if i not in slots and x.lower() not in FILLERS}
    cranes = [names.crane(x) for x in others.values() if tight(x) in names.cranes]
    others = {i: x for i, x in others.items() if tight(x) not in names.cranes}
    before = [x for i, x in others.items() if i < min(slots)]
    named = [x for x in others.values() if names.is_id(x)]
    # A number is the container's only where it stands just before the positions.
    named += [x for x in before[-1:] if tight(x) in names.ids or re.search(r"[^\W\d]", x)]
    *source, target = slots.values()
    if not source:
        for cell in others.values():
            if cell not in named[:1] and re.search(r"\d\W+\w+\W+\d|[^\W\d].*\d", cell):
                names.codes.slot(cell)  # a mistyped position, whose fault this raises
        if not named:
            raise InputError("a move needs two positions, or a container and where it goes")
    container = names.container(named[0]) if named else ""
    return Listed(cranes[0] if cranes else "", container, source[0] if source else None, target)
