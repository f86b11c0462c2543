"""Searches take turns on a bay, since any of them may be the one that closes the gap: beam search,
a race of local searches and the endgame for plans, the buffer game for bounds, and an exact search
for both. That is the search over the game on a narrow bay, and iterative deepening on any other.

The buffer game is here for its bound. Without it, about a third fewer narrow bays are closed in
two seconds. Making plans of its wins gives none shorter than the race's.
"""

from __future__ import annotations

import threading

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.deepening import Deepening
from cpmpsat.search.endgame import Endgame
from cpmpsat.search.game import MAX_HORIZON, MIDDLING, Answer, GameSearch, is_narrow, suits
from cpmpsat.search.heuristic import Widening
from cpmpsat.search.race import LONGEST_PLAN, Race
from cpmpsat.search.threads import in_threads

NO_PLAN = 1 << 30
FIRST_TURN = 0.01  # seconds; a later turn is a quarter as long as all before it
LONGEST_TURN = 0.5  # of the searches for plans that lose nothing by stopping
SMALL_GAP = 3
# The race's share of the time: at first, and where it has run for so many seconds and was the last
# to shorten the plan.
RACE, WINNING_RACE, RACE_TRIAL = 2.0, 12.0, 0.1
FEW_CONTAINERS = 30  # up to which the other searches end soon enough to keep their shares
SEARCH_OVER_GAME = 6.0  # its share, where the gap is small
# The endgame's share, and the gap from which it has one, which keeps it to tall bays.
ENDGAME, WIDE_GAP = 4.0, 10
GAME_TRIAL = 0.5  # seconds, after which the buffer game seldom gains on a larger bay


class Turns:
    """`lower` is a bound that no plan beats, on the search's word alone.

    Where it is `for_plans`, that bound matters less, and a race that does well gets most turns.
    """

    def __init__(
        self,
        bay: Bay,
        clock: Clock,
        *,
        memory: int,
        exact: bool,
        for_plans: bool = False,
        threads: int = 1,
        seed: int = 0,
    ) -> None:
        self.bay, self.lower, self.upper = bay, bay.badly_placed, NO_PLAN
        self.plan: Plan | None = None
        self._clock, self._threads, self._seed = clock, threads, seed << 20
        self._memory = memory // 4
        self._over_game = exact and is_narrow(bay)
        self._deepens = exact and not self._over_game
        self.game: GameSearch | None = None
        self.game_bound = 0  # the highest that `game` has found itself, and so can prove
        self._game_won = False  # at the lower bound, and so at every greater length
        self._game_over = not suits(bay)  # it is too large, or has no more to give
        self._favours_race = for_plans and bay.containers > FEW_CONTAINERS
        self._race_won = False
        self._beams: dict[int, Widening] = {}
        self._races = [Race(bay, self._seed + thread) for thread in range(threads)]
        self._deepening: Deepening | None = None
        ends = suits(bay) and len(bay.stacks) <= MIDDLING
        self._endgame = Endgame(bay, self._memory // 2) if ends else None
        searches = self._widen, self._play, self._race, self._finish, self._deepen
        self._used = dict.fromkeys(searches, 0.0)
        self._due = dict(self._used)
        self._lock = threading.Lock()

    @property
    def race(self) -> Race:
        """That of the first thread."""
        return self._races[0]

    def offer(self, plan: Plan | None = None, lower: int = 0, upper: int = NO_PLAN) -> None:
        with self._lock:
            if plan is not None and len(plan) < self.upper:
                self.plan, self.upper = plan, len(plan)
            self.upper = min(self.upper, upper)
            self.lower = max(self.lower, lower)

    def take_turn(self, clock: Clock) -> None:
        """Runs whichever search is furthest behind its share of the time."""
        near = self.upper - self.lower <= SMALL_GAP
        shares = {self._widen: 1.0}
        if not self._game_over and self.lower <= MAX_HORIZON:
            spent = self._favours_race and self._used[self._play] > GAME_TRIAL
            shares[self._play] = 2.0 if near and not spent else 0.3
            if self._over_game:
                shares[self._play] = SEARCH_OVER_GAME if near else 2.0
        if self.plan is not None and len(self.plan) <= LONGEST_PLAN:
            winning = self._race_won and self._used[self._race] > RACE_TRIAL
            shares[self._race] = WINNING_RACE if winning and self._favours_race else RACE
        far = self.upper - self.lower >= WIDE_GAP
        if far and self.plan and self._endgame and self._endgame.has_work(self.plan):
            shares[self._finish] = ENDGAME
        if self._deepens:
            shares[self._deepen] = 3.0 if self._over_game else 0.3
        search = min(shares, key=self._due.__getitem__)
        turn = clock.until(lambda: self.lower >= self.upper)
        upper = self.upper
        search(turn, max(FIRST_TURN, self._used[search] / 4))
        if self.upper < upper and search != self._finish:
            self._race_won = search == self._race
        self._used[search] += turn.elapsed()
        self._due[search] += turn.elapsed() / shares[search]

    def _widen(self, clock: Clock, seconds: float) -> None:
        """A beam search is worth little unless it ends, so it is not cut short."""

        def widen(thread: int) -> None:
            if thread not in self._beams:
                memory = self._memory // self._threads
                self._beams[thread] = Widening(self.bay, self._clock, self._seed + thread, memory)
            self.offer(self._beams[thread].step(self.lower, self.upper, clock))

        in_threads(widen, self._threads, clock)

    def _race(self, clock: Clock, seconds: float) -> None:
        turn = clock.within(min(seconds, LONGEST_TURN))

        def race(thread: int) -> None:
            while self.plan is not None and turn.left():
                self.offer(self._races[thread].shorten(self.plan, turn))

        in_threads(race, self._threads, turn)

    def _finish(self, clock: Clock, seconds: float) -> None:
        if self._endgame and self.plan:
            self.offer(self._endgame.shorten(self.plan, clock.within(min(seconds, LONGEST_TURN))))

    def _play(self, clock: Clock, seconds: float) -> None:
        game = self.game = self.game or GameSearch(self.bay, self._memory)
        moves, turn = min(self.lower, MAX_HORIZON), clock.within(seconds)
        if self._game_won:
            answer = game.search(moves, turn, threads=self._threads)
            self.offer(game.plan if answer is Answer.WON else None)
        else:
            answer = game.play(moves, turn)
            self._game_won = answer is Answer.WON
        if answer is Answer.LOST:
            self.game_bound = moves + 1
            self.offer(lower=moves + 1)
        if answer is Answer.FULL or (self._game_won and not self._over_game):
            self.game, self._game_over = None, True
            self._deepens |= self._over_game  # which needs no more memory than it has

    def _deepen(self, clock: Clock, seconds: float) -> None:
        """The history keeps what a round has settled, so a later turn goes on from there."""
        self._deepening = self._deepening or Deepening(min(2 * self._memory, 256 << 20))
        moves = self.lower
        plan, finished = self._deepening.search(
            self.bay, moves, clock.within(seconds), self._threads
        )
        self.offer(plan, moves + (finished and plan is None))
