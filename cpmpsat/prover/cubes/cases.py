"""A case is a set of plans that is settled as a whole: a cube or a box, perhaps with the order in
which some stacks close."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from typing import Any, NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.plan import numbered


class Case(NamedTuple):
    box: Box
    order: tuple[tuple[int, int], ...] = ()  # (c, d): container c first moves before d; from 1

    @staticmethod
    def from_json(fields: Any) -> Case:
        (floors, ceilings), order = fields
        return Case(Box(tuple(floors), tuple(ceilings)), tuple((c, d) for c, d in order))

    @staticmethod
    def excluded_by(bay: Bay, clause: Iterable[str]) -> Case:
        """The plans that make a clause of `moved` and `before` literals false."""
        floors, ceilings, order = [0] * len(bay.stacks), list(bay.good), []
        places = [(s, tier) for s, stack in enumerate(bay.stacks) for tier in range(len(stack))]
        for literal in clause:
            name, _, arguments = literal.rstrip(")").partition("(")
            c, *other = map(int, arguments.split(","))
            s, tier = places[c - 1]
            if name == "moved":
                floors[s] = max(floors[s], tier + 1)
            elif name == "-moved":
                ceilings[s] = min(ceilings[s], tier)
            else:
                order.append({"-before": (c, *other), "before": (*other, c)}[name])
        return Case.from_json([(floors, ceilings), order])

    def holds(self, other: Case) -> bool:
        return self.box.holds(other.box) and set(self.order) <= set(other.order)

    def halves(self, bay: Bay) -> list[Case]:
        """A box by its widest range. A cube by which of two stacks closes first: those that have
        the least to clear, since the first to close decide the most. The case itself if neither."""
        if self.box.floors != self.box.ceilings:
            return [Case(half, self.order) for half in self.box.halves()]
        leaving = (stack[keep:] for stack, keep in zip(numbered(bay), self.box.floors, strict=True))
        gates = [stack[0] for stack in sorted(filter(None, leaving), key=len)]
        for i, j in sorted(combinations(range(len(gates)), 2), key=sum):
            orders = (gates[i], gates[j]), (gates[j], gates[i])
            if not set(orders) & set(self.order):
                return [Case(self.box, (*self.order, order)) for order in orders]
        return [self]
