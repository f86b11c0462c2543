"""Finds the plan in a solver's output, among counts, times, drawings and earlier plans.

A reading that sorts the bay speaks for itself. One that does not may be our own mistake, so it
counts against the solver only if the output can hardly mean anything else.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.plans import fit, numberings
from cpmpsat.formats.plans.moves import Style, Written, moves_of, numbered_moves, plainly
from cpmpsat.formats.plans.table import find_tables, steps_count
from cpmpsat.formats.text import INTEGER, Line, content_lines
from cpmpsat.plan import Plan
from cpmpsat.validate.other_meanings import describes_the_bay, other_meanings
from cpmpsat.validate.unfinished import has_gap, may_go_on

# A move inside a line that says other things as well.
EMBEDDED = re.compile(
    r"\b(\d{1,9})\s*\u2192\s*(\d{1,9})\b|\((?:\d+[, ]+)?(\d{1,9})[, ]+(\d{1,9})\)"
)
INDENTED_LIST = re.compile(r"\s*\[\n[\s\d,\[\]]*")  # JSON, with a number on each line
MAX_STARTS = 50  # lines, from the end, at which the last of several plans is looked for


@dataclass(frozen=True)
class Reading:
    """A plan that replays; else why the plan is surely illegal; else what cannot be made out."""

    plan: Plan | None = None
    fault: str | None = None
    doubt: str | None = None
    slight: bool = False  # the doubt is about too few numbers to be a plan


class Passage(NamedTuple):
    """Consecutive lines in one style. "named" moves are numbered, or have named fields;
    "listed" ones are the lists of numbers that a JSON object gives as its plan."""

    style: Style | str
    lines: list[list[Written]]

    @property
    def moves(self) -> list[Written]:
        return list(chain.from_iterable(self.lines))


def read_printed_plan(bay: Bay, text: str, claimed: int | None) -> Reading:
    """`claimed` is the length that the solver gives, if it does."""
    text = " ".join(text.split()) if INDENTED_LIST.fullmatch(text) else text
    lines = content_lines(text)
    try:
        named = numbered_moves(lines, bay) or _table_moves(bay, text)
    except InputError as error:
        return Reading(doubt=str(error))
    if named:
        return _read_named(bay, named, text, lines, claimed)
    return _read_unnamed(bay, text, lines, claimed)


def _read_named(
    bay: Bay, moves: list[Written], text: str, lines: list[Line], claimed: int | None
) -> Reading:
    """A table may also be a log, with the plan elsewhere."""
    with suppress(InputError):
        return Reading(_fit(bay, moves))
    numbers = [move.line.number for move in moves if move.line]
    first, last = min(numbers), max(numbers)
    before, after = [x for x in lines if x.number < first], [x for x in lines if x.number > last]
    if (plan := _read_unnamed(bay, text, after, claimed).plan) is not None:
        return Reading(plan)
    aside = len(moves) < bay.badly_placed and _read_unnamed(bay, text, before, claimed).plan
    more = any(passage.style in ("pointed", "embedded") for passage in _passages(bay, after[:1]))
    alone, whole = not (aside or has_gap(moves, text)), not (more or may_go_on(moves, text))
    return weigh(bay, Passage("named", [moves]), claimed, alone, whole)


def _read_unnamed(bay: Bay, text: str, lines: list[Line], claimed: int | None) -> Reading:
    passages = _passages(bay, lines)
    styles = {
        style: found
        for style in ("pointed", "bracketed", "embedded", "bare")
        if (found := [passage for passage in passages if passage.style == style])
    }
    plans = [plan for found in styles.values() for plan in _replaying(bay, _candidates(bay, found))]
    if plans:
        return Reading(min(plans, key=lambda plan: (len(plan) != claimed, len(plan))))
    if not passages:
        return Reading()
    found = max(styles.values(), key=lambda found: found[0].style in ("pointed", "bracketed"))
    main = max(reversed(found), key=lambda passage: len(passage.moves))
    rivals = [p for p in passages if p is not main and (p.style != "bare" or p.style == main.style)]
    alone = not rivals and not has_gap(main.moves, text)
    reading = weigh(bay, main, claimed, alone, whole=not may_go_on(main.moves, text))
    few = all(sum(len(p.moves) for p in found) < bay.badly_placed for found in styles.values())
    return Reading(reading.plan, reading.fault, reading.doubt, slight=few)


def weigh(bay: Bay, passage: Passage, claimed: int | None, alone: bool, whole: bool) -> Reading:
    """`alone` says that nothing else in the output looks like a part of the plan, and `whole`
    that nothing suggests a plan that was broken off."""
    moves = passage.moves
    try:
        return Reading(_fit(bay, moves))
    except InputError as error:
        cause = str(error)
    line = moves[0].line if moves else None
    where = f"line {line.number}, {line.text[:60]!r}," if line else "its JSON"
    if not whole and cause.endswith("unsorted"):
        return Reading(doubt=f"{where} may give only the start of a plan: {cause}")
    meanings = _replaying(bay, other_meanings(bay, moves, passage.style))
    if alone and _plainly_a_plan(bay, passage, claimed) and next(meanings, None) is None:
        return Reading(fault=cause)
    return Reading(doubt=f"{where} may not be moves as we read them; if so, {cause}")


def _table_moves(bay: Bay, text: str) -> list[Written]:
    for table in reversed(find_tables(text, bay)):
        rows, width = [], len(table.split(table.header.text))
        try:
            for row in table.rows(bay):
                rows.append(row)
        except InputError:
            rest = (table.split(line.text) for line in table.lines[len(rows) :])
            if rows and any(
                len(c) == width and INTEGER.fullmatch(c[table.columns.source]) for c in rest
            ):
                raise  # the table goes on
        if rows:
            return rows
    return []


def _passages(bay: Bay, lines: list[Line]) -> list[Passage]:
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
        if moves and style:
            if style != previous:
                passages.append(Passage(style, []))
            passages[-1].lines.append(moves)
        if moves or not style:
            previous = style
    return passages


def _candidates(bay: Bay, passages: list[Passage]) -> Iterator[list[Written]]:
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


def _fit(bay: Bay, moves: list[Written]) -> Plan:
    """Solvers name containers in their own ways, so only the stacks are held against them."""
    with suppress(InputError):
        return fit(bay, [move._replace(positional=True) for move in moves], [])
    return fit(bay, [move._replace(container=None, positional=True) for move in moves], [])


def _replaying(bay: Bay, readings: Iterator[list[Written]]) -> Iterator[Plan]:
    for moves in readings:
        with suppress(InputError):
            yield _fit(bay, moves)


def _plainly_a_plan(bay: Bay, passage: Passage, claimed: int | None) -> bool:
    moves = passage.moves
    if passage.style == "embedded" or not steps_count(moves):
        return False
    if not moves:
        return True
    strangers = min(numbering.strangers(bay, moves) for numbering in numberings(bay, moves))
    if passage.style == "named":
        # A log of bounds has a "from" and a "to" as well, but not the bay's stacks.
        may_be_log = len(moves) < bay.badly_placed and claimed not in (None, len(moves))
        allowed = 0 if may_be_log else max(1, (len(moves) - 1) // 2)
        return strangers <= allowed or _starts_on_top(bay, moves)
    if passage.style != "pointed" and describes_the_bay(bay, moves):
        return False
    if moves[0].container and passage.style != "pointed" and not _starts_on_top(bay, moves):
        return False
    if passage.style == "bare":
        return claimed == len(moves) == len(passage.lines) > 1 and not strangers
    few = len(moves) < max(3, bay.badly_placed) and claimed != len(moves)
    if few and passage.style != "listed" and not moves[0].container:
        # Too few for a plan. Each may be a length and a time, if a number is large enough.
        large = [any(isinstance(n, int) and n >= bay.badly_placed for n in m[1:3]) for m in moves]
        return not strangers and not all(large)
    return strangers <= 1


def _starts_on_top(bay: Bay, moves: list[Written]) -> bool:
    """Whether the first of three numbers is the container that the first move takes."""
    stacks = (n.position(moves[0].source) - 1 for n in numberings(bay, moves))
    tops = (bay.stacks[s][-1:] for s in stacks if 0 <= s < len(bay.stacks))
    return any(moves[0].container == str(priority) for top in tops for priority in top)
