"""Work on one bay at one level, from a glance that takes a millisecond to the whole portfolio."""

from __future__ import annotations

import math
from collections.abc import Callable

from cpmpsat.bay import Bay
from cpmpsat.budgets.frontier import Bound, Frontier
from cpmpsat.checker import check_bound
from cpmpsat.checker.budget import ENDLESS
from cpmpsat.checker.claim import MAX_BOUND, Claim
from cpmpsat.checker.kinds import KINDS
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.prover.ledger import Enough, Ledger, certify
from cpmpsat.prover.opening import OPENING_SECONDS, open_quickly, prefer_sat_proof
from cpmpsat.prover.run import Run
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import remove
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.turns import Turns

GLANCE, OPENING = 0, 1  # the first two rounds; each later one runs the portfolio
FIRST_SECONDS, GROWTH = 1.0, 3.0  # of the portfolio in its first round, and from round to round
LONGEST_ROUND = 30


class Work:
    """Nothing is tried twice in one round."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._ledgers: dict[tuple[Frontier, int], Ledger] = {}
        self._tried: dict[tuple[Frontier, int], float] = {}
        self.attempts = 0
        self.tick: Callable[[], None] = lambda: None  # called often

    def advance(
        self, frontier: Frontier, level: int, round_: int, clock: Clock, enough: Enough, last: bool
    ) -> None:
        """Works until `enough` is known, or the round's time is up. The `last` has no such time."""
        key = frontier, level
        if key not in self._tried:
            self._tried[key] = GLANCE
            self._glance(frontier, level, clock)
        if self._tried[key] >= round_ or not frontier.is_open(level):
            return
        self.attempts += 1
        seconds = FIRST_SECONDS * GROWTH ** min(round_ - OPENING - 1, LONGEST_ROUND)
        turn = clock.within(None if last or round_ == OPENING else seconds)
        if not self._attempt(frontier, level, round_, turn, enough):
            gave_up = round_ > OPENING and turn.left() > min(seconds, FIRST_SECONDS) / 2
            self._tried[key] = math.inf if gave_up else round_

    def _attempt(
        self, frontier: Frontier, level: int, round_: int, turn: Clock, enough: Enough
    ) -> bool:
        """Says whether `enough` is now known."""
        ledger = self._ledger(frontier, level)
        ledger.enough = Enough(
            max(enough.upper, frontier.lower(level)), min(enough.lower, MAX_BOUND)
        )
        try:
            if self._tried[frontier, level] < OPENING:
                open_quickly(ledger, turn)
            if round_ > OPENING and not ledger.closed and turn.left():
                self._run_portfolio(ledger, turn)
        finally:
            self._collect(frontier, level, ledger)
        return ledger.closed

    def _glance(self, frontier: Frontier, level: int, clock: Clock) -> None:
        goal, self.attempts = frontier.goal(level), self.attempts + 1
        self.tick()
        if why_no_plan(goal):
            frontier.offer_bound(level, Bound(ENDLESS, "no-plan"))
            return
        frontier.offer_plan(first_plan(goal, clock))
        if frontier.is_open(level) and not self._run.sat_only:
            self._count(frontier, level, clock)

    def _count(self, frontier: Frontier, level: int, clock: Clock) -> None:
        if bound := self._by_counting(frontier.goal(level), frontier.lower(level), clock):
            frontier.offer_bound(level, bound)

    def _by_counting(self, goal: Bay, known: int, clock: Clock) -> Bound | None:
        """A checked bound on moves, if counting beats the one that is known."""
        if (moves := digging_bound(goal, clock.within(OPENING_SECONDS))) <= known:
            return None
        check_bound(Claim(goal, moves, None, "counting"), self._run.scratch, self._run.memory)
        return Bound(moves, "counting")

    def _ledger(self, frontier: Frontier, level: int) -> Ledger:
        if (ledger := self._ledgers.get((frontier, level))) is None:
            ledger = Ledger(frontier.goal(level), self._run.in_new_folder())
            if (own := frontier.own[level]).proof == "counting":
                bound = certify(ledger.bay, own.cost, own.proof, ledger.scratch, ledger.memory)
                ledger.offer_bound(bound)
            self._ledgers[frontier, level] = ledger
        ledger.offer_plan(frontier.plans[level])
        ledger.search_bound = frontier.lower(level)
        return ledger

    def _run_portfolio(self, ledger: Ledger, clock: Clock) -> None:
        from cpmpsat.prover.portfolio import Settings, run_portfolio

        run_portfolio(ledger, clock, Settings(True, lambda *_: self.tick()), 0)

    def _collect(self, frontier: Frontier, level: int, ledger: Ledger) -> None:
        bound = ledger.bound
        frontier.offer_plan(ledger.plan)
        folder = ledger.scratch / bound.folder if KINDS[bound.proof].files else None
        frontier.offer_bound(level, Bound(bound.lower, bound.proof, folder))
        if folder or not ledger.closed:
            ledger.free_space()
        else:  # a yard has thousands of these, and removing them all at the end takes seconds
            remove(self._ledgers.pop((frontier, level)).scratch)
        self.tick()

    def shorten(self, frontier: Frontier, level: int, clock: Clock) -> None:
        """By search alone, since a budget's plan need not be proved shortest."""
        goal, memory = frontier.goal(level), self._run.memory // 2
        turns = Turns(goal, clock, memory=memory, exact=False, threads=self._run.jobs)
        turns.offer(frontier.plans[level], frontier.lower(level))
        while turns.lower < turns.upper and clock.left():
            turns.take_turn(clock)
            self.tick()
        frontier.offer_plan(turns.plan)

    def prefer_sat(self, frontier: Frontier, level: int, clock: Clock) -> None:
        """Proves a small bay's bound again by SAT, which other people's checkers read."""
        if self._run.proof == "auto" and KINDS[frontier.own[level].proof].covers:
            ledger = self._ledger(frontier, level)
            prefer_sat_proof(ledger, clock)
            self._collect(frontier, level, ledger)
