"""What a budget of moves, or of crane time, can clear. Untrusted, like the prover.

The least cost never falls as the deadline grows later. So a `Frontier` keeps what is known of each
bay at all its deadlines, `questions` chooses where to work next, and `work` has the prover do that.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, cast

from cpmpsat.audit.ground import ground_clash
from cpmpsat.bay import Bay, InputError, excerpt, whole_number
from cpmpsat.budgets.answer import chosen_claims, write_answer
from cpmpsat.budgets.frontier import Frontier
from cpmpsat.budgets.questions import Budget, Curve
from cpmpsat.budgets.result import BudgetResult
from cpmpsat.budgets.work import Work
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.formats.objective import Objective, timing
from cpmpsat.formats.times.scale import on_one_scale
from cpmpsat.prover.run import ProofChoice, Run, start_run

if TYPE_CHECKING:
    from cpmpsat.formats.objective import GivenCrane

CURVE_SECONDS = 60.0
MOST_MINUTES = 10**7


def budget(
    bays: Bay | Mapping[str, Bay],
    moves: int | None = None,
    *,
    minutes: float | None = None,
    minimise: Objective | None = None,
    minimize: Objective | None = None,
    crane: GivenCrane | None = None,
    out: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    proof: ProofChoice = "auto",
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
    on_note: Callable[[str], None] | None = None,
) -> BudgetResult:
    """The latest priority that `moves` moves can clear, with plans and a proof of the limit.

    `bays` is a bay, or a yard's bays by their names, which then share the moves. Without `moves`,
    it finds the fewest moves for every priority, by default for 60 seconds at most.
    `minutes` is a budget of crane time in place of `moves`, for one bay. `minimise="time"` without
    it gives the least time for every priority.
    `progress(settled, total)` counts priorities. The other arguments, Ctrl-C and a full disk are as
    for `prove_optimal`.

    >>> budget(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4), 2).clear_through
    1
    """
    yard = on_one_scale({"": bays} if isinstance(bays, Bay) else bays)
    if minutes is not None and minimise is None and minimize is None:
        minimise = "time"
    times = timing(next(iter(yard.values())), minimise, minimize, crane)
    limit = _limit(moves, minutes, times is not None)
    if times:
        _refuse_for_time(len(yard), proof, scheduler)
    with start_run(
        out=out,
        time_limit=CURVE_SECONDS if limit is None and time_limit is None else time_limit,
        jobs=jobs,
        memory=memory,
        proof=proof,
        scheduler=scheduler,
        stop=stop,
        on_note=on_note,
    ) as run:
        frontiers = {name: Frontier(bay, times) for name, bay in yard.items()}
        work = _timed_work(run) if times else Work(run)
        question = Curve(frontiers, work) if limit is None else Budget(frontiers, work, limit)
        with run.until_disk_fails():
            question.pursue(run.clock, progress or (lambda *_: None))
        answer, proofs = chosen_claims(question, run)
        if cause := ground_clash(answer, yard):
            raise InputError(cause)
        result = BudgetResult(answer.budget, answer.claims, timed=answer.timed)
        result = run.deliver(result, lambda: write_answer(answer, proofs, run))
    return run.unless_interrupted(result)


def _limit(moves: int | None, minutes: object, timed: bool) -> int | None:
    """The budget in moves or in milliseconds, or None for the curve."""
    if (moves if timed else minutes) is not None:
        raise InputError("a budget is in moves, or else in minutes where time is minimised")
    if moves is not None and (moves := whole_number(moves, "the budget")) < 0:
        raise InputError("the budget must be 0 or more moves")
    if minutes is None:
        return moves
    is_number = isinstance(minutes, Real) and not isinstance(minutes, bool)
    if not is_number or not 0 <= (given := cast(float, minutes)) <= MOST_MINUTES:
        raise InputError(
            f"the budget must be 0 to {MOST_MINUTES:,} minutes, not {excerpt(minutes)}"
        )
    return int(round(float(given) * 60_000, 3))  # a float may fall just short of what it stands for


def _refuse_for_time(bays: int, proof: str, scheduler: str | None) -> None:
    if bays > 1:
        raise InputError(
            f"a budget of crane time is for one bay, and this yard has {bays}; choose one with "
            "--select, or plan the whole yard with `cpmpsat shift`"
        )
    if proof == "sat":
        raise InputError("a bound on crane time has no SAT proof")
    if scheduler is not None:
        raise InputError("a budget of crane time has no work for a Dask scheduler; leave it out")


def _timed_work(run: Run) -> Work:
    from cpmpsat.budgets.timed import TimedWork

    return TimedWork(run)
