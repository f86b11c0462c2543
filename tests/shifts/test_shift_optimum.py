"""The lists and the bound, against every list that a crane could carry out in a tiny yard."""

import random

from tiny_yards import best_list, random_terminal, terminal

from cpmpsat.shifts import shift, stretches


def outcome(result):
    time = round(1000 * result.cranes[0].seconds)
    return result.saved, result.later_after - result.later_before, time


def test_real_cranes_get_the_best_list_and_a_bound_that_meets_it():
    saving = 0
    for rng in map(random.Random, range(200)):
        yard, due, minutes = random_terminal(rng), rng.randint(1, 5), rng.choice([3, 6, 8])
        best = best_list(yard, due, 60_000 * minutes)
        result = shift(yard, minutes=minutes, until=due, jobs=1)
        assert result.most_saved == best[0]
        assert outcome(result) == (best if best[0] else (0, 0, 0))
        saving += best[0] > 0
    assert saving > 80


def test_the_bound_holds_for_any_tables_and_any_gantry():
    """Here a second visit, or a detour through another block, can be the quickest way."""
    tight = 0
    for rng in map(random.Random, range(200)):
        yard, due, minutes = random_terminal(rng, True), rng.randint(1, 5), rng.choice([1, 2])
        most = best_list(yard, due, 60_000 * minutes)[0]
        result = shift(yard, minutes=minutes, until=due, jobs=1)
        assert result.saved <= most <= result.most_saved
        tight += 0 < result.saved == result.most_saved
    assert tight > 40


CONTEST = {("A", 1): [[1, 2], [], []], ("A", 2): [[], [1, 2, 3], []], ("A", 3): [[1, 2], [], []]}


def test_contested_ground_goes_where_it_saves_most():
    without_the_third = shift(terminal({x: CONTEST[x] for x in list(CONTEST)[:2]}), minutes=30)
    assert (without_the_third.saved, without_the_third.most_saved) == (2, 2)
    assert {move.source.bay for move in without_the_third.cranes[0].moves} == {2}
    short = {**CONTEST, ("A", 2): [[], [1, 3], []]}
    result = shift(terminal(short), minutes=30)
    assert (result.saved, result.most_saved) == (2, 2)
    assert [move.source.bay for move in result.cranes[0].moves] == [1, 3]
    assert [(bay.bay, bay.reasons) for bay in result.buried] == [(2, ("no room",))]


def test_with_no_room_for_cases_the_list_is_legal_and_the_bound_is_weaker(monkeypatch):
    monkeypatch.setattr(stretches, "MOST_CASES", 1)
    result = shift(terminal(CONTEST), minutes=30)
    assert (result.saved, result.most_saved, result.status) == (2, 4, "bounded")


def test_of_equal_lists_the_one_that_spares_later_days_beats_the_shorter():
    yard = terminal({("A", 1): [[1, 9], [7, 7], [8, 8], []]})
    (move,) = shift(yard, minutes=10, until=1).cranes[0].moves
    assert move.target.row == 4
    (move,) = shift(yard, minutes=2, until=1).cranes[0].moves
    assert move.target.row == 2
