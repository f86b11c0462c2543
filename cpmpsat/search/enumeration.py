"""Every optimal plan, exactly once.

The walk tries every move. It asks the exact search only whether the bay after a move can still be
sorted in time, so no dominance rule ever drops a plan.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from cpmpsat.bay import Bay, well_placed
from cpmpsat.plan import Move, Plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.deepening import Deepening

Stacks = tuple[tuple[int, ...], ...]
# A bay, and the moves that are asleep in it: those that an equivalent plan makes earlier.
Node = tuple[Stacks, frozenset[Move]]


class OutOfTime(Exception):
    """The clock ended before the enumeration did. `count` sets how far it had come."""

    counted = 0


class Enumeration:
    """All the plans that are as long as `optimal`, which must be an optimal plan.

    With `commuting`, plans that differ only in the order of moves that share no stack count as
    one.
    """

    def __init__(self, bay: Bay, optimal: Plan, commuting: bool, clock: Clock, memory: int) -> None:
        self._bay, self._optimum, self._commuting, self._clock = bay, len(optimal), commuting, clock
        self._deepening = Deepening(min(memory // 4, 64 << 20))
        self._capacity = memory // 8 // (600 + 30 * len(bay.stacks) + 16 * bay.height)
        self._sortable = lru_cache(self._capacity)(self._search)
        self._distance: dict[Stacks, int] = {}  # of bays on the plans found so far
        self._remember(bay.stacks, optimal)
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
        """Those known to lead to a plan come first, so that plans stream before any hard search."""
        stacks, asleep = node
        tried, postponed = set(asleep), []

        def child(move: Move, after: Stacks) -> tuple[Move, Node]:
            sleeping = frozenset(m for m in tried if move[0] not in m and move[1] not in m)
            if self._commuting:
                tried.add(move)
            return move, (after, sleeping)

        for move in self._moves(stacks, left):
            if move in asleep:
                continue
            after = _after(stacks, move)
            if self._distance.get(tuple(sorted(after))) == left - 1:
                yield child(move, after)
            else:
                postponed.append(move)
        for move in postponed:
            after = _after(stacks, move)
            if self._sortable(tuple(sorted(after)), left - 1):
                yield child(move, after)

    def _moves(self, stacks: Stacks, left: int) -> Iterator[Move]:
        """The legal moves that leave no more badly placed containers than moves."""
        clean = [well_placed(stack) == len(stack) for stack in stacks]
        spare = left - sum(len(stack) - well_placed(stack) for stack in stacks)
        for s, source in enumerate(stacks):
            if not self._clock.left():
                raise OutOfTime
            for t, target in enumerate(stacks if source else ()):
                well = clean[t] and (not target or source[-1] <= target[-1])
                if s != t and len(target) < self._bay.height and clean[s] + (not well) <= spare:
                    yield s + 1, t + 1

    def _search(self, stacks: Stacks, moves: int) -> bool:
        plan, finished = self._deepening.search(Bay(stacks, self._bay.height), moves, self._clock)
        if not finished or not self._clock.left():
            raise OutOfTime
        if plan is not None and len(self._distance) < self._capacity:
            self._remember(stacks, plan)
        return plan is not None

    def _remember(self, stacks: Stacks, plan: Plan) -> None:
        for done, move in enumerate(plan, 1):
            stacks = _after(stacks, move)
            self._distance[tuple(sorted(stacks))] = len(plan) - done


def _after(stacks: Stacks, move: Move) -> Stacks:
    s, t = move[0] - 1, move[1] - 1
    after = list(stacks)
    after[s], after[t] = stacks[s][:-1], (*stacks[t], stacks[s][-1])
    return tuple(after)
