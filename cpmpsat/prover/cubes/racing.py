"""A race that is run as a job, on another machine, from what the others have learnt so far."""

from __future__ import annotations

from cpmpsat.bay import Bay
from cpmpsat.prover.cubes.exchange import LEADERS
from cpmpsat.prover.cubes.jobs import Raced, RaceJob
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.race import Race


def race(bay: Bay, job: RaceJob, clock: Clock) -> Raced:
    search = Race(bay, job.seed)
    search.shorten(job.plan, clock, steps=0)
    for case in job.excluded:
        search.exclude(*case.box)
    for keeps in job.leaders:
        search.suggest(keeps)
    plan = search.shorten(job.plan, clock, job.steps)
    return Raced(plan, [] if plan else search.leaders(LEADERS))
