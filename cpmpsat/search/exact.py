"""Solving by search alone: quick, independent of the encodings, and uncertified."""

from __future__ import annotations

import threading
from collections.abc import Callable

from cpmpsat.bay import Bay
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.clock import Clock
from cpmpsat.plan import Plan, verify
from cpmpsat.result import Interrupted, Result, resources
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import counting_bound, digging_bound, layout
from cpmpsat.search.deepening import Deepening
from cpmpsat.search.heuristic import Widening, first_plan

HEURISTIC_SECONDS = 5.0
FIRST_TURN = 0.01  # seconds; the turns double
SMALL_GAP = 3
EFFORT = 1000  # of the digging bound, for each position of the buffer game


def solve(
    bay: Bay,
    *,
    heuristic: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    progress: Callable[[int, int | None], None] | None = None,
) -> Result:
    """A shortest plan by iterative deepening. The plan is replayed; the bound is not certified.

    With `heuristic`, only beam search runs, for 5 seconds unless `time_limit` says otherwise.
    The other arguments and Ctrl-C are as for `prove_optimal`.

    >>> solve(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4)).status
    'optimal'
    """
    jobs = resources(jobs, memory)
    whole = Clock(HEURISTIC_SECONDS if heuristic and time_limit is None else time_limit)
    with whole.cancelled_by_signals():
        plan = first_plan(bay, whole)
        if plan is None:
            return Result(bay, None, None, whole.elapsed())
        search = _Search(bay, plan, whole, memory, progress)
        if heuristic:
            search.improve(jobs)
        else:
            search.close_gap(jobs)
    verify(bay, search.plan)
    result = Result(bay, search.lower, search.plan, whole.elapsed())
    if whole.cancelled():
        raise Interrupted(result)
    return result


class _Search:
    def __init__(
        self,
        bay: Bay,
        plan: Plan,
        clock: Clock,
        memory: int,
        progress: Callable[[int, int | None], None] | None,
    ) -> None:
        self.bay, self.plan, self.memory, self.progress = bay, plan, memory, progress
        self.lower = max(counting_bound(bay), digging_bound(bay, clock.within(0.1)))
        self.lock = threading.Lock()
        self.clock = clock.until(self._closed)

    def _closed(self) -> bool:
        if self.progress and threading.current_thread() is threading.main_thread():
            self.progress(self.lower, len(self.plan))
        return self.lower >= len(self.plan)

    def _offer(self, plan: Plan | None) -> None:
        with self.lock:
            if plan is not None and len(plan) < len(self.plan):
                self.plan = plan

    def _beams(self, jobs: int) -> list[Widening]:
        return [Widening(self.bay, self.clock, seed, self.memory // 4 // jobs) for seed in range(jobs)]

    def _widen(self, beams: list[Widening], turn: Clock) -> None:
        """Each thread begins searches until the turn is over, and finishes the one that it is in."""

        def work(beam: Widening) -> None:
            while turn.left():
                self._offer(beam.step(self.lower, len(self.plan), self.clock))

        threads = [threading.Thread(target=work, args=[beam]) for beam in beams[1:]]
        for thread in threads:
            thread.start()
        try:
            work(beams[0])
        except BaseException:
            self.clock.cancel()
            raise
        finally:
            for thread in threads:
                thread.join()

    def improve(self, jobs: int) -> None:
        if self.clock.left():
            self._widen(self._beams(jobs), self.clock)

    def close_gap(self, jobs: int) -> None:
        """Beams, the buffer game and deepening take turns, since any of them may end it."""
        if not self.clock.left():
            return
        beams, deepening = self._beams(jobs), Deepening(min(self.memory // 2, 256 << 20))
        seconds, buffer_helps = FIRST_TURN, True
        while self.clock.left():
            start = self.clock.elapsed()
            self._widen(beams, self.clock.within(seconds))
            seconds = max(seconds, (self.clock.elapsed() - start) / 2)
            buffer_helps = buffer_helps and self._play_buffer_game(self.clock.within(seconds))
            near = len(self.plan) - self.lower <= SMALL_GAP or not buffer_helps
            self._deepen(deepening, self.clock.within(seconds * (3 if near else 0.5)), jobs)
            seconds *= 2

    def _play_buffer_game(self, clock: Clock) -> bool:
        """Raises the bound while the game is lost. False once it is won."""
        while clock.left():
            proof, winnable = _kernels.refute_buffered(
                layout(self.bay), self.lower, EFFORT, self.memory // 4, clock.left(), clock.cancelled
            )
            if proof is None:
                return not winnable
            self.lower += 1
        return True

    def _deepen(self, deepening: Deepening, clock: Clock, jobs: int) -> None:
        while clock.left():
            plan, finished = deepening.search(self.bay, self.lower, clock, jobs)
            self._offer(plan)
            if plan is not None or not finished:
                return
            self.lower += 1
