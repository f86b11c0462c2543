"""The command `generate`: random bays."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import click

from cpmpsat.bay import Bay, InputError
from cpmpsat.cli import options
from cpmpsat.cli.output import emit, warn
from cpmpsat.formats.output.writing import keyed_layout


@click.command(short_help="Make random bays in the style of BF or CV.")
@click.argument("style", type=click.Choice(["bf", "cv"], case_sensitive=False))
@click.option(
    "--stacks", type=int, metavar="S", help="The bay has S stacks.  [default: 16 for bf, 5 for cv]"
)
@click.option(
    "--height",
    type=int,
    metavar="H",
    help="A stack may hold H containers.  [default: 5 for bf, tiers + 2 for cv]",
)
@click.option(
    "--tiers",
    type=int,
    metavar="T",
    help="In the style cv, each stack starts with T containers.  [default: 4]",
)
@click.option(
    "--containers",
    type=int,
    metavar="N",
    help="In the style bf, the bay has N containers.  [default: 60% of the slots]",
)
@click.option(
    "--groups",
    type=int,
    metavar="G",
    help="In the style bf, the priorities are 1 to G.  [default: 20% of N]",
)
@click.option(
    "--badly-placed",
    type=int,
    metavar="B",
    help="In the style bf, exactly B containers are badly placed.  [default: 60% of N]",
)
@click.option(
    "--seed",
    type=click.IntRange(0, 10**18),
    metavar="N",
    default=1,
    show_default=True,
    help="The same seed always gives the same bay.",
)
@click.option(
    "--count",
    type=click.IntRange(1, 100_000),
    metavar="N",
    default=1,
    help="Make N bays, with consecutive seeds.",
)
@click.option("--out", type=options.PATH, metavar="DIR", help="Put the bays in this folder.")
@options.output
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
        emit([keyed_layout(first)], output, force)
        return
    paths = {n: out / _name(style, first, n) for n in range(seed, seed + count)}
    if not force and (taken := next(filter(os.path.lexists, paths.values()), None)):
        raise InputError(f"{taken} exists; give another folder or seed, or --force to replace it")
    out.mkdir(parents=True, exist_ok=True)
    for n, path in paths.items():
        emit([keyed_layout(generated(style, n, given))], path, force)
    warn(f"wrote {count} to {out}")


def _name(style: str, bay: Bay, seed: int) -> str:
    return f"{style}-{len(bay.stacks)}-{bay.height}-{bay.containers}-{seed}.bay"
