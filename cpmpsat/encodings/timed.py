"""The encoding for crane time, which follows the bay move by move.

The other encodings leave the order of the moves and their tiers open, and a crane's time depends on
both. No proof rests on this one: it is only written out, for MaxSAT solvers.

Priorities are ranked from 1, and an empty slot has rank 0. For move m, stack s, tier h and rank r:

    made(m)          the plan has m moves or more
    source(m,s), target(m,s), take(m,s,h), put(m,s,h)     where the move starts and ends
    carried(m,r)     its container has rank r or more
    slot(m,s,h,r)    after the move, the slot has rank r or more
    slow(m,p,t)      part p of the move (empty travel, pick, loaded travel, drop) takes t ms or more
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cpmpsat.bay import Bay, ranks
from cpmpsat.crane import CraneTimes
from cpmpsat.encodings.formula import FALSE, FRESH, TRUE, Array, Formula

EMPTY, PICK, LOADED, DROP = range(1, 5)


def clause_estimate(bay: Bay, horizon: int) -> int:
    width, count = len(bay.stacks), len({p for stack in bay.stacks for p in stack})
    return (horizon + 1) * width * (bay.height * (7 * count + 8) + 5 * width)


class TimedEncoding(Formula):
    """Its models are the plans of at most `horizon` moves.

    `soft` has literals with their weights. Those that an optimal model makes false weigh as many
    milliseconds as its plan takes.
    """

    def __init__(self, bay: Bay, crane: CraneTimes, horizon: int) -> None:
        super().__init__()
        self.soft: list[tuple[int, int]] = []
        first = np.zeros((len(bay.stacks), bay.height), dtype=int)
        for s, stack in enumerate(ranks(bay)):
            first[s, : len(stack)] = np.add(stack, 1)
        slots = np.where(first[..., None] > np.arange(max(1, first.max())), TRUE, FALSE)
        width, height, count = slots.shape

        def fresh(name: str, *shape: int) -> Array:
            return self.family(name, np.full((horizon, *shape), FRESH))

        self.made, self.carried = fresh("made"), fresh("carried", count)
        self.source, self.target = fresh("source", width), fresh("target", width)
        self.take, self.put = fresh("take", width, height), fresh("put", width, height)
        self.slot = np.concatenate([slots[None], fresh("slot", width, height, count)])
        self._moves(bay.badly_placed)
        self._effects()
        self.add("sorted", [], -self.slot[-1, :, 1:], self.slot[-1, :, :-1])
        self._costs(crane)

    def _moves(self, least: int) -> None:
        """A move that is made has one source and one other target, each with a tier."""
        made = self.made
        self.add("needed", [], made[:least])
        self.add("in_turn", [], -made[1:], made[:-1])
        self.add("two_stacks", [], -self.source, -self.target)
        s, t = np.triu_indices(self.source.shape[1], 1)
        for stack, tier in (self.source, self.take), (self.target, self.put):
            self.add("one_stack", [], -stack[:, s], -stack[:, t])
            for whole, parts in (made, stack), (stack, tier):
                self.add("some_part", [], -whole, *np.moveaxis(parts, -1, 0))
                self.add("of_whole", [], -parts, whole[..., None])

    def _effects(self) -> None:
        before, after, full = self.slot[:-1], self.slot[1:], self.slot[:-1, :, :, 0]
        self.add("take_something", [], -self.take, full)
        self.add("take_top", [], -self.take[..., :-1], -full[..., 1:])
        self.add("put_in_room", [], -self.put, -full)
        self.add("put_on_something", [], -self.put[..., 1:], full[..., :-1])
        take, put, carried = self.take[..., None], self.put[..., None], self.carried[:, None, None]
        self.add("taken", [], -take, -after)
        for sign in 1, -1:
            self.add("lifted", [], -take, sign * before, -sign * carried)
            self.add("set_down", [], -put, sign * after, -sign * carried)
            self.add("untouched", [], take, put, sign * before, -sign * after)

    def _costs(self, crane: CraneTimes) -> None:
        for m, (source, target) in enumerate(zip(self.source, self.target, strict=True)):
            if m:
                self._charge(m, EMPTY, crane.empty, [self.target[m - 1, :, None], source])
            else:
                self._charge(m, EMPTY, crane.start, [source])
            self._charge(m, PICK, crane.pick, [self.take[m]])
            self._charge(m, LOADED, crane.loaded, [source[:, None], target])
            self._charge(m, DROP, crane.drop, [self.put[m]])

    def _charge(self, move: int, part: int, table: ArrayLike, when: Sequence[Array]) -> None:
        """Each distinct time of the table is a rung, which weighs what it adds to the one below."""
        times = np.unique(table)
        arguments = [(move + 1, part, time) for time in times.tolist()]
        rungs = np.array(self.named("slow", arguments))
        self.add("least_time", [], -self.made[move : move + 1], rungs[:1])
        self.add("lower_rung", [], -rungs[1:], rungs[:-1])
        self.add("takes_time", [], *(-x for x in when), rungs[np.searchsorted(times, table)])
        weights = np.diff(times, prepend=0).tolist()
        self.soft += [(-x, w) for x, w in zip(rungs.tolist(), weights, strict=True) if w]
