"""The command `show`: a drawing of a bay."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from cpmpsat.bay import DESCRIPTIONS
from cpmpsat.checker.deadline import merged
from cpmpsat.cli import options
from cpmpsat.cli.output import describe, say, say_json
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.formats.output.writing import counted, drawing, in_own_terms, more_height, through
from cpmpsat.formats.times.deadlines import priority_of


@click.command(cls=options.Command, short_help="Draw a bay, with its counts and quick bounds.")
@options.bay_argument
@options.clear_through
@one_bay
@options.as_json
def show(file: Path, as_json: bool, clear_through: str | None, **reading: Any) -> None:
    """Draws BAY as it was read, with its counts and quick bounds on the number of moves.

    \b
    Example:
      cpmpsat show instances/koike-fig1.bay
    """
    import shutil

    from cpmpsat.checker.no_plan import why_no_plan
    from cpmpsat.search.exact import solve

    bay = load_bay(file, reading)
    due = priority_of(bay, clear_through)
    goal = merged(bay, due)
    if as_json:
        names = ("stacks", "height", "height_source", "containers", *DESCRIPTIONS, "reading")
        fields = {"badly_placed": goal.badly_placed, "clear_through": due}
        say_json({name: getattr(bay, name) for name in names} | fields)
        return
    say(describe(bay, due))
    if due is not None:
        count = sum(p <= due for stack in bay.stacks for p in stack)
        say(f"Clearing it {through(bay, due)} frees {counted(count, 'container')}.")
    say("", *drawing(bay, shutil.get_terminal_size((120, 24)).columns, due), "")
    empty = len(bay.stacks) * bay.height - bay.containers
    say(
        f"[well placed]: {sum(goal.good)}   <badly placed>: {goal.badly_placed}   "
        f"empty slots: {empty}"
    )
    if reason := why_no_plan(bay, due):
        say(f"No plan exists: {in_own_terms(bay, reason)}.", more_height(bay, due))
    else:
        quick = solve(goal, heuristic=True, time_limit=0.1, jobs=1)
        say(
            f"Quick bounds, uncertified: at least {counted(quick.lower_bound or 0, 'move')}, "
            f"and a plan of {quick.upper_bound} exists."
        )
