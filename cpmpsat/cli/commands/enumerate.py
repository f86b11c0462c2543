"""The command `enumerate`: every optimal plan."""

from __future__ import annotations

import sys
from itertools import islice
from pathlib import Path
from typing import Any

import click

from cpmpsat.cli import options
from cpmpsat.cli.output import EXITS, Exit, describe, headline, say, say_json, warn
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.formats.output.writing import counted, more_height, row_names
from cpmpsat.formats.times.deadlines import priority_of


@click.command("enumerate", cls=options.Command, short_help="List or count all optimal plans.")
@options.bay_argument
@options.clear_through
@one_bay
@click.option("--limit", type=click.IntRange(0, 10**18), metavar="N", help="Stop after N plans.")
@click.option(
    "--count", "count_only", is_flag=True, help="Print only how many optimal plans there are."
)
@click.option(
    "--up-to-order",
    is_flag=True,
    help="Count two plans as one if they differ only in the order of moves that share no stack.",
)
@options.time_limit("Stop after S seconds, with the plans found so far.  [default: none]")
@options.jobs
@options.memory
@options.as_json
def enumerate_plans(
    file: Path,
    limit: int | None,
    count_only: bool,
    up_to_order: bool,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    as_json: bool,
    clear_through: str | None,
    **reading: Any,
) -> Exit:
    """Prints every optimal plan of BAY, one on each line.

    The optimum is found by search, and has no certificate.

    \b
    Examples:
      cpmpsat enumerate instances/two-plans.bay
      cpmpsat enumerate instances/reservation.bay --count --up-to-order
    """
    from cpmpsat.runtime.clock import Clock
    from cpmpsat.search import exact
    from cpmpsat.search.enumeration import Enumeration, OutOfTime

    bay, clock = load_bay(file, reading), Clock(time_limit)
    due = priority_of(bay, clear_through)
    result = exact.solve(bay, time_limit=time_limit, jobs=jobs, memory=memory, clear_through=due)
    status, count = EXITS[result.status], 0
    optimum = result.upper_bound if status == Exit.OK else None
    if as_json:
        sys.stdout.write('{"plans": ' + ("null" if count_only else "["))
    if optimum is not None:
        rows = row_names(bay)
        plans = Enumeration(result.goal, result.moves or (), up_to_order, clock, memory)
        try:
            with clock.cancelled_by_signals():
                if count_only:
                    count = plans.count(limit)
                for plan in () if count_only else islice(plans, limit):
                    if as_json:
                        sys.stdout.write(f"{', ' if count else ''}{[list(move) for move in plan]}")
                    else:
                        say(" ".join(f"({rows[a - 1]}, {rows[b - 1]})" for a, b in plan))
                    sys.stdout.flush()
                    count += 1
        except OutOfTime as stopped:
            count += stopped.counted
            status = Exit.INTERRUPTED if clock.cancelled() else Exit.BOUNDED
    complete = status in (Exit.OK, Exit.INFEASIBLE) and count != limit
    if as_json:
        sys.stdout.write("" if count_only else "]")
        fields = {"count": count, "complete": complete, "optimum": optimum, "height": bay.height}
        say_json(
            fields | {"certified": False, "rows": bay.rows, "clear_through": due}, continued=True
        )
        return status
    if count_only:
        say(count)
    sys.stdout.flush()
    if optimum is None:
        hint = f" {more_height(bay, due)}" if status == Exit.INFEASIBLE else ""
        return warn(f"{describe(bay, due)} {headline(result)} This is uncertified.{hint}", status)
    found = f"{counted(count, 'optimal plan')} of {counted(optimum, 'move')} (uncertified)"
    return warn(f"{describe(bay, due)} {found}{'' if complete else '; there may be more'}.", status)
