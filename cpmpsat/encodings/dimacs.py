"""A whole encoding as DIMACS CNF or WCNF, for other people's solvers."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from itertools import chain

from cpmpsat.bay import Bay, InputError
from cpmpsat.checker.deadline import merged
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.formula import FALSE, TRUE, Formula
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.encodings.size import clause_estimate
from cpmpsat.plan import numbered

BYTES_PER_CLAUSE = 120  # in our tables alone, at their peak
COMMENT_WIDTH = 900  # some solvers read a comment into a buffer of 1,000 characters or so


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
    if slack >= 0 and size * BYTES_PER_CLAUSE > memory:
        raise InputError(
            f"the formula would have about {size:,} clauses, too many for the memory cap; "
            "try a shorter horizon, --relaxed, or a higher --memory"
        )
    soft: list[int] = []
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
        formula, soft = order, [-x for x in costs if abs(x) != TRUE]
    title = f"horizon {horizon} ({kind})"
    title += "" if clear_through is None else f", cleared through priority {clear_through}"
    comments = _comments(real, formula, title, bay.badly_placed if weighted else None)
    return chain(comments, _clauses(formula, soft if weighted else None, header))


def _comments(bay: Bay, formula: Formula, title: str, offset: int | None) -> Iterator[str]:
    yield f"c cpmpsat: {len(bay.stacks)} stacks, height {bay.height}, {title}\n"
    if offset is not None:
        yield f"c moves = {offset} badly placed + the cost\n"
    for s, row in enumerate(numbered(bay), 1):
        for tier, (c, priority) in enumerate(zip(row, bay.stacks[s - 1], strict=True), 1):
            yield f"c container {c}: stack {s}, tier {tier}, priority {priority}\n"
    for counter in range(1, len(formula.counters) + 1):
        members = " ".join(formula.members(counter))
        for part in textwrap.wrap(members, COMMENT_WIDTH, break_on_hyphens=False) or [""]:
            yield f"c counter {counter} {part}".rstrip() + "\n"
    for variable in range(1, formula.variables + 1):
        yield f"c atom {variable} {formula.name(variable)}\n"


def _clauses(formula: Formula, soft: list[int] | None, header: bool) -> Iterator[str]:
    if soft is None:
        hard = ""
        yield f"p cnf {formula.variables} {formula.clauses}\n"
    elif not header:
        hard = "h "
    else:
        hard = f"{len(soft) + 2} "
        yield f"p wcnf {formula.variables} {formula.clauses + len(soft)} {len(soft) + 2}\n"
    for chunk in formula.chunks():
        yield "".join(f"{hard}{' '.join(map(str, clause))} 0\n" for clause in chunk)
    yield "".join(f"1 {literal} 0\n" for literal in soft or ())
