"""Which line and column of a grid are labels. Words show that; bare numbers only get a note."""

from __future__ import annotations

import re

from cpmpsat.formats.bays.labelled_grid import GridReading, grid_cells
from cpmpsat.formats.bays.listing import mark_of
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.text import INTEGER, as_number

LABEL = re.compile(
    r"([^\W\d_]*)(?i:[ _](?:no|nr)\b)?[ ._:#-]*(\d{1,6}|(?<![^\W\d_])[A-Z])([^\W\x00-\x7f]{0,2})"
)
SHORT = {"r": "stack", "s": "stack", "col": "stack", "column": "stack", "t": "tier"}
ENDS = {0: "first", -1: "last"}
TITLE_LINES = 20
LEAST_RUN = 3  # numbers in a row that look like labels


def decide(text: str, options: Options) -> GridReading | None:
    """The user's labels, or those that words show. None if the text shows none."""
    given = GridReading(
        options.labels or frozenset(),
        empty=frozenset(map(mark_of, options.empty or ())),
        ground_first="tier" in options.reverse,
    )
    if options.labels is not None:
        return given
    rows = [[str(as_number(x)) for x in row] for _, row in grid_cells(text, options.delimiter)]
    while rows and not any(rows[0]):
        rows.pop(0)
    for title in range(min(TITLE_LINES, len(rows) - 1)):
        for side, line, body in (
            ("top", rows[title], rows[title + 1 :]),
            ("bottom", rows[-1], rows[title:-1]),
            ("", [], rows[title:]),
        ):
            if found := _labelled(line, body, given._replace(title=title), side):
                return found
        if all(INTEGER.fullmatch(cell) for cell in rows[title][1:] if cell) and any(
            rows[title][2:]
        ):
            break
    return None


def _meaning(cells: list[str]) -> str | None:
    """Of labels such as "Row 1": "stack" or "tier", or "" if they are bare numbers or letters."""
    matches = [LABEL.fullmatch(cell) for cell in cells]
    names = {(match[1] + match[3]).removeprefix("第") if match else None for match in matches}
    name = names.pop() if len(names) == 1 else None
    return name and _role(name)


def _role(name: str) -> str | None:
    name = words.bare(name)
    known = "stack" if name in words.STACK else "tier" if name in words.TIER else None
    return known or SHORT.get(name.lower())


def _numbers(cells: list[str]) -> list[str]:
    return [match[2].lstrip("0") or "0" for match in map(LABEL.fullmatch, cells) if match]


def _labelled(
    line: list[str], body: list[list[str]], given: GridReading, side: str
) -> GridReading | None:
    while line and not line[-1]:
        line = line[:-1]
    at_right = len(line) > 2 and not LABEL.fullmatch(line[-1]) and _role(line[-1]) == "tier"
    cornered = bool(line) and not at_right and not LABEL.fullmatch(line[0])
    corner = line[-1] if at_right else line[0] if cornered else ""
    across = line[:-1] if at_right else line[cornered:]
    down = ["".join(cells[len(across) :][:1]) if at_right else cells[0] for cells in body]
    of_lines, of_columns = _meaning(down), _meaning(across) if side else ""
    has_column = at_right or cornered or bool(of_lines)
    if of_columns is None or (has_column and of_lines is None) or (side and len(across) < 2):
        return None
    inner = [cells[: len(across)] if at_right else cells[has_column:] for cells in body]
    odd = [
        x
        for xs in inner
        for x in xs
        if not INTEGER.fullmatch(x) and mark_of(x) not in given.empty and x
    ]
    if odd and not (
        (of_lines or of_columns) and not any(map(_is_sign, odd)) and len(odd) < LEAST_RUN
    ):
        return None  # but a slip in a grid that words show is left for its reader to name
    if side and any(any(cells[len(across) + has_column :]) for cells in body):
        return None
    lettered = bool(across) and all(cell.isalpha() for cell in across)
    said = {of_lines or _role(corner), {"stack": "tier", "tier": "stack"}.get(of_columns)} - {None}
    if len(said) != 1 and not (
        lettered and not said and "".join(across) in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    ):
        return None
    sideways = said == {"stack"}
    down = down if has_column else []
    tiers, stacks = map(_numbers, (across, down) if sideways else (down, across))
    step = _step(list(map(as_number, tiers))) if tiers else -1
    if step is None or (sideways and not tiers) or len(set(stacks)) < len(stacks):
        return None
    indexed = tiers[:1] == ["0"] and not (of_lines or corner or sideways)  # by pandas, from the top
    plain = stacks in ([], [str(s + 1) for s in range(len(stacks))])
    return given._replace(
        labels=frozenset({side, ("right" if at_right else "left") * has_column} - {""}),
        ground_first=given.ground_first or (step > 0 and not indexed),
        sideways=sideways,
        stacks=None if plain else tuple(stacks),
    )


def _step(numbers: list[object]) -> int | None:
    """1 if they count up from 0 or 1, and -1 if they count down to it."""
    for step in (-1, 1):
        if any(numbers[::step] == list(range(first, first + len(numbers))) for first in (0, 1)):
            return step
    return None


def doubts(text: str) -> list[str]:
    """A table's own numbering cannot be told from containers."""
    rows = [(number, cells) for number, cells in grid_cells(text) if any(cells)]
    table = [list(map(as_number, cells)) for _, cells in rows]
    found = {}
    for side, at in (("top", 0), ("bottom", -1)) if len(rows) > 1 else ():
        line = [cell for cell in table[at] if cell != ""]
        if any(len(x) >= LEAST_RUN and _step(x) == 1 for x in (line, line[1:] * (line[0] == 0))):
            found[side] = f"line {rows[at][0]}, the {ENDS[at]} line, was read as a tier"
    body = table["top" in found : len(table) - ("bottom" in found)]
    for side, at in (("left", 0), ("right", -1)):
        columns = [[cells[at] for cells in part] for part in (table, body)]
        if any(len(column) >= LEAST_RUN and _step(column) for column in columns):
            found[side] = f"the {ENDS[at]} column was read as a stack"
    advice = f"give --labels {','.join(found)} if those numbers are labels"
    return [f"{', and '.join(found.values())}; {advice}"] if found else []


def _is_sign(cell: str) -> bool:
    """Of an empty slot."""
    return bool(re.fullmatch(r"[-._*xX]{1,3}|-1", cell)) or cell in words.EMPTY


def advice(text: str, options: Options) -> str | None:
    """For a text in no layout, whose lines are mostly numbers."""
    rows = [cells for _, cells in grid_cells(text, options.delimiter) if len(cells) > 1]
    cells = [x for row in rows for x in row if x and mark_of(x) not in (options.empty or ())]
    others = {x for x in cells if not INTEGER.fullmatch(x) or x == "-1"}
    if not rows[1:] or not others or LEAST_RUN * sum(x in others for x in cells) > 2 * len(cells):
        return None
    if len(signs := set(filter(_is_sign, others))) == 1:
        return f"if this is a grid, give --empty='{min(signs)}' for its empty slots"
    return (
        "if this is a grid, name the sides that have labels with --labels and a title with "
        "--skip-lines, and add --reverse tier if the ground comes first"
    )
