"""A whole encoding as DIMACS CNF or WCNF, for other people's solvers."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from itertools import chain

from cpmpsat.bay import Bay, InputError
from cpmpsat.checker.deadline import merged
from cpmpsat.crane import CraneTimes
from cpmpsat.encodings import timed
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.formula import FALSE, TRUE, Formula
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.encodings.size import clause_estimate
from cpmpsat.plan import numbered

BYTES_PER_CLAUSE = 120  # in our tables alone, at their peak
COMMENT_WIDTH = 900  # some solvers read a comment into a buffer of 1,000 characters or so

Soft = list[tuple[int, int]]  # literals, with their weights


def encode(
    bay: Bay,
    horizon: int,
    *,
    weighted: bool,
    relaxed: bool,
    memory: int,
    header: bool = True,
    clear_through: int | None = None,
) -> Iterator[str]:
    """The file in pieces. Its models are the plans of at most `horizon` moves.

    WCNF without a `header` is that of 2022, in which a hard clause starts with "h".
    """
    real, bay = bay, merged(bay, clear_through)
    slack = horizon - bay.badly_placed
    size = clause_estimate(bay, max(slack, 0), exact=not relaxed)
    if slack >= 0:
        _require_room(size, memory, "a shorter horizon, --relaxed, or a higher --memory")
    soft: Soft = []
    if slack < 0:
        formula, kind = Formula(), "the horizon is below the badly placed count"
        formula.add_one("", [FALSE])
    else:
        order = (OrderEncoding if relaxed or not slack else ExactEncoding)(bay, slack)
        repeats = order.used if isinstance(order, ExactEncoding) else order.again
        kind = (
            "BG only"
            if not slack
            else "relaxed: a model need not be a plan"
            if relaxed
            else "exact"
        )
        order.commit(slack, order.within(slack))
        costs = [*order.moved.tolist(), *repeats.tolist()]
        formula, soft = order, [(-x, 1) for x in costs if abs(x) != TRUE]
    cost = f"moves = {bay.badly_placed} badly placed + the cost" if weighted else None
    comments = _comments(real, formula, f"horizon {horizon} ({kind})", clear_through, cost)
    return chain(comments, _clauses(formula, soft if weighted else None, header))


def encode_time(
    bay: Bay,
    crane: CraneTimes,
    horizon: int,
    *,
    memory: int,
    header: bool = True,
    clear_through: int | None = None,
) -> Iterator[str]:
    """As `encode`, in WCNF. The least cost is the least crane time within the horizon, in ms."""
    goal = merged(bay, clear_through)
    size = timed.clause_estimate(goal, horizon)
    _require_room(size, memory, "a shorter horizon, or a higher --memory")
    formula = timed.TimedEncoding(goal, crane, horizon)
    cost = "crane time in milliseconds = the cost"
    comments = _comments(bay, formula, f"horizon {horizon} (crane time)", clear_through, cost)
    return chain(comments, _clauses(formula, formula.soft, header))


def _require_room(clauses: int, memory: int, advice: str) -> None:
    if clauses * BYTES_PER_CLAUSE > memory:
        raise InputError(
            f"the formula would have about {clauses:,} clauses, too many for the memory cap; "
            f"try {advice}"
        )


def _comments(
    bay: Bay, formula: Formula, title: str, clear_through: int | None, cost: str | None
) -> Iterator[str]:
    title += "" if clear_through is None else f", cleared through priority {clear_through}"
    yield f"c cpmpsat: {len(bay.stacks)} stacks, height {bay.height}, {title}\n"
    if cost is not None:
        yield f"c {cost}\n"
    for s, row in enumerate(numbered(bay), 1):
        for tier, (c, priority) in enumerate(zip(row, bay.stacks[s - 1], strict=True), 1):
            yield f"c container {c}: stack {s}, tier {tier}, priority {priority}\n"
    for counter in range(1, len(formula.counters) + 1):
        members = " ".join(formula.members(counter))
        for part in textwrap.wrap(members, COMMENT_WIDTH, break_on_hyphens=False) or [""]:
            yield f"c counter {counter} {part}".rstrip() + "\n"
    for variable in range(1, formula.variables + 1):
        yield f"c atom {variable} {formula.name(variable)}\n"


def _clauses(formula: Formula, soft: Soft | None, header: bool) -> Iterator[str]:
    if soft is None:
        hard = ""
        yield f"p cnf {formula.variables} {formula.clauses}\n"
    elif not header:
        hard = "h "
    else:
        top = sum(weight for _, weight in soft) + 2
        hard = f"{top} "
        yield f"p wcnf {formula.variables} {formula.clauses + len(soft)} {top}\n"
    for chunk in formula.chunks():
        yield "".join(f"{hard}{' '.join(map(str, clause))} 0\n" for clause in chunk)
    yield "".join(f"{weight} {literal} 0\n" for literal, weight in soft or ())
