"""Good plans: a greedy in several styles, under a beam search that widens with the time allowed."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout
from cpmpsat.search.weights import styles_for

NOISE = 0.12
LARGE = 200  # containers
REFITS = 200  # in a row that gain nothing, before a large bay gets beams
GRACE = 0.3  # seconds that the greedy gets in any case: its plans beat the constructed ones by far


def shorten(bay: Bay, plan: Plan, clock: Clock) -> Plan:
    """Merges moves of one container where it can wait instead. One sweep is made at least."""
    return tuple(_kernels.shorten(layout(bay), plan, clock.left(), clock.cancelled))


def first_plan(bay: Bay, clock: Clock) -> Plan | None:
    """A plan at once, even on a clock that has run out. None only if the bay has none."""
    native, plan = layout(bay), None
    grace = Clock(max(clock.left(), GRACE))
    for style in styles_for(bay.height, bay.containers):
        upper = _longest(bay) if plan is None else len(plan)
        found = _kernels.beam(native, style, 0, 0, upper, 0, grace.left(), clock.cancelled)
        plan = plan if found is None else tuple(found)
        if plan is not None and len(plan) == bay.badly_placed:
            break
    if plan is not None:
        return plan
    from cpmpsat.search.construct import construct

    plan = construct(bay)
    return plan and shorten(bay, plan, clock.within(0.2))


def _longest(bay: Bay) -> int:
    """Past this many moves the greedy is taken to be going in circles."""
    return bay.containers * (4 + bay.height // 8) + 20


@dataclass
class _Style:
    weights: Sequence[float]
    length: int  # of its greedy plan
    width: int = 1  # of its next beam


class Widening:
    """Beam searches, one after another. The style that has done best gets the widest.

    Each search disturbs the weights a little, so that no two make the same mistakes.
    """

    def __init__(self, bay: Bay, clock: Clock, seed: int, memory: int) -> None:
        self._bay, self._native = bay, layout(bay)
        self._random = random.Random(seed)
        self._max_width = max(1, memory // (16 * _longest(bay) + 4000))
        styles = styles_for(bay.height, bay.containers)
        self._styles = [_Style(weights, self._length(weights, clock)) for weights in styles]
        self._styles.sort(key=lambda style: style.length)
        self._refits = REFITS if bay.containers > LARGE else 0

    def step(self, lower: int, upper: int, clock: Clock) -> Plan | None:
        """The next search. It returns a plan if it finds one of fewer than `upper` moves."""
        if self._refits:
            return self._refit(upper, clock)
        place = min(range(len(self._styles)), key=lambda i: self._styles[i].width * 4**i)
        style = self._styles[place]
        width = min(style.width, self._max_width)
        style.width += (width + 1) // 2
        plan = self._beam(self._disturbed(style, NOISE), width, lower, upper, clock)
        if plan is not None:
            self._styles.insert(0, self._styles.pop(place))
        return plan

    def _refit(self, upper: int, clock: Clock) -> Plan | None:
        """On a large bay even a narrow beam is slow, and better weights gain far more."""
        self._refits -= 1
        style = self._styles[0] if self._refits % 4 else self._random.choice(self._styles)
        weights = self._disturbed(style, self._random.choice([2, 4, 8]) * NOISE)
        length = self._length(weights, clock)
        if length >= style.length:
            return None
        style.weights, style.length, self._refits = weights, length, REFITS
        self._styles.sort(key=lambda style: style.length)
        return self._beam(weights, 0, 0, upper, clock)

    def _disturbed(self, style: _Style, noise: float) -> list[float]:
        return [weight * self._random.lognormvariate(0, noise) for weight in style.weights]

    def _length(self, weights: Sequence[float], clock: Clock) -> int:
        limit = _longest(self._bay)
        length = _kernels.greedy_length(self._native, weights, limit, clock.left(), clock.cancelled)
        return length if clock.left() else 3 * limit

    def _beam(
        self, weights: Sequence[float], width: int, lower: int, upper: int, clock: Clock
    ) -> Plan | None:
        upper, seed = min(upper, _longest(self._bay)), self._random.getrandbits(32)
        plan = _kernels.beam(
            self._native, weights, width, lower, upper, seed, clock.left(), clock.cancelled
        )
        return None if plan is None else tuple(plan)
