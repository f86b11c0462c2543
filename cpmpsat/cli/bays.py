"""The commands that look at a bay or make one: show, encode and generate."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from cpmpsat.bay import Bay, InputError
from cpmpsat.cli import options
from cpmpsat.cli.output import describe, say, warn
from cpmpsat.formats.writing import drawing, keyed_layout

output_option = click.option(
    "--output", "-o", type=options.PATH, metavar="FILE", help="Instead of standard output."
)


def _emit(pieces: Iterable[str], output: Path | None, force: bool) -> None:
    from cpmpsat.storage import write_file

    if output is None or str(output) == "-":
        sys.stdout.writelines(pieces)
    else:
        write_file(output, pieces, replace=force)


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
        say(f"No plan exists: {reason}.")
    else:
        quick = solve(bay, heuristic=True, time_limit=0.1, jobs=1)
        say(
            f"Quick bounds, uncertified: at least {quick.lower_bound} moves, "
            f"and a plan of {quick.upper_bound} exists."
        )


@click.command(short_help="Write a bay at a horizon as CNF or WCNF.")
@options.bay_argument
@options.reading
@click.option(
    "--horizon", type=click.IntRange(0, 100_000), metavar="L", required=True, help="The most moves."
)
@click.option(
    "--format", "layout", type=click.Choice(["cnf", "wcnf"]), default="cnf", show_default=True
)
@click.option("--relaxed", is_flag=True, help="Smaller; only an unsatisfiable answer is exact.")
@output_option
@options.force
@options.memory
def encode(
    file: Path,
    horizon: int,
    layout: str,
    relaxed: bool,
    output: Path | None,
    force: bool,
    memory: int,
    **reading: Any,
) -> None:
    """Writes DIMACS that is satisfiable when BAY has a plan of at most L moves.

    Comments name the atoms. In WCNF the least cost is the optimum less the badly placed count.

    \b
    Examples:
      cpmpsat encode instances/koike-fig1.bay --horizon 72 -o koike-72.cnf
      cpmpsat encode instances/two-plans.bay --horizon 8 --format wcnf
    """
    from cpmpsat.encodings import dimacs

    bay = options.load_bay(file, reading)
    pieces = dimacs.encode(bay, horizon, weighted=layout == "wcnf", relaxed=relaxed, memory=memory)
    _emit(pieces, output, force)


@click.command(short_help="Make random bays in the style of BF or CV.")
@click.argument("style", type=click.Choice(["bf", "cv"], case_sensitive=False))
@click.option("--stacks", type=int, metavar="S", help="[default: 16 for bf, 5 for cv]")
@click.option("--height", type=int, metavar="H", help="[default: 5 for bf, tiers + 2 for cv]")
@click.option("--tiers", type=int, metavar="T", help="cv: filled tiers.  [default: 4]")
@click.option("--containers", type=int, metavar="N", help="bf.  [default: 60% of the slots]")
@click.option("--groups", type=int, metavar="G", help="bf: priorities.  [default: 20% of N]")
@click.option("--badly-placed", type=int, metavar="B", help="bf.  [default: 60% of N]")
@click.option("--seed", type=click.IntRange(0, 10**18), metavar="N", default=1, show_default=True)
@click.option(
    "--count", type=click.IntRange(1, 100_000), metavar="N", default=1, help="Bays, seed by seed."
)
@click.option("--out", type=options.PATH, metavar="DIR", help="A folder for the files.")
@output_option
@options.force
def generate(
    style: str,
    seed: int,
    count: int,
    out: Path | None,
    output: Path | None,
    force: bool,
    **sizes: Any,
) -> None:
    """Makes bays in the style of Bortfeldt and Forster (bf) or Caserta and Voß (cv).

    \b
    Examples:
      cpmpsat generate cv --stacks 6 --tiers 4 --seed 7 -o bay.bay
      cpmpsat generate bf --stacks 20 --height 8 --count 10 --out bays
    """
    from cpmpsat.generate import generated

    given = {name: value for name, value in sizes.items() if value is not None}
    if out is None and count > 1:
        raise InputError("--count needs --out DIR")
    if out is not None and output is not None:
        raise InputError("give --out or --output, not both")
    first = generated(style, seed, given)
    if out is None:
        _emit([keyed_layout(first)], output, force)
        return
    paths = {n: out / _name(style, first, n) for n in range(seed, seed + count)}
    if not force and (taken := next(filter(os.path.lexists, paths.values()), None)):
        raise InputError(f"{taken} exists; give another folder or seed, or --force to replace it")
    out.mkdir(parents=True, exist_ok=True)
    for n, path in paths.items():
        _emit([keyed_layout(generated(style, n, given))], path, force)
    warn(f"wrote {count} to {out}")


def _name(style: str, bay: Bay, seed: int) -> str:
    return f"{style}-{len(bay.stacks)}-{bay.height}-{bay.containers}-{seed}.bay"
