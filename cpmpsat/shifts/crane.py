"""One crane's list and its bound. No two cranes share a block, so each is planned on its own.

The same choice along the blocks is made twice: among the bays' plans for the list, and among their
floors for the bound. The bays that the bound chooses are worked on, until the two agree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from cpmpsat.checker.shift.bound import Round, Split
from cpmpsat.checker.shift.floors import Floors
from cpmpsat.checker.shift.ground import Place, YardBay
from cpmpsat.shifts import _planner
from cpmpsat.shifts.bays import MOST_STEPS, BayPlan, BayWork, Terms, Variant
from cpmpsat.shifts.stretches import Case, Stretch, stretches_of
from cpmpsat.terminal import Terminal

FIRST_BREADTH, BREADTH, TIE_BREADTH = (
    10,
    50,
    40,
)  # ten times as wide gains 1% in deep plans, and else nothing
FIRST_PRICE = 2  # least moves; it digs a little further than most shifts turn out to
MOST_PRICE = 4  # least moves; with time to spare, a steeper line confirms nothing more
LATER_PRICES = (0.1, 0.5)  # of a rehandle for later days, as parts of the price of one that is due
SPARE_LATER_PRICE = 0.9
CLOSE_ENOUGH = 0.04  # of what is saved; a wider gap gets more steps
MORE_STEPS = 4  # times as many
STEPS_OF_OFFERS = 1500
WEIGHT = 10**7  # of a rehandle that is due, against those for later days


class Visit(NamedTuple):
    work: BayWork
    plan: BayPlan


class Pick(NamedTuple):
    """An offer that was chosen, by its place among those of a bay in a stretch."""

    stretch: Stretch
    case: Case
    bay: int
    offer: int


Staircase = list[tuple[int, int]]  # milliseconds, and the most that they save


class CraneWork:
    """`visits` is the best list so far, in order. `most_saved` is the bound, before its check."""

    def __init__(
        self,
        terminal: Terminal,
        bays: Mapping[Place, YardBay],
        crane: str,
        due: int,
        milliseconds: int,
    ) -> None:
        tour = Round.of(terminal, bays, crane)
        self._gantry, self._blocks = terminal.gantry, {x: i for i, x in enumerate(terminal.blocks)}
        tables = [terminal.blocks[name].times for name in terminal.cranes[crane]]
        self._move = max(1, min((min(x.pick) + min(x.drop) for x in tables), default=1))
        self.terms = Terms(due, milliseconds, tour.revisit, FIRST_PRICE * self._move)
        self._works = [
            BayWork(bay, terminal.blocks[bay.block].times, self.terms)
            for bay in tour.bays
            if len(bay.open_rows) > 1
        ]
        self.active = [work for work in self._works if work.rehandles]
        self._stretches = stretches_of(self._works)
        self._plans: dict[tuple[Variant, bool], tuple[int, list[BayPlan], _planner.Offers]] = {}
        self._floors: dict[Variant, tuple[list[int], _planner.Offers]] = {}
        self.visits: list[Visit] = []
        self.most_saved = sum(work.rehandles for work in self.active)

    @property
    def saved(self) -> int:
        return sum(visit.plan.saved for visit in self.visits)

    def pursue(self, steps: int) -> Iterator[None]:
        """Does all the work in about so many steps, and yields wherever it may be broken off."""
        for work in self.active:
            work.whole.first_look(FIRST_BREADTH)
            yield
        yield from self._settle()
        self._set_price()
        for work in self.active:
            for variant in work.variants.values():
                variant.start_floors()
                yield
        for work in self.active:
            work.whole.look(BREADTH)
            yield
        yield from self._settle()
        yield from self._narrow(self.terms.steps + steps, steps * (MORE_STEPS - 1))
        if self.saved:
            yield from self._break_ties()

    def finish(self) -> None:
        """Makes the most of the plans that are known, after the work was broken off."""
        self._choose_plans(ties=False)

    def floors(self) -> list[Floors]:
        variants = (x for part in self._stretches for case in part.cases for x in case.bounded)
        return [variant.claim() for variant in dict.fromkeys(variants) if variant.floors]

    def splits(self) -> Iterator[tuple[str, Split]]:
        for stretch in self._stretches:
            if split := stretch.split():
                yield stretch.works[0].bay.block, split

    def reachable(self) -> Iterator[tuple[Place, int]]:
        """What each bay could save in a longer shift, on the ground that the others leave it."""
        taken = {visit.work: visit.plan.takes for visit in self.visits}
        for stretch in self._stretches:
            for work in (work for work in stretch.works if work.looked):
                rivals = (x for x in stretch.works if x in taken and x.bay.overlaps(work.bay))
                without = frozenset(row for rival in rivals for row in taken[rival])
                yield (work.bay.block, work.bay.number), work.reachable(without)

    def curve(self) -> Staircase:
        """For up to twice the shift. Contested ground stays with the bay that takes it now."""
        taken = {visit.work: visit.plan.takes for visit in self.visits}
        stretches = []
        for stretch in self._stretches:
            for work in stretch.works:
                shared = work.empty_rows if len(stretch.works) > 1 else frozenset[int]()
                plans = work.best_plans(shared - taken.get(work, frozenset()), ties=False)
                stretches.append([[self._offers_of(work, plans, ties=False)]])
        return _planner.choose(stretches, *self._gantry, 2 * self.terms.milliseconds)[0]

    def _set_price(self) -> None:
        """The price is the slope of the curve, over the last quarter of the shift and beyond."""
        limit, curve = self.terms.milliseconds, self.curve()
        gain = sum(limit * 0.75 < time <= limit * 1.25 for time, _ in curve)
        price = limit // 2 // gain if gain else MOST_PRICE * self._move
        self.terms.price = min(max(price, self._move), MOST_PRICE * self._move)

    def _narrow(self, steps: int, more_steps: int) -> Iterator[None]:
        while True:
            curve, picks = self._choose(lambda case: list(map(self._floor_offers, case.bounded)))
            self.most_saved = curve[-1][1] if curve else 0
            gap = self.most_saved - self.saved
            limit = steps + more_steps * (gap > CLOSE_ENOUGH * self.saved)
            revisions, worked = sum(work.revision for work in self.active), False
            for _, case, bay, offer in picks:
                if gap > 0 and self.terms.steps < limit:
                    worked |= case.bounded[bay].narrow(offer + 1)
                    yield
            if revisions != sum(work.revision for work in self.active):
                yield from self._settle()
            if not worked:
                if gap <= 0 or self.terms.steps >= limit or self.terms.allowance >= MOST_STEPS:
                    return
                self.terms.allowance *= 2

    def _break_ties(self) -> Iterator[None]:
        """Of the lists that save as many, finds one that leaves few rehandles for later days."""
        spare = self.terms.milliseconds - self._time(self.visits) > self._gantry.stop + self._move
        prices = (*LATER_PRICES, SPARE_LATER_PRICE) if spare else LATER_PRICES
        for work in self._works if spare else self.active:
            for variant in list(work.variants.values()):
                for price in prices:
                    variant.look(TIE_BREADTH, later_price=price)
                    yield
        yield from self._settle(prices)

    def _settle(self, later_prices: Sequence[float] = ()) -> Iterator[None]:
        """Chooses the list, and parts cases until no two of its bays want the same ground."""
        while variants := self._choose_plans(ties=bool(later_prices)):
            for variant in variants:
                for price in (0.0, *later_prices):
                    variant.look(BREADTH, later_price=price)
                    yield

    def _choose_plans(self, ties: bool) -> list[Variant]:
        """Keeps the choice, less the bays that clash, if it is the best. Returns new variants."""
        _, picks = self._choose(lambda case: [self._plan_offers(x, ties)[1] for x in case.planned])
        chosen: dict[tuple[Stretch, Case], dict[int, BayPlan]] = {}
        for stretch, case, bay, offer in picks:
            plans = self._plan_offers(case.planned[bay], ties)[0]
            chosen.setdefault((stretch, case), {})[bay] = plans[offer]
        visits, variants = [], []
        for (stretch, case), own in chosen.items():
            if clash := stretch.clash(own):
                variants += stretch.resolve(case, clash)
            while clash := stretch.clash(own):
                del own[clash.bays[0]]
            visits += [Visit(stretch.works[bay], plan) for bay, plan in own.items()]
        self.visits = min(self.visits, visits, key=self._rank)
        return variants

    def _rank(self, visits: list[Visit]) -> tuple[int, int, int]:
        plans = [visit.plan for visit in visits]
        return -sum(x.saved for x in plans), sum(x.later for x in plans), self._time(visits)

    def _time(self, visits: list[Visit]) -> int:
        stop, per_bay, change_block = self._gantry
        bays = [visit.work.bay for visit in visits]
        return sum(stop + visit.plan.milliseconds for visit in visits) + sum(
            per_bay * (b.number - a.number) if a.block == b.block else change_block
            for a, b in pairwise(bays)
        )

    def _choose(
        self, offers: Callable[[Case], list[_planner.Offers]]
    ) -> tuple[Staircase, list[Pick]]:
        stretches = [[offers(case) for case in stretch.cases] for stretch in self._stretches]
        curve, picks, steps = _planner.choose(stretches, *self._gantry, self.terms.milliseconds)
        self.terms.steps += steps + STEPS_OF_OFFERS * sum(len(x) * len(x[0]) for x in stretches)
        parts = self._stretches
        return curve, [Pick(parts[i], parts[i].cases[j], bay, k) for i, j, bay, k in picks]

    def _plan_offers(self, variant: Variant, ties: bool) -> tuple[list[BayPlan], _planner.Offers]:
        work, known = variant.work, self._plans.get((variant, ties))
        if known is None or known[0] != work.revision:
            plans = work.best_plans(variant.without, ties)
            known = work.revision, plans, self._offers_of(work, plans, ties)
            self._plans[variant, ties] = known
        return known[1:]

    def _offers_of(self, work: BayWork, plans: list[BayPlan], ties: bool) -> _planner.Offers:
        values = [x.saved * WEIGHT - x.later if ties else x.saved for x in plans]
        times = [plan.milliseconds for plan in plans]
        return _planner.Offers(self._blocks[work.bay.block], work.bay.number, values, times)

    def _floor_offers(self, variant: Variant) -> _planner.Offers:
        known, bay, floors = self._floors.get(variant), variant.work.bay, variant.floors
        if known is None or known[0] is not floors:
            block, counts = self._blocks[bay.block], range(1, len(floors))
            known = floors, _planner.Offers(block, bay.number, counts, floors[1:])
            self._floors[variant] = known
        return known[1]
