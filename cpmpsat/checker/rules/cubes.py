"""Rules for cube proofs: boxes without a schedule, and the fill of stacks (encodings/cubes.md)."""

from __future__ import annotations

import collections

from cpmpsat.checker import _proofs
from cpmpsat.checker.atoms import Container, Literal, Slot, Stack, again, dest, filled, used, who
from cpmpsat.checker.frame import Frame, require
from cpmpsat.checker.rules.counters import is_output, output
from cpmpsat.checker.rules.registry import Clause, rule


def _good_container(bay: Frame, literal: Literal) -> Container:
    good = literal.name == "moved" and bay.depth[literal.arguments[0]] > 0
    require(good, "a literal is not about the moving of a good container")
    return literal.arguments[0]


@rule
def no_schedule(bay: Frame, *literals: Literal) -> Clause:
    floors, ceilings = [0] * len(bay.stacks), list(bay.bay.good)
    for literal in literals:
        c = _good_container(bay, literal)
        s, tier = bay.home[c] - 1, bay.tier[c]
        if literal.positive:
            ceilings[s] = min(ceilings[s], tier)
        else:
            floors[s] = max(floors[s], tier + 1)
    budget = bay.slack - (sum(bay.bay.good) - sum(ceilings))
    found = _proofs.has_schedule(bay.ranks, bay.bay.height, floors, ceilings, budget)
    require(not found, "these depths have a schedule")
    return [~literal for literal in literals]


@rule
def split(bay: Frame, total: Literal, *parts: Literal) -> Clause:
    members, n = output(bay, total)
    outputs = [part for part in parts if is_output(part)]
    plain = tuple(part for part in parts if not is_output(part))
    key = ("split", total.arguments[0], plain, *(part.arguments[0] for part in outputs))
    if key not in bay.tallies:  # many clauses share these conditions
        claimed = collections.Counter({x: members[x] for x in plain})
        for part in outputs:
            claimed.update(bay.copies[part.arguments[0]])
        bay.tallies[key] = (members - claimed).total()
    most = bay.tallies[key] + sum(part.arguments[1] - 1 for part in outputs)
    require(most < n, "the total can be reached without the parts")
    return [~total, *parts]


@rule
def fill(bay: Frame, c: Container) -> Clause:
    return [filled(c, 1, len(bay.stacks), len(bay.large(c)))]


def _in_order(s: Stack, t: Stack, u: Stack) -> None:
    require(s <= t < u, "the halves are not in order")


@rule
def fill_halves(
    bay: Frame, c: Container, s: Stack, t: Stack, u: Stack, n: int, i: int, j: int
) -> Clause:
    _in_order(s, t, u)
    require(i + j <= n + 1, "the halves need not hold so many")
    return [~filled(c, s, u, n), filled(c, s, t, i), filled(c, t + 1, u, j)]


@rule
def fill_stack(bay: Frame, c: Container, s: Stack, n: int, total: Literal) -> Clause:
    members, m = output(bay, total)
    uncounted = [d for d in bay.large(c) if dest(d, s) not in members]
    strays = [d for d in uncounted if not (bay.home[d] == s and bay.depth[d])]
    require(m + len(uncounted) - len(strays) <= n, "the counter need not reach so many")
    return [~filled(c, s, s, n), total, *(dest(d, s) for d in strays)]


@rule
def slot_or_later(bay: Frame, c: Container, j: Slot) -> Clause:
    return [~again(c), *(who(i, c) for i in range(1, j)), used(j)]
