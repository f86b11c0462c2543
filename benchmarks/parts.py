"""What single techniques add. Each command prints its figures; run nothing else meanwhile."""

from __future__ import annotations

import time
from pathlib import Path

import click

from cpmpsat import Bay, read_bay
from cpmpsat.clock import Clock
from cpmpsat.encodings.box import Box
from cpmpsat.plan import Plan
from cpmpsat.prover.cubes.attempt import attempt
from cpmpsat.prover.cubes.campaign import Campaign
from cpmpsat.prover.cubes.exchange import LEADERS
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.deepening import Deepening, Pruning
from cpmpsat.search.heuristic import Widening, first_plan
from cpmpsat.search.race import Race

MEMORY = 1 << 29
paths_argument = click.argument("paths", nargs=-1, type=click.Path(exists=True, path_type=Path))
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
    """From the plan of 0.3 s of beam search: the moves that 4 s of each method save."""
    methods = {"beam search": widen, "the race": race, "the race and a solver": race_and_solve}
    saved: list[list[int]] = []
    for bay in map(read_bay, paths):
        lower = digging_bound(bay, Clock())
        plan = widen(bay, first_plan(bay, Clock()) or (), lower, 0.3)
        saved.append([len(plan) - len(method(bay, plan, lower, 4)) for method in methods.values()])
    for place, name in enumerate(methods):
        ahead = sum(row[place] == max(row) and row.count(max(row)) == 1 for row in saved)
        click.echo(f"{name}: saves {sum(row[place] for row in saved)}, alone ahead on {ahead}")


@main.command()
@paths_argument
def pruning(paths: tuple[Path, ...]) -> None:
    """Iterative deepening alone, with each rule left out in turn; at most 1 s a bay."""
    rules = [rule for rule in Pruning if rule != Pruning.ALL]
    for name, chosen in [("all", Pruning.ALL), *((f"no {r.name}", Pruning.ALL ^ r) for r in rules)]:
        start, solved = time.perf_counter(), 0
        for bay in map(read_bay, paths):
            search, clock = Deepening(1 << 24, chosen), Clock(1)
            moves, plan, finished = bay.badly_placed, None, True
            while finished and plan is None:
                plan, finished = search.search(bay, moves, clock)
                moves += 1
            solved += plan is not None
        click.echo(f"{name}: {solved} of {len(paths)} in {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
