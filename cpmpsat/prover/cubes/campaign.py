"""The open cases of one length, and the order in which they are tried."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import filterfalse

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.plan import numbered
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.jobs import Attempted, AttemptJob, Unfinished

FIRST_CONFLICTS = 8000  # for each case; every further round has GROWTH times as many
GROWTH = 4
FAMILY_SECONDS = 7  # of the processor, after which no further case is begun
HUNTING_SECONDS = 4  # the same for a family of leaders, which may change
FAMILY = 64  # cases, at most
FEW_CASES = 8  # that are not worth sharing out
SMALL = 60  # containers, up to which an exact formula is cheap enough for a whole family
UNDECIDED = 12  # containers that move in some cases of a family and stay in others
SPLIT_ROUND = 2  # from which a case is halved, and its conflicts only doubled
CANDIDATES = 400  # among which a family is chosen
HEAD_START = 8  # a case waits for its next round until GROWTH * (place + this) others had theirs
LEADERS_START = 2  # the same for a leader of the race, by its place among those
# A campaign advances if it has at most so many cases left, and its latest attempts refuted so many
# for each that they left open.
WITHIN_REACH, LATEST, REFUTED_FOR_EACH = 1000, 3, 4


@dataclass(frozen=True, eq=False)
class Entry:
    case: Case
    place: int  # in the order of promise
    dug: tuple[int, int]  # as bits: the containers that are sure to move, and those that may
    exact: bool = False
    round: int = 0
    alone: bool = False  # since the formula of its family was too large

    def holds(self, other: Entry) -> bool:
        """As `Case.holds`, but quick where it does not."""
        apart = self.dug[0] & ~other.dug[0] or other.dug[1] & ~self.dug[1]
        return not apart and self.case.holds(other.case)

    @property
    def effort(self) -> int:
        return int(GROWTH ** min(self.round, SPLIT_ROUND) * 2 ** max(0, self.round - SPLIT_ROUND))


class Campaign:
    """It is `proving` if its cases are all that the length has, and their proofs are kept.

    One that starts without cases is only for plans. It never turns to the exact formula, since more
    models of the relaxed one give a plan sooner.
    """

    def __init__(
        self, bay: Bay, length: int, cases: Iterable[Case], proving: bool, exact: bool
    ) -> None:
        self.bay, self.length, self.proving = bay, length, proving
        self.pieces: list[str] = []
        self.done = 0
        # Cases that the relaxed formula has refuted, and satisfied.
        self._refuted, self._modelled = 0, 2 * exact
        self._small = bay.containers <= SMALL
        self._numbers = numbered(bay)
        self._waiting = [self._entry(case, place) for place, case in enumerate(cases)]
        self._exhaustive = bool(self._waiting)
        self._out: set[Entry] = set()
        self._leaders: dict[tuple[int, int], int] = {}  # their places, by `dug`
        self._added: set[Box] = set()
        self._latest: deque[tuple[int, int]] = deque(maxlen=LATEST)  # refuted, and left open

    @property
    def left(self) -> int:
        return len(self._waiting) + len(self._out)

    @property
    def needs_exact(self) -> bool:
        """The relaxed formula is satisfied too often to be worth trying."""
        return self._modelled >= 2 + self._refuted // 2

    @property
    def advancing(self) -> bool:
        """It is on its way to the end, where it has either the proof or the case with a plan."""
        refuted, resisted = (sum(counts[i] for counts in self._latest) for i in (0, 1))
        steady = refuted >= REFUTED_FOR_EACH * max(1, resisted)
        return self.proving and self.left <= WITHIN_REACH and steady

    def favour(self, leaders: Iterable[Box]) -> None:
        """These cubes go first, in this order and in families of their own, until others are
        favoured."""
        self._leaders = {self._dug(cube): place for place, cube in enumerate(leaders)}

    def add(self, cubes: Iterable[Box]) -> None:
        """Takes in those that it has not been given yet. They wait long unless favoured."""
        for cube in filterfalse(self._added.__contains__, cubes):
            self._added.add(cube)
            self._waiting.append(self._entry(Case(cube), CANDIDATES))

    def take(self, solvers: int) -> tuple[AttemptJob, list[Entry]] | None:
        """The next attempt: its job, and its entries, which go back through `give_back`."""
        if not self._waiting:
            return None
        first, *others = heapq.nsmallest(CANDIDATES, self._waiting, key=self._due)
        exact = first.exact or (self._exhaustive and self.needs_exact and self._small)
        others = [x for x in others if x.round == first.round and (x.exact == first.exact)]
        hopeful = first.round < SPLIT_ROUND and (first.round > 0 or not self.advancing)
        leading = first.dug in self._leaders and hopeful
        hunting = not exact and (leading or not self._exhaustive)
        if hunting and self._exhaustive:
            others = [x for x in others if x.dug in self._leaders]
        fair = max(FEW_CASES, -(-self.left // solvers))
        size = 2 if exact and not self._small else max(1, min(FAMILY // first.effort, fair))
        family = sorted(_family(first, others, 1 if first.alone else size), key=self._due)
        self._out.update(family)
        self._waiting = [entry for entry in self._waiting if entry not in self._out]
        job = AttemptJob(
            self.length,
            [entry.case for entry in family],
            exact=exact,
            proving=self.proving,
            conflicts=FIRST_CONFLICTS * first.effort,
            seconds=HUNTING_SECONDS if hunting else FAMILY_SECONDS,
            hunting=hunting,
        )
        return job, family

    def give_back(
        self, job: AttemptJob, family: list[Entry], outcome: Attempted | Unfinished
    ) -> None:
        """An entry of which the outcome says nothing waits again as it was."""
        if isinstance(outcome, Unfinished):
            outcome = Attempted()
        for place, entry in enumerate(family):
            if entry not in self._out:
                continue
            self._out.remove(entry)
            if outcome.too_large and len(family) == 1:
                self.proving = False  # it is given up, and with it the proof
            elif outcome.too_large:
                self._waiting.append(replace(entry, alone=True))
            elif place in outcome.modelled and not self._exhaustive:
                self._waiting += self._next_round(entry, exact=False)
            elif place in outcome.modelled:
                self._waiting.append(replace(entry, exact=True))
                self._modelled += 1
            elif place in outcome.tried:
                self._waiting += self._next_round(entry, job.exact)
            else:
                self._waiting.append(entry)
        before = self.left
        for excluded in outcome.excluded:
            holds = self._entry(excluded, 0).holds
            self._waiting = list(filterfalse(holds, self._waiting))
            self._out = set(filterfalse(holds, self._out))
        self.done += before - self.left
        self._latest.append((before - self.left, len(outcome.tried) + len(outcome.modelled)))
        self._refuted += 0 if job.exact else before - self.left
        if outcome.piece:
            self.pieces.append(outcome.piece)

    def _next_round(self, entry: Entry, exact: bool) -> list[Entry]:
        cases = entry.case.halves(self.bay) if entry.round + 1 >= SPLIT_ROUND else [entry.case]
        return [
            replace(self._entry(case, entry.place), exact=exact, round=entry.round + 1)
            for case in cases
        ]

    def _due(self, entry: Entry) -> int:
        leader = self._leaders.get(entry.dug)
        place = entry.place + HEAD_START if leader is None else leader + LEADERS_START
        return int(place * GROWTH ** min(entry.round, SPLIT_ROUND + 8))

    def _entry(self, case: Case, place: int) -> Entry:
        return Entry(case, place, self._dug(case.box))

    def _dug(self, box: Box) -> tuple[int, int]:
        def above(keeps: tuple[int, ...]) -> int:
            stacks = zip(self._numbers, keeps, self.bay.good, strict=True)
            return sum(1 << c for stack, keep, good in stacks for c in stack[keep:good])

        return above(box.ceilings), above(box.floors)


def _family(first: Entry, others: list[Entry], size: int) -> list[Entry]:
    """Cases that differ little from the first, so that the box around them stays small."""
    family, (sure, possible) = [first], first.dug
    limit = max(UNDECIDED, (sure ^ possible).bit_count() * 2)

    def undecided(entry: Entry) -> int:
        return ((sure & entry.dug[0]) ^ (possible | entry.dug[1])).bit_count()

    while others and len(family) < size and undecided(next_ := min(others, key=undecided)) <= limit:
        others.remove(next_)
        family.append(next_)
        sure, possible = sure & next_.dug[0], possible | next_.dug[1]
    return family
