"""The local search that takes containers out of a plan and puts them back."""

import random

from oracle import bay_with_plan, optimum, solvable_bays, sorts, successors

from cpmpsat.clock import Clock
from cpmpsat.generate import bf_style, cv_style
from cpmpsat.plan import play, verify
from cpmpsat.search.construct import construct
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.rebuild import Rebuilding, mend


def test_wasteful_plans_become_valid_shorter_ones_and_mostly_optimal():
    rng, optimal = random.Random(1), 0
    for seed in range(150):
        bay, plan = bay_with_plan(rng)
        search = Rebuilding(bay, seed)
        while len(plan) > optimum(bay) and (shorter := search.shorten(plan, Clock())) is not None:
            assert len(shorter) < len(plan) and sorts(bay, shorter)
            plan = shorter
        optimal += len(plan) == optimum(bay)
    assert optimal >= 140


def test_a_walk_goes_down_to_the_optimum_and_no_further():
    """Each plan starts with a move and its undoing, so that there is something to shorten."""
    for seed, (bay, best) in enumerate(solvable_bays(100)[:25]):
        move, _ = next(successors(bay.stacks, bay.height))
        plan, search = (move, move[::-1], *construct(bay)), Rebuilding(bay, seed)
        assert len(plan) > best
        while (shorter := search.shorten(plan, Clock())) is not None:
            assert len(shorter) < len(plan) and sorts(bay, shorter)
            plan = shorter
        assert len(plan) == best


def test_it_shortens_greedy_plans_of_tall_and_of_very_wide_bays():
    for bay in (cv_style(8, 6, 8, seed=1), bf_style(70, 8, 450, 90, 300, seed=1)):
        plan, search = first_plan(bay, Clock()), Rebuilding(bay, 1)
        shorter = next(filter(None, (search.shorten(plan, Clock()) for _ in range(10))))
        verify(bay, shorter)
        assert len(shorter) < len(plan)


def test_a_spoiled_outline_is_mended_within_its_cube():
    bay = bf_style(10, 5, 35, 10, 20, seed=1)
    plan = first_plan(bay, Clock())
    movers = sorted(set(play(bay, plan)[0]))
    mended = mend(bay, [(c - 1, 0) for c in movers], len(plan))
    assert sorts(bay, mended) and len(mended) <= len(plan)
    assert sorted(set(play(bay, mended)[0])) == movers
