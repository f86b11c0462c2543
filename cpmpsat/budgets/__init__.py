"""What a budget of moves can clear, in one bay or in a yard. Untrusted, like the prover.

The fewest moves never fall as the deadline grows later. So a `Frontier` keeps what is known of each
bay at all its deadlines, `questions` chooses where to work next, and `work` has the prover do that.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal

from cpmpsat.bay import Bay, InputError, whole_number
from cpmpsat.budgets.answer import chosen_claims, write_answer
from cpmpsat.budgets.frontier import Frontier
from cpmpsat.budgets.questions import Budget, Curve
from cpmpsat.budgets.result import BudgetResult
from cpmpsat.budgets.work import Work
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.formats.times.scale import on_one_scale
from cpmpsat.prover import check_proof_choice, connect, scratch_parent
from cpmpsat.result import Interrupted, Unsaved, resources
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import DISK_FAULTS, publish, scratch_folder

CURVE_SECONDS = 60.0


def budget(
    bays: Bay | Mapping[str, Bay],
    moves: int | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    proof: Literal["auto", "sat", "fastest"] = "auto",
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
    on_note: Callable[[str], None] | None = None,
) -> BudgetResult:
    """The latest priority that `moves` moves can clear, with plans and a proof of the limit.

    `bays` is a bay, or a yard's bays by their names, which then share the moves. Without `moves`,
    it finds the fewest moves for every priority, by default for 60 seconds at most.
    `progress(settled, total)` counts priorities. The other arguments, Ctrl-C and a full disk are as
    for `prove_optimal`.

    >>> budget(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4), 2).clear_through
    1
    """
    jobs = resources(jobs, memory)
    check_proof_choice(proof)
    if moves is not None and (moves := whole_number(moves, "the budget")) < 0:
        raise InputError("the budget must be 0 or more moves")
    whole = Clock()
    clock = whole.within(CURVE_SECONDS if moves is None and time_limit is None else time_limit)
    clock = clock.until(stop or (lambda: False))
    yard = on_one_scale({"": bays} if isinstance(bays, Bay) else bays)
    destination = None if out is None else Path(out)
    parent = scratch_parent(destination)
    with (
        connect(scheduler) as client,
        whole.cancelled_by_signals(),
        scratch_folder(parent) as scratch,
    ):
        frontiers = {name: Frontier(bay) for name, bay in yard.items()}
        work = Work(scratch, jobs, memory, proof, client, on_note)
        question = Curve(frontiers, work) if moves is None else Budget(frontiers, work, moves)
        try:
            question.pursue(clock, progress or (lambda *_: None))
        except OSError as error:
            if error.errno not in DISK_FAULTS:
                raise
            work.note(f"the work ended early: {error.strerror}")
        answer, proofs = chosen_claims(question, scratch, memory)
        result = BudgetResult(answer.budget, answer.claims, whole.elapsed(), tuple(work.notes))
        try:
            folder = write_answer(result, proofs, scratch)
            certificate = None if destination is None else publish(folder, destination)
        except OSError as error:
            raise Unsaved(error, result) from error
    result = replace(result, certificate=certificate, seconds=whole.elapsed())
    if whole.cancelled():
        raise Interrupted(result)
    return result
