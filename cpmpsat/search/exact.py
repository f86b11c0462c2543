"""Solving by search alone: quick, independent of the encodings, and uncertified."""

from __future__ import annotations

import threading
from collections.abc import Callable

from cpmpsat.bay import Bay
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.checker.deadline import merged
from cpmpsat.formats.times.deadlines import Deadline, priority_of
from cpmpsat.plan import verify
from cpmpsat.result import Interrupted, Result, resources
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import counting_bound, digging_bound
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.turns import Turns

HEURISTIC_SECONDS = 5.0


def solve(
    bay: Bay,
    *,
    heuristic: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    progress: Callable[[int, int | None], None] | None = None,
    clear_through: Deadline | None = None,
) -> Result:
    """A shortest plan by iterative deepening. The plan is replayed; the bound is not certified.

    With `heuristic` there is no iterative deepening, and the time limit defaults to 5 seconds.
    The other arguments and Ctrl-C are as for `prove_optimal`.

    >>> solve(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4)).status
    'optimal'
    """
    jobs = resources(jobs, memory)
    real, clear_through = bay, priority_of(bay, clear_through)
    bay = merged(real, clear_through)
    whole = Clock(HEURISTIC_SECONDS if heuristic and time_limit is None else time_limit)
    with whole.cancelled_by_signals():
        plan = first_plan(bay, whole)
        if plan is None:
            return Result(real, None, None, whole.elapsed(), clear_through=clear_through)
        turns = Turns(
            bay, whole, threads=jobs, memory=memory, exact=not heuristic, for_plans=heuristic
        )
        turns.offer(plan, max(counting_bound(bay), digging_bound(bay, whole.within(0.1))))

        def closed() -> bool:
            if progress and threading.current_thread() is threading.main_thread():
                progress(turns.lower, turns.upper)
            return turns.lower >= turns.upper

        clock = whole.until(closed)
        while clock.left():
            turns.take_turn(clock)
    plan = turns.plan or plan
    verify(bay, plan)
    result = Result(real, turns.lower, plan, whole.elapsed(), clear_through=clear_through)
    if whole.cancelled():
        raise Interrupted(result)
    return result
