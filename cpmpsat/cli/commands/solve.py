"""The command `solve`: search alone, without a certificate."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cpmpsat.cli import objective, options
from cpmpsat.cli.output import Exit
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.cli.report import report
from cpmpsat.formats.times.deadlines import priority_of


@click.command(cls=options.Command, short_help="Solve by search alone, without a certificate.")
@options.bay_argument
@options.clear_through
@objective.minimise
@one_bay
@click.option(
    "--heuristic",
    is_flag=True,
    help="Look for a good plan, and do not try to show that it is the best.",
)
@options.time_limit(
    "Stop after S seconds, with the best plan so far.  [default: none; 5 with --heuristic]"
)
@options.jobs
@options.memory
@options.as_json
def solve(
    file: Path,
    heuristic: bool,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    as_json: bool,
    clear_through: str | None,
    minimise: str,
    crane: Path | None,
    **reading: Any,
) -> Exit:
    """Solves BAY by search, and writes no certificate.

    The plan is replayed, so it is valid. That no plan is shorter rests on the search alone.

    \b
    Examples:
      cpmpsat solve instances/two-plans.bay
      cpmpsat solve big.bay --heuristic --time-limit 2 --json
    """
    from cpmpsat.search import exact

    objective.check_objective(minimise, crane)
    bay = load_bay(file, reading)

    limits: dict[str, Any] = {"time_limit": time_limit, "jobs": jobs, "memory": memory}
    limits["clear_through"] = priority_of(bay, clear_through)
    limits |= {"minimise": minimise, "crane": crane}
    return report(
        exact.solve, bay, "uncertified lower bound", as_json, heuristic=heuristic, **limits
    )
