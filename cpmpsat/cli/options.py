"""Options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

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
clear_through = click.option(
    "--clear-through",
    metavar="P",
    help="Only free the containers up to this priority, or up to this date or time of departure.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
output = click.option(
    "--output", "-o", type=PATH, metavar="FILE", help="Instead of standard output."
)
force = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
