"""The search kernels against the plain definitions."""

import itertools
import random

import pytest
from oracle import (
    has_bg_plan,
    optimum,
    plans_of_length,
    random_bay,
    solvable_bays,
    sorts,
    successors,
    tiny_bays,
)
from support import HARD_BAY, INSTANCES, JIN_YU, KOIKE, TWO_PLANS, run, run_json

from cpmpsat import Bay, read_bay, solve
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.generate import bf_style, cv_style
from cpmpsat.plan import verify
from cpmpsat.prover.sat.cadical import Solver
from cpmpsat.prover.sat.impossibility import no_bg_plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import counting_bound, digging_bound
from cpmpsat.search.construct import construct
from cpmpsat.search.deepening import Deepening, Pruning
from cpmpsat.search.enumeration import Enumeration
from cpmpsat.search.heuristic import Widening, first_plan, shorten
from cpmpsat.search.turns import Turns

MEMORY = 128 << 20


def test_solve_agrees_with_breadth_first_search():
    for bay in tiny_bays(2000):
        result = solve(bay, jobs=1, memory=MEMORY)
        assert result.lower_bound == result.upper_bound == optimum(bay), bay
        assert result.moves is None or sorts(bay, result.moves)
        assert not result.certified


def test_no_plan_is_decided_and_otherwise_one_is_constructed():
    answers = set()
    for bay in tiny_bays(2000):
        plan = construct(bay)
        assert (plan is None) == (optimum(bay) is None) == (why_no_plan(bay) is not None), bay
        assert plan is None or sorts(bay, plan)
        answers.add((min(len(bay.stacks), 3), plan is None))
    assert answers == {(1, True), (2, True), (2, False), (3, True), (3, False)}


def test_nearly_full_bays_get_a_plan():
    rng = random.Random(0)
    for _ in range(150):
        width, height = rng.randint(3, 7), rng.randint(3, 9)
        empty = rng.randint(1, height + 1)
        fixed = max(0, height - empty)
        top = random_bay(rng, width, height - fixed, width * (height - fixed) - empty, 30)
        bay = Bay([(30,) * fixed + stack for stack in top.stacks], height)
        verify(bay, construct(bay))
        verify(bay, first_plan(bay, Clock(0)))


@pytest.mark.parametrize("stacks, tiers, height", [(33, 60, 62), (15, 50, 54), (10, 40, 46)])
def test_the_first_plan_of_a_tall_full_bay_is_the_greedys(stacks, tiers, height):
    """The plan that can always be constructed has about two moves a tier for each container."""
    bay = cv_style(stacks, tiers, height, seed=1)
    verify(bay, plan := first_plan(bay, Clock()))
    assert len(plan) < 3 * bay.containers


def test_lower_bounds_never_exceed_the_truth():
    gains = [0, 0]
    for bay, best in solvable_bays(2000):
        counting, digging = counting_bound(bay), digging_bound(bay, Clock())
        assert bay.badly_placed <= counting <= digging <= best, bay
        gains = [gains[0] + (counting > bay.badly_placed), gains[1] + (digging > counting)]
    assert min(gains) > 50


def deepen(bay, pruning, threads=1, history=1 << 16):
    search = Deepening(history, pruning)
    for moves in itertools.count(bay.badly_placed):
        plan, finished = search.search(bay, moves, Clock(), threads)
        assert finished
        if plan is not None:
            assert sorts(bay, plan)
            return len(plan), search.nodes


@pytest.mark.parametrize("rule", [rule for rule in Pruning if rule != Pruning.ALL] + [Pruning.ALL])
def test_each_pruning_rule_alone_keeps_the_optimum_and_prunes(rule):
    saved = 0
    for bay, best in solvable_bays(2000):
        if best <= 8 or rule in (Pruning.ALL, Pruning.HISTORY):
            length, nodes = deepen(bay, rule)
            assert length == best, bay
            saved += deepen(bay, Pruning(0))[1] - nodes if best <= 6 else 0
    assert saved > 0


def test_threads_and_a_full_history_keep_the_optimum():
    for seed in range(25):
        bay = cv_style(4, 3, 5, seed)
        best = deepen(bay, Pruning.COUNTING | Pruning.HISTORY, history=1 << 22)[0]
        assert deepen(bay, Pruning.ALL, threads=3)[0] == best
        assert deepen(bay, Pruning.ALL, history=64)[0] == best


def test_the_impossibility_procedure_never_denies_a_bg_plan():
    rng, denied = random.Random(0), 0
    wider = [random_bay(rng, rng.randint(4, 6), 4, rng.randint(8, 12), 12) for _ in range(1200)]
    for bay in (*tiny_bays(2000), *wider, read_bay(INSTANCES / "reservation.bay")):
        if (witnesses := no_bg_plan(bay)) is None:
            continue
        denied += 1
        assert not has_bg_plan(bay), bay
        if denied % 5 == 0:
            with Solver(OrderEncoding(bay, 0, [c - 1 for c in witnesses])) as solver:
                assert solver.solve() is False, bay
    assert denied > 1000


def test_the_impossibility_procedure_settles_koikes_bay():
    bay = read_bay(KOIKE)
    priorities = [p for stack in bay.stacks for p in stack]
    assert sorted(priorities[c - 1] for c in no_bg_plan(bay)) == [34, 37, 39]


def test_the_buffer_game_raises_the_bound_of_the_turns_and_never_too_far():
    raised = 0
    for seed in range(20):
        bay = cv_style(4, 4, 6, seed)
        best, counted = deepen(bay, Pruning.ALL, history=1 << 22)[0], digging_bound(bay, Clock())
        turns = Turns(bay, Clock(), memory=MEMORY, exact=False)
        turns.offer(lower=counted, upper=best + 1)
        while not turns._game_won:
            turns._play(Clock(), 60)
        assert turns.lower <= best, bay
        raised += turns.lower > counted
    assert raised >= 3


def test_beams_improve_on_the_greedy():
    bay = bf_style(16, 8, 103, 21, 62, seed=1)
    plan = greedy = first_plan(bay, Clock())
    beams = Widening(bay, Clock(), 0, MEMORY)
    for _ in range(5):
        plan = beams.step(0, len(plan), Clock()) or plan
    verify(bay, plan)
    assert len(plan) < len(greedy)


def test_shortening_keeps_plans_valid():
    rng, saved = random.Random(0), 0
    for bay, _ in solvable_bays(2000)[:600]:
        stacks, detour = bay.stacks, []
        for _ in range(6):
            move, stacks = rng.choice(list(successors(stacks, bay.height)))
            detour.append(move)
        plan = (*detour, *construct(Bay(stacks, bay.height)))
        shorter = shorten(bay, plan, Clock())
        assert sorts(bay, shorter)
        saved += len(plan) - len(shorter)
    assert saved > 2000


def orders_of(plan):
    """Every plan that swapping neighbouring independent moves can reach."""
    found, fresh = {plan}, [plan]
    while fresh:
        p = fresh.pop()
        for i in range(len(p) - 1):
            swapped = (*p[:i], p[i + 1], p[i], *p[i + 2 :])
            if not set(p[i]) & set(p[i + 1]) and swapped not in found:
                found.add(swapped)
                fresh.append(swapped)
    return found


def test_enumeration_lists_every_optimal_plan_once():
    merged = 0
    for bay, best in solvable_bays(2000):
        if best > 7:
            continue
        expected = plans_of_length(bay, best)
        every = Enumeration(bay, expected[-1], False, Clock(), 1 << 18)
        assert sorted(every) == sorted(expected), bay
        assert every.count() == len(expected) and every.count(2) == min(2, len(expected))
        if len(bay.stacks) > 3 and len(expected) < 200:
            classes = Enumeration(bay, expected[-1], True, Clock(), 1 << 18)
            firsts = sorted({min(orders_of(plan)) for plan in expected})
            assert sorted(min(orders_of(plan)) for plan in classes) == firsts, bay
            assert classes.count() == len(firsts)
            merged += len(firsts) < len(expected)
    assert merged > 20


def test_the_enumerate_command():
    answer = run_json("enumerate", TWO_PLANS)
    assert answer["count"] == 2 and answer["complete"]
    assert sorted(answer["plans"]) == [
        [[3, 1], [2, 3], [2, 3], [2, 3], [1, 2], [1, 2]],
        [[3, 2], [1, 3], [1, 3], [2, 1], [2, 1], [2, 1]],
    ]
    assert run("enumerate", TWO_PLANS, "--count").stdout == "2\n"
    assert run("enumerate", TWO_PLANS, "--limit", 1).stdout.count("\n") == 1
    assert run_json("enumerate", TWO_PLANS, "--count", "--limit", 1)["count"] == 1
    assert run_json("enumerate", INSTANCES / "no-plan.bay", expect=4)["plans"] == []
    assert "uncertified" in run("enumerate", INSTANCES / "no-plan.bay", expect=4).stderr
    assert run_json("enumerate", "-", "--height", 2, stdin="2 1\n1 5\n0\n")["plans"] == [[]]


def test_plans_of_a_large_bay_stream_without_a_hard_search():
    plans = run_json("enumerate", KOIKE, "--limit", 50)["plans"]
    assert len(set(map(str, plans))) == 50
    assert all(len(plan) == 73 and sorts(read_bay(KOIKE), plan) for plan in plans)


def test_solve_says_that_it_is_uncertified():
    assert "uncertified" in run("solve", TWO_PLANS).stdout
    answer = run_json("solve", TWO_PLANS, "--heuristic")
    assert (answer["upper_bound"], answer["certificate"], answer["certified"]) == (6, None, False)
    assert run_json("solve", INSTANCES / "no-plan.bay", expect=4)["status"] == "infeasible"


@pytest.mark.parametrize("heuristic", [False, True])
@pytest.mark.parametrize("limit", [0, 0.3])
def test_solve_has_a_plan_at_its_time_limit(heuristic, limit):
    result = solve(HARD_BAY, heuristic=heuristic, time_limit=limit, jobs=2)
    assert result.status == "bounded" and sorts(HARD_BAY, result.moves)


def test_the_bay_that_misled_the_reference_solver():
    assert deepen(JIN_YU, Pruning.ALL, history=1 << 24)[0] == solve(JIN_YU).upper_bound == 19
