"""The exact encoding: the order encoding with a time slot for each re-move.

The rules are specified in encodings/re-moves.md. Tables have one more slot than there can be
re-moves; that last one stands for the end of the plan.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.encodings.formula import FALSE, FRESH, TRUE, Array
from cpmpsat.encodings.order import OrderEncoding, pairs
from cpmpsat.encodings.totalizer import exceeds, units
from cpmpsat.plan import Plan


class ExactEncoding(OrderEncoding):
    """Satisfiable exactly when a plan of at most badly_placed + slack moves exists; slack >= 1."""

    def __init__(
        self,
        bay: Bay,
        slack: int,
        *,
        box: Box | None = None,
        fill: Sequence[int] = (),
        coarse: bool = False,
    ) -> None:
        super().__init__(bay, slack, box=box, fill=fill, coarse=coarse)
        self.slots = np.arange(self.spare)
        self._declare_slots()
        self._movers()
        self._turns()
        self._stops()
        self._two_stacks()
        self._placement_order()
        self.add_cost([self.good_moves, *units(self.used[self.used != FALSE].tolist())])

    def _declare_slots(self) -> None:
        def slotted(name: str, fresh: Array, slots: int) -> Array:
            table = np.broadcast_to(np.where(fresh, FRESH, FALSE), (slots, *fresh.shape))
            return self.family(name, table)

        k, active, width = self.spare, self.active, len(self.stacks)
        self.used = self.family("used", [FRESH] * k + [FRESH if k < self.slack else FALSE])
        self.who = slotted("who", self.again != FALSE, k)
        self.source = slotted("source", np.ones(width), k)
        self.target = slotted("target", np.ones(width), k)
        self.left = slotted("left", self.loose, k + 1)
        self.turn = slotted("turn", active, k + 1)
        self.at = slotted("at", np.outer(active, np.ones(width)), k + 1)
        self.put_on_source = slotted("put_on_source", active, k)
        self.in_source = slotted("in_source", np.ones(len(active)), k)
        later = np.arange(k + 1)[:, None, None] > 0
        newer = self.family("newer", np.where(later & self.both, FRESH, FALSE))
        self.newer = np.where(self.both, newer, -newer.transpose(0, 2, 1))
        self.newer[0] = self.before.T
        self.ordered_pairs = np.nonzero(self.both | self.both.T)

    def _movers(self) -> None:
        c, j, used, who = self.movers, self.slots[:, None], self.used, self.who
        if self.spare == self.slack:
            self.add("some_slot", [c, self.slack - 1], -self.again[c], *who[:, c])
        else:
            self.add("slot_or_later", [c, self.spare], -self.again[c], *who[:, c], used[-1])
        self.add("some_mover", [self.slots], -used[:-1], *who[:, self.who[0] != FALSE].T)
        self.add("used_in_order", [self.slots], -used[1:], used[:-1])
        self.add("who_used", [j, c], -who[j, c], used[j])
        loose = np.flatnonzero(self.loose)
        self.add("who_again", [j, loose], -who[j, loose], self.again[loose])
        self.add("who_left", [j, c], -who[j, c], self.left[j, c])
        c, d = pairs(c)
        self.add("one_mover", [j, c, d], -who[j, c], -who[j, d])

    def _turns(self) -> None:
        c, j, left, moved = self.movers, self.slots[:, None], self.left, self.moved
        self.add("left_for_good", [j, c], -left[j, c], left[j + 1, c])
        every = np.arange(self.spare + 1)[:, None]
        loose = np.flatnonzero(self.loose)
        self.add("left_moved", [every, loose], -left[every, loose], moved[loose])
        self.add("left_at_end", [every, c], self.used[every], -moved[c], left[every, c])
        earlier = np.where(every > 0, left[every - 1, c], FALSE)
        self.add("takes_turn", [every, c], -left[every, c], earlier, self.turn[every, c])
        c, d = self.ordered_pairs
        self.add("left_in_order", [j, c, d], -left[j, c], left[j, d], self.before[c, d])
        covers = self.at[every, c, self.home[d]]
        self.add("uncovered", [every, c, d], -self.turn[every, d], -covers, self.before[d, c])

    def _stops(self) -> None:
        at, movers, end = self.at, self.movers, self.spare
        self.add("first_stop", [movers], -self.moved[movers], -at[0, movers, self.home[movers]])
        self.add("some_stop", [self.slots[:, None], movers], *np.moveaxis(at[:-1, movers], 2, 0))
        j, c, s = self.slots[:, None, None], movers[:, None], self.stacks
        self.add("waits", [j, c, s], self.who[j, c], -at[j, c, s], at[j + 1, c, s])
        self.add("waited", [j, c, s], self.who[j, c], at[j, c, s], -at[j + 1, c, s])
        self.add("last_stop", [end, c, s], self.used[end], -at[end, c, s], self.dest[c, s])
        self.add("last_stop_back", [end, c, s], self.used[end], at[end, c, s], -self.dest[c, s])
        s, t = pairs(s)
        self.add("one_stop", [j, c, s, t], -at[j, c, s], -at[j, c, t])

    def _two_stacks(self) -> None:
        at, source, target = self.at, self.source, self.target
        j, c, s = self.slots[:, None, None], self.movers[:, None], self.stacks
        who, now, then = self.who[j, c], at[j, c, s], at[j + 1, c, s]
        self.add("source_of", [j, c, s], -who, -now, source[j, s])
        self.add("from_source", [j, c, s], -who, now, -source[j, s])
        self.add("target_of", [j, c, s], -who, -then, target[j, s])
        self.add("to_target", [j, c, s], -who, then, -target[j, s])
        self.add("changes_stack", [j, s], -source[j, s], -target[j, s])
        put = self.put_on_source[j, c]
        self.add("lies_on_source", [j, c, s], -self.left[j, c], -now, -source[j, s], put)
        self.add("put_in_source", [j, c], -put, self.in_source[j, c])
        self.add("some_source", [self.slots], -self.used[:-1], *source.T)
        s, t = pairs(s)
        self.add("one_source", [j, s, t], -source[j, s], -source[j, t])
        j, c = self.slots[:, None], np.arange(len(self.home))
        self.add("still_in_source", [j, c], -source[j, self.home], self.left[j, c], self.in_source)
        # A temporary stay ends on top of its stack, so checking the height here covers it.
        for slot, inside in enumerate(self.in_source.tolist(), 1):
            if over := exceeds(self, units(inside), self.bay.height):
                self.add_one(f"source_height {slot} {{0}}", [-over])

    def _placement_order(self) -> None:
        j, who, left, newer = self.slots[:, None], self.who, self.left, self.newer
        c, d = self.ordered_pairs
        now, then = newer[j, c, d], newer[j + 1, c, d]
        self.add("on_top", [j, c, d], -who[j, c], -self.put_on_source[j, d], now)
        self.add("newer_kept", [j, c, d], who[j, d], -now, then)
        self.add("newer_than_left", [j, c, d], -who[j, c], -left[j, d], then)
        self.add("older_than_rest", [j, c, d], -who[j, c], left[j, d], -then)
        c, d = self.unequal
        end, apart = self.spare, -self.together[c, d]
        self.add("stacked", [end, c, d], self.used[end], apart, -self.moved[d], newer[end, c, d])

    def plan(self, model: Array) -> Plan | None:
        if self.coarse:
            return None
        first = self.movers[model[self.moved[self.movers]]]
        earlier = model[np.where(np.eye(len(first)), -TRUE, self.before[np.ix_(first, first)])]
        waiting = first[np.argsort(earlier.sum(axis=0))].tolist()
        stop = model[self.at].argmax(axis=2) + 1
        moves = []
        for j in range(self.spare + 1):
            while waiting and model[self.left[j, waiting[0]]]:
                c = waiting.pop(0)
                moves.append((int(self.home[c]) + 1, int(stop[0, c])))
            if model[self.used[j]]:
                c = model[self.who[j]].argmax()
                moves.append((int(stop[j, c]), int(stop[j + 1, c])))
        return tuple(moves)
