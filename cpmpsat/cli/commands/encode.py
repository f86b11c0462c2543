"""The command `encode`: a bay as a formula for other solvers."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cpmpsat.cli import options
from cpmpsat.cli.output import emit, warn
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.formats.times.deadlines import priority_of


@click.command(cls=options.Command, short_help="Write a bay at a horizon as CNF or WCNF.")
@options.bay_argument
@options.clear_through
@one_bay
@click.option(
    "--horizon",
    type=click.IntRange(0, 100_000),
    metavar="L",
    required=True,
    help="Allow at most L moves.",
)
@click.option(
    "--format",
    "kind",
    type=click.Choice(["cnf", "wcnf2022", "wcnf"]),
    default="cnf",
    show_default=True,
    help="Use cnf for a SAT solver, wcnf2022 for a current MaxSAT solver, or wcnf for an old one.",
)
@click.option(
    "--relaxed",
    is_flag=True,
    help="Write a smaller formula. If it is unsatisfiable there is no plan, but not the reverse.",
)
@options.output
@options.force
@options.memory
def encode(
    file: Path,
    horizon: int,
    kind: str,
    relaxed: bool,
    output: Path | None,
    force: bool,
    memory: int,
    clear_through: str | None,
    **reading: Any,
) -> None:
    """Writes a formula that is satisfiable exactly when BAY has a plan of at most L moves.

    The format is DIMACS, and comments say what each variable means. In WCNF, the optimum is the
    least cost plus the number of badly placed containers.

    \b
    Examples:
      cpmpsat encode instances/koike-fig1.bay --horizon 72 -o koike-72.cnf
      cpmpsat encode instances/two-plans.bay --horizon 8 --format wcnf2022
    """
    from cpmpsat.encodings import dimacs

    bay = load_bay(file, reading)
    form = {"weighted": kind != "cnf", "header": kind != "wcnf2022"}
    due = priority_of(bay, clear_through)
    pieces = dimacs.encode(bay, horizon, relaxed=relaxed, memory=memory, clear_through=due, **form)
    emit(pieces, output, force)
    if kind == "wcnf":
        warn(
            "note: this is the WCNF of before 2022, and some current solvers silently read its "
            "hard clauses as soft; --format wcnf2022 is recommended"
        )
