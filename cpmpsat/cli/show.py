"""The command `show`: a drawing of a bay."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cpmpsat.bay import DESCRIPTIONS
from cpmpsat.cli import options
from cpmpsat.cli.output import describe, say, say_json
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.formats.writing import drawing, in_own_terms, more_height


@click.command(short_help="Draw a bay, with its counts and quick bounds.")
@options.bay_argument
@one_bay
@options.as_json
def show(file: Path, as_json: bool, **reading: Any) -> None:
    """Draws BAY, with its counts and quick bounds.

    \b
    Example:
      cpmpsat show instances/koike-fig1.bay
    """
    import shutil

    from cpmpsat.checker.no_plan import why_no_plan
    from cpmpsat.search.exact import solve

    bay = load_bay(file, reading)
    if as_json:
        names = ("stacks", "height", "height_source", "containers", "badly_placed", *DESCRIPTIONS)
        say_json({name: getattr(bay, name) for name in (*names, "reading")})
        return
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
