"""Runs a solver on one bay and prints its result, for `prove-optimal` and `solve`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cpmpsat.bay import Bay
from cpmpsat.cli import progress
from cpmpsat.cli.output import EXITS, Exit, describe, headline, say, say_json, warn
from cpmpsat.formats.writing import in_own_terms, more_height, plan_lines
from cpmpsat.result import Interrupted, Result, Unsaved

PROOFS = {
    "badly-placed": "every badly placed container must move",
    "counting": "counting excludes every shorter plan",
    "sat": "a SAT proof (DRAT and LRAT) excludes every shorter plan",
    "buffer": "a search proof excludes every shorter plan, even with an unlimited buffer",
    "search": "a search proof excludes every shorter plan",
}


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

    def tell(note: str) -> None:
        told.add(note)
        update.tell(f"note: {note}")

    try:
        with progress.closing_bounds(bay.badly_placed, bound) as update:
            arguments |= {"cube_progress": update.cubes, "on_note": tell} if cubes else {}
            result = solver(bay, progress=update, **arguments)
        status = EXITS[result.status]
    except Interrupted as interrupted:
        result = interrupted.result
        status = warn("interrupted; this is the best so far", Exit.INTERRUPTED)
    except Unsaved as unsaved:
        result, cause = unsaved.result, unsaved.strerror
        status = warn(
            f"error: the certificate cannot be written: {cause}; this is what it would show",
            Exit.BAD_INPUT,
        )
    for note in result.notes:
        if note not in told:
            warn(f"note: {note}")
    advice = [more_height(result.bay)] if result.status == "infeasible" else []
    if as_json:
        say_json(replace(result, notes=(*result.notes, *advice)).to_json())
        return status
    say(describe(result.bay), *plan_lines(result.bay, result.moves or ()), headline(result))
    if result.proof is None:
        claim = {"optimal": "optimum", "bounded": "lower bound", "infeasible": "answer"}[
            result.status
        ]
        say(f"This {claim} is uncertified: it is the search's word. prove-optimal certifies.")
    elif result.proof == "no-plan":
        from cpmpsat.checker.no_plan import why_no_plan

        say(f"Proof, checked: {in_own_terms(result.bay, str(why_no_plan(result.bay)))}.")
    else:
        say(f"Lower bound, checked: {PROOFS[result.proof]}.")
    say(*advice)
    if result.search_bound is not None:
        say(f"The search puts the lower bound at {result.search_bound}, which is uncertified.")
    if result.certificate is not None:
        say(f"Certificate: {result.certificate}")
    say(f"Time: {result.seconds:.2f} s")
    return status
