"""Plans with named fields: a table under a header, or JSON objects."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.plans.moves import SOURCES, TARGETS, Written, move
from cpmpsat.formats.text import INTEGER, Line, letters

Split = Callable[[str], list[str]]  # a line into cells

# Headings are matched in lower case, without spaces or punctuation. Earlier patterns win.
COUNT = "(?:index|idx|no|nr|num|number|id)?"
BOX = "(?:container|cntr|box|block|item|unit)"
PRIORITY = [f"{BOX}?(?:priority|prio|rank|group)"]
IDENTITY = [f"{BOX}(?:id|no|nr|number|name)"]
POSITION = "(?:stack)?(?:pos|position|loc|location|place)"
# What says nothing of the order of the moves.
DESCRIPTION = re.compile(
    f".*(?:tier|level|height).*|{IDENTITY[0]}|reason|remarks?|comments?|notes?"
)
STEP = [f"(?:step|move|seq|sequence|order|relocation){COUNT}"]


def _stack_headings(words: str, weaker: str) -> list[str]:
    """The weaker words need a place beside them: `start` alone may be a time."""
    either, places = f"(?:{words}|{weaker})", ("stack", "(?:row|column|col|pile|lane)")
    return [
        *(f"(?:{either}{place}|{place}{either}){COUNT}" for place in places),
        f"(?:move)?(?:{words}){COUNT}",
        f"(?:{either}{POSITION}|{POSITION}{either}){COUNT}",
    ]


SOURCE = _stack_headings(SOURCES, "start|old|pick|pickup|current")
TARGET = _stack_headings(TARGETS, "end|new|drop|put|next")
HEADER_HINT = re.compile(f"{SOURCES}|start|old|pick|current", re.I)
# Empty rows, Markdown's rules and fences, and comments; but not "#" or "#N/A" as a cell.
NO_ROW = re.compile(r"[-=+|:,;\"\s]*$|```|\s*#(?![,;\t|]|N/A|[A-Z/0]+[!?])")
QUOTED = re.compile(r'(?m)(?:^|(?<=[,;\t]))"(?:[^"]|""){0,2000}"(?=[,;\t]|$)')
# What a heading says of its numbers: `(1-based)`, `_0indexed`, `[1..4]`, `(counted from 1)`.
NUMBERING = re.compile(
    r"(?i) ?[(\[]?(?:[01]|zero|one)[-_ ]?(?:based|indexed)[)\]]?"
    r"| ?[(\[](?:[01] ?(?:\.\.+|-|to) ?\w+|[a-z ]+ [01])[)\]]"
)
REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]")
MAX_HEADER = 2000


class Columns(NamedTuple):
    source: int
    target: int
    container: int | None
    step: int | None
    others: tuple[int, ...] = ()
    names: tuple[int, ...] = ()  # whose headings say that they name the container


class Table(NamedTuple):
    header: Line
    columns: Columns
    split: Split
    lines: list[Line]  # all that follow the header

    def rows(self, bay: Bay | None) -> Iterator[Written]:
        """Each row's move. Raises on reaching a line that is no row."""
        width = len(self.split(self.header.text))
        for line in self.lines:
            cells = self.split(line.text)
            # Between blanks, an empty cell would shift the others.
            needed = width if self.split in BLANKS else max(self.columns[:2]) + 1
            if len(cells) < needed:
                raise line.error(f"the header on line {self.header.number} has {width} columns")
            yield _row(line, cells + [""] * (width - len(cells)), self.columns, bay)


def _delimited(delimiter: str, text: str) -> list[str]:
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _aligned(text: str) -> list[str]:
    return re.split(r"\s{2,}", text.strip())


def _spaced(text: str) -> list[str]:
    """A heading such as "From stack" is one cell."""
    return re.sub(r"(?i)\b(from|to|source|target|destination) (stack|row)\b", r"\1\2", text).split()


BLANKS: list[Split] = [_spaced, _aligned]
SPLITS: list[Split] = [*(partial(_delimited, delimiter) for delimiter in ",;\t|"), *BLANKS]


def find_tables(text: str, bay: Bay | None) -> list[Table]:
    """A table for each line that names the columns for both stacks."""
    tables: list[Table] = []
    for line in _records(text):
        if NO_ROW.match(line.text):
            continue
        if table := _table_under(line, bay):
            tables.append(table)
        elif tables:
            tables[-1].lines.append(line)
    return tables


def _records(text: str) -> Iterator[Line]:
    """Lines, but a quoted cell may have line breaks."""
    number = 1
    for record in QUOTED.sub(lambda cell: cell[0].replace("\n", "\r"), text).split("\n"):
        yield Line(number, record.replace("\r", " "))
        number += 1 + record.count("\r")


def _table_under(line: Line, bay: Bay | None) -> Table | None:
    if len(line.text) > MAX_HEADER or not HEADER_HINT.search(line.text):
        return None
    line = line._replace(text=NUMBERING.sub("", line.text))
    if re.search(r"\b\d|[{:=]", line.text):  # a move in words
        return None
    for split in SPLITS:
        if columns := _columns(split(line.text), bay):
            return Table(line, columns, split, [])
    return None


def _columns(headings: Iterable[str], bay: Bay | None) -> Columns | None:
    headings = [NUMBERING.sub("", heading) for heading in headings]
    spellings = [letters(h) for h in headings], [letters(REMARK.sub("", h)) for h in headings]

    def find(patterns: list[str]) -> int | None:
        for names, pattern in product(spellings, patterns):
            if found := [n for n, name in enumerate(names) if re.fullmatch(pattern, name)]:
                return found[0] if len(found) == 1 else None
        return None

    source, target = find(SOURCE), find(TARGET)
    if source is None or target is None:
        return None
    containers = [*(IDENTITY if bay and bay.ids else ()), *PRIORITY, BOX]
    container = find(containers)
    others = tuple(
        n
        for n, name in enumerate(spellings[0])
        if n not in (source, target, container) and not DESCRIPTION.fullmatch(name)
    )
    # Beside a priority, a container's number may be any index unless the bay has ids.
    also = (find([x]) for x in containers) if bay and bay.ids else ()
    names = tuple(n for n in dict.fromkeys((container, *also)) if n is not None)
    names = tuple(n for n in names if spellings[0][n] != "rank")  # that may only count the moves
    return Columns(source, target, container, find(STEP), others, names)


def _row(line: Line, cells: Sequence[str], columns: Columns, bay: Bay | None) -> Written:
    step, name = ("" if n is None else cells[n] for n in (columns.step, columns.container))

    def known(name: str) -> bool:
        """An id says nothing where the bay has none."""
        return bool(INTEGER.fullmatch(name) or (name and bay and (bay.ids or bay.times)))

    entries = name if known(name) else None, cells[columns.source], cells[columns.target]
    number = INTEGER.fullmatch(step[:19])
    others = tuple(cells[n] for n in columns.others)
    names = tuple(filter(known, (cells[n] for n in columns.names)))
    return move(line, entries, bay)._replace(
        step=int(number[1]) if number else None, others=others, names=names
    )


def orders(moves: list[Written]) -> list[list[Written]]:
    """By their steps, as a spreadsheet may have been sorted; and as written, as a column headed
    "move" or "order" may hold something else."""
    by_step = {move.step: move for move in moves if move.step is not None}
    ordered = [by_step[step] for step in sorted(by_step)]
    return [moves] if len(ordered) < len(moves) or ordered == moves else [ordered, moves]


def steps_count(moves: list[Written]) -> bool:
    """Whether the steps, if there are any, go 0, 1, 2 or 1, 2, 3 or 10, 20, 30 with no gap."""
    steps = sorted(move.step for move in moves if move.step is not None)
    unit = next(filter(None, steps), 1) if len(steps) > 1 else 1
    return any(steps == [unit * (first + n) for n in range(len(steps))] for first in (0, 1))


def record_moves(records: list[Any], bay: Bay | None) -> list[Written]:
    """From JSON objects such as {"from": 3, "to": 2}, or lists of container, from and to."""
    rows = []
    for number, record in enumerate(records, 1):
        if isinstance(record, dict):
            columns, values = _columns(record, bay), list(record.values())
        else:
            sizes = {2: Columns(0, 1, None, None), 3: Columns(1, 2, 0, None)}
            columns, values = sizes.get(len(record)) if isinstance(record, list) else None, record
        if columns is None:
            raise InputError(f"move {number} must be a pair of stacks, [from, to]")
        try:
            written = _row(Line(0, ""), list(map(str, values)), columns, bay)
        except InputError as error:
            raise InputError(f"move {number}: {str(error).partition(': ')[2]}") from None
        rows.append(written._replace(line=None, positional=isinstance(record, list)))
    return rows
