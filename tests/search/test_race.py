"""The race of local searches for a shorter plan."""

import random

import pytest
from oracle import bay_with_plan, optimum, random_bay, solvable_bays, sorts, successors
from support import NINE_CUBES

from cpmpsat.encodings.box import Box
from cpmpsat.generate import bf_style, cv_style
from cpmpsat.plan import verify
from cpmpsat.prover.cubes.listing import scheduled_cubes
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.construct import construct
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.race import Race


def descend(search, plan, steps):
    while (shorter := search.shorten(plan, Clock(), steps)) is not None:
        assert len(shorter) < len(plan)
        plan = shorter
    return plan


def test_wasteful_plans_become_valid_shorter_ones_and_mostly_optimal():
    rng, optimal = random.Random(1), 0
    for seed in range(150):
        bay, plan = bay_with_plan(rng)
        search = Race(bay, seed)
        while len(plan) > optimum(bay) and (shorter := search.shorten(plan, Clock())) is not None:
            assert len(shorter) < len(plan) and sorts(bay, shorter)
            plan = shorter
        optimal += len(plan) == optimum(bay)
    assert optimal >= 140


def test_a_walk_goes_down_to_the_optimum_and_no_further():
    """Each plan starts with a move and its undoing, so that there is something to shorten."""
    for seed, (bay, best) in enumerate(solvable_bays(100)[:25]):
        move, _ = next(successors(bay.stacks, bay.height))
        plan, search = (move, move[::-1], *construct(bay)), Race(bay, seed)
        assert len(plan) > best
        while (shorter := search.shorten(plan, Clock())) is not None:
            assert len(shorter) < len(plan) and sorts(bay, shorter)
            plan = shorter
        assert len(plan) == best


def test_it_shortens_greedy_plans_of_tall_and_of_very_wide_bays():
    for bay in (cv_style(8, 6, 8, seed=1), bf_style(70, 8, 450, 90, 300, seed=1)):
        plan, search = first_plan(bay, Clock()), Race(bay, 1)
        shorter = next(filter(None, (search.shorten(plan, Clock()) for _ in range(10))))
        verify(bay, shorter)
        assert len(shorter) < len(plan)


def test_plans_stay_valid_on_crowded_bays_and_with_many_equal_priorities():
    rng, saved = random.Random(2), 0
    for seed in range(40):
        width, height = rng.randint(3, 9), rng.randint(3, 7)
        count = width * height - height - rng.randint(0, width)
        bay = random_bay(rng, width, height, count, rng.choice([2, 4, 100]))
        if plan := construct(bay):
            shorter = descend(Race(bay, seed), plan, 1000)
            verify(bay, shorter)
            saved += len(shorter) < len(plan)
    assert saved >= 30


def test_the_leaders_have_schedules_and_leave_the_race_once_excluded():
    search = Race(NINE_CUBES, 1)
    plan = descend(search, first_plan(NINE_CUBES, Clock()), 60_000)
    assert (len(plan), search.length, search.stalled) == (21, 20, 60_000)
    cubes = {cube.floors for cube in scheduled_cubes(NINE_CUBES, 20, Clock())[0]}
    first, *others = search.leaders(100)
    assert {first, *others} == cubes and search.leaders(2) == [first, others[0]]

    search.exclude(*Box.cube(first))
    assert search.shorten(plan, Clock()) is None
    assert set(search.leaders(100)) == set(others)
    search.exclude([0] * len(first), NINE_CUBES.good)
    assert search.shorten(plan, Clock(), 30_000) is None and search.leaders(100) == []


def test_a_suggested_cube_leads_at_first():
    search = Race(NINE_CUBES, 1)
    search.shorten(first_plan(NINE_CUBES, Clock()), Clock(), steps=0)
    cube = scheduled_cubes(NINE_CUBES, 20, Clock())[0][-1].floors
    search.suggest(cube)
    assert search.leaders(5) == [cube]


def test_it_refuses_what_does_not_fit_the_bay():
    search, plan = Race(NINE_CUBES, 1), first_plan(NINE_CUBES, Clock())
    with pytest.raises(ValueError, match="does not sort"):
        search.shorten(plan[:-1], Clock())
    with pytest.raises(ValueError, match="each stack"):
        search.exclude([0], [0])
    for keeps in ([0], [good + 1 for good in NINE_CUBES.good]):
        with pytest.raises(ValueError, match="bad keep"):
            search.suggest(keeps)
