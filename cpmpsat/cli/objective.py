"""The options that choose between the fewest moves and the least crane time."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from cpmpsat.bay import InputError
from cpmpsat.cli.options import PATH

F = TypeVar("F", bound=Callable[..., Any])

crane = click.option(
    "--crane",
    type=PATH,
    metavar="FILE",
    help="Time the moves by the crane in this file.  [default: the site's, or a standard one]",
)


def minimise(command: F) -> F:
    return click.option(
        "--minimise",
        "--minimize",
        "minimise",
        type=click.Choice(["moves", "time"]),
        default="moves",
        show_default=True,
        help="Minimise the number of moves, or the time that the crane takes for them.",
    )(crane(command))


def check_objective(minimise: str, crane: Path | None, proof: str = "auto") -> None:
    """Refuses the options that cannot apply, before any file is read."""
    if minimise != "time" and crane is not None:
        raise InputError("--crane matters only where time is minimised; add --minimise time")
    if minimise == "time" and proof == "sat":
        raise InputError("a bound on crane time has no SAT proof; leave out --proof sat")
