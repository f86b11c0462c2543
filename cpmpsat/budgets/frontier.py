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
from cpmpsat.plan import Plan


class Bound(NamedTuple):
    """The checker has accepted it, or it is the count. `folder` has its files, if it needs any."""

    moves: int  # ENDLESS if there is no plan
    proof: str
    folder: Path | None = None


class Frontier:
    """A *level* is how many of the bay's distinct priorities are cleared.

    A plan serves every lower level too, and a bound every higher one.
    """

    def __init__(self, bay: Bay) -> None:
        self.bay, self.priorities = bay, sorted(set(chain(*bay.stacks)))
        self._bare = Bay(bay.stacks, bay.height)
        levels = range(len(self.priorities) + 1)
        # A container counts as badly placed from the first level that needs it gone.
        first = Counter(x for stack in bay.stacks for x in self._blocked(stack) if x != ENDLESS)
        self.own = [Bound(count, "badly-placed") for count in accumulate(first[x] for x in levels)]
        self.sources = list(levels)  # the level whose own bound is the best for each
        self.plans: list[Plan | None] = [None for _ in levels]
        self.offer_plan(())

    def level(self, priority: int) -> int:
        return bisect_right(self.priorities, priority)

    def deadline(self, level: int) -> int:
        return self.priorities[level - 1] if level else min(self.priorities, default=1) - 1

    def goal(self, level: int) -> Bay:
        return merged(self._bare, self.deadline(level))

    def lower(self, level: int) -> int:
        return self.own[self.sources[level]].moves

    def upper(self, level: int) -> int:
        return ENDLESS if (plan := self.plans[level]) is None else len(plan)

    def is_open(self, level: int) -> bool:
        return self.lower(level) < self.upper(level)

    def offer_bound(self, level: int, bound: Bound) -> None:
        if bound.moves >= self.own[level].moves:
            self.own[level] = bound
            for higher in range(level, len(self.own)):
                if bound.moves > self.lower(higher):
                    self.sources[higher] = level

    def offer_plan(self, plan: Plan | None) -> None:
        """Each level gets the shortest start of the plan that clears it."""
        if plan is None:
            return
        stacks = [list(stack) for stack in self.bay.stacks]
        blocked = [min(self._blocked(stack), default=ENDLESS) for stack in stacks]
        cleared = -1
        for made in range(len(plan) + 1):
            if made:
                source, target = (s - 1 for s in plan[made - 1])
                stacks[target].append(stacks[source].pop())
                for s in (source, target):
                    blocked[s] = min(self._blocked(stacks[s]), default=ENDLESS)
            if (reached := min(min(blocked), len(self.plans)) - 1) > cleared:
                start = plan[:made]
                for level in range(cleared + 1, reached + 1):
                    if made < self.upper(level):
                        self.plans[level] = start
                cleared = reached

    def _blocked(self, stack: Sequence[int]) -> list[int]:
        """For each container but the lowest, the first level at which it is badly placed."""
        rises = (self.level(a) if a < b else ENDLESS for a, b in pairwise(stack))
        return list(accumulate(rises, min))
