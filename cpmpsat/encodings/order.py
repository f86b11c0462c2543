"""The order encoding without its re-move layer: relaxed in general, and exact at slack 0.

Tables are indexed by container number from 0, stack by stack and bottom first, so c + 1 lies on c.
The rules are specified in encodings/order.md and encodings/counters.md.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from cpmpsat.bay import Bay, ranks
from cpmpsat.encodings.box import Box
from cpmpsat.encodings.fill import Endings, add_fill, arrivals_by_rank
from cpmpsat.encodings.formula import FALSE, FRESH, TRUE, Array, Formula
from cpmpsat.encodings.totalizer import Sum, defined, exceeds, total, units
from cpmpsat.plan import Plan


def pairs(items: Array) -> tuple[Array, Array]:
    """Each pair of the items once."""
    first, second = np.triu_indices(len(items), 1)
    return items[first], items[second]


class OrderEncoding(Formula):
    """Plans of at most badly_placed + slack moves; `within(k)` selects a smaller budget.

    `subset` keeps only these badly placed containers, which relaxes the formula further. With a
    `box`, the formula is only of use where the literal `outside` is false, and is the smaller for
    it. `fill` has the ranks that get the count of that name. A `coarse` formula relates three
    stacks only where two of them close, until `refine` is called.
    """

    def __init__(
        self,
        bay: Bay,
        slack: int,
        subset: Collection[int] | None = None,
        *,
        box: Box | None = None,
        fill: Sequence[int] = (),
        coarse: bool = False,
    ) -> None:
        super().__init__()
        self.bay, self.slack = bay, slack
        self.stacks = np.arange(len(bay.stacks))
        self.home = np.repeat(self.stacks, [len(stack) for stack in bay.stacks])
        self.tier = np.array([t for stack in bay.stacks for t in range(len(stack))], dtype=int)
        self.rank = np.array([rank for stack in ranks(bay) for rank in stack], dtype=int)
        self.depth = np.maximum(0, np.array(bay.good)[self.home] - self.tier)
        self.fixed = self.depth > slack
        self.staying = self.fixed | (
            box is not None and self.tier < np.array(box.floors)[self.home]
        )
        self.spare = slack - (box.digs(bay) if box else 0)  # of the slack, for all other costs
        self.active = ~self.staying
        if subset is not None:
            self.active &= (self.depth > 0) | np.isin(np.arange(bay.containers), list(subset))
        self.movers = np.flatnonzero(self.active)
        self.costs: list[Sum] = []
        self._declare()
        self.outside = self._enter(box) if box and self.sides(box) else None
        self.coarse = coarse
        self._first_moves()
        self._destinations()
        self._heights(fill)
        self._stacking()
        if not fill and (box is None or box.floors != box.ceilings):
            self._supply()
        self._count_costs()

    def within(self, k: int) -> int:
        """A new selector for the budget k <= slack."""
        (selector,) = self.named("within", [(k,)])
        for cost in self.costs:
            if k < len(cost.outputs):
                self.add_one(f"budget {k} {{1}}", [-selector, -cost.outputs[k]])
        return selector

    def commit(self, k: int, selector: int) -> None:
        """Makes a budget hold for good."""
        self.add_one(f"horizon {k}", [selector])

    def sides(self, box: Box) -> list[int]:
        """The literals that hold in a box, less the constants that do."""
        signed = ((1 if moves else -1) * int(self.moved[c - 1]) for c, moves in box.sides(self.bay))
        return [literal for literal in signed if literal != TRUE]

    def some_fails(self, literals: Sequence[int]) -> int:
        """A new atom that is true if one of the literals is false."""
        self.counters.append([-literal for literal in literals])
        (failing,) = self.named("at_least", [(len(self.counters), 1)])
        for literal in literals:
            self.add_one("tally {total} {0}", [literal, failing])
        return failing

    def _declare(self) -> None:
        home, active = self.home, self.active
        numbers = np.arange(len(home))
        # blocker[g, s]: the lowest good container of s below rank g; -1 where there is none.
        self.blocker = np.full((self.rank.max(initial=0) + 1, len(self.stacks)), -1)
        for c in np.flatnonzero(self.depth)[::-1]:
            self.blocker[self.rank[c] + 1 :, home[c]] = c
        blocker = self.blocker[self.rank]
        barred = (blocker >= 0) & self.fixed[blocker]
        self.moved = self.family(
            "moved", np.where(self.depth == 0, TRUE, np.where(self.fixed, FALSE, FRESH))
        )
        self.loose = loose = active | self.staying & ~self.fixed
        self.again = self.family("again", np.where(loose & (self.depth < self.slack), FRESH, FALSE))
        self.dest = self.family("dest", np.where(loose[:, None] & ~barred, FRESH, FALSE))
        self.may_end = active[:, None] & ~barred
        self.both = active[:, None] & active & (numbers[:, None] < numbers)
        before = self.family("before", np.where(self.both & (home[:, None] != home), FRESH, FALSE))
        self.before = np.where(numbers[:, None] < numbers, before, -before.T)

    def _enter(self, box: Box) -> int:
        """Derives what holds throughout the box, and returns the atom for being outside it."""
        outside = self.some_fails(self.sides(box))
        self.suppose(-outside)
        home, moved, dest = self.home, self.moved, self.dest
        c = np.flatnonzero((home[:-1] == home[1:]) & ~self.fixed[1:])
        self.add("uncover", [c, c + 1], -moved[c], moved[c + 1])
        c = np.flatnonzero(self.staying & ~self.fixed)
        self.add("again_moved", [c], -self.again[c], moved[c])
        self.add("stays", [c], moved[c], dest[c, home[c]])
        row, s = np.nonzero(home[c][:, None] != self.stacks)
        c = c[row]
        self.add("one_dest", [c, home[c], s], -dest[c, home[c]], -dest[c, s])
        leaving = self.tier >= np.array(box.ceilings)[home]
        blocker = self.blocker[self.rank]
        c, s = np.nonzero(self.may_end & leaving[:, None] & (blocker >= 0) & self.staying[blocker])
        d = blocker[c, s]
        self.add("blocker", [c, d], -moved[c], -dest[c, s], moved[d])
        self.may_end[c, s] = False
        self.rely_on(np.concatenate([moved[leaving], -moved[self.staying], -dest[c, s]]))
        return outside

    def _first_moves(self) -> None:
        movers, home, moved = self.movers, self.home, self.moved
        self.add("again_moved", [movers], -self.again[movers], moved[movers])
        lower, upper = movers[:-1], movers[1:]
        stacked = home[lower] == home[upper]
        lower, upper = lower[stacked], upper[stacked]
        self.add("uncover", [lower, upper], -moved[lower], moved[upper])
        pair, other = np.nonzero(home[lower][:, None] != home[movers])
        self._transitive(upper[pair], lower[pair], movers[other])
        # A stack closes with the first move of one of these; those above them are sure to move.
        self.gates = np.setdiff1d(movers, upper[self.sure(moved[lower])], assume_unique=True)
        # Triangles of three gates alone take twice as long on hard cubes. All triangles are nearly
        # three times the clauses, and save no conflicts.
        self._triangles(2 if self.coarse else 0, 3)

    def refine(self) -> None:
        """Adds the clauses that a coarse formula lacks."""
        if self.coarse:
            self._triangles(0, 1)
        self.coarse = False

    def _triangles(self, fewest: int, most: int) -> None:
        """Both cycles of every three movers from three stacks, of which so many are gates."""
        home, gate = self.home[self.movers], np.isin(self.movers, self.gates).astype(np.int8)
        apart, gates = home[:, None] < home, gate[:, None, None] + gate[:, None] + gate
        wanted = apart[:, :, None] & apart & (gates >= fewest) & (gates <= most)
        a, b, c = (self.movers[i] for i in np.nonzero(wanted))
        self._transitive(a, b, c)
        self._transitive(c, b, a)

    def _transitive(self, a: Array, b: Array, c: Array) -> None:
        before = self.before
        self.add("transitive", [a, b, c], -before[a, b], -before[b, c], before[a, c])

    def _destinations(self) -> None:
        movers, home, moved, again, dest = self.movers, self.home, self.moved, self.again, self.dest
        c = movers[:, None]
        s, t = pairs(self.stacks)
        self.add("some_dest", [movers], *dest[movers].T)
        self.add("one_dest", [c, s, t], -dest[c, s], -dest[c, t])
        at_home = dest[movers, home[movers]]
        self.add("stays", [movers], moved[movers], at_home)
        self.add("leaves", [movers], -moved[movers], again[movers], -at_home)
        row, s = np.nonzero(self.blocker[self.rank[movers]] >= 0)
        c = movers[row]
        d = self.blocker[self.rank[c], s]
        self.add("blocker", [c, d], -moved[c], -dest[c, s], moved[d])
        row, gate = np.nonzero(home[movers][:, None] != home[self.gates])
        c, d = movers[row], self.gates[gate]
        self.add("cleared", [c, d], again[c], -dest[c, home[d]], -moved[d], self.before[d, c])

    def _heights(self, fill: Sequence[int]) -> None:
        movers = self.movers[np.argsort(self.rank[self.movers], kind="stable")]
        endings = Endings(self.rank, self.home, self.staying, self.may_end, self.dest)
        counts = []
        for s in self.stacks.tolist():
            here = self.home == s
            room = self.bay.height - int((self.fixed & here).sum())
            if fill:
                counts.append(arrivals_by_rank(self, endings, s, self.bay.height, fill))
                parts = [counts[s][0]]
            else:
                parts = units(self.dest[movers[self.may_end[movers, s]], s].tolist())
            if kept := self.dest[here & self.staying & ~self.fixed, s].tolist():
                parts = [total(self, side, room + 1) for side in (units(kept), parts)]
            if over := exceeds(self, parts, room):
                self.add_one(f"height {s + 1} {{0}}", [-over])
        for g in fill:
            add_fill(self, endings, g, [count[g] for count in counts])

    def _stacking(self) -> None:
        rank, moved, dest = self.rank, self.moved, self.dest
        possible = self.may_end.astype(np.float32)
        meet = self.both & (rank[:, None] != rank) & (possible @ possible.T > 0)
        together = self.family("together", np.where(meet, FRESH, FALSE))
        self.together = np.maximum(together, together.T)
        # Each such pair as (smaller, larger).
        self.unequal = c, d = np.nonzero((self.together != FALSE) & (rank[:, None] < rank))
        together = self.together[c, d]
        self.add(
            "share", [c[:, None], d[:, None], self.stacks], -dest[c], -dest[d], together[:, None]
        )
        self.add(
            "larger_first",
            [c, d],
            self.again[c],
            -together,
            -moved[d],
            self.before[d, c],
        )

    def _supply(self) -> None:
        """Redundant, but it counts at once what the solver would find slowly."""
        height, previous = self.bay.height, None
        for g, row in enumerate(self.blocker.tolist()):
            if row == previous:
                continue  # the same slots, for fewer containers
            previous = row
            spare = len(row) * height - int((self.rank >= g).sum())
            lost = []
            for d in row:
                if d >= 0 and self.fixed[d]:
                    spare -= height - int(self.tier[d])
                elif d >= 0:
                    stays = [-int(self.moved[d])] * (height - int(self.tier[d]))
                    lost.append(Sum(stays, stays))
            if over := exceeds(self, lost, spare):
                self.add_one(f"supply {np.argmax(self.rank == g) + 1} {{0}}", [-over])

    def _count_costs(self) -> None:
        cap = self.slack + 1
        good, repeated = [], []
        for s in self.stacks:
            of_stack = self.movers[self.home[self.movers] == s][::-1]
            moved, again = self.moved[of_stack], self.again[of_stack]
            chain = moved[moved != TRUE].tolist()
            good.append(Sum(chain, chain))
            repeated.append(total(self, units(again[again != FALSE].tolist()), cap))
        self.good_moves = total(self, good, cap)
        self.add_cost([self.good_moves, total(self, repeated, cap)])

    def add_cost(self, parts: list[Sum]) -> None:
        cost = total(self, parts, self.slack + 1)
        if cost.members:
            self.costs.append(defined(self, cost, self.slack + 1))

    def _precedences(self, model: Array) -> Array:
        """[i, j]: mover i must first move before mover j, given the model's destinations."""
        movers = self.movers
        home, rank = self.home[movers], self.rank[movers]
        moved = model[self.moved[movers]]
        direct = moved & ~model[self.again[movers]]
        dest = model[self.dest[movers]].argmax(axis=1)
        edges = (home[:, None] == home) & (movers[:, None] > movers)
        edges |= direct & (home[:, None] == dest)
        edges |= direct & (dest[:, None] == dest) & (rank[:, None] > rank)
        return np.asarray(edges & moved[:, None] & moved)

    def first_moves(self, model: Array) -> list[int]:
        """The containers that move, in an order that the model allows."""
        edges = self._precedences(model)
        waiting, order = model[self.moved[self.movers]], []
        while waiting.any():
            ready = waiting & ~edges[waiting].any(axis=0)
            if not ready.any():
                raise RuntimeError("the model's order has a cycle")
            order += self.movers[ready].tolist()
            waiting &= ~ready
        return order

    def outline(self, model: Array) -> list[tuple[int, int]]:
        """The containers that move, those that move again last, in about the model's order. Each
        has its last stack, as ~stack if it moves again."""
        c = self.movers[model[self.moved[self.movers]]]
        apart = self.home[c][:, None] != self.home[c]
        earlier = np.where(apart, model[self.before[np.ix_(c, c)]], c[:, None] > c).sum(axis=0)
        again, dest = model[self.again[c]], model[self.dest[c]].argmax(axis=1)
        order = np.lexsort((earlier, again))
        return list(
            zip(c[order].tolist(), np.where(again, ~dest, dest)[order].tolist(), strict=True)
        )

    def plan(self, model: Array) -> Plan | None:
        """The model's plan, if it is one. `model[literal]` is the literal's value."""
        if self.coarse or (self.active != ~self.staying).any() or model[self.again].any():
            return None
        dest = model[self.dest].argmax(axis=1)
        return tuple((int(self.home[c]) + 1, int(dest[c]) + 1) for c in self.first_moves(model))
