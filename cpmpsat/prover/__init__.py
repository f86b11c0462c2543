"""Untrusted: finds plans and proofs, and reports a bound only once the checker has accepted it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.formats.times.deadlines import Deadline, priority_of
from cpmpsat.plan import Move, as_plan
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.opening import open_quickly, prefer_sat_proof
from cpmpsat.result import Interrupted, Result, Unsaved, resources
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import DISK_FAULTS, is_vacant, publish, scratch_folder, sweep

Progress = Callable[[int, int | None], None]
PROOF_CHOICES = ("auto", "sat", "fastest")
SAT_PROOF_SECONDS = 10  # that "auto" spends on proving by SAT what is proved already


def prove_optimal(
    bay: Bay,
    *,
    out: str | os.PathLike[str] | None = None,
    plan: Iterable[Move] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    proof: Literal["auto", "sat", "fastest"] = "auto",
    search: bool = True,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    stop: Callable[[], bool] | None = None,
    scheduler: str | None = None,
    cube_progress: Callable[[int, int, int], None] | None = None,
    on_note: Callable[[str], None] | None = None,
    clear_through: Deadline | None = None,
) -> Result:
    """Finds a shortest plan and proves it so, or gives the certified bounds at the time limit.

    With `clear_through`, a priority or a time, the plan need only leave no container that is due
    by then under a later one.
    The certificate is kept in `out`, a new or empty folder; without it, it is checked and dropped.
    `plan` and `resume` (an earlier certificate of this bay) are where to start from. `memory` is a
    cap in bytes. `proof="sat"` admits only bounds with a DRAT proof, and "auto" spends up to 10 s
    on adding one to an optimum. `search=False` leaves plans to the SAT solver too. `scheduler` is
    the address of a Dask scheduler, whose workers then take the cubes. `progress(lower, upper)` is
    called often during a long run, and so are `cube_progress(length, done, left)` and `stop()`,
    which ends it as the time limit would. `on_note(text)` gets each of the result's notes at once.
    Ctrl-C raises `Interrupted`, which holds the result so far; a full disk raises `Unsaved`, an
    `OSError` that holds it too.

    >>> prove_optimal(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4)).upper_bound
    6
    """
    jobs = resources(jobs, memory)
    Clock(time_limit)  # refuses a bad limit before anything is written
    check_proof_choice(proof)
    clear_through = priority_of(bay, clear_through)
    destination = None if out is None else Path(out)
    sat_only = proof == "sat" or not search
    whole = Clock()
    parent = scratch_parent(destination)
    with (
        connect(scheduler) as client,
        whole.cancelled_by_signals(),
        scratch_folder(parent) as scratch,
    ):
        ledger = Ledger(bay, scratch, memory, on_note, clear_through)
        if plan is not None:
            ledger.offer_plan(as_plan(plan))
        if resume is not None:
            ledger.adopt(Path(resume), sat_only)
        clock = whole.within(time_limit).until(stop or (lambda: False))
        infeasible = why_no_plan(ledger.bay) is not None
        try:
            if not infeasible and search:
                open_quickly(ledger, clock, sat_only)
            if proof == "auto" and ledger.closed:
                prefer_sat_proof(ledger, clock)
            extra = SAT_PROOF_SECONDS if proof == "auto" else 0
            done = ledger.closed and (ledger.outside_readable or not extra)
            if not infeasible and not done and clock.left():
                from cpmpsat.prover.portfolio import Settings, run_portfolio

                settings = Settings(jobs, search, sat_only, progress, cube_progress, client)
                run_portfolio(ledger, clock, settings, extra)
        except OSError as error:
            if error.errno not in DISK_FAULTS:
                raise
            ledger.note(f"the work ended early: {error.strerror}")
            ledger.free_space()
        result = _conclude(ledger, infeasible, destination, clock)
    if whole.cancelled():
        raise Interrupted(result)
    return result


def check_proof_choice(proof: str) -> None:
    if proof not in PROOF_CHOICES:
        raise InputError(f"proof must be one of {', '.join(PROOF_CHOICES)}, not {excerpt(proof)}")


def connect(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    from cpmpsat.cluster import scheduler

    return scheduler.connect(address)


def _conclude(ledger: Ledger, infeasible: bool, destination: Path | None, clock: Clock) -> Result:
    claim = ledger.claim(infeasible)
    result = Result(
        claim.bay,
        claim.lower_bound,
        claim.moves,
        proof=claim.proof,
        seconds=clock.elapsed(),
        search_bound=ledger.search_bound if ledger.search_bound > ledger.lower else None,
        notes=tuple(ledger.notes),
        clear_through=claim.clear_through,
    )
    try:
        folder = ledger.seal(claim)
        certificate = None if destination is None else publish(folder, destination)
    except OSError as error:
        raise Unsaved(error, result) from error
    return replace(result, certificate=certificate, seconds=clock.elapsed())


def scratch_parent(destination: Path | None) -> Path:
    """On the certificate's own file system, so that it can be renamed into place."""
    if destination is None:
        import tempfile

        return Path(tempfile.gettempdir())
    if not is_vacant(destination):
        raise InputError(
            f"{destination} exists and is not an empty folder; remove it, or choose another"
        )
    parent = destination if destination.is_dir() else destination.parent
    sweep(parent)
    return parent
