"""What single techniques add. Each command prints its figures; run nothing else meanwhile."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import click
from measure import read

from cpmpsat import Bay, prove_optimal
from cpmpsat.encodings.box import Box
from cpmpsat.plan import Plan
from cpmpsat.prover.cubes.attempt import attempt
from cpmpsat.prover.cubes.campaign import Campaign
from cpmpsat.prover.cubes.exchange import LEADERS
from cpmpsat.prover.workers import Worker, Workers
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.cores import usable_cores
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.deepening import Deepening, Pruning
from cpmpsat.search.heuristic import Widening, first_plan
from cpmpsat.search.race import Race

MEMORY = 1 << 29
paths_argument = click.argument(
    "paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path)
)
main = click.Group(help=__doc__)


def widen(bay: Bay, plan: Plan, lower: int, seconds: float) -> Plan:
    clock = Clock(seconds)
    beams = Widening(bay, clock, 0, MEMORY)
    while len(plan) > lower and clock.left():
        plan = beams.step(lower, len(plan), clock) or plan
    return plan


def race(bay: Bay, plan: Plan, lower: int, seconds: float) -> Plan:
    clock, search = Clock(seconds), Race(bay, 0)
    while len(plan) > lower and clock.left():
        plan = search.shorten(plan, clock) or plan
    return plan


def race_and_solve(bay: Bay, plan: Plan, lower: int, seconds: float) -> Plan:
    """By turns, the race and a solver on its leaders."""
    clock, search, work = Clock(seconds), Race(bay, 0), None
    while len(plan) > lower and clock.left():
        if shorter := search.shorten(plan, clock, steps=100_000):
            plan = shorter
            continue
        if work is None or work.length >= len(plan):
            work = Campaign(bay, len(plan) - 1, (), proving=False, exact=False)
        leaders = list(map(Box.cube, search.leaders(LEADERS)))
        work.add(leaders)
        work.favour(leaders)
        if taken := work.take(1):
            outcome = attempt(bay, taken[0], Path(), MEMORY, lambda: not clock.left())
            work.give_back(*taken, outcome)
            for case in outcome.excluded:
                if not case.order:
                    search.exclude(*case.box)
            plan = outcome.plan or plan
    return plan


@main.command()
@paths_argument
def improvement(paths: tuple[Path, ...]) -> None:
    """From the plan of 0.3 s of beam search: the moves that 3 s of each method save."""
    methods = {"beam search": widen, "the race": race, "the race and a solver": race_and_solve}
    saved: list[list[int]] = []
    for bay in map(read, paths):
        lower = digging_bound(bay, Clock())
        plan = widen(bay, first_plan(bay, Clock()) or (), lower, 0.3)
        saved.append([len(plan) - len(method(bay, plan, lower, 3)) for method in methods.values()])
    for place, name in enumerate(methods):
        ahead = sum(row[place] == max(row) and row.count(max(row)) == 1 for row in saved)
        click.echo(f"{name}: saves {sum(row[place] for row in saved)}, alone ahead on {ahead}")


ROLES: dict[str, Callable[[Worker], bool]] = {
    "nothing": lambda _: False,
    "plans": lambda worker: worker.engine == "plans",
    "cubes that prove": lambda worker: worker.task.get("proving") is True,
    "cubes for plans": lambda worker: worker.task.get("proving") is False,
    "game": lambda worker: worker.engine == "game",
    "horizons": lambda worker: worker.engine == "horizons",
}


def prove_without(role: str, seconds: float, path: Path) -> tuple[int, float]:
    """The gap that is left, and the time taken."""
    add = Workers.add

    def add_others(workers: Workers, *arguments: Any, **settings: object) -> Worker:
        worker = add(workers, *arguments, **settings)
        if ROLES[role](worker):
            workers.end(worker)  # for good, since it has not been told yet that it takes jobs
        return worker

    with patch.object(Workers, "add", add_others):
        result = prove_optimal(read(path), time_limit=seconds, jobs=1, proof="fastest")
    if result.upper_bound is None or result.lower_bound is None:
        raise click.ClickException(f"{path} got no plan")
    return result.upper_bound - result.lower_bound, result.seconds


@main.command()
@paths_argument
@click.option("--time-limit", default=10.0, show_default=True)
def engines(paths: tuple[Path, ...], time_limit: float) -> None:
    """The prover with `--proof fastest` and a core for each bay, without one role at a time."""
    with ProcessPoolExecutor(usable_cores()) as pool:
        for role in ROLES:
            gaps, times = zip(
                *pool.map(partial(prove_without, role, time_limit), paths), strict=True
            )
            click.echo(
                f"without {role}: {gaps.count(0)} of {len(paths)} certified, "
                f"gaps {sum(gaps)}, {sum(times):.0f} s; {' '.join(map(str, gaps))}"
            )


@main.command()
@paths_argument
def pruning(paths: tuple[Path, ...]) -> None:
    """Iterative deepening alone, with each rule left out in turn; at most 1 s a bay."""
    rules = [rule for rule in Pruning if rule != Pruning.ALL]
    for name, chosen in [("all", Pruning.ALL), *((f"no {r.name}", Pruning.ALL ^ r) for r in rules)]:
        start, solved = time.perf_counter(), 0
        for bay in map(read, paths):
            search, clock = Deepening(1 << 24, chosen), Clock(1)
            moves, plan, finished = bay.badly_placed, None, True
            while finished and plan is None:
                plan, finished = search.search(bay, moves, clock)
                moves += 1
            solved += plan is not None
        click.echo(f"{name}: {solved} of {len(paths)} in {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
