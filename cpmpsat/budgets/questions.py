"""Where to work next: for the latest priority within a budget, or for the whole curve."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from cpmpsat.budgets.frontier import Frontier
from cpmpsat.budgets.work import GLANCE, OPENING, Work
from cpmpsat.prover.ledger import Enough
from cpmpsat.runtime.clock import Clock

SHORTEN_SECONDS, SHORTEN_SECONDS_A_BAY = 1.0, 0.02
WRITING_SECONDS = 3e-4  # of the time limit, that are kept for checking and writing a certificate
SAT_PROOF_SECONDS = 0.5  # in which bounds that are proved already may get a SAT proof too

Progress = Callable[[int, int], None]


class Needed(NamedTuple):
    """A certificate that the answer rests on."""

    level: int
    deadline: int


class Question:
    budget: int | None = None  # in moves, or in milliseconds

    def __init__(self, frontiers: dict[str, Frontier], work: Work) -> None:
        self.frontiers, self._work = frontiers, work
        self._all = list(frontiers.values())
        self._priorities = sorted({p for frontier in self._all for p in frontier.priorities})

    def needed(self, frontier: Frontier) -> list[Needed]:
        raise NotImplementedError

    def pursue(self, clock: Clock, progress: Progress) -> None:
        """Works in rounds, which give each bay ever more time, until nothing is open."""
        self._work.tick = lambda: progress(*self._settled())
        limit = clock
        clock = limit.until(lambda: limit.left() < WRITING_SECONDS * self._certificates())
        for round_ in count():
            before = self._work.attempts
            done = self._round(round_, clock)
            stuck = round_ > OPENING and self._work.attempts == before
            if done or stuck or not clock.left():
                break
        self._polish(clock)
        self._prefer_sat(clock)

    def _settled(self) -> tuple[int, int]:
        """How many deadlines are settled, and how many there are."""
        raise NotImplementedError

    def _certificates(self) -> int:
        """About how many the answer would have now."""
        return 2 * len(self._all)

    def _round(self, round_: int, clock: Clock) -> bool:
        """Returns whether the question is answered."""
        raise NotImplementedError

    def _polish(self, clock: Clock) -> None:
        """Improves what the answer does not depend on."""

    def _prefer_sat(self, clock: Clock) -> None:
        pause = Clock(SAT_PROOF_SECONDS)
        for frontier in self._all:
            for level, _ in self.needed(frontier):
                if pause.left() and clock.left():
                    self._work.prefer_sat(frontier, level, clock)


class Budget(Question):
    """Bisects the yard's priorities."""

    budget: int

    def __init__(self, frontiers: dict[str, Frontier], work: Work, budget: int) -> None:
        super().__init__(frontiers, work)
        self.budget = budget
        self._survey()

    def _survey(self) -> None:
        """The priorities before `_sure` can be cleared, and those from `_beyond` on cannot."""

        def first_above(bound: Callable[[Frontier, int], int]) -> int:
            def total(priority: int) -> int:
                return sum(bound(x, x.level(priority)) for x in self._all)

            return bisect_right(self._priorities, self.budget, key=total)

        self._sure, self._beyond = first_above(Frontier.upper), first_above(Frontier.lower)

    def _settled(self) -> tuple[int, int]:
        return len(self._priorities) - (self._beyond - self._sure), len(self._priorities)

    def _round(self, round_: int, clock: Clock) -> bool:
        """Closes in from both sides on the priorities that this round cannot decide."""
        undecided: list[int] = []
        while clock.left():
            undecided = [i for i in undecided if self._sure <= i < self._beyond]
            below = range(self._sure, min(undecided, default=self._beyond))
            above = range(max(undecided, default=self._beyond) + 1, self._beyond)
            if not (choices := below or above):
                break
            undecided.append(choices[len(choices) // 2])
            try:
                self._decide(self._priorities[undecided[-1]], round_, clock)
            finally:
                self._survey()
        return self._sure == self._beyond

    def _decide(self, priority: int, round_: int, clock: Clock) -> None:
        """Works on the bays in turn, each only as far as the others leave it to matter."""
        levels = [(x, x.level(priority)) for x in self._all]
        lower = sum(x.lower(level) for x, level in levels)
        upper = sum(x.upper(level) for x, level in levels)
        opened = [(x, level) for x, level in levels if x.is_open(level)]
        opened.sort(key=lambda pair: pair[0].lower(pair[1]) - pair[0].upper(pair[1]))
        last = len(opened) == self._beyond - self._sure == 1
        for frontier, level in opened:
            if not (lower <= self.budget < upper and clock.left()):
                return
            lower, upper = lower - frontier.lower(level), upper - frontier.upper(level)
            enough = Enough(self.budget - upper, self.budget - lower + 1)
            self._work.advance(frontier, level, round_, clock, enough, last)
            lower, upper = lower + frontier.lower(level), upper + frontier.upper(level)

    def _polish(self, clock: Clock) -> None:
        """Shortens the plans that will be printed."""
        if not self._sure:
            return
        levels = [(x, x.level(self._priorities[self._sure - 1])) for x in self._all]
        for frontier, level in levels:
            if frontier.is_open(level) and clock.left():
                self._work.advance(frontier, level, GLANCE, clock, Enough(), last=False)
        opened = [(x, level) for x, level in levels if x.is_open(level)]
        spell = clock.within(SHORTEN_SECONDS + SHORTEN_SECONDS_A_BAY * len(opened))
        for done, (frontier, level) in enumerate(opened):
            if spell.left():
                self._work.shorten(
                    frontier, level, spell.within(spell.left() / (len(opened) - done))
                )
        self._survey()

    def needed(self, frontier: Frontier) -> list[Needed]:
        """The plan for the latest priority that is cleared, and the bound for the first beyond."""
        found = {}
        if self._beyond < len(self._priorities):
            deadline = self._priorities[self._beyond]
            level = frontier.sources[own := frontier.level(deadline)]
            found[level] = deadline if level == own else frontier.deadline(level)
        if self._sure:
            deadline = self._priorities[self._sure - 1]
            found[frontier.level(deadline)] = deadline
        return sorted(map(Needed._make, found.items())) or [Needed(0, frontier.deadline(0))]


class Curve(Question):
    """Closes every level of every bay, the earliest deadlines first."""

    def __init__(self, frontiers: dict[str, Frontier], work: Work) -> None:
        super().__init__(frontiers, work)
        levels = [(x, level) for x in self._all for level in range(1, len(x.priorities) + 1)]
        self._levels = sorted(levels, key=lambda pair: pair[0].deadline(pair[1]))
        # A full sort comes first, since the start of its plan is a plan for every level.
        self._open = [(x, len(x.priorities)) for x in self._all] + self._levels
        self._closed = 0

    def _settled(self) -> tuple[int, int]:
        return self._closed, len(self._levels)

    def _certificates(self) -> int:
        return min(self._work.attempts + len(self._all), len(self._levels))

    def _round(self, round_: int, clock: Clock) -> bool:
        for frontier, level in self._open:
            if frontier.is_open(level) and clock.left():
                self._work.advance(frontier, level, round_, clock, Enough(), len(self._open) == 1)
                self._closed += not frontier.is_open(level)
        self._open = [(x, level) for x, level in self._levels if x.is_open(level)]
        self._closed = len(self._levels) - len(self._open)
        return not self._open

    def needed(self, frontier: Frontier) -> list[Needed]:
        """The bound where each step of the curve begins, and the plan where it ends."""
        top = len(frontier.priorities)
        levels = {
            level
            for level in range(top + 1)
            if frontier.plans[level] is not None
            and (level == top or frontier.upper(level) < frontier.upper(level + 1))
        }
        rises = (x for x in range(1, top + 1) if frontier.lower(x) > frontier.lower(x - 1))
        levels |= {frontier.sources[level] for level in rises}
        return [Needed(level, frontier.deadline(level)) for level in sorted(levels)]
