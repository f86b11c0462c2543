"""What single techniques add. Each command prints its figures; run nothing else meanwhile."""

from __future__ import annotations

import time
from pathlib import Path

import click

from cpmpsat import Bay, read_bay
from cpmpsat.clock import Clock
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.plan import Plan
from cpmpsat.prover.cadical import Solver
from cpmpsat.prover.neighbourhoods import Walk
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.deepening import Deepening, Pruning
from cpmpsat.search.heuristic import Widening, first_plan

MEMORY = 1 << 28
paths_argument = click.argument("paths", nargs=-1, type=click.Path(exists=True, path_type=Path))
main = click.Group(help=__doc__)


def widen(bay: Bay, plan: Plan, lower: int, seconds: float) -> Plan:
    clock = Clock(seconds)
    beams = Widening(bay, clock, 0, MEMORY)
    while len(plan) > lower and clock.left():
        plan = beams.step(lower, len(plan), clock) or plan
    return plan


def walk(bay: Bay, plan: Plan, lower: int, seconds: float) -> Plan:
    clock = Clock(seconds)
    encoding = ExactEncoding(bay, len(plan) - bay.badly_placed)
    with Solver(encoding) as solver:
        walker = Walk(bay, encoding, solver, 0)
        while len(plan) > lower and clock.left():
            plan = walker.step(plan)
    return plan


@main.command()
@paths_argument
def neighbourhoods(paths: tuple[Path, ...]) -> None:
    """From the plan of 0.2 s of beam search: moves saved by 3 s of SAT, or of more beam search."""
    count = by_sat = by_beam = by_both = 0
    for bay in map(read_bay, paths):
        lower = digging_bound(bay, Clock())
        plan = widen(bay, first_plan(bay, Clock()) or (), lower, 0.2)
        if len(plan) > lower:
            sat, beam = (len(plan) - len(step(bay, plan, lower, 3)) for step in (walk, widen))
            count, by_sat, by_beam = count + 1, by_sat + sat, by_beam + beam
            by_both += max(sat, beam)
    click.echo(f"{count} bays: SAT saves {by_sat}, beam search {by_beam}, the better one {by_both}")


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
