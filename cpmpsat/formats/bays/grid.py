"""The grid: a line for each tier, top first. A 0 or an empty cell is an empty slot."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from cpmpsat.bay import MAX_HEIGHT, MAX_STACKS, InputError
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.text import INTEGER, Line, words

Row = tuple[Line, list[str]]
EXPONENT = re.compile(r"(?<![\w.])\d\.\d{3,20}e\+0[0-3]\b")  # as numpy and MATLAB save a 4


@dataclass
class Grid(Listing):
    padded: bool = False  # a 0, or an empty cell above a container: no list of numbers looks so
    indented: bool = False  # its first line starts further right than its last

    @property
    def may_be_sideways(self) -> bool:
        """Each line ends in empty slots, and could as well be a stack padded to the height."""
        sizes = list(map(len, self.stacks))
        falling = sizes == sorted(sizes, reverse=True)
        return falling and (sizes[0], sizes[-1]) == (self.height.value, 0)


def read_grid(
    text: str, chosen: bool = False, tiers: list[Line] | None = None, zero: bool = True
) -> Grid:
    """If the user has `chosen` the layout, a short line ends in empty cells, and gaps may stay.

    `tiers` are the lines to read, split by commas, if the text has more than the grid. Without
    `zero`, a 0 is a priority.
    """
    rows = [(x, x.text.split(",")) for x in tiers] if tiers else _table(text, ragged=chosen)
    filled = [(line, cells) for line, cells in rows if any(cells)]
    if len(filled) > MAX_HEIGHT:
        raise filled[MAX_HEIGHT][0].error(f"the limit is {MAX_HEIGHT} tiers")
    if len(filled[0][1]) > MAX_STACKS:
        raise filled[0][0].error(f"the limit is {MAX_STACKS} stacks")
    columns = [
        [
            (line, line.integer(cells[s], "each entry") if cells[s] else None)
            for line, cells in filled
        ]
        for s in range(len(filled[0][1]))
    ]
    zeros = zero and any(value == 0 for column in columns for _, value in column)
    used = [column for column in columns if any(value is not None for _, value in column)]
    blanks = any(value is None for column in used for _, value in column)
    grid = Grid([], padded=zeros or blanks, indented=used[0][0][1] is None)
    grid.notes += _gaps(text, sorted({Line(x.number, "") for x, _ in filled}), chosen)
    above = rows.index(filled[0])
    grid.height = StatedHeight(above + len(filled))
    if zeros and blanks:
        grid.notes.append("both 0 and an empty cell were read as an empty slot")
    if zeros and above and not tiers:
        doubt = f"line {rows[0][0].number} is blank where other lines have 0, and may be no tier"
        grid.height = StatedHeight(doubt=doubt)
    if len(used) < len(columns) and not tiers:
        columns = used if zeros and not blanks else columns
        reading = "passed over" if columns is used else "read as an empty stack"
        grid.notes.append(f"each column of empty cells was {reading}: {len(columns)} stacks")
    for s, column in enumerate(columns, 1):
        grid.stacks.append(_stack(s, column, zero))
        grid.lines.append(column[-max(1, len(grid.stacks[-1]))][0].number)
    if all(len(stack) == grid.height.value for stack in grid.stacks):
        grid.notes.append("the file was read as a grid, top tier first, though no slot is empty")
        grid.counted = False
    grid.account = {
        "layout": "grid",
        "lines_are": "tiers",
        "ground_first": False,
        "containers": sum(map(len, grid.stacks)),
        "bays": 1,
        "left_out_columns": [],
        "left_out_lines": {},
    }
    return grid


def _gaps(text: str, tiers: list[Line], chosen: bool) -> list[str]:
    """Tiers lie evenly spaced. A wider gap, or a comment, may start another bay."""
    lines = text.split("\n")
    gaps = [(b, lines[a.number : b.number - 1]) for a, b in pairwise(tiers)]
    usual = min((len(gap) for _, gap in gaps), default=0)
    notes = []
    for line, gap in gaps:
        if sum("#" not in x for x in gap) > usual and not chosen:
            raise line.error(
                "a second grid seems to start here; give each bay a file, or delete the gap above"
            )
        if len(gap) > usual:
            notes.append(f"line {line.number} was read as a tier of the same bay as those above it")
    return notes[:1]


def _stack(s: int, column: list[tuple[Line, int | None]], zero: bool) -> list[int]:
    stack: list[int] = []
    for tier, (line, value) in enumerate(reversed(column)):
        if value is None or (zero and value == 0):
            continue
        if zero and value < 0:
            raise line.error(f"{value} is no priority in a grid, and an empty slot is 0")
        if len(stack) < tier:
            raise line.error(
                f"the {value} in stack {s} floats above an empty slot; "
                "each line is a tier, top first, and 0 is empty"
            )
        stack.append(value)
    return stack


def _table(text: str, ragged: bool) -> list[Row]:
    """Rows of one length, split at whichever delimiter gives that."""
    lines = []
    for number, whole in enumerate(text.split("\n"), 1):
        content, comment, _ = whole.partition("#")
        if content.strip() if comment else content.strip(" "):
            lines.append(Line(number, EXPONENT.sub(_expanded, content.replace('"', ""))))
    delimiters: list[str | None] = [d for d in ";\t," if any(d in x.text for x in lines)]
    tables = [
        [(line, [cell.strip() for cell in line.text.split(delimiter)]) for line in lines]
        for delimiter in (*delimiters, None)
    ]
    tables = [rows for rows in tables if any(sum(map(bool, x)) > 1 for _, x in rows)] or tables
    loose = [(line, words(line.text)) for line in lines]
    if not any(cells for _, cells in loose):
        raise InputError("the grid has no number")
    if any("0" in cells for _, cells in loose):
        tables.append(loose)  # stray delimiters do no harm where 0 marks the empty slots
    numeric = [
        rows
        for rows in tables
        if all(INTEGER.fullmatch(cell) for _, cells in rows for cell in cells if cell)
    ]
    for rows in numeric:
        if len(widths := {len(cells) for _, cells in rows if any(cells)}) == 1:
            return [row for row in rows if len(row[1]) in widths]
    rows = (numeric or tables)[0]
    if ragged and rows is tables[0] and delimiters:
        width = min(max(len(cells) for _, cells in rows), MAX_STACKS + 1)
        return [(line, (cells + [""] * width)[:width]) for line, cells in rows]
    raise _misfit([row for row in rows if any(row[1])])


def _expanded(number: re.Match[str]) -> str:
    value = float(number[0])
    return str(int(value)) if value.is_integer() else number[0]


def _misfit(rows: list[Row]) -> InputError:
    usual = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    for line, cells in rows:
        for cell in filter(None, cells):
            try:
                line.integer(cell, "each entry")
            except InputError as error:
                return error
    line, cells = next((row for row in rows if len(row[1]) != usual), rows[0])
    return line.error(
        f"it has {len(cells)} cells, but other lines have {usual}; write 0 for each empty slot"
    )
