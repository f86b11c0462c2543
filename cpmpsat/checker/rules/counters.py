"""Rules that count: sums, the budget, the height and the supply of slots (encodings/counters.md).

Each takes the counter's output as a literal, `at_least(counter, n)`, and inspects the members.
"""

from __future__ import annotations

import collections

from cpmpsat.checker.atoms import Container, Literal, Slot, Stack, dest, in_source, moved, within
from cpmpsat.checker.frame import Frame, require
from cpmpsat.checker.rules.registry import Clause, rule


def is_output(literal: Literal) -> bool:
    return literal.name == "at_least" and literal.positive


def output(bay: Frame, total: Literal) -> tuple[collections.Counter[Literal], int]:
    """The members of the counter, with their numbers of copies, and n."""
    require(is_output(total), "a counter's output was expected")
    return bay.copies[total.arguments[0]], total.arguments[1]


def _distinct(bay: Frame, total: Literal) -> tuple[set[Literal], int]:
    members, n = output(bay, total)
    require(all(copies == 1 for copies in members.values()), "the counter repeats a member")
    return set(members), n


def _implied(bay: Frame, part: Literal) -> list[Literal]:
    """Literals that hold if `part` does: itself, and for `moved`, that those above move too."""
    if part.name == "moved" and part.positive:
        (c,) = part.arguments
        return [moved(d) for d in bay.stacks[bay.home[c]] if d >= c]
    return [part]


@rule
def tally(bay: Frame, total: Literal, *parts: Literal) -> Clause:
    members, n = output(bay, total)
    outputs = [part for part in parts if is_output(part)]
    plain = tuple(part for part in parts if part not in outputs)
    key = (total.arguments[0], plain, *(part.arguments[0] for part in outputs))
    if key not in bay.tallies:  # many clauses share these conditions
        claimed = collections.Counter[Literal]()
        for part in plain:
            claimed.update({x: members[x] for x in _implied(bay, part)})
        count = claimed.total()
        for part in outputs:
            claimed.update(bay.copies[part.arguments[0]])
        require(all(k <= members[x] for x, k in claimed.items()), "the parts overlap or stray")
        bay.tallies[key] = count
    count = bay.tallies[key] + sum(part.arguments[1] for part in outputs)
    require(n <= count, "the parts do not add up to the total")
    return [*(~part for part in parts), total]


@rule
def horizon(bay: Frame, k: int) -> Clause:
    require(k >= bay.slack, "the budget is less than the claimed bound needs")
    return [within(k)]


@rule
def budget(bay: Frame, k: int, total: Literal) -> Clause:
    members, n = _distinct(bay, total)
    names = {x.name for x in members}
    require(all(x.positive for x in members), "the counter has a negated member")
    require(
        names <= {"moved", "again"} or names <= {"moved", "used"},
        "the counter's members are not separate costs",
    )
    require(
        all(bay.depth[x.arguments[0]] for x in members if x.name == "moved"),
        "a badly placed container's first move is no extra cost",
    )
    require(n > k, "the count is within the budget")
    return [~within(k), ~total]


@rule
def height(bay: Frame, s: Stack, total: Literal) -> Clause:
    members, n = _distinct(bay, total)
    require(
        members <= {dest(c, s) for c in bay.home},
        "the counter does not count this stack's containers",
    )
    others = sum(bay.fixed(c) and dest(c, s) not in members for c in bay.stacks[s])
    require(n + others > bay.bay.height, "the count is within the height")
    return [~total]


@rule
def source_height(bay: Frame, j: Slot, total: Literal) -> Clause:
    members, n = _distinct(bay, total)
    require(
        members <= {in_source(j, c) for c in bay.home},
        "the counter does not count this source's containers",
    )
    require(n > bay.bay.height, "the count is within the height")
    return [~total]


@rule
def supply(bay: Frame, c: Container, total: Literal) -> Clause:
    members, n = output(bay, total)
    g = bay.priority[c]
    spare = len(bay.stacks) * bay.bay.height - sum(p >= g for p in bay.priority.values())
    lost = collections.Counter[Literal]()
    for s in bay.stacks:
        if d := bay.blocker(s, g):
            lost[~moved(d)] = bay.bay.height - bay.tier[d]
            if bay.fixed(d) and ~moved(d) not in members:
                spare -= lost[~moved(d)]
    require(all(k <= lost[x] for x, k in members.items()), "the counter overstates lost slots")
    require(n > spare, "the slots are enough")
    return [~total]
