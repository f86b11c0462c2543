"""The command `show`: a drawing of a bay."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cpmpsat.cli import options
from cpmpsat.cli.output import describe, say
from cpmpsat.formats.writing import drawing, in_own_terms, more_height


@click.command(short_help="Draw a bay, with its counts and quick bounds.")
@options.bay_argument
@options.reading
def show(file: Path, **reading: Any) -> None:
    """Draws BAY, with its counts and quick bounds.

    \b
    Example:
      cpmpsat show instances/koike-fig1.bay
    """
    import shutil

    from cpmpsat.checker.no_plan import why_no_plan
    from cpmpsat.search.exact import solve

    bay = options.load_bay(file, reading)
    say(describe(bay), "", *drawing(bay, shutil.get_terminal_size((120, 24)).columns), "")
    empty = len(bay.stacks) * bay.height - bay.containers
    say(
        f"[well placed]: {sum(bay.good)}   <badly placed>: {bay.badly_placed}   "
        f"empty slots: {empty}"
    )
    if reason := why_no_plan(bay):
        say(f"No plan exists: {in_own_terms(bay, reason)}.", more_height(bay))
    else:
        quick = solve(bay, heuristic=True, time_limit=0.1, jobs=1)
        say(
            f"Quick bounds, uncertified: at least {quick.lower_bound} moves, "
            f"and a plan of {quick.upper_bound} exists."
        )
