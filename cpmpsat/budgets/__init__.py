"""What a budget of moves can clear, in one bay or in a yard. Untrusted, like the prover.

The fewest moves never fall as the deadline grows later. So a `Frontier` keeps what is known of each
bay at all its deadlines, `questions` chooses where to work next, and `work` has the prover do that.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping

from cpmpsat.bay import Bay, InputError, whole_number
from cpmpsat.budgets.answer import chosen_claims, write_answer
from cpmpsat.budgets.frontier import Frontier
from cpmpsat.budgets.questions import Budget, Curve
from cpmpsat.budgets.result import BudgetResult
from cpmpsat.budgets.work import Work
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.formats.times.scale import on_one_scale
from cpmpsat.prover.run import ProofChoice, start_run

CURVE_SECONDS = 60.0


def budget(
    bays: Bay | Mapping[str, Bay],
    moves: int | None = None,
    *,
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
    `progress(settled, total)` counts priorities. The other arguments, Ctrl-C and a full disk are as
    for `prove_optimal`.

    >>> budget(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4), 2).clear_through
    1
    """
    if moves is not None and (moves := whole_number(moves, "the budget")) < 0:
        raise InputError("the budget must be 0 or more moves")
    yard = on_one_scale({"": bays} if isinstance(bays, Bay) else bays)
    with start_run(
        out=out,
        time_limit=CURVE_SECONDS if moves is None and time_limit is None else time_limit,
        jobs=jobs,
        memory=memory,
        proof=proof,
        scheduler=scheduler,
        stop=stop,
        on_note=on_note,
    ) as run:
        frontiers, work = {name: Frontier(bay) for name, bay in yard.items()}, Work(run)
        question = Curve(frontiers, work) if moves is None else Budget(frontiers, work, moves)
        with run.until_disk_fails():
            question.pursue(run.clock, progress or (lambda *_: None))
        answer, proofs = chosen_claims(question, run)
        result = BudgetResult(answer.budget, answer.claims)
        result = run.deliver(result, lambda: write_answer(answer, proofs, run.scratch))
    return run.unless_interrupted(result)
