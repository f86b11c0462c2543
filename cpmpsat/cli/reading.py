"""The options that say how a bay's file is read. They reach a command as **reading."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from cpmpsat.bay import Bay, InputError
from cpmpsat.cli.output import warn
from cpmpsat.formats import read_bay
from cpmpsat.formats.bays.height import ADDED
from cpmpsat.formats.bays.layouts import LAYOUTS, known_layout
from cpmpsat.formats.bays.listing import Account
from cpmpsat.formats.options import checked_options
from cpmpsat.formats.text import DATE_ORDERS

F = TypeVar("F", bound=Callable[..., Any])


def _height(ctx: click.Context, parameter: click.Parameter, value: str | None) -> int | str | None:
    if value is None or re.fullmatch(ADDED, value):
        return value
    if added := re.fullmatch(r"\s*\+\s*(\d{1,9})\s*", value):
        raise click.BadParameter(
            f"give --height file+{added[1]} to add to the file's height, or "
            f"--extra-tiers {added[1]} to add to the tallest stack"
        )
    try:
        return int(value)
    except ValueError:
        raise click.BadParameter("give a whole number, or file+N such as file+2") from None


def _layout(ctx: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    try:
        return None if value is None else known_layout(value)
    except InputError as error:
        raise click.BadParameter(str(error)) from None


def _checked(ctx: click.Context, parameter: click.Parameter, value: Any) -> Any:
    """A faulty option is refused before any file is read, and not once for each."""
    if value in (None, ()):
        return None
    checked_options(**{str(parameter.name): value})
    return value


def _table_option(*names: str, **settings: Any) -> Callable[[F], F]:
    return click.option(*names, callback=_checked, **settings)


OPTIONS: tuple[Callable[[Any], Any], ...] = (
    click.option(
        "--height",
        metavar="H",
        callback=_height,
        help="A stack may hold H containers. With file+N, it may hold N more than the file says.",
    ),
    click.option(
        "--extra-tiers", type=int, metavar="N", help="The height is N above the tallest stack."
    ),
    click.option(
        "--layout",
        metavar="NAME",
        callback=_layout,
        help=f"Read the file in this layout: {', '.join(LAYOUTS)}.",
    ),
    _table_option(
        "--column",
        "columns",
        metavar="ROLE=HEADING",
        multiple=True,
        help="Take a role from this column, named by its heading or its number. The roles are "
        "stack, tier, priority, departure, id, block, bay, position, size and ignore. Repeat it "
        "for each role, and for a departure that spans several columns.",
    ),
    _table_option(
        "--position",
        metavar="PATTERN",
        help="Split a code in one column by this pattern, such as '{block}-{bay:2}{stack}/{tier}'.",
    ),
    _table_option(
        "--rows",
        metavar="ROWS",
        help="Each bay has this many rows, such as 6, or these rows, such as A-F or 1,3,4.",
    ),
    _table_option(
        "--empty",
        metavar="MARK",
        multiple=True,
        help="This id or priority, such as EMPTY or -1, marks an empty slot. "
        "Give none if nothing does.",
    ),
    _table_option(
        "--labels",
        metavar="SIDES",
        multiple=True,
        help="The grid has labels at these sides: top, bottom, left, right, or none.",
    ),
    _table_option(
        "--header", type=int, metavar="LINE", help="The headings are on this line; 0 means none."
    ),
    _table_option(
        "--skip-lines",
        metavar="LINES",
        multiple=True,
        help="Leave these lines of the file out, such as 12 or 3-5,9.",
    ),
    _table_option(
        "--delimiter", metavar="SIGN", help="This character, or tab or space, is between the cells."
    ),
    _table_option(
        "--reverse",
        metavar="ROLE",
        multiple=True,
        help="With tier, the tiers run the other way. With priority, the largest leaves first.",
    ),
    _table_option(
        "--size",
        type=int,
        metavar="FEET",
        help="Plan only the containers of 20 or of 40 feet, without the other size's rows.",
    ),
    _table_option(
        "--windows/--no-windows",
        default=None,
        help="Say whether 08:00-09:00 is a window, whose start counts, or an offset from UTC.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(DATE_ORDERS, case_sensitive=False),
        help="Read a date such as 03/04/2026 in this order of day, month and year.",
    ),
    _table_option("--sheet", metavar="NAME", help="Read this sheet of an .xlsx workbook."),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The files have this text encoding, such as cp1251. Unicode needs no option.",
    ),
)


def all_bays(command: F) -> F:
    """The options for reading every bay of a file."""
    for option in reversed(OPTIONS):
        command = option(command)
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
