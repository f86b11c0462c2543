"""Good plans: a greedy in several styles, under a beam search that widens with the time allowed."""

from __future__ import annotations

import random

from cpmpsat.bay import Bay
from cpmpsat.clock import Clock
from cpmpsat.plan import Plan
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout
from cpmpsat.search.weights import STYLES

NOISE = 0.12
GRACE = 0.3  # seconds that the greedy gets in any case: its plans beat the constructed ones by far


def shorten(bay: Bay, plan: Plan, clock: Clock) -> Plan:
    """Merges moves of one container where it can wait instead. One sweep is made at least."""
    return tuple(_kernels.shorten(layout(bay), plan, clock.left(), clock.cancelled))


def first_plan(bay: Bay, clock: Clock) -> Plan | None:
    """A plan at once, even on a clock that has run out. None only if the bay has none."""
    native, plan = layout(bay), None
    grace = Clock(max(clock.left(), GRACE))
    for style in STYLES:
        upper = _longest(bay) if plan is None else len(plan)
        found = _kernels.beam(native, style, 0, 0, upper, 0, grace.left(), clock.cancelled)
        plan = plan if found is None else tuple(found)
        if plan is not None and (len(plan) == bay.badly_placed or not clock.left()):
            break
    if plan is not None:
        return plan
    from cpmpsat.search.construct import construct

    plan = construct(bay)
    return plan and shorten(bay, plan, clock.within(0.2))


def _longest(bay: Bay) -> int:
    """Past this many moves the greedy is taken to be going in circles."""
    return bay.containers * (4 + bay.height // 8) + 20


class Widening:
    """Beam searches, one after another. The style that has done best gets the widest.

    Each search disturbs the weights a little, so that no two make the same mistakes.
    """

    def __init__(self, bay: Bay, clock: Clock, seed: int, memory: int) -> None:
        self._bay, self._native = bay, layout(bay)
        self._random = random.Random(seed)
        self._max_width = max(1, memory // (16 * _longest(bay) + 4000))
        self._widths = [1] * len(STYLES)
        lengths = [
            _kernels.greedy_length(
                self._native, style, _longest(bay), clock.left(), clock.cancelled
            )
            for style in STYLES
        ]
        self._order = sorted(range(len(STYLES)), key=lengths.__getitem__)

    def step(self, lower: int, upper: int, clock: Clock) -> Plan | None:
        """The next search. It returns a plan if it finds one of fewer than `upper` moves."""
        place = min(range(len(STYLES)), key=lambda i: self._widths[self._order[i]] * 4**i)
        style = self._order[place]
        width = min(self._widths[style], self._max_width)
        self._widths[style] += (width + 1) // 2
        found = _kernels.beam(
            self._native,
            [weight * self._random.lognormvariate(0, NOISE) for weight in STYLES[style]],
            width,
            lower,
            min(upper, _longest(self._bay)),
            self._random.getrandbits(32),
            clock.left(),
            clock.cancelled,
        )
        if found is None:
            return None
        self._order.insert(0, self._order.pop(place))
        return tuple(found)
