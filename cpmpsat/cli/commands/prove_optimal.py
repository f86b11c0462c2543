"""The command `prove-optimal`: a shortest plan, with its certificate."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cpmpsat.cli import objective, options
from cpmpsat.cli.output import Exit, warn
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.cli.report import default_folder, report
from cpmpsat.formats.times.deadlines import priority_of


@click.command(
    "prove-optimal", cls=options.Command, short_help="Find a shortest plan, and certify it."
)
@options.bay_argument
@options.clear_through
@objective.minimise
@one_bay
@click.option(
    "--plan",
    type=options.PATH,
    metavar="FILE",
    help="Start from the plan in this file. It is kept unless a better one is found.",
)
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    help="Put the certificate in this new or empty folder.  [default: NAME.cert]",
)
@options.time_limit(
    "Stop after S seconds, with the best plan and the best proved bound.  [default: none]"
)
@options.jobs
@options.memory
@options.proof
@options.scheduler
@options.as_json
def prove_optimal(
    file: Path,
    plan: Path | None,
    out: Path | None,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    proof: Any,
    scheduler: str | None,
    as_json: bool,
    clear_through: str | None,
    minimise: str,
    crane: Path | None,
    **reading: Any,
) -> Exit:
    """Finds a shortest plan for BAY, and writes a checked certificate that none is shorter.

    With --minimise time, it does the same for the plan that takes the crane the least time.

    \b
    Examples:
      cpmpsat prove-optimal instances/koike-fig1.bay
      cpmpsat prove-optimal yard.csv --height 5 --plan ours.txt --time-limit 60
      cpmpsat prove-optimal yard.csv --select A/3 --clear-through '2026-03-17 14:00'
      cpmpsat prove-optimal instances/two-plans.bay --minimise time
    """
    from cpmpsat import formats, prover

    objective.check_objective(minimise, crane, proof)
    bay, moves = load_bay(file, reading), None
    due = priority_of(bay, clear_through)
    if plan is not None:
        notes: list[str] = []
        moves = formats.read_plan(
            plan, bay, encoding=reading["encoding"], notes=notes, clear_through=due
        )
        for note in notes:
            warn(f"note: {note}")
    out = out or default_folder(file, reading["select"])

    limits = {"time_limit": time_limit, "jobs": jobs, "memory": memory}
    return report(
        prover.prove_optimal,
        bay,
        "lower bound",
        as_json,
        cubes=True,
        scheduler=scheduler,
        out=out,
        plan=moves,
        proof=proof,
        clear_through=due,
        minimise=minimise,
        crane=crane,
        **limits,
    )
