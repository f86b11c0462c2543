"""The commands that solve one bay: prove-optimal, solve and enumerate."""

from __future__ import annotations

import sys
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

import click

from cpmpsat.bay import Bay
from cpmpsat.cli import options, progress
from cpmpsat.cli.output import EXITS, Exit, describe, headline, say, say_json, warn
from cpmpsat.formats.writing import counted, plan_lines
from cpmpsat.result import Interrupted, Result

PROOFS = {
    "badly-placed": "every badly placed container must move",
    "counting": "counting excludes every shorter plan",
    "sat": "a SAT proof (DRAT and LRAT) excludes every shorter plan",
    "buffer": "a search proof excludes every shorter plan, even with an unlimited buffer",
    "search": "a search proof excludes every shorter plan",
}


def _report(
    solver: Callable[..., Result], bay: Bay, bound: str, as_json: bool, **arguments: Any
) -> Exit:
    """Runs a solver and prints its result. `bound` is what the progress bar calls its bound."""
    try:
        with progress.closing_bounds(bay.badly_placed, bound) as update:
            result = solver(bay, progress=update, **arguments)
        status = EXITS[result.status]
    except Interrupted as interrupted:
        result = interrupted.result
        status = warn("interrupted; this is the best so far", Exit.INTERRUPTED)
    for note in result.notes:
        warn(f"note: {note}")
    if as_json:
        say_json(result.to_json())
        return status
    say(describe(result.bay), *plan_lines(result.bay, result.moves or ()), headline(result))
    if result.proof is None:
        claim = {"optimal": "optimum", "bounded": "lower bound", "infeasible": "answer"}[
            result.status
        ]
        say(f"This {claim} is uncertified: it is the search's word. prove-optimal certifies.")
    elif result.proof == "no-plan":
        from cpmpsat.checker.no_plan import why_no_plan

        say(f"Proof, checked: {why_no_plan(result.bay)}.")
    else:
        say(f"Lower bound, checked: {PROOFS[result.proof]}.")
    if result.search_bound is not None:
        say(f"The search puts the lower bound at {result.search_bound}, which is uncertified.")
    if result.certificate is not None:
        say(f"Certificate: {result.certificate}")
    say(f"Time: {result.seconds:.2f} s")
    return status


@click.command("prove-optimal", short_help="Find a shortest plan, and certify it.")
@options.bay_argument
@options.reading
@click.option("--plan", type=options.PATH, metavar="FILE", help="A plan to start from.")
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    help="A new or empty folder for the certificate.  [default: NAME.cert]",
)
@options.time_limit("Stop with the best certified bounds.  [default: none]")
@options.jobs
@options.memory
@options.proof
@options.as_json
def prove_optimal(
    file: Path,
    plan: Path | None,
    out: Path | None,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    proof: Any,
    as_json: bool,
    **reading: Any,
) -> Exit:
    """Finds a shortest plan for BAY, and writes a checked certificate that none is shorter.

    \b
    Examples:
      cpmpsat prove-optimal instances/koike-fig1.bay
      cpmpsat prove-optimal yard.csv --height 5 --plan ours.txt --time-limit 60
    """
    from cpmpsat import formats, prover
    from cpmpsat.storage import new_name

    bay, moves = options.load_bay(file, reading), None
    if plan is not None:
        notes: list[str] = []
        moves = formats.read_plan(plan, bay, encoding=reading["encoding"], notes=notes)
        for note in notes:
            warn(f"note: {note}")
    out = out or new_name(Path(f"{file.stem.lstrip('-.')[:100] or 'bay'}.cert"))

    limits = {"time_limit": time_limit, "jobs": jobs, "memory": memory}
    return _report(
        prover.prove_optimal,
        bay,
        "lower bound",
        as_json,
        out=out,
        plan=moves,
        proof=proof,
        **limits,
    )


@click.command(short_help="Solve by search alone, without a certificate.")
@options.bay_argument
@options.reading
@click.option("--heuristic", is_flag=True, help="Only look for a good plan.")
@options.time_limit("Stop with the best so far.  [default: none; 5 with --heuristic]")
@options.jobs
@options.memory
@options.as_json
def solve(
    file: Path,
    heuristic: bool,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    as_json: bool,
    **reading: Any,
) -> Exit:
    """Solves BAY by search. The plan is replayed, but the optimum is uncertified.

    \b
    Examples:
      cpmpsat solve instances/two-plans.bay
      cpmpsat solve big.bay --heuristic --time-limit 2 --json
    """
    from cpmpsat.search import exact

    bay = options.load_bay(file, reading)

    limits = {"time_limit": time_limit, "jobs": jobs, "memory": memory}
    return _report(
        exact.solve, bay, "uncertified lower bound", as_json, heuristic=heuristic, **limits
    )


@click.command("enumerate", short_help="List or count all optimal plans.")
@options.bay_argument
@options.reading
@click.option("--limit", type=click.IntRange(0, 10**18), metavar="N", help="Stop after N plans.")
@click.option("--count", "count_only", is_flag=True, help="Print only how many there are.")
@click.option(
    "--up-to-order",
    is_flag=True,
    help="Plans that differ only in the order of independent moves count as one.",
)
@options.time_limit("Stop with the plans so far.  [default: none]")
@options.jobs
@options.memory
@options.as_json
def enumerate_plans(
    file: Path,
    limit: int | None,
    count_only: bool,
    up_to_order: bool,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    as_json: bool,
    **reading: Any,
) -> Exit:
    """Streams every optimal plan of BAY once, a line each. The optimum is the search's.

    \b
    Examples:
      cpmpsat enumerate instances/two-plans.bay
      cpmpsat enumerate instances/reservation.bay --count --up-to-order
    """
    from cpmpsat.clock import Clock
    from cpmpsat.search import exact
    from cpmpsat.search.enumeration import Enumeration, OutOfTime

    bay, clock = options.load_bay(file, reading), Clock(time_limit)
    result = exact.solve(bay, time_limit=time_limit, jobs=jobs, memory=memory)
    status, count = EXITS[result.status], 0
    optimum = result.upper_bound if status == Exit.OK else None
    if as_json:
        sys.stdout.write('{"plans": ' + ("null" if count_only else "["))
    if optimum is not None:
        plans = Enumeration(bay, result.moves or (), up_to_order, clock, memory)
        try:
            with clock.cancelled_by_signals():
                if count_only:
                    count = plans.count(limit)
                for plan in () if count_only else islice(plans, limit):
                    if as_json:
                        sys.stdout.write(f"{', ' if count else ''}{[list(move) for move in plan]}")
                    else:
                        say(" ".join(map(str, plan)))
                    sys.stdout.flush()
                    count += 1
        except OutOfTime as stopped:
            count += stopped.counted
            status = Exit.INTERRUPTED if clock.cancelled() else Exit.BOUNDED
    complete = status in (Exit.OK, Exit.INFEASIBLE) and count != limit
    if as_json:
        sys.stdout.write("" if count_only else "]")
        fields = {"count": count, "complete": complete, "optimum": optimum, "height": bay.height}
        say_json(fields | {"certified": False}, continued=True)
        return status
    if count_only:
        say(count)
    sys.stdout.flush()
    if optimum is None:
        return warn(f"{describe(bay)} {headline(result)} This is uncertified.", status)
    found = f"{counted(count, 'optimal plan')} of {counted(optimum, 'move')} (uncertified)"
    return warn(f"{describe(bay)} {found}{'' if complete else '; there may be more'}.", status)
