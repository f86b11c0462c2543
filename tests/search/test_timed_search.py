"""The exact search for the least crane time, against Dijkstra's search, with its proofs checked."""

import random
from dataclasses import replace

import pytest
from oracle import random_bay
from time_oracle import FIGURE_4, random_crane, time_of
from time_support import constant, nodes_start, searched, tiny_cases, written

from cpmpsat import Bay, CpmpsatError, InputError, check
from cpmpsat.checker.claim import Claim
from cpmpsat.formats.cranes import crane_times
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import counting_bound
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.timed.exact import TimedSearch

HARD = random_bay(random.Random(1), 5, 7, 27, 27)


def accepted(bay, crane, search, bound=None, moves=0):
    kind = "counting" if moves > bay.badly_placed else "badly-placed"
    bound = search.lower if bound is None else bound
    claim = Claim(bay, moves, search.plan, kind, crane=crane, time_bound=bound)
    return check(written(claim, search.proof(bound)))


def test_it_finds_and_proves_the_least_time():
    merging, by_tree = set(), 0
    for bay, crane, deadline, best in tiny_cases(300):
        claim, search = searched(bay, crane, deadline)
        assert search.lower == search.upper == time_of(bay, crane, search.plan) == best
        assert check(written(claim, search.proof())).status == "optimal"
        merging.add(constant(search.proof(), "merging"))
        by_tree += len(search.proof()) > nodes_start(bay)
    assert merging == {0, 1} and by_tree > 200


def test_the_fastest_plan_of_figure_4_is_not_the_shortest():
    claim, _ = searched(FIGURE_4, crane_times(FIGURE_4))
    assert (claim.crane_seconds, claim.lower_bound, len(claim.moves)) == (386.535, 3, 4)


def test_each_smaller_bound_has_a_proof_that_is_no_larger():
    for bay, crane, deadline, best in tiny_cases(40):
        claim, search = searched(bay, crane, deadline)
        bounds = [0, best // 2, best * 9 // 10, max(0, best - 1), best]
        sizes = [len(search.proof(bound)) for bound in bounds]
        assert sizes == sorted(sizes)
        for bound in bounds:
            check(written(replace(claim, time_bound=bound), search.proof(bound)))
        with pytest.raises(ValueError, match="not reached"):
            search.proof(best + 1)


def test_a_question_is_answered_either_way():
    for bay, crane, deadline, best in tiny_cases(60):
        if deadline is None and best:
            search = TimedSearch(bay, crane)
            search.run(Clock(), enough=best - 1)
            assert accepted(bay, crane, search, best).time_bound == best
            search.run(Clock(), enough=best)
            assert search.upper == best


def test_an_easy_question_needs_no_listed_bay():
    search = TimedSearch(HARD, crane_times(HARD))
    search.run(Clock(), enough=600_000)
    assert search.lower > 600_000 and len(search.proof()) == nodes_start(HARD)


def test_an_offered_plan_is_kept_until_a_faster_one_is_found():
    for bay, crane, deadline, best in tiny_cases(60):
        if deadline is None:
            search, plan = TimedSearch(bay, crane), first_plan(bay, Clock())
            search.offer(plan)
            assert search.upper == time_of(bay, crane, plan)
            search.run(Clock())
            search.offer(plan)
            assert accepted(bay, crane, search).time_taken == search.lower == best


def test_a_plan_that_does_not_sort_and_a_crane_that_does_not_fit_are_refused():
    with pytest.raises(CpmpsatError, match="unsorted"):
        TimedSearch(HARD, crane_times(HARD)).offer(())
    with pytest.raises(InputError, match="for 6 stacks of height 6"):
        TimedSearch(HARD, crane_times(FIGURE_4))


def test_a_search_that_is_resumed_has_a_proof_each_time():
    crane = crane_times(HARD)
    search, bounds = TimedSearch(HARD, crane), []
    for _ in range(4):
        bounds.append(accepted(HARD, crane, search).time_bound)
        search.run(Clock(), enough=search.lower + 15_000)
    assert bounds == sorted(set(bounds)) and search.plan is None


def test_it_stops_within_its_memory_with_a_proof_that_fits_it():
    crane, memory = crane_times(HARD), 4 << 20
    search = TimedSearch(HARD, crane, memory=memory)
    search.run(Clock())
    claim = Claim(HARD, 0, None, "badly-placed", crane=crane, time_bound=search.lower)
    assert search.stuck and len(search.proof()) > 10_000
    check(written(claim, search.proof()), memory=memory)


def test_a_bay_with_no_plan_leaves_it_stuck():
    bay = Bay([[1, 2], [1, 3]], 2)
    search = TimedSearch(bay, crane_times(bay))
    search.run(Clock())
    assert search.stuck and search.plan is None


@pytest.mark.parametrize("seed", range(4))
def test_a_large_bay_gets_a_bound_by_prices(seed):
    rng = random.Random(seed)
    bay = random_bay(rng, 16, 8, 100, rng.choice([10, 50]))
    crane = random_crane(rng, bay) if seed % 2 else crane_times(bay)
    moves = counting_bound(bay) - 1
    search = TimedSearch(bay, crane, least_moves=moves)
    first = search.lower
    search.run(Clock(), enough=first + first // 200)
    bound = accepted(bay, crane, search, moves=moves).time_bound
    assert first < bound < time_of(bay, crane, first_plan(bay, Clock()))
