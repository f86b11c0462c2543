"""The exact search of a plan's last moves, and the search over the game among the turns."""

import pytest
from game_support import shortest_plan, tight_bays
from oracle import sorts

from cpmpsat import solve
from cpmpsat.generate import cv_style
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import turns as turns_module
from cpmpsat.search.construct import construct
from cpmpsat.search.endgame import Endgame
from cpmpsat.search.game import Answer, GameSearch
from cpmpsat.search.turns import Turns

MEMORY = 1 << 26


def finished(endgame, plan, seconds=None):
    while endgame.has_work(plan):
        plan = endgame.shorten(plan, Clock(seconds)) or plan
    return plan


def test_it_goes_on_until_the_whole_plan_is_shortest():
    shortened = 0
    for bay, best in tight_bays(150):
        first = construct(bay)
        plan = finished(Endgame(bay, MEMORY), first)
        assert sorts(bay, plan) and len(plan) == best, bay
        shortened += len(first) > best
    assert shortened > 50


def test_stops_change_no_answer():
    bay = cv_style(4, 4, 6, 3)
    first = construct(bay)
    assert len(finished(Endgame(bay, MEMORY), first, 0.002)) == len(shortest_plan(bay)) < len(first)


def test_an_ending_that_outgrows_its_memory_is_given_up_until_the_plan_changes():
    bay = cv_style(6, 10, 12, 1)
    endgame, first = Endgame(bay, 1 << 16), construct(bay)
    plan = finished(endgame, first)
    assert sorts(bay, plan) and len(plan) < len(first)
    assert endgame.shorten(plan, Clock()) is None and endgame.has_work(first)


def test_the_turns_give_it_a_tall_bays_plan(monkeypatch):
    monkeypatch.setattr(Turns, "_widen", lambda *_: None)
    monkeypatch.setattr(Turns, "_race", lambda *_: None)
    bay = cv_style(6, 10, 12, 1)
    turns, first = Turns(bay, Clock(), memory=MEMORY, exact=False), construct(bay)
    turns.offer(first)
    clock = Clock(60)
    while turns.plan == first and clock.left():
        turns.take_turn(clock)
    assert sorts(bay, turns.plan) and len(turns.plan) < len(first)


@pytest.mark.parametrize("full", [False, True])
def test_solve_deepens_on_a_narrow_bay_only_if_the_games_table_is_full(monkeypatch, full):
    bay, deepened = cv_style(4, 5, 7, 1), []
    best, deepening = len(shortest_plan(bay)), turns_module.Deepening
    monkeypatch.setattr(turns_module, "Deepening", lambda n: deepened.append(n) or deepening(n))
    if full:
        monkeypatch.setattr(GameSearch, "play", lambda *_: Answer.FULL)
    result = solve(bay, jobs=1)
    assert (result.lower_bound, result.upper_bound, bool(deepened)) == (best, best, full)
