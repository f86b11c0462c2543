"""The command `shift`: a list of moves for each crane, and a bound on what any lists could save."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cpmpsat.bay import InputError
from cpmpsat.cli import options, progress
from cpmpsat.cli.output import EXITS, Exit, caveats, say, say_json, warn
from cpmpsat.cli.reading import one_bay
from cpmpsat.cli.report import check_outputs, salvaging

if TYPE_CHECKING:
    from cpmpsat.cli.terminal import Loaded
    from cpmpsat.shifts.result import ShiftResult


def _minutes(ctx: click.Context, parameter: click.Parameter, value: float) -> float:
    if not (math.isfinite(value) and value >= 0):
        raise click.BadParameter("it must be 0 or more minutes")
    return value


def _list_option(flag: str, text: str) -> Callable[[options.F], options.F]:
    return click.option(flag, type=options.PATH, metavar="FILE", help=text)


@click.command(
    cls=options.Command, short_help="Plan a shift of a terminal's cranes, and certify it."
)
@click.argument("file", metavar="EXPORT", type=options.PATH)
@click.option(
    "--minutes",
    type=float,
    metavar="M",
    required=True,
    callback=_minutes,
    help="Each crane has M minutes.",
)
@click.option(
    "--until",
    metavar="TIME",
    help="Dig out the containers that leave by then, such as '2027-01-12 23:59' or tomorrow, "
    "or by this priority.  [default: all known departures]",
)
@click.option(
    "--crane",
    "cranes",
    metavar="NAME",
    multiple=True,
    help="Only this crane is free. Repeat it for each.  [default: all]",
)
@_list_option("--csv", "Also write the lists as CSV. In a folder, the file gets a fresh name.")
@_list_option("--xlsx", "Also write them as a workbook, with a sheet for each crane.")
@_list_option("--html", "Also write a page with a map of the yard, and the sheets to print.")
@options.force
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    help="Put the certificate in this new or empty folder.  [default: NAME-DATE.shift]",
)
@click.option(
    "--score",
    type=options.PATH,
    metavar="LIST",
    help="Replay this list instead, and say whether it can be carried out and what it saves.",
)
@options.time_limit("Stop after S seconds with the best lists so far.")
@options.jobs
@options.as_json
@one_bay
def shift(
    file: Path,
    minutes: float,
    until: str | None,
    cranes: tuple[str, ...],
    csv: Path | None,
    xlsx: Path | None,
    html: Path | None,
    force: bool,
    out: Path | None,
    score: Path | None,
    time_limit: float | None,
    jobs: int | None,
    as_json: bool,
    **reading: Any,
) -> Exit:
    """Gives each crane a list of moves for M minutes, which saves the most rehandles.

    It proves how many any lists could save. EXPORT is a terminal's inventory, which the site file
    of --site describes; `cpmpsat site` drafts one. A single bay's file needs none. Containers
    never leave their bay.

    \b
    Examples:
      cpmpsat shift examples/terminal.csv --site examples/terminal.toml --minutes 30
      cpmpsat shift your-export.csv --site your-site.toml --minutes 90 --html tonight.html
      cpmpsat shift your-export.csv --site your-site.toml --minutes 90 --score edited.csv
      cpmpsat shift instances/koike-fig1.bay --minutes 15

    \b
    Exit status:
      0 no lists save more, or --score accepts    2 bad input or usage
      1 the list cannot be carried out            3 the lists are valid, below the bound
    """
    from cpmpsat.cli.terminal import load_terminal

    if score is not None and out is not None:
        raise InputError("--score writes no certificate, so it takes no --out")
    stem = _stem(file)
    files = {"--csv": csv, "--xlsx": xlsx, "--html": html}
    files = {
        flag: _fresh(path, stem, f".{flag[2:]}") if path and path.is_dir() and path != out else path
        for flag, path in files.items()
    }
    if score is None:
        out = out or _fresh(Path(), stem, ".shift")
    check_outputs(files, [file, reading["site"], score], out, force)
    yard = load_terminal(file, reading)
    settings: dict[str, Any] = {"minutes": minutes, "until": until, "cranes": yard.on_duty(cranes)}
    settings |= {"time_limit": time_limit, "jobs": jobs}
    if score is None:
        result, status = _plan(yard, out, settings, as_json)
    else:
        result, status = _score(yard, score, settings, as_json)
    if result is None:
        if any(files.values()):
            warn("a list that cannot be carried out is not written")
        return status
    return _write(result, yard, file, files, force) or status


def _stem(file: Path) -> str:
    import datetime

    return f"{file.stem.lstrip('-.')[:100] or 'yard'}-{datetime.date.today()}"


def _fresh(folder: Path, stem: str, ending: str) -> Path:
    import os
    from itertools import count

    names = (folder / f"{stem}{f'-{n}' * (n > 1)}{ending}" for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _plan(
    yard: Loaded, out: Path | None, settings: dict[str, Any], as_json: bool
) -> tuple[ShiftResult | None, Exit]:
    from cpmpsat import shifts
    from cpmpsat.shifts.output.words import result_lines

    def run() -> ShiftResult:
        with progress.counting("rehandles saved that the bound allows") as update:
            return shifts.shift(yard.source, out=out, progress=update, **settings)

    result, status = salvaging(run)
    for note in result.notes:
        warn(f"note: {note}")
    if as_json:
        say_json(result.to_json() | {"reading": yard.reading})
    else:
        say(*result_lines(result, yard.codes), *caveats([yard.reading]))
        if result.certificate is not None:
            say(f"Certificate: {result.certificate}")
        say(f"Time: {result.seconds:.2f} s")
    return result, EXITS[result.status] if status is None else status


def _score(
    yard: Loaded, path: Path, settings: dict[str, Any], as_json: bool
) -> tuple[ShiftResult | None, Exit]:
    from cpmpsat import shifts
    from cpmpsat.shifts.output.words import score_lines

    lists = yard.lists(path)

    def run() -> shifts.ShiftScore:
        with progress.counting("rehandles saved that the bound allows") as update:
            return shifts.score_shift(yard.source, lists, progress=update, **settings)

    score, status = salvaging(run)
    if as_json:
        say_json(score.to_json() | {"reading": yard.reading})
    else:
        say(*score_lines(score), *caveats([yard.reading]))
    verdict = Exit.OK if score.feasible else Exit.REJECTED
    return score.given if score.feasible else None, verdict if status is None else status


def _write(
    result: ShiftResult, yard: Loaded, file: Path, files: dict[str, Path | None], force: bool
) -> Exit:
    """A file that cannot be written does not cost the others."""
    from cpmpsat.runtime.processes import describe_error
    from cpmpsat.runtime.storage import write_file
    from cpmpsat.shifts.output import page, tables

    status = Exit.OK
    for flag, path in files.items():
        if path is None:
            continue
        if flag == "--html":
            content = page.as_page(result, yard.codes, file.name)
        else:
            content = (tables.as_csv if flag == "--csv" else tables.as_workbook)(result, yard.codes)
        try:
            write_file(path, content, replace=force)
            warn(f"wrote {path}")
        except InputError as error:
            status = warn(f"error: {error}", Exit.BAD_INPUT)
        except OSError as error:
            status = warn(f"error: cannot write {path}: {describe_error(error)}", Exit.BAD_INPUT)
    return status
