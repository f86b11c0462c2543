"""Bays that contest empty ground are planned together, in cases: in each, one of two leaves it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cpmpsat.checker.shift.bound import Split
from cpmpsat.shifts.bays import BayPlan, BayWork, Variant

MOST_CASES = 32  # each slows every choice; beyond them, the plan alone gives way
MOST_BAYS = 40  # of a stretch that is split; it keeps a split's span within the checker's limit
REACH = 2  # bays that overlap are at most this far apart in number


class Clash(NamedTuple):
    """Two bays, by their places in the stretch, want the same row. The first gains less by it."""

    row: int
    bays: tuple[int, int]


@dataclass(eq=False)
class Case:
    """Each bay's variant for the bound, and for the plan, which may leave more rows alone."""

    bounded: list[Variant]
    planned: list[Variant]
    parted: tuple[Clash, Case, Case] | None = None


class Stretch:
    """Bays that follow each other in a block. Most stretches have one bay, and so one case."""

    def __init__(self, works: Sequence[BayWork]) -> None:
        self.works = works
        self._root = Case([work.whole for work in works], [work.whole for work in works])
        self.cases = [self._root]

    def clash(self, plans: dict[int, BayPlan]) -> Clash | None:
        taking = sorted((i for i in plans if plans[i].takes), key=lambda i: plans[i].saved)
        for place, i in enumerate(taking):
            for j in taking[place + 1 :]:
                rows = plans[i].takes & plans[j].takes
                if rows and self.works[i].bay.overlaps(self.works[j].bay):
                    return Clash(min(rows), (i, j))
        return None

    def resolve(self, case: Case, clash: Clash) -> list[Variant]:
        """Rules the clash out of the case, and returns the variants that this brings in."""

        def leaving(variants: list[Variant], i: int) -> list[Variant]:
            return [*variants[:i], variants[i].leaving(clash.row), *variants[i + 1 :]]

        if len(self.cases) >= MOST_CASES or len(self.works) > MOST_BAYS:
            case.planned = leaving(case.planned, clash.bays[0])
            return [case.planned[clash.bays[0]]]
        one, other = (Case(leaving(case.bounded, i), leaving(case.planned, i)) for i in clash.bays)
        case.parted = clash, one, other
        self.cases.remove(case)
        self.cases += one, other
        return [one.planned[clash.bays[0]], other.planned[clash.bays[1]]]

    def split(self, case: Case | None = None) -> Split | None:
        if (parted := (case or self._root).parted) is None:
            return None
        (row, (i, j)), one, other = parted
        bays = self.works[i].bay.number, self.works[j].bay.number
        return Split(row, bays, (self.split(one), self.split(other)))


def contested(one: BayWork, other: BayWork) -> bool:
    return bool(one.empty_rows & other.empty_rows) and one.bay.overlaps(other.bay)


def stretches_of(works: Sequence[BayWork]) -> list[Stretch]:
    """The bays, which are in order, cut wherever no contest crosses."""
    starts: list[int] = []
    for i, work in enumerate(works):
        first = min(
            (j for j in range(max(0, i - REACH), i) if contested(works[j], work)), default=i
        )
        while starts and starts[-1] > first:
            starts.pop()
        if first == i:
            starts.append(i)
    return [Stretch(works[a:b]) for a, b in zip(starts, [*starts[1:], len(works)], strict=False)]
