"""The command `budget`: what some moves or minutes can clear, in one bay or in a whole yard."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cpmpsat.bay import MAX_PRIORITY
from cpmpsat.cli import objective, options, progress
from cpmpsat.cli.output import EXITS, Exit, caveats, describe_yard, say, say_json, warn
from cpmpsat.cli.reading import one_bay
from cpmpsat.cli.report import check_outputs, default_folder, salvaging
from cpmpsat.cli.yard import load_yard
from cpmpsat.formats.output.writing import counted, spreadsheet

if TYPE_CHECKING:
    from cpmpsat.budgets.result import BudgetResult


@click.command(
    cls=options.Command, short_help="Find what some moves or minutes can clear, and certify it."
)
@options.bay_argument
@click.option(
    "--moves",
    type=click.IntRange(0, MAX_PRIORITY - 1),
    metavar="K",
    help="The crane has K moves, for all the bays together. Without it, print the whole curve.",
)
@click.option(
    "--minutes",
    type=float,
    metavar="M",
    help="The crane has M minutes, for one bay. For the curve of time, give --minimise time.",
)
@objective.minimise
@click.option(
    "--csv",
    type=options.PATH,
    metavar="FILE",
    help="Also write the work list, or the curve, as CSV.",
)
@click.option(
    "--xlsx",
    type=options.PATH,
    metavar="FILE",
    help="Also write it as a workbook, in which names and numbers of containers stay as they are.",
)
@options.force
@one_bay
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    help="Put the certificates in this new or empty folder.  [default: NAME.cert]",
)
@options.time_limit("Stop after S seconds with what is sure.  [default: none; 60 for a curve]")
@options.jobs
@options.memory
@options.proof
@options.scheduler
@options.as_json
def budget(
    file: Path,
    moves: int | None,
    minutes: float | None,
    minimise: Any,
    crane: Path | None,
    csv: Path | None,
    xlsx: Path | None,
    force: bool,
    out: Path | None,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    proof: Any,
    scheduler: str | None,
    as_json: bool,
    **reading: Any,
) -> Exit:
    """Finds how many of the next departures K moves can dig out, in BAY or in a whole yard.

    It prints a work list for each bay, and proves that the next departure needs more moves.
    Containers never leave their bay. With --minutes, the budget is the crane's time in one bay.

    \b
    Examples:
      cpmpsat budget instances/koike-fig1.bay --moves 20
      cpmpsat budget your-yard.csv --height 5 --moves 120 --csv tonight.csv
      cpmpsat budget instances/yard-list.csv
      cpmpsat budget instances/koike-fig1.bay --minutes 20
    """
    from cpmpsat import budgets
    from cpmpsat.runtime.storage import write_file

    source = click.get_current_context().get_parameter_source("minimise")
    if minutes is not None and source is click.core.ParameterSource.DEFAULT:
        minimise = "time"
    objective.check_objective(minimise, crane, proof)
    bays = load_yard(file, reading)
    out = out or default_folder(file, reading["select"])
    check_outputs({"--csv": csv, "--xlsx": xlsx}, [file, reading.get("site"), crane], out, force)

    def run() -> BudgetResult:
        with progress.counting("deadlines settled") as update:
            return budgets.budget(
                bays,
                moves,
                minutes=minutes,
                minimise=minimise,
                crane=crane,
                out=out,
                time_limit=time_limit,
                jobs=jobs,
                memory=memory,
                proof=proof,
                scheduler=scheduler,
                progress=update,
                on_note=lambda note: update.tell(f"note: {note}"),
            )

    result, status = salvaging(run)
    doubts = caveats(bay.reading for bay in bays.values())
    if as_json:
        say_json(replace(result, notes=(*result.notes, *doubts)).to_json())
    else:
        say(*_lines(result, doubts))
    if csv is not None:
        write_file(csv, [spreadsheet(_rows(result))], replace=force)
        warn(f"wrote {csv}")
    if xlsx is not None:
        from cpmpsat.formats.output.workbook import workbook

        title = "Curve" if result.budget is None else "Work list"
        write_file(xlsx, workbook({title: _rows(result)}), replace=force)
        warn(f"wrote {xlsx}")
    return EXITS[result.status] if status is None else status


def _lines(result: BudgetResult, doubts: list[str]) -> Iterator[str]:
    from cpmpsat.formats.output.budget_words import Wording
    from cpmpsat.formats.output.writing import plan_lines

    words, bays = Wording(result), result.bays
    yield describe_yard(bays)
    if result.budget is None:
        yield from words.table()
    for name, plan in result.plans.items() if result.budget is not None else ():
        if len(bays) == 1:
            yield from plan_lines(bays[name], plan)
        elif plan:
            yield f"Bay {name}, {counted(len(plan), 'move')}:"
            yield from (f"  {line}" for line in plan_lines(bays[name], plan))
    idle = sum(not plan for plan in result.plans.values())
    if result.budget is not None and result.reached and len(bays) > 1 and idle:
        yield f"{counted(idle, 'bay')} need{'s' * (idle == 1)} no move."
    yield words.headline()
    yield from doubts
    if reasons := words.reasons():
        yield " ".join(reasons)
    if result.certificate is not None:
        yield f"Certificate: {result.certificate}"
    yield f"Time: {result.seconds:.2f} s"


def _rows(result: BudgetResult) -> Iterator[tuple[object, ...]]:
    from cpmpsat.budgets.result import END
    from cpmpsat.formats.output.work_list import Step

    if result.budget is None:
        yield "clear_through", "departure", "containers", "status", *result.bound_names
        for x in result.points:
            departure = result.times.get(x.priority)
            yield x.priority, departure, x.containers, x.status, *result.bounds_of(x)
        return
    yield "bay", *Step._fields, *[END] * result.timed
    for name, bay in result.bays.items():
        yield from ((name or bay.label, *step.values()) for step in result.steps(name))
