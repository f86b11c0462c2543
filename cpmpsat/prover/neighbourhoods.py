"""The engine that improves plans by SAT, after the hybrid method of Ohnishi and Tamura (2005).

A plan picks one side of each of the encoding's disjunctions: where each container goes, and in
which order. Most of these choices are assumed, a group of containers that share stacks is set
free, and the solver looks for a shorter plan in that subspace. Where there is none, the group
takes in the containers that the solver's core names. When it gets too wide to solve, the search
moves to another plan of the same length, and starts a new group.
"""

from __future__ import annotations

import random
from collections import defaultdict
from itertools import pairwise

from cpmpsat.bay import Bay
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.size import BYTES_PER_CLAUSE, clause_estimate
from cpmpsat.plan import Plan, play
from cpmpsat.prover.board import Board
from cpmpsat.prover.cadical import Solver

MAX_CLAUSES = 1_500_000
CONFLICTS = 1000  # for the first subspaces; it grows while nothing is gained


def run(board: Board, seed: int) -> None:
    bay, plan = board.bay, board.plan
    if plan is None:
        return
    slack = len(plan) - bay.badly_placed
    if clause_estimate(bay, slack, exact=True) > min(MAX_CLAUSES, board.memory // BYTES_PER_CLAUSE):
        return
    encoding = ExactEncoding(bay, slack)
    with Solver(encoding) as solver:
        walk = Walk(bay, encoding, solver, seed)
        while board.refresh().search_bound < board.upper:
            if board.plan is not None and board.upper < len(plan):
                plan = board.plan
            plan = walk.step(plan)
            board.offer_plan(plan)


class Walk:
    def __init__(self, bay: Bay, encoding: ExactEncoding, solver: Solver, seed: int) -> None:
        self.bay, self.encoding, self.solver = bay, encoding, solver
        self.random, self.conflicts = random.Random(seed), CONFLICTS
        self.selectors = [encoding.within(k) for k in range(encoding.slack + 1)]

    def step(self, plan: Plan) -> Plan:
        """A plan that is shorter, or failing that as long. The plan must not be all BG moves."""
        k = len(plan) - self.bay.badly_placed
        stops = self._stops(plan)
        free = self._group(stops)
        while True:
            choices = self._choices(stops, free)
            answer = self.solver.solve([self.selectors[k - 1], *choices], self.conflicts)
            if answer:
                return self.encoding.plan(self.solver.model())
            if answer is None:
                self.conflicts += self.conflicts // 4
                break
            blamed = {c for literal in self.solver.core() for c in choices.get(literal, ())}
            if not blamed:
                break
            free |= blamed
        return self._sidestep(plan, stops, k)

    def _sidestep(self, plan: Plan, stops: dict[int, list[int]], k: int) -> Plan:
        free = self._group(stops)
        c = self.random.choice(sorted(free & stops.keys()))
        elsewhere = -int(self.encoding.dest[c, stops[c][-1]])
        assumptions = [self.selectors[k], elsewhere, *self._choices(stops, free)]
        found = self.solver.solve(assumptions, CONFLICTS)
        return self.encoding.plan(self.solver.model()) if found else plan

    def _stops(self, plan: Plan) -> dict[int, list[int]]:
        """The stacks that each moved container visits, in the order of first moves; from 0."""
        stops = defaultdict(list)
        for c, (_, target) in zip(play(self.bay, plan)[0], plan, strict=True):
            stops[c - 1].append(target - 1)
        return dict(stops)

    def _group(self, stops: dict[int, list[int]]) -> set[int]:
        """The containers that cost extra moves, and those that touch a stack of one of them."""
        home = self.encoding.home
        costly = [c for c, path in stops.items() if len(path) > 1 or self.encoding.depth[c]]
        c = self.random.choice(costly)
        stacks = {int(home[c]), *stops[c], self.random.randrange(len(self.bay.stacks))}
        return {c for c, path in stops.items() if stacks & {int(home[c]), *path}}.union(costly)

    def _choices(self, stops: dict[int, list[int]], free: set[int]) -> dict[int, tuple[int, ...]]:
        """The plan's literals outside the group, each with the containers that it is about."""
        e = self.encoding
        held = [c for c in stops if c not in free]
        choices: dict[int, tuple[int, ...]] = {int(e.dest[c, stops[c][-1]]): (c,) for c in held}
        for stack in range(len(self.bay.stacks)):
            visitors = (c for c in held if stack in (e.home[c], stops[c][-1]))
            choices.update({int(e.before[c, d]): (c, d) for c, d in pairwise(visitors)})
        return choices
