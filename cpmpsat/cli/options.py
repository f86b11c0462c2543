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


class Command(click.Command):
    """Its help lists the many options for reading a file after the command's own."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from inspect import signature

        from cpmpsat.formats import read_bay

        sections: dict[str, list[tuple[str, str]]] = {"Options": [], "How the file is read": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                record = record[0], re.sub(r"  \[\d+<=x<=\d+\]|\d+<=x<=\d+; ", "", record[1])
                reads = parameter.name in signature(read_bay).parameters
                sections["How the file is read" if reads else "Options"].append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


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
    help="Use N cores.  [default: all]",
)
memory = click.option(
    "--memory",
    metavar="SIZE",
    default="2G",
    show_default=True,
    callback=_bytes,
    help="Use at most this much memory, such as 512M or 4G.",
)
proof = click.option(
    "--proof",
    type=click.Choice(["auto", "sat", "fastest"]),
    default="auto",
    show_default=True,
    help="Choose the kind of proof. With fastest, the first one is taken. With auto, a little more "
    "time goes into a SAT proof, which other people's checkers can read. "
    "With sat, no other kind counts.",
)
clear_through = click.option(
    "--clear-through",
    metavar="P",
    help="Clear the bay only through this deadline: a priority, or a date or time of departure.",
)
scheduler = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Send the work to the workers of this Dask scheduler, such as tcp://127.0.0.1:8786.",
)
as_json = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as one JSON object."
)
output = click.option(
    "--output",
    "-o",
    type=PATH,
    metavar="FILE",
    help="Write to this file instead of standard output.",
)
force = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
