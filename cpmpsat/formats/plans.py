"""Plans as people and programs write them. docs/formats.md lists the layouts."""

from __future__ import annotations

import re
from typing import NamedTuple

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.formats.text import INTEGER, Line, content_lines, parse_json, whole_floats, words
from cpmpsat.plan import Plan, PlanError, as_plan, play, verify

PMP = re.compile(r"relocation\s+(\d+):\s*[<\[]\s*(-?\d+)\s*[>\]]\s*(\d+)\s*->\s*(\d+)", re.I)
OURS = re.compile(r"move\s+(\d+):\s+(-?\d+)\s+from\s+(\d+)\s+to\s+(\d+)", re.I)
GROUP = re.compile(r"\(([^()]*)\)")


class Written(NamedTuple):
    """A move as it stands in the text."""

    line: Line | None
    source: int
    target: int
    container: str | None = None  # its priority or its id


def parse_moves(text: str, lenient: bool = False) -> list[Written]:
    """With `lenient`, lines that hold no moves are passed over: they are a program's chatter."""
    lines = content_lines(text)
    if lines and re.match(r"\{|\[\s*(\[|\]|$)", lines[0].text):
        return json_moves(parse_json(text))
    listed: list[Written] = []
    for line in lines:
        if match := PMP.match(line.text) or OURS.match(line.text):
            number = line.integer(match[1], "the move's number")
            listed = [] if number == 1 else listed  # a later plan replaces an earlier one
            if number != len(listed) + 1:
                raise line.error(f"move {number} follows move {len(listed)}")
            listed.append(_move(line, list(match.groups()[1:])))
    if listed:
        return listed
    for line in lines:
        try:
            listed += _moves_of(line, lenient)
        except InputError:
            if not lenient:
                raise
    return listed


def json_moves(data: object) -> list[Written]:
    moves = data.get("moves") if isinstance(data, dict) else data
    if moves is None:
        raise InputError('the JSON has no plan under "moves"')
    return [Written(None, *move) for move in as_plan(whole_floats(moves, depth=2))]


def _moves_of(line: Line, lenient: bool) -> list[Written]:
    text = line.text.replace("->", " ").replace("\u2192", " ")
    groups = [words(group) for group in GROUP.findall(text)]
    if groups and (lenient or not GROUP.sub("", text).strip("[],; \t")):
        return [_move(line, group) for group in groups]
    entries = words(text)
    if len(entries) == 3 and (not lenient or INTEGER.fullmatch(entries[0])):
        return [_move(line, entries)]
    return [_move(line, entries[i : i + 2]) for i in range(0, len(entries), 2)]


def _move(line: Line, entries: list[str]) -> Written:
    if len(entries) not in (2, 3):
        raise line.error(f"expected (from, to) or (container from to) in {excerpt(line.text)}")
    source, target = (line.integer(word, "a stack") for word in entries[-2:])
    return Written(line, source, target, entries[0] if len(entries) == 3 else None)


def fit(bay: Bay, moves: list[Written], notes: list[str]) -> Plan:
    """The plan with stacks counted from 1, which has been replayed on the bay."""
    names_zero = any(0 in (move.source, move.target) for move in moves)
    try:
        plan = _replay(bay, moves, shift=names_zero)
    except InputError as error:
        if names_zero:
            raise InputError(
                f"{error} (the plan names stack 0; these numbers are one more)"
            ) from None
        try:
            plan = _replay(bay, moves, shift=1)
        except InputError:
            raise error from None
        notes.append("the plan replays only with stacks counted from 0, and was read so")
    if names_zero:
        notes.append("the plan names stack 0, so its stacks were counted from 0")
    return plan


def _replay(bay: Bay, moves: list[Written], shift: int) -> Plan:
    plan = tuple((move.source + shift, move.target + shift) for move in moves)
    priorities = [p for stack in bay.stacks for p in stack]
    ids = [name for stack in bay.ids or () for name in stack]
    try:
        for number, (move, c) in enumerate(zip(moves, play(bay, plan)[0], strict=True), 1):
            name = move.container
            if name is None or (ids and name == ids[c - 1]):
                continue
            if not re.fullmatch(r"[+-]?\d{1,18}", name) or int(name) != priorities[c - 1]:
                taken = priorities[c - 1]
                raise PlanError(f"move {number} names {excerpt(name)}, but takes a {taken}", number)
        verify(bay, plan)
    except PlanError as error:
        line = moves[error.move - 1].line if error.move else None
        raise (line.error(str(error)) if line else error) from None
    return plan
