"""The annealing of plans for crane time."""

import random

import pytest
from oracle import bay_with_plan, sorts
from time_oracle import FIGURE_4, least_time, random_crane, time_of, timed_bays

from cpmpsat.bay import ranks
from cpmpsat.formats.cranes import crane_times
from cpmpsat.generate import bf_style
from cpmpsat.plan import PlanError
from cpmpsat.runtime.clock import Clock
from cpmpsat.search._annealing import Kicks
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.timed.plans import FastPlans


def kicked(bay, crane, plan, kicks):
    search = Kicks(ranks(bay), bay.height, *vars(crane).values(), 1)
    search.offer(plan, 600, bool)
    found = search.run(kicks, 600, bool)
    assert sorts(bay, found)
    return time_of(bay, crane, found)


def test_a_plan_stays_valid_and_gets_no_slower_whatever_the_tables():
    rng = random.Random(1)
    for _ in range(150):
        bay, plan = bay_with_plan(rng)
        crane = random_crane(rng, bay)
        assert kicked(bay, crane, plan, 3) <= time_of(bay, crane, plan)


def test_it_finds_the_least_time_of_nearly_every_tiny_bay():
    cases = [*timed_bays(40), (FIGURE_4, None)]
    found = [kicked(x, crane or crane_times(x), first_plan(x, Clock()), 30) for x, crane in cases]
    assert found.pop() == 386_535
    assert sum(time == least_time(*case) for time, case in zip(found, cases, strict=False)) >= 36


def test_a_wide_bay_gains_a_twentieth():
    bay = bf_style(16, 5, 48, 10, 29, seed=1)
    crane, plan = crane_times(bay), first_plan(bay, Clock())
    search = FastPlans(bay, crane, 1 << 27)
    search.offer(plan)
    search.anneal(Clock())
    assert search.time == time_of(bay, crane, search.plan) < 0.95 * time_of(bay, crane, plan)


def test_a_plan_or_tables_that_do_not_fit_are_refused():
    crane = crane_times(FIGURE_4)
    with pytest.raises(PlanError):
        FastPlans(FIGURE_4, crane, 1 << 27).offer(((1, 6),))
    with pytest.raises(ValueError, match="do not fit"):
        Kicks(ranks(FIGURE_4), 7, *vars(crane).values(), 1)
