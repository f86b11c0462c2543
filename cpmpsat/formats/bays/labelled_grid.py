"""A grid with labels around it, or with its own marks for empty slots."""

from __future__ import annotations

from typing import NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.grid import Grid, read_grid
from cpmpsat.formats.bays.listing import mark_of
from cpmpsat.formats.text import Line


class GridReading(NamedTuple):
    labels: frozenset[str] = frozenset()  # the sides that have them
    title: int = 0  # lines of content above the grid
    empty: frozenset[str] = frozenset()  # with these, 0 is a priority unless it is among them
    ground_first: bool = False
    sideways: bool = False  # a line for each stack
    stacks: tuple[str, ...] | None = None  # their names, one for each


def grid_cells(text: str, delimiter: str | None = None) -> list[tuple[int, list[str]]]:
    """The number and the cells of each line that has any, if only empty ones."""
    lines = [line.partition("#")[0].replace('"', "") for line in text.split("\n")]
    delimiter = delimiter or next((d for d in ";\t,|" if any(d in line for line in lines)), " ")
    rows = [
        (number, [cell.strip() for cell in line.split(None if delimiter == " " else delimiter)])
        for number, line in enumerate(lines, 1)
        if line.strip(" ")
    ]
    while rows and not any(rows[-1][1]):
        rows.pop()
    return rows


def read_labelled(text: str, reading: GridReading, delimiter: str | None) -> Grid:
    rows, labels = grid_cells(text, delimiter), reading.labels
    width = max(len(cells) for _, cells in rows)
    while width > 1 and not any("".join(cells[width - 1 : width]) for _, cells in rows) and labels:
        width -= 1
    while (reading.title or "top" in labels) and not any(rows[0][1]):
        rows.pop(0)
    left_out = {"title": [number for number, _ in rows[: reading.title]]}
    rows = rows[reading.title :]
    first, last = int("top" in labels), len(rows) - ("bottom" in labels)
    left_out["labels"] = [number for number, _ in (*rows[:first], *rows[last:])]
    rows = rows[first:last]
    if "right" in labels and not any("".join(cells[width - 1 :]) for _, cells in rows):
        width = max(len(cells) for _, cells in rows or [(0, [])])
    span = slice(int("left" in labels), width - ("right" in labels))
    table = [
        (number, ["" if mark_of(x) in reading.empty else x for x in (cells + [""] * width)[span]])
        for number, cells in rows
    ]
    if not any(any(cells) for _, cells in table):
        raise InputError("the grid has no number besides its labels and empty slots")
    if reading.sideways:
        table = [(table[0][0], list(x)) for x in zip(*(cells for _, cells in table), strict=True)]
    lines = [
        Line(number, ",".join(cell.replace(",", ".") for cell in cells)) for number, cells in table
    ]
    zero = not reading.empty or "0" in reading.empty
    grid = read_grid(text, True, lines[::-1] if reading.ground_first else lines, zero)
    if reading.stacks and len(reading.stacks) == len(grid.stacks):
        grid.rows = list(reading.stacks)
    grid.account = (grid.account or {}) | {
        "lines_are": "stacks" if reading.sideways else "tiers",
        "ground_first": reading.ground_first,
        "left_out_columns": [
            f"column {1 if x == 'left' else width}" for x in ("left", "right") if x in labels
        ],
        "left_out_lines": {reason: lines for reason, lines in left_out.items() if lines},
    }
    return grid
