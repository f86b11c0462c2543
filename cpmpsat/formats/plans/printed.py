"""Moves among a program's other output: counts, times, drawings and earlier plans."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.plans.moves import (
    OURS,
    PMP,
    STEP,
    Written,
    moves_of,
    numbered_moves,
    plainly,
    uncommented,
)
from cpmpsat.formats.plans.table import NO_ROW, find_tables
from cpmpsat.formats.text import INTEGER, Line, content_lines

# A move inside a line that says other things as well.
EMBEDDED = re.compile(
    r"\b(\d{1,9})\s*\u2192\s*(\d{1,9})\b|\((?:\d+[, ]+)?(\d{1,9})[, ]+(\d{1,9})\)"
)
STYLES = ("named", "pointed", "bracketed", "embedded", "bare")  # the plainest first
MAX_STARTS = 50  # lines, from the end, at which the last of several plans is looked for


class Passage(NamedTuple):
    """Consecutive lines in one style. "named" moves are numbered, or have named fields."""

    style: str
    lines: list[list[Written]]
    rests: dict[int, str]  # what each line of it says besides, by its number

    @property
    def moves(self) -> list[Written]:
        return list(chain.from_iterable(self.lines))


def find_passages(bay: Bay, text: str) -> list[Passage]:
    """The last named moves, and the passages after them: a table may be only a log."""
    return _passages(bay, text) or _passages(bay, uncommented(text))


def _passages(bay: Bay, text: str) -> list[Passage]:
    lines, raw = content_lines(text), dict(enumerate(map(str.strip, text.split("\n")), 1))
    named = _numbered(bay, lines, raw) or _table(bay, text, raw)
    after = max(named[0].rests) if named else 0
    return named + _unnamed(bay, [line for line in lines if line.number > after], raw)


def _numbered(bay: Bay, lines: list[Line], raw: dict[int, str]) -> list[Passage]:
    moves = numbered_moves(lines, bay)
    rests = {n: x[m.end() :] for n, x in raw.items() if (m := PMP.match(x) or OURS.match(x))}
    return [Passage("named", [moves], rests)] if moves else []


def _table(bay: Bay, text: str, raw: dict[int, str]) -> list[Passage]:
    for table in reversed(find_tables(text, bay)):
        moves = []
        with suppress(InputError):  # at the first line that is no row
            for move in table.rows(bay):
                moves.append(move)
        if moves:
            first, last = table.header.number, table.lines[len(moves) - 1].number
            rows = [n for n, x in raw.items() if first < n <= last and not NO_ROW.match(x)]
            titles = [n for n, x in raw.items() if n < first and x[-2:] in (",,", ";;")]  # padded
            return [Passage("named", [moves], dict.fromkeys([first, *rows, *titles], ""))]
    return []


def _unnamed(bay: Bay, lines: list[Line], raw: dict[int, str]) -> list[Passage]:
    names = {name for stack in (*(bay.ids or ()), *(bay.times or ())) for name in stack}
    passages: list[Passage] = []
    previous = None
    for line in lines:
        style: str | None
        try:
            style, moves = moves_of(line, bay)
            labels = {move.container for move in moves if move.container} - names
            if not all(map(INTEGER.fullmatch, labels)):
                raise line.error("a word stands before the numbers")
        except InputError:
            pairs = (filter(None, groups) for groups in EMBEDDED.findall(plainly(line.text)))
            moves = [Written(line, int(source), int(target)) for source, target in pairs]
            style = "embedded" if moves else None
        if step := STEP.match(plainly(line.text)):
            moves = [move._replace(others=(re.sub(r"\D", "", step[0]),)) for move in moves]
        if moves and style:
            if style != previous:
                passages.append(Passage(style, [], {}))
            passages[-1].lines.append(moves)
            rest = raw[line.number]
            passages[-1].rests[line.number] = (
                rest if style == "embedded" else rest.partition("#")[2]
            )
        if moves or not style:
            previous = style
    return passages


def candidates(bay: Bay, passages: list[Passage]) -> Iterator[list[Written]]:
    """All the moves of one style; or the last plan of several, without a line that counts it."""
    yield [move for passage in passages for move in passage.moves]
    last = next((p for p in reversed(passages) if len(p.moves) >= bay.badly_placed), passages[-1])
    moves = last.moves
    if len(passages) > 1:
        yield moves
    if last.style != "pointed":
        for count, rest in ((last.lines[0], moves[1:]), (last.lines[-1], moves[:-1])):
            if len(count) == 1 and str(len(rest)) in map(str, count[0][1:4]):
                yield rest
    for start in range(max(1, len(last.lines) - MAX_STARTS), len(last.lines)):
        if len(last.lines[start - 1]) >= max(2, bay.badly_placed):  # that line may be a whole plan
            yield list(chain.from_iterable(last.lines[start:]))
