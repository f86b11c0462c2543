"""The options that say how a bay's file is read. They reach a command as **reading."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from cpmpsat.bay import Bay
from cpmpsat.cli.output import warn
from cpmpsat.formats.bays.listing import Account
from cpmpsat.formats.files import read_bay
from cpmpsat.formats.options import OPTIONS, flag_of

F = TypeVar("F", bound=Callable[..., Any])


def _checked(ctx: click.Context, parameter: click.Parameter, value: Any) -> Any:
    """A faulty option is refused before any file is read, and not once for each."""
    if value in (None, ()):
        return None
    OPTIONS[str(parameter.name)].check(value)
    return value


def all_bays(command: F) -> F:
    """The options for reading every bay of a file."""
    for name, option in reversed(OPTIONS.items()):
        flag = flag_of(name)
        settings: dict[str, Any] = {"help": option.help, "callback": _checked, "default": None}
        if option.metavar:
            settings |= {
                "metavar": option.metavar,
                "type": option.parse,
                "multiple": option.repeats,
            }
        else:
            flag += f"/--no-{flag[2:]}"
        command = click.option(flag, name, **settings)(command)
    return command


def one_bay(command: F) -> F:
    """The options of `read_bay`: those of `all_bays`, and the choice of one bay."""
    select = click.option("--select", metavar="NAME", help="Take this bay of a yard, such as A/3.")
    return select(all_bays(command))


def load_bay(file: Path, reading: dict[str, Any]) -> Bay:
    notes: list[str] = []
    bay = read_bay(file, notes=notes, **reading)
    tell_reading(file, bay.reading, notes)
    return bay


def tell_reading(
    file: object, account: Account | None, notes: Iterable[str], named: bool = False
) -> None:
    """Says how a table was read, and what was assumed. With `named`, each note names the file."""
    if account is not None:
        from cpmpsat.formats.output.account import told

        warn(f"{file}: {told(account)}")
    for note in notes:
        warn(f"{file}: note: {note}" if named else f"note: {note}")
