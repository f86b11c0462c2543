"""What is known of one bay: the plans that were found, and the floors that the checker confirms."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from cpmpsat.checker.shift.floors import MAX_FILLS, MAX_TIME, Floors, FloorSearch, movable
from cpmpsat.checker.shift.ground import YardBay
from cpmpsat.crane import CraneTimes
from cpmpsat.shifts import _planner
from cpmpsat.shifts.clearing import Found, beginnings

# A step is about a nanosecond. No call may take long, since the clock is read between calls.
MOST_STEPS = 4 * 10**8
MOST_BYTES = 100 << 20  # half of what the checker allows
FIRST_ALLOWANCE = 10**6  # steps; most bays never need more
OVERDRAFT = 4  # allowances that a search may take, since it is all lost if it is cut short
SMALL_SEARCH = 10**5  # steps; below this, the call costs more than the search
STEPS_OF_CALL = 50_000
STEPS_OF_PRICES = 1500  # for each list, and each slot of the bay
MOST_FAILURES = 2  # searches that get all the steps there are, and still do not end

MOST_BREADTH = 5000
WIDENING = 3
BEAM_PRICES = (1.2, 2.5)  # multiples of the crane's; the higher finds plans that dig deep

# Multiples of the crane's price of a rehandle. The high ones show what cannot be saved at all.
PRICE_LADDER = (0.5, 0.7, 0.85, 1.0, 1.2, 1.5, 2.2, 4.0, 30.0)
SAMPLED_SEARCH = 10**6  # steps; from here on, more lists of prices pay for themselves
SAMPLES = 4  # further lists for each middle price, each time that a search has grown eightfold
# Floors for more rehandles cost far more to confirm, so they rise a little less than the price.
# On bays of ten rows that halves the gap.
SLOPE_ABOVE = 0.92


class BayPlan(NamedTuple):
    """`later` counts the rehandles for later days that it adds, and `takes` has the empty rows
    that it puts a container in. A move names two rows."""

    saved: int
    later: int
    milliseconds: int
    moves: tuple[tuple[int, int], ...]
    takes: frozenset[int]


@dataclass
class Terms:
    """What a crane's bays share. `price` is the time that it pays for its last rehandle saved.

    `steps` counts the work so far, so that the results do not depend on the machine's speed.
    No bay gets a call of more than about `allowance` steps while a cheaper one may still help.
    """

    due: int
    milliseconds: int
    revisit: int | None
    price: int
    steps: int = 0
    allowance: int = FIRST_ALLOWANCE


class BayWork:
    """A bay's plans. It has a variant for each set of contested rows that it may have to leave."""

    def __init__(self, bay: YardBay, times: CraneTimes, terms: Terms) -> None:
        self.bay, self.times, self.terms = bay, times, terms
        self.rehandles = movable(bay, terms.due)
        self.empty_rows = frozenset(bay.open_rows).difference(bay.stacks)
        self.plans: dict[tuple[int, int, frozenset[int]], BayPlan] = {}
        self.revision, self.looked = 0, False
        self.variants: dict[frozenset[int], Variant] = {}
        self.whole = self.variants[frozenset()] = Variant(self, frozenset())

    def reachable(self, without: frozenset[int] = frozenset()) -> int:
        """The most that a plan of any length was found to save."""
        return max((x.saved for x in self.plans.values() if not x.takes & without), default=0)

    def add(self, plans: Iterable[BayPlan]) -> None:
        for plan in plans:
            key = plan.saved, plan.later, plan.takes
            if key not in self.plans or plan.milliseconds < self.plans[key].milliseconds:
                self.plans[key] = plan
                self.revision += 1

    def best_plans(self, without: frozenset[int], ties: bool) -> list[BayPlan]:
        """From best to worst, each quicker than the last. With `ties`, later days count too."""
        plans = [x for x in self.plans.values() if not x.takes & without and (ties or x.saved)]
        plans.sort(key=lambda x: (-x.saved, x.later * ties, x.milliseconds, len(x.takes)))
        kept: list[BayPlan] = []
        for plan in plans:
            if not kept or plan.milliseconds < kept[-1].milliseconds:
                kept.append(plan)
        return kept


class Variant:
    """A bay that leaves the empty rows `without` alone."""

    def __init__(self, work: BayWork, without: frozenset[int]) -> None:
        self.work, self.without, self.terms = work, without, work.terms
        bay, times = work.bay, work.times
        self._rows = [row for row in bay.open_rows if row not in without]
        stacks = [[x.priority for x in bay.stacks.get(row, ())] for row in self._rows]
        rank = {p: i for i, p in enumerate(sorted({p for stack in stacks for p in stack}))}
        places = [row - 1 for row in self._rows]
        self._stacks = [[rank[p] for p in stack] for stack in stacks]
        self._later = sum(p <= self.terms.due for p in rank)
        start = [times.start[s] for s in places]
        empty, loaded = (
            [[table[s][t] for t in places] for s in places] for table in (times.empty, times.loaded)
        )
        self._tables = start, empty, loaded, times.pick, times.drop
        self._native = _planner.Rows(self._stacks, self._later, *self._tables)
        self._search: FloorSearch | None = None
        self.floors: list[int] = []
        self._ceilings = [self.terms.milliseconds + 1] * (work.rehandles + 1)
        self._prices: list[tuple[int, ...]] = []
        self._stride = self._breadth = self._failures = self._samplings = 0
        self._beam_steps = self._search_steps = self._next_steps = 0

    def leaving(self, row: int) -> Variant:
        """The variant that leaves this row alone as well. It starts from these floors."""
        without = self.without | {row}
        if without not in self.work.variants:
            self.work.variants[without] = other = Variant(self.work, without)
            if self.floors:
                other._prices = list(self._prices)
                other.start_floors()
                other.floors = list(map(max, other.floors, self.floors))
        return self.work.variants[without]

    def first_look(self, breadth: int) -> None:
        """With no limit on the time, which tells a bay that lacks room from one that lacks time."""
        self._add(self._beam(breadth, BEAM_PRICES[1], 0.0, MAX_TIME))
        self.work.looked = True
        if self.work.reachable() < self.work.rehandles:
            self._add(beginnings(self._stacks, self._later, CraneTimes(*self._tables)))

    def look(self, breadth: int, price: float = BEAM_PRICES[0], later_price: float = 0.0) -> None:
        """Searches for plans. The prices are multiples of the crane's."""
        # Plans that are too long for this shift show what a longer one would save.
        longest = self.terms.milliseconds * (1 if later_price else 2)
        self._add(self._beam(breadth, price, later_price, longest))

    def _beam(self, breadth: int, price: float, later_price: float, longest: int) -> list[Found]:
        prices = round(price * self.terms.price), round(later_price * self.terms.price)
        found, steps, widest = _planner.beam(self._native, *prices, breadth, longest, MOST_STEPS)
        self.terms.steps += steps + STEPS_OF_CALL
        if not later_price:
            self._breadth = MOST_BREADTH if widest else max(breadth, self._breadth)
            self._beam_steps = steps
        return found

    def _add(self, found: Iterable[Found]) -> None:
        rows, empty = self._rows, self.work.empty_rows
        self.work.add(
            BayPlan(
                saved,
                later,
                milliseconds,
                tuple([(rows[s], rows[t]) for s, t in moves]),
                empty and empty.intersection([rows[t] for _, t in moves]),
            )
            for saved, later, milliseconds, moves in found
        )

    def start_floors(self) -> None:
        bay, times, terms = self.work.bay, self.work.times, self.terms
        self._search = FloorSearch(bay, self.without, times, terms.due, terms.revisit)
        self._stride = terms.price // 4 + 1
        self._add_prices(self._search, PRICE_LADDER, 0)
        self.floors = [min(x, terms.milliseconds + 1) for x in self._search.at_once(self._prices)]

    def claim(self) -> Floors:
        bay = self.work.bay
        return Floors(bay.block, bay.number, self.without, tuple(self.floors), tuple(self._prices))

    def narrow(self, saved: int) -> bool:
        """Works on the gap between the floor and the best plan for this number, if it can."""
        planned, allowance = self._planned(), self.terms.allowance
        self._ceilings = list(map(min, self._ceilings, planned))
        if self.floors[saved] >= planned[saved]:
            return False
        # The beam keeps pace with the search, and runs ahead where that has met a quicker plan.
        missed = self._ceilings[saved] < planned[saved]
        for_beam = allowance if missed else min(allowance, self._next_steps)
        can_rise = self.floors[saved] < self._ceilings[saved] and self._failures < MOST_FAILURES
        if self._breadth < MOST_BREADTH and WIDENING * self._beam_steps < for_beam:
            self.look(WIDENING * self._breadth + 1, BEAM_PRICES[self._breadth % 2])
        elif can_rise and self._next_steps <= allowance:
            self._raise(saved)
        else:
            return False
        return True

    def _planned(self) -> list[int]:
        """The time of the quickest plan that saves each number or more."""
        times = [0] + [self.terms.milliseconds + 1] * self.work.rehandles
        for plan in self.work.best_plans(self.without, ties=False):
            times[plan.saved] = plan.milliseconds
        return list(accumulate(reversed(times), min))[::-1]

    def _raise(self, saved: int) -> None:
        """Tries one floor a stride higher, and the others on a line through it."""
        search, terms = self._search, self.terms
        assert search is not None
        if self._next_steps > SAMPLED_SEARCH * 8**self._samplings:
            self._samplings += 1
            self._add_prices(search, PRICE_LADDER[2:-2], SAMPLES)
        point = min(self._ceilings[saved], self.floors[saved] + self._stride)
        line = [
            point + round(terms.price * (k - saved) * (SLOPE_ABOVE if k > saved else 1))
            for k in range(len(self.floors))
        ]
        goal = list(map(max, self.floors, map(min, self._ceilings, line)))
        limit = min(OVERDRAFT * terms.allowance, MOST_STEPS)
        found, steps = search.confirm(goal, self._prices, limit, MOST_BYTES)
        terms.steps += steps + STEPS_OF_CALL
        self._next_steps = min(steps, MOST_STEPS)
        if found is None:
            self._failures += limit == MOST_STEPS or steps < limit
            self._stride = self._stride // 2 + 1
            return
        for k, time in enumerate(found):
            if time < goal[k]:
                self._ceilings[k] = time
        if steps < max(SMALL_SEARCH, 2 * self._search_steps):
            self._stride = min(2 * self._stride, terms.milliseconds + 1)
        elif steps > 6 * max(SMALL_SEARCH, self._search_steps):
            self._stride = self._stride * 2 // 3 + 1
        self.floors, self._search_steps = found, steps

    def _add_prices(self, search: FloorSearch, ladder: Iterable[float], samples: int) -> None:
        height = len(self.work.times.pick)
        rehandles = [round(self.terms.price * factor) for factor in ladder]
        lists = _planner.prices(self._native, rehandles, samples, len(self._prices))
        self.terms.steps += STEPS_OF_PRICES * len(lists) * len(self._rows) * height
        room = MAX_FILLS // 4 // (search.ranks * (height + 1))
        self._prices = list(dict.fromkeys([*self._prices, *map(tuple, lists)]))[:room]
