"""Solving by search alone: quick, independent of the encodings, and uncertified."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from cpmpsat.bay import Bay
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.checker.deadline import merged
from cpmpsat.formats.objective import Objective, timing
from cpmpsat.formats.times.deadlines import Deadline, priority_of
from cpmpsat.plan import verify
from cpmpsat.result import Interrupted, Result, resources
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import counting_bound, digging_bound
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.turns import Turns

if TYPE_CHECKING:
    from cpmpsat.formats.objective import GivenCrane

HEURISTIC_SECONDS = 5.0
SHORTEN_FIRST = 0.2  # seconds for short plans and a bound on moves, where time is minimised


def solve(
    bay: Bay,
    *,
    heuristic: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    progress: Callable[[int, int | None], None] | None = None,
    clear_through: Deadline | None = None,
    minimise: Objective | None = None,
    minimize: Objective | None = None,
    crane: GivenCrane | None = None,
) -> Result:
    """A shortest or fastest plan by search. The plan is replayed; the bound is not certified.

    With `heuristic` there is no exact search, and the time limit defaults to 5 seconds.
    The other arguments and Ctrl-C are as for `prove_optimal`.

    >>> solve(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4)).status
    'optimal'
    """
    jobs = resources(jobs, memory)
    times, clear_through = timing(bay, minimise, minimize, crane), priority_of(bay, clear_through)
    goal = merged(bay, clear_through)
    result = Result(bay, None, None, 0, clear_through=clear_through, crane=times)
    whole = Clock(HEURISTIC_SECONDS if heuristic and time_limit is None else time_limit)
    with whole.cancelled_by_signals():
        if (plan := first_plan(goal, whole)) is None:
            return replace(result, seconds=whole.elapsed())
        turns = Turns(
            goal, whole, threads=jobs, memory=memory, exact=not heuristic, for_plans=heuristic
        )
        turns.offer(plan, max(counting_bound(goal), digging_bound(goal, whole.within(0.1))))

        def closed() -> bool:
            if progress and not times and threading.current_thread() is threading.main_thread():
                progress(turns.lower, turns.upper)
            return turns.lower >= turns.upper

        clock = whole.within(SHORTEN_FIRST if times else None).until(closed)
        while clock.left():
            turns.take_turn(clock)
        result = replace(result, lower_bound=turns.lower, moves=(plan := turns.plan or plan))
        if times:
            from cpmpsat.search.timed.turns import OUT_OF_MEMORY, TimedTurns

            timed = TimedTurns(
                goal, times, plan, turns.lower, memory=memory, threads=jobs, exact=not heuristic
            )
            while not timed.settled() and timed.can_use(whole.left()):
                timed.take_turn(whole)
                if progress:
                    progress(timed.lower // 1000, timed.upper // 1000)
            notes = (OUT_OF_MEMORY,) * (timed.search.stuck and not timed.settled())
            result = replace(
                result, moves=(plan := timed.plan), time_bound=timed.lower, notes=notes
            )
    verify(goal, plan)
    result = replace(result, seconds=whole.elapsed())
    if whole.cancelled():
        raise Interrupted(result)
    return result
