"""Untrusted: finds plans and proofs, and reports a bound only once the checker has accepted it."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.checker.claim import MAX_BOUND, Claim
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.crane import CraneTimes
from cpmpsat.formats.objective import Objective, timing
from cpmpsat.formats.times.deadlines import Deadline, priority_of
from cpmpsat.plan import Move, Plan, as_plan
from cpmpsat.prover.ledger import Enough, Ledger
from cpmpsat.prover.opening import open_quickly, prefer_sat_proof
from cpmpsat.prover.run import ProofChoice, Run, start_run
from cpmpsat.result import Result

if TYPE_CHECKING:
    from cpmpsat.formats.objective import GivenCrane
    from cpmpsat.prover.timed import TimeLedger

Progress = Callable[[int, int | None], None]
SAT_PROOF_SECONDS = 10  # that "auto" spends on proving by SAT what is proved already


def prove_optimal(
    bay: Bay,
    *,
    out: str | os.PathLike[str] | None = None,
    plan: Iterable[Move] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    proof: ProofChoice = "auto",
    search: bool = True,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    stop: Callable[[], bool] | None = None,
    scheduler: str | None = None,
    cube_progress: Callable[[int, int, int], None] | None = None,
    on_note: Callable[[str], None] | None = None,
    clear_through: Deadline | None = None,
    minimise: Objective | None = None,
    minimize: Objective | None = None,
    crane: GivenCrane | None = None,
    stop_at_bound: float | None = None,
) -> Result:
    """Finds a shortest plan and proves it so, or gives the certified bounds at the time limit.

    With `clear_through`, a priority or a time, the plan need only leave no container that is due
    by then under a later one.
    With `minimise="time"` (or `minimize`) it finds the plan that takes a crane the least time.
    `crane` is then a crane's file; the default is the site's crane, or else a standard one.
    The certificate is kept in `out`, a new or empty folder; without it, it is checked and dropped.
    `plan` and `resume` (an earlier certificate of this bay) are where to start from. `memory` is a
    cap in bytes. `proof="sat"` admits only bounds with a DRAT proof, and "auto" spends up to 10 s
    on adding one to an optimum. `search=False` leaves plans to the SAT solver too. `scheduler` is
    the address of a Dask scheduler, whose workers then share the work. `progress(lower, upper)` is
    called often during a long run, and so are `cube_progress(length, done, left)` and `stop()`,
    which ends it as the time limit would. `on_note(text)` gets each of the result's notes at once.
    For time, `progress` gets whole seconds. The run also ends once the lower bound, in moves or
    in seconds, has reached `stop_at_bound`.
    Ctrl-C raises `Interrupted`, which holds the result so far; a full disk raises `Unsaved`, an
    `OSError` that holds it too.

    >>> prove_optimal(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4)).upper_bound
    6
    """
    clear_through = priority_of(bay, clear_through)
    times = timing(bay, minimise, minimize, crane)
    if times and (proof == "sat" or not search):
        raise InputError("a bound on crane time has no SAT proof, and needs the search")
    if stop_at_bound is not None and not (isinstance(stop_at_bound, Real) and stop_at_bound >= 0):
        raise InputError(f"stop_at_bound must be 0 or more, not {excerpt(stop_at_bound)}")
    enough = math.inf if stop_at_bound is None else stop_at_bound
    with start_run(
        out=out,
        time_limit=time_limit,
        jobs=jobs,
        memory=memory,
        proof=proof,
        scheduler=scheduler,
        stop=stop,
        on_note=on_note,
    ) as run:
        start = _Start(None if plan is None else as_plan(plan), resume)
        if times and why_no_plan(bay, clear_through) is None:
            result = _for_time(bay, clear_through, start, run, times, progress, enough)
        else:
            ledger = Ledger(bay, run if search else replace(run, proof="sat"), clear_through)
            ledger.enough = Enough(lower=math.ceil(min(enough, MAX_BOUND)))
            start.enter(ledger)
            infeasible = why_no_plan(ledger.bay) is not None
            if not infeasible:
                with run.until_disk_fails(ledger.free_space):
                    _close(ledger, search, progress, cube_progress)
                    ledger.keep_unfinished()
            claim = ledger.claim(infeasible)
            result = replace(_result(claim, ledger), crane=times)
            result = run.deliver(result, lambda: ledger.seal(claim))
    return run.unless_interrupted(result)


class _Start(NamedTuple):
    plan: Plan | None
    resume: str | os.PathLike[str] | None

    def enter(self, ledger: Ledger | TimeLedger) -> None:
        ledger.offer_plan(self.plan)
        if self.resume is not None:
            ledger.adopt(Path(self.resume))


def _result(claim: Claim, ledger: Ledger) -> Result:
    return Result(
        claim.bay,
        claim.lower_bound,
        claim.moves,
        proof=claim.proof,
        seconds=0,
        search_bound=ledger.search_bound if ledger.search_bound > ledger.lower else None,
        clear_through=claim.clear_through,
        crane=claim.crane,
        time_bound=claim.time_bound,
    )


def _for_time(
    bay: Bay,
    clear_through: int | None,
    start: _Start,
    run: Run,
    crane: CraneTimes,
    progress: Progress | None,
    enough: float,
) -> Result:
    from cpmpsat.prover.timed import TimeLedger

    moves = Ledger(bay, run.in_new_folder(), clear_through)
    start.enter(ledger := TimeLedger(moves, crane, run))
    with run.until_disk_fails(moves.free_space):
        ledger.close(progress or (lambda *_: None), round(1000 * enough, 0))
    claim = ledger.claim()
    return run.deliver(_result(claim, moves), lambda: ledger.seal(claim))


def _close(
    ledger: Ledger,
    search: bool,
    progress: Progress | None,
    cube_progress: Callable[[int, int, int], None] | None,
) -> None:
    run = ledger.run
    if search:
        open_quickly(ledger, run.clock)
    extra = SAT_PROOF_SECONDS if run.proof == "auto" else 0
    if extra and ledger.closed:
        prefer_sat_proof(ledger, run.clock)
    if not (ledger.closed and (ledger.outside_readable or not extra)) and run.clock.left():
        from cpmpsat.prover.portfolio import Settings, run_portfolio

        run_portfolio(ledger, run.clock, Settings(search, progress, cube_progress), extra)
