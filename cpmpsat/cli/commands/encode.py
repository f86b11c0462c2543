"""The command `encode`: a bay as a formula for other solvers."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cpmpsat.bay import InputError
from cpmpsat.cli import objective, options
from cpmpsat.cli.output import emit, warn
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.formats.objective import timing
from cpmpsat.formats.times.deadlines import priority_of


@click.command(cls=options.Command, short_help="Write a bay at a horizon as CNF or WCNF.")
@options.bay_argument
@options.clear_through
@objective.minimise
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
    help="Use cnf for a SAT solver, wcnf2022 for a current MaxSAT solver, or wcnf for an old one.  "
    "[default: cnf; wcnf2022 for time]",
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
    kind: str | None,
    relaxed: bool,
    output: Path | None,
    force: bool,
    memory: int,
    clear_through: str | None,
    minimise: Any,
    crane: Path | None,
    **reading: Any,
) -> None:
    """Writes a formula that is satisfiable exactly when BAY has a plan of at most L moves.

    The format is DIMACS, and comments say what each variable means. In WCNF, the optimum is the
    least cost plus the number of badly placed containers. With --minimise time, the least cost is
    the least crane time of those plans, in milliseconds.

    \b
    Examples:
      cpmpsat encode instances/koike-fig1.bay --horizon 72 -o koike-72.cnf
      cpmpsat encode instances/two-plans.bay --horizon 8 --format wcnf2022
      cpmpsat encode instances/two-plans.bay --horizon 7 --minimise time
    """
    from cpmpsat.encodings import dimacs

    objective.check_objective(minimise, crane)
    if minimise == "time" and kind == "cnf":
        raise InputError("crane time needs weights, which cnf lacks; use --format wcnf2022")
    if minimise == "time" and relaxed:
        raise InputError("there is no relaxed formula for crane time; leave out --relaxed")
    bay = load_bay(file, reading)
    form: dict[str, Any] = {"memory": memory, "clear_through": priority_of(bay, clear_through)}
    if times := timing(bay, minimise, None, crane):
        pieces = dimacs.encode_time(bay, times, horizon, header=kind == "wcnf", **form)
    else:
        form |= {"weighted": kind not in (None, "cnf"), "header": kind != "wcnf2022"}
        pieces = dimacs.encode(bay, horizon, relaxed=relaxed, **form)
    emit(pieces, output, force)
    if kind == "wcnf":
        warn(
            "note: this is the WCNF of before 2022, and some current solvers silently read its "
            "hard clauses as soft; --format wcnf2022 is recommended"
        )
