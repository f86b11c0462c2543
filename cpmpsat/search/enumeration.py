"""Every optimal plan, exactly once.

The walk tries every move. It asks the exact search only whether the bay after a move can still be
sorted in time, so no dominance rule ever drops a plan.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from cpmpsat.bay import Bay, well_placed
from cpmpsat.clock import Clock
from cpmpsat.plan import Move, Plan
from cpmpsat.search.deepening import Deepening

Stacks = tuple[tuple[int, ...], ...]
# A bay, and the moves that are asleep in it: those that an equivalent plan makes earlier.
Node = tuple[Stacks, frozenset[Move]]


class OutOfTime(Exception):
    """The clock ended before the enumeration did. `count` sets how far it had come."""

    counted = 0


class Enumeration:
    """The plans of length `optimum`, which must be the bay's optimum.

    With `commuting`, plans that differ only in the order of moves that share no stack count as
    one, and the first of them in dictionary order stands for all.
    """

    def __init__(self, bay: Bay, optimum: int, commuting: bool, clock: Clock, memory: int) -> None:
        self._bay, self._optimum, self._commuting, self._clock = bay, optimum, commuting, clock
        self._deepening = Deepening(min(memory // 4, 64 << 20))
        self._capacity = memory // 4 // (600 + 30 * len(bay.stacks) + 16 * bay.height)
        self._sortable = lru_cache(self._capacity)(self._search)
        self._root: Node = (bay.stacks, frozenset())

    def __iter__(self) -> Iterator[Plan]:
        if self._optimum == 0:
            yield ()
            return
        path: list[Move] = []
        walks = [self._children(self._root, self._optimum)]
        while walks:
            step = next(walks[-1], None)
            del path[len(walks) - 1 :]
            if step is None:
                walks.pop()
                continue
            path.append(step[0])
            if len(path) == self._optimum:
                yield tuple(path)
            else:
                walks.append(self._children(step[1], self._optimum - len(path)))

    def count(self, limit: int | None = None) -> int:
        """The number of plans, up to `limit`, without listing them."""
        if self._optimum == 0:
            return 1 if limit is None else min(1, limit)
        known: dict[Node, int] = {}
        total = 0
        walks = [(self._root, self._children(self._root, self._optimum), total)]
        while walks and (limit is None or total < limit):
            node, children, before = walks[-1]
            try:
                step = next(children, None)
            except OutOfTime as stopped:
                stopped.counted = total
                raise
            if step is None:
                walks.pop()
                if len(known) >= self._capacity // 4:
                    known.clear()
                known[node] = total - before
            elif len(walks) == self._optimum:
                total += 1
            elif step[1] in known:
                total += known[step[1]]
            else:
                walks.append((step[1], self._children(step[1], self._optimum - len(walks)), total))
        return total if limit is None else min(total, limit)

    def _children(self, node: Node, left: int) -> Iterator[tuple[Move, Node]]:
        stacks, asleep = node
        bad = sum(len(stack) - well_placed(stack) for stack in stacks)
        tried = set(asleep)
        for s, source in enumerate(stacks, 1):
            if not self._clock.left():
                raise OutOfTime
            for t, target in enumerate(stacks, 1):
                if not source or s == t or len(target) == self._bay.height or (s, t) in asleep:
                    continue
                after = list(stacks)
                after[s - 1], after[t - 1] = source[:-1], (*target, source[-1])
                now_bad = (
                    bad
                    - (well_placed(source) < len(source))
                    + (well_placed(after[t - 1]) <= len(target))
                )
                if now_bad < left and self._sortable(tuple(sorted(after)), left - 1):
                    sleeping = frozenset(m for m in tried if s not in m and t not in m)
                    yield (s, t), (tuple(after), sleeping)
                    if self._commuting:
                        tried.add((s, t))

    def _search(self, stacks: Stacks, moves: int) -> bool:
        plan, finished = self._deepening.search(Bay(stacks, self._bay.height), moves, self._clock)
        if not finished:
            raise OutOfTime
        return plan is not None
