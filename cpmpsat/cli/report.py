"""Runs a solver on one bay and prints its result, for `prove-optimal` and `solve`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from cpmpsat.bay import Bay, InputError
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.kinds import KINDS
from cpmpsat.cli import progress
from cpmpsat.cli.output import EXITS, Exit, caveats, describe, headline, say, say_json, warn
from cpmpsat.formats.output.writing import in_own_terms, more_height, plan_lines
from cpmpsat.result import Interrupted, Result, Unsaved

T = TypeVar("T")


def default_folder(file: Path, select: str | None) -> Path:
    """NAME.cert, or the first of NAME.cert-2 and so on that is free."""
    from cpmpsat.runtime.storage import new_name, slug

    name = file.stem.lstrip("-.")[:100] or "bay"
    return new_name(Path(f"{name}{'' if select is None else f'-{slug(select)}'}.cert"))


def check_outputs(
    outputs: Mapping[str, Path | None],
    inputs: Iterable[Path | str | None],
    out: Path | None,
    force: bool,
) -> None:
    """Tries the files that these flags name before the work, so that none of it is lost."""
    from cpmpsat.runtime.storage import check_writable

    taken = {Path(path).resolve() for path in inputs if path}
    for flag, path in outputs.items():
        if path is None:
            continue
        if str(path) == "-" or path.resolve() in taken:
            raise InputError(
                f"{flag} needs the name of a file, and not that of the input or of another output"
            )
        if out and path.resolve().is_relative_to(out.resolve()):
            raise InputError(f"{flag} must lie outside {out}, which is for the certificates")
        check_writable(path, replace=force)
        taken.add(path.resolve())


def salvaging(run: Callable[[], T]) -> tuple[T, Exit | None]:
    """A solver's result, with the exit status if Ctrl-C or a full disk cut the run short."""
    try:
        return run(), None
    except Interrupted as interrupted:
        return interrupted.result, warn("interrupted; this is the best so far", Exit.INTERRUPTED)
    except Unsaved as unsaved:
        cause = f"the certificate cannot be written: {unsaved.strerror}"
        return unsaved.result, warn(f"error: {cause}; this is what it would show", Exit.BAD_INPUT)


def report(
    solver: Callable[..., Result],
    bay: Bay,
    bound: str,
    as_json: bool,
    cubes: bool = False,
    **arguments: Any,
) -> Exit:
    """Runs a solver and prints its result. `bound` is what the progress bar calls its bound,
    and with `cubes` the bar counts those too, and notes are printed as they arise."""
    told: set[str] = set()
    due, timed = arguments["clear_through"], arguments["minimise"] == "time"

    def run() -> Result:
        floor, unit = (0, " s") if timed else (merged(bay, due).badly_placed, "")
        with progress.closing_bounds(floor, bound, unit) as update:

            def tell(note: str) -> None:
                told.add(note)
                update.tell(f"note: {note}")

            more = {"cube_progress": update.cubes, "on_note": tell} if cubes else {}
            return solver(bay, progress=update, **arguments, **more)

    result, status = salvaging(run)
    status = EXITS[result.status] if status is None else status
    for note in result.notes:
        if note not in told:
            warn(f"note: {note}")
    advice = [more_height(result.bay, due)] if result.status == "infeasible" else []
    doubts = caveats([bay.reading])
    if as_json:
        say_json(replace(result, notes=(*result.notes, *advice, *doubts)).to_json())
        return status
    say(describe(result.bay, due), *plan_lines(result.bay, result.moves or ()), headline(result))
    say(*doubts)
    if result.proof is None:
        claim = {"optimal": "optimum", "bounded": "lower bound", "infeasible": "answer"}[
            result.status
        ]
        say(f"This {claim} is uncertified: it is the search's word. prove-optimal certifies.")
    elif result.proof == "no-plan":
        from cpmpsat.checker.no_plan import why_no_plan

        say(f"Proof, checked: {in_own_terms(result.bay, str(why_no_plan(result.bay, due)))}.")
    elif timed:
        say("Lower bound, checked: a search proof excludes every plan that takes less time.")
    else:
        say(f"Lower bound, checked: {KINDS[result.proof].summary}.")
    say(*advice)
    if result.search_bound is not None and not timed:
        say(f"The search puts the lower bound at {result.search_bound}, which is uncertified.")
    if result.certificate is not None:
        say(f"Certificate: {result.certificate}")
    say(f"Time: {result.seconds:.2f} s")
    return status
