"""Plans as people and programs write them. docs/formats.md lists the layouts."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from cpmpsat.bay import Bay, InputError, excerpt, listed
from cpmpsat.formats.output.writing import plain, row_name, shown
from cpmpsat.formats.plans.moves import Written, moves_of, numbered_moves, uncommented
from cpmpsat.formats.plans.table import find_tables, orders, record_moves, steps_count
from cpmpsat.formats.plans.total import above_total, is_total, with_named_total
from cpmpsat.formats.text import INTEGER, Line, content_lines, parse_json
from cpmpsat.plan import Plan, PlanError, play, verify

__all__ = ["Written", "fit", "json_moves", "parse_moves"]

JSON_START = re.compile(r"\{|\[\s*([\[\]{]|$)")
JSON_KEYS = ("moves", "plan", "relocations", "solution")
PYTHON_START = re.compile(r"([\w.]+\s*[:=]\s*)?[(\[]\s*(\(|$)")
PYTHON_RESULT = re.compile(r"(?m)^(?:Result|Verdict)\(bay=.* moves=(\([\d(), ]*\)), \w+=.*")
WRAPPING = re.compile(r"(?m)^[ \t]*(?:```\w*[ \t]*$|// .*)")  # a Markdown fence, or a comment
RULE = re.compile(r"[-=_*]{3,}[,;\s]*")
COUNT = re.compile(r"(?i)(?:(?:moves|relocations|steps) ?[:=]\s*)?(\d{1,9})[,; \t]*")
JIN = re.compile(r"\(\s*-?\d+\s*:\s*\d+\s*->\s*\d+\s*\)")


def parse_moves(text: str, lenient: bool = False, bay: Bay | None = None) -> list[Written]:
    """With `lenient`, lines that hold no moves are passed over. `bay` has the names of rows."""
    text = WRAPPING.sub("", text)
    text = text if content_lines(text) else uncommented(text)
    lines = content_lines(PYTHON_RESULT.sub(r"\1", text))
    if lines and JSON_START.match(lines[0].text):
        return _like_json(text, lines, bay)
    if moves := numbered_moves(lines, bay):
        return with_named_total(moves, lines[-1])
    if any(JIN.search(line.text) for line in lines):
        return with_named_total(_line_by_line(_last_list(lines), bay, lenient), lines[-1])
    if tables := find_tables(text, bay):
        table = tables[-1]
        return above_total(table.lines, lambda rows: list(table._replace(lines=rows).rows(bay)))
    return _line_by_line(lines, bay, lenient)


def json_moves(data: object, bay: Bay | None = None) -> list[Written]:
    if isinstance(data, dict):
        found = [data[key] for key in JSON_KEYS if isinstance(data.get(key), list)]
        data = found[0] if found else data.get("moves")
    if data is None:
        raise InputError('the JSON has no plan under "moves"')
    return record_moves(list(listed(data, "the moves")), bay)


def _like_json(text: str, lines: list[Line], bay: Bay | None) -> list[Written]:
    try:
        data = parse_json(text)
    except InputError:
        moves = []
        with suppress(InputError):  # Python and numpy print much like JSON
            if moves := _line_by_line(lines, bay, lenient=False):
                return moves
        with suppress(InputError):
            above = (line.text for line in lines[:-1] if not RULE.fullmatch(line.text))
            moves = json_moves(parse_json("\n".join(above)), bay)
        if is_total(lines[-1], moves):
            return moves
        raise
    return json_moves(data, bay)


def _last_list(lines: list[Line]) -> list[Line]:
    """The plan among a solver's other output. Each one that it finds opens with a bracket."""
    lines = [line for line in lines if "->" in line.text and "(" in line.text]
    whole = [n for n, line in enumerate(lines) if re.search(r"\[\s*\(", line.text)]
    return lines[whole[-1] if whole else 0 :]


def _line_by_line(lines: list[Line], bay: Bay | None, lenient: bool) -> list[Written]:
    count = None
    if lines and (count := COUNT.fullmatch(lines[0].text)):
        head, *lines = lines

    def read(part: list[Line]) -> list[Written]:
        moves: list[Written] = []
        for line in part:
            try:
                moves += moves_of(line, bay)[1]
            except InputError as error:
                if lenient or (line is not lines[0] and RULE.fullmatch(line.text)):
                    continue
                if line is lines[0] and len(lines) > 1 and not re.search(r"\d", line.text):
                    hint = 'a header needs the columns "from" and "to"'
                    raise InputError(f"{error}; {hint}") from None
                raise
        return moves

    moves = above_total(lines, read)
    if count and not lenient and int(count[1]) != len(moves):
        raise head.error(f"expected a move, or the number of moves, which is {len(moves)}")
    if lines and PYTHON_START.match(lines[0].text):
        return [move._replace(positional=move.container is None) for move in moves]
    return moves


class Numbering(NamedTuple):
    """A way to take the stacks that a plan names."""

    name: str
    position: Callable[[int | str], int]  # from 1; 0 if it has no such stack

    def strangers(self, bay: Bay, moves: Sequence[Written]) -> int:
        """How many of the moves name a stack that the bay does not have."""
        ends = (map(self.position, (move.source, move.target)) for move in moves)
        return sum(not all(0 < s <= len(bay.stacks) for s in pair) for pair in ends)


def _counting_from(first: int) -> Numbering:
    name = f"stacks counted from {first}"
    return Numbering(name, lambda stack: stack + 1 - first if isinstance(stack, int) else 0)


FROM_ZERO, FROM_ONE = _counting_from(0), _counting_from(1)
OWN_ROWS = "the bay's own rows"


def numberings(bay: Bay, moves: Sequence[Written]) -> list[Numbering]:
    """Those that the plan may be in, the likeliest first."""
    named = {stack for move in moves for stack in (move.source, move.target)}
    counted = [FROM_ZERO] if 0 in named else [FROM_ONE, FROM_ZERO]
    rows: dict[int | str, int] = {
        int(name) if re.fullmatch(r"-?\d{1,18}", name) else name: s
        for s, name in enumerate(bay.rows or (), 1)
    }
    if all(name == s for name, s in rows.items()):
        return counted
    own = Numbering(OWN_ROWS, lambda stack: rows.get(stack, 0))
    if any(isinstance(stack, str) for stack in named):
        return [own]
    if moves and moves[0].positional and 0 not in named:
        return [FROM_ONE, own, FROM_ZERO]
    return [own, *counted]


def fit(bay: Bay, moves: list[Written], notes: list[str], goal: Bay | None = None) -> Plan:
    """The plan with stacks counted from 1, which has been replayed on the bay.

    `goal` is the bay with some priorities merged, if the plan need only sort that one. The
    containers that the moves name are still those of `bay`.
    """
    errors = []
    for order in orders(moves):
        try:
            plan = _fit_in_order(bay, order, notes, goal)
        except InputError as error:
            errors.append(error)
            continue
        if errors:
            notes.append("the plan replays only in the order of its rows, and was read so")
        return plan
    raise errors[0 if steps_count(moves) else -1]


def _fit_in_order(bay: Bay, moves: list[Written], notes: list[str], goal: Bay | None) -> Plan:
    moves, candidates = _without_steps(bay, moves, goal), numberings(bay, moves)
    plans: dict[Plan, Numbering] = {}
    errors = {}
    for numbering in candidates:
        try:
            plans.setdefault(_replay(bay, moves, numbering, goal), numbering)
        except InputError as error:
            errors[numbering] = error
    names_zero = any(0 in (move.source, move.target) for move in moves)
    if not plans:
        meant = [numbering for numbering in candidates if numbering is not FROM_ZERO or names_zero]
        likeliest = min(meant, key=lambda numbering: numbering.strangers(bay, moves))
        if likeliest is FROM_ZERO:
            shifted = "the plan names stack 0; these numbers are one more"
            raise InputError(f"{errors[likeliest]} ({shifted})")
        raise errors[likeliest]
    (plan, chosen), *others = plans.items()
    rivals = [other.name for _, other in others if OWN_ROWS in (chosen.name, other.name)]
    if rivals:
        notes.append(f"the plan was read with {chosen.name}, but replays with {rivals[0]} too")
    elif chosen is FROM_ZERO and names_zero:
        notes.append("the plan names stack 0, so its stacks were counted from 0")
    elif chosen is not candidates[0]:
        notes.append(f"the plan replays only with {chosen.name}, and was read so")
    return plan


def _without_steps(bay: Bay, moves: list[Written], goal: Bay | None) -> list[Written]:
    """A first field that only counts the moves names no container, unless it does that too."""
    labels = [move.container for move in moves]
    counts = [list(map(str, range(first, first + len(moves)))) for first in (0, 1)]
    if len(moves) < 2 or labels not in counts or any(move.names for move in moves):
        return moves
    for numbering in numberings(bay, moves):
        with suppress(InputError):
            _replay(bay, moves, numbering, goal)
            return moves
    return [move._replace(container=None) for move in moves]


def _replay(bay: Bay, moves: list[Written], numbering: Numbering, goal: Bay | None) -> Plan:
    plan = tuple((numbering.position(m.source), numbering.position(m.target)) for m in moves)
    try:
        _check_containers(bay, moves, play(bay, plan)[0])
        verify(bay if goal is None else goal, plan)
    except PlanError as error:
        move, message = moves[error.move - 1] if error.move else None, str(error)
        if numbering.name == OWN_ROWS:
            stacks = f"({plain(move.source)} -> {plain(move.target)})" if move else ""
            message = re.sub(r"\(\d+ -> \d+\)", lambda _: stacks, message, count=1)
            message = re.sub(r"stack (\d+) (?=unsorted$)", lambda m: _row(bay, m[1]), message)
        if goal is not None and not move:
            message = re.sub(r" the plan leaves (.*) unsorted$", r", \1 is not cleared", message)
        if move and move.line:
            raise move.line.error(message) from None
        raise PlanError(message, error.move) from None
    return plan


def _row(bay: Bay, position: str) -> str:
    return f"row {row_name(bay, int(position))} "


def _check_containers(bay: Bay, moves: list[Written], taken: list[int]) -> None:
    priorities = [p for stack in bay.stacks for p in stack]
    texts = [text for stack in shown(bay) for text in stack]
    ids = [name for stack in bay.ids or () for name in stack]
    for number, (move, c) in enumerate(zip(moves, taken, strict=True), 1):
        for name in filter(None, (move.container, *move.names)):
            if name == texts[c - 1] or (ids and _same_id(name, ids[c - 1])):
                continue
            if not (match := INTEGER.fullmatch(name[:30])) or int(match[1]) != priorities[c - 1]:
                by_id = ids and (name in ids or not match)
                what = ids[c - 1] if by_id else f"a {texts[c - 1]}"
                raise PlanError(f"move {number} names {excerpt(name)}, but takes {what}", number)


def _same_id(one: str, other: str) -> bool:
    """A spreadsheet drops leading zeros, and people space an id as they like."""
    return len({"".join(x.casefold().split()).lstrip("0") for x in (one, other)}) == 1
