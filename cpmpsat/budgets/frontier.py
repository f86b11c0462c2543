"""What is known of one bay at each of its deadlines."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, chain, pairwise
from pathlib import Path
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.checker.budget import ENDLESS
from cpmpsat.checker.deadline import merged
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan


class Bound(NamedTuple):
    """The checker has accepted it, or it is the count. `folder` has its files, if it needs any."""

    cost: int  # ENDLESS if there is no plan
    proof: str
    folder: Path | None = None
    least_moves: int = 0  # on which a bound on time rests, and which `proof` is then the kind of


class Frontier:
    """A *level* is how many of the bay's distinct priorities are cleared.

    A plan serves every lower level too, and a bound every higher one. A plan's *cost* is its
    moves, or with a `crane` its milliseconds.
    """

    def __init__(self, bay: Bay, crane: CraneTimes | None = None) -> None:
        self.bay, self.crane, self.priorities = bay, crane, sorted(set(chain(*bay.stacks)))
        self._bare = Bay(bay.stacks, bay.height)
        levels = range(len(self.priorities) + 1)
        # A container counts as badly placed from the first level that needs it gone.
        first = Counter(x for stack in bay.stacks for x in self._blocked(stack) if x != ENDLESS)
        counts = accumulate(0 if crane else first[x] for x in levels)
        self.own = [Bound(count, "badly-placed") for count in counts]
        self.sources = list(levels)  # the level whose own bound is the best for each
        self.plans: list[Plan | None] = [None for _ in levels]
        self._costs = [ENDLESS for _ in levels]  # of those
        self.offer_plan(())

    def level(self, priority: int) -> int:
        return bisect_right(self.priorities, priority)

    def deadline(self, level: int) -> int:
        return self.priorities[level - 1] if level else min(self.priorities, default=1) - 1

    def goal(self, level: int) -> Bay:
        return merged(self._bare, self.deadline(level))

    def lower(self, level: int) -> int:
        return self.own[self.sources[level]].cost

    def upper(self, level: int) -> int:
        return self._costs[level]

    def is_open(self, level: int) -> bool:
        return self.lower(level) < self.upper(level)

    def offer_bound(self, level: int, bound: Bound) -> None:
        if bound.cost >= self.own[level].cost:
            self.own[level] = bound
            for higher in range(level, len(self.own)):
                if bound.cost > self.lower(higher):
                    self.sources[higher] = level

    def offer_plan(self, plan: Plan | None) -> None:
        """Each level gets the shortest start of the plan that clears it."""
        if plan is None:
            return
        stacks = [list(stack) for stack in self.bay.stacks]
        blocked = [min(self._blocked(stack), default=ENDLESS) for stack in stacks]
        cleared = -1
        each = self.crane.of_moves(list(map(len, stacks)), plan) if self.crane else [1] * len(plan)
        for made, cost in enumerate(accumulate(each, initial=0)):
            if made:
                source, target = (s - 1 for s in plan[made - 1])
                stacks[target].append(stacks[source].pop())
                for s in (source, target):
                    blocked[s] = min(self._blocked(stacks[s]), default=ENDLESS)
            if (reached := min(min(blocked), len(self.plans)) - 1) > cleared:
                start = plan[:made]
                for level in range(cleared + 1, reached + 1):
                    if cost < self.upper(level):
                        self.plans[level], self._costs[level] = start, cost
                cleared = reached

    def _blocked(self, stack: Sequence[int]) -> list[int]:
        """For each container but the lowest, the first level at which it is badly placed."""
        rises = (self.level(a) if a < b else ENDLESS for a, b in pairwise(stack))
        return list(accumulate(rises, min))
