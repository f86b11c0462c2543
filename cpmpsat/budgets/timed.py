"""Work on one bay at one level, where the budget is crane time. It all runs in this process."""

from __future__ import annotations

from cpmpsat.budgets.frontier import Bound, Frontier
from cpmpsat.budgets.work import OPENING, Work
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.folder import CertificateError
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.prover.ledger import Enough
from cpmpsat.prover.run import Run
from cpmpsat.prover.timed import certify_time, writing
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import remove
from cpmpsat.search.timed.exact import TimedSearch
from cpmpsat.search.timed.turns import OUT_OF_MEMORY, TimedTurns

OPENING_SECONDS = 0.1
SHORTEN_SECONDS = 0.25  # a plan that fits a budget is short, and its search ends sooner as a rule


class TimedWork(Work):
    """Only the latest level's search is kept, since each may fill the memory."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._counted: dict[int, Bound] = {}  # by level: a checked bound on moves
        self._latest: tuple[int, TimedTurns] | None = None

    def advance(
        self, frontier: Frontier, level: int, round_: int, clock: Clock, enough: Enough, last: bool
    ) -> None:
        """Most levels are far beyond a budget. The first bound shows that sooner than any plan."""
        if enough.upper >= 0 and (frontier, level) not in self._tried and frontier.crane:
            search = TimedSearch(goal := frontier.goal(level), frontier.crane)
            far = search.lower > enough.upper and not why_no_plan(goal)
            if far and self._keep_bound(frontier, level, search, Bound(0, "badly-placed")):
                self.attempts += 1
                return
        super().advance(frontier, level, round_, clock, enough, last)

    def _count(self, frontier: Frontier, level: int, clock: Clock) -> None:
        goal = frontier.goal(level)
        by_counting = self._by_counting(goal, goal.badly_placed, clock)
        self._counted[level] = by_counting or Bound(goal.badly_placed, "badly-placed")

    def _attempt(
        self, frontier: Frontier, level: int, round_: int, turn: Clock, enough: Enough
    ) -> bool:
        if (turns := self._turns(frontier, level)) is None:
            return False
        budget = None if enough.upper < 0 else enough.upper
        turn = turn.within(OPENING_SECONDS if round_ == OPENING else None)
        while not turns.settled(budget) and not turns.search.stuck:
            if (left := min(turn.left(), self._run.clock.left() - turns.search.check_seconds)) <= 0:
                break
            turns.take_turn(turn.within(left), budget)
            self.tick()
        frontier.offer_plan(turns.plan)
        if turns.search.stuck and not turns.settled(budget):
            self._run.note(OUT_OF_MEMORY)
        if turns.lower > max(frontier.lower(level), enough.upper):
            kept = self._keep_bound(frontier, level, turns.search, self._counted[level])
            return kept and turns.settled(budget)
        return turns.settled(budget)

    def _turns(self, frontier: Frontier, level: int) -> TimedTurns | None:
        plan, crane, run = frontier.plans[level], frontier.crane, self._run
        if plan is None or crane is None:
            return None
        if self._latest is None or self._latest[0] != level:
            self._latest = None
            goal, least = frontier.goal(level), self._counted[level].cost
            turns = TimedTurns(goal, crane, plan, least, memory=run.memory, threads=run.jobs)
            self._latest = level, turns
        self._latest[1].offer(plan)
        return self._latest[1]

    def _keep_bound(
        self, frontier: Frontier, level: int, search: TimedSearch, moves: Bound
    ) -> bool:
        """`moves` is the bound that the search relies on."""
        goal, lower = frontier.goal(level), search.lower
        claim = Claim(goal, moves.cost, None, moves.proof, crane=frontier.crane, time_bound=lower)
        try:
            folder = certify_time(claim, writing(search, lower), self._run)
        except CertificateError as error:
            self._run.note(f"a higher bound on time was not accepted: {error}")
            return False
        if superseded := frontier.own[level].folder:
            remove(superseded)
        frontier.offer_bound(level, Bound(lower, moves.proof, folder, moves.cost))
        return True

    def shorten(self, frontier: Frontier, level: int, clock: Clock) -> None:
        if turns := self._turns(frontier, level):
            clock = clock.within(SHORTEN_SECONDS)
            while not turns.settled() and clock.left():
                turns.take_turn(clock)
            frontier.offer_plan(turns.plan)

    def prefer_sat(self, frontier: Frontier, level: int, clock: Clock) -> None:
        """A bound on time has no SAT proof."""
