"""Options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from cpmpsat.bay import Bay, InputError
from cpmpsat.cli.output import warn
from cpmpsat.formats import read_bay
from cpmpsat.formats.bays.height import ADDED
from cpmpsat.formats.bays.layouts import LAYOUTS, known_layout
from cpmpsat.formats.text import DATE_ORDERS
from cpmpsat.result import MAX_JOBS, MIN_MEMORY

F = TypeVar("F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)
SIZE = re.compile(r"(\d{1,9}(?:\.\d+)?) *(?:([MGT])(?:i?B)?)?", re.IGNORECASE)


def _seconds(ctx: click.Context, parameter: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value >= 0:
        raise click.BadParameter("it must be 0 or more seconds")
    return value


def _bytes(ctx: click.Context, parameter: click.Parameter, value: str) -> int:
    match = SIZE.fullmatch(value.strip())
    if not match:
        raise click.BadParameter("give a size such as 512M or 4G; a plain number is MiB")
    size = int(float(match[1]) * 1024 ** (2 + "MGT".index((match[2] or "M").upper())))
    if not MIN_MEMORY <= size <= 1 << 50:
        raise click.BadParameter("it must be at least 128M, and at most 1024T")
    return size


def _height(ctx: click.Context, parameter: click.Parameter, value: str | None) -> int | str | None:
    if value is None or re.fullmatch(ADDED, value):
        return value
    try:
        return int(value)
    except ValueError:
        raise click.BadParameter("give a whole number, or file+N such as file+2") from None


def _layout(ctx: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    try:
        return None if value is None else known_layout(value)
    except InputError as error:
        raise click.BadParameter(str(error)) from None


def reading_all(command: F) -> F:
    """The options for reading every bay of a file. They reach the command as **reading."""
    for option in (
        click.option("--encoding", metavar="NAME", help="Of the files, such as cp1251."),
        click.option(
            "--date-order",
            type=click.Choice(DATE_ORDERS, case_sensitive=False),
            help="Of a date such as 03/04/2026.",
        ),
        click.option(
            "--layout",
            metavar="NAME",
            callback=_layout,
            help=f"Where the content leaves it open: {', '.join(LAYOUTS)}.",
        ),
        click.option(
            "--extra-tiers", type=int, metavar="N", help="The height is N above the tallest stack."
        ),
        click.option(
            "--height",
            metavar="H",
            callback=_height,
            help="The most containers in a stack; file+N adds N to the file's height.",
        ),
    ):
        command = option(command)
    return command


def reading(command: F) -> F:
    """The options of `read_bay`: those of `reading_all`, and the choice of one bay."""
    select = click.option("--select", metavar="NAME", help="One bay of a yard, such as A/3.")
    return reading_all(select(command))


def time_limit(text: str, default: float | None = None) -> Callable[[F], F]:
    return click.option(
        "--time-limit",
        type=float,
        metavar="S",
        default=default,
        show_default=default is not None,
        callback=_seconds,
        help=text,
    )


bay_argument = click.argument("file", metavar="BAY", type=PATH)
folder_argument = click.argument("folder", metavar="CERT_DIR", type=PATH)
paths_argument = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
jobs = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, MAX_JOBS),
    metavar="N",
    help="Cores to use.  [default: all]",
)
memory = click.option(
    "--memory",
    metavar="SIZE",
    default="2G",
    show_default=True,
    callback=_bytes,
    help="The memory cap, such as 512M.",
)
proof = click.option(
    "--proof",
    type=click.Choice(["auto", "sat", "fastest"]),
    default="auto",
    show_default=True,
    help="sat: only bounds with a DRAT proof. auto: up to 10 s more for one. fastest: any proof.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
output = click.option(
    "--output", "-o", type=PATH, metavar="FILE", help="Instead of standard output."
)
force = click.option("--force", is_flag=True, help="Replace the output file if it exists.")


def load_bay(file: Path, reading: dict[str, Any]) -> Bay:
    notes: list[str] = []
    bay = read_bay(file, notes=notes, **reading)
    for note in notes:
        warn(f"note: {note}")
    return bay
