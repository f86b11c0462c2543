import pytest
from tiny_yards import terminal

from cpmpsat import InputError
from cpmpsat.shifts import score_shift, shift
from cpmpsat.terminal import Carry, Order, Slot

YARD = terminal(
    {("A", 1): [[1, 2, 3], [], []], ("A", 5): [[1, 2], [], []], ("B", 1): [[1, 2], [], []]},
    cranes={"K": ("A",), "L": ("B",)},
)


def to(container, block, bay, row):
    return Order(container, None, Slot(block, bay, row, 0))


def test_our_own_lists_score_as_they_were_planned():
    result = shift(YARD, minutes=10)
    lists = {crane.name: [Carry(*move[:3]) for move in crane.moves] for crane in result.cranes}
    score = score_shift(YARD, lists, minutes=10)
    assert (score.feasible, score.gap, score.given.cranes) == (True, 0, result.cranes)


def test_a_list_of_numbers_and_rows_is_completed_and_shared_among_the_cranes():
    moves = [to("A1.1.3", "A", 1, 2), to("B1.1.2", "B", 1, 3), to("A1.1.3", "A", 1, 3)]
    score = score_shift(YARD, moves, minutes=10)
    assert (score.feasible, score.given.saved, score.gap, score.best.saved) == (True, 2, 2, 4)
    assert score.given.cranes[0].moves[1][1:3] == (Slot("A", 1, 2, 1), Slot("A", 1, 3, 1))


def test_a_list_ends_at_its_first_impossible_move():
    moves = [to("A5.1.2", "A", 5, 2), to("A1.1.2", "A", 1, 2), to("A1.1.3", "A", 1, 2)]
    score = score_shift(YARD, {"K": moves, "L": [to("Z", "B", 1, 2)]}, minutes=10)
    assert score.refusals == (
        ("K", 2, "A1.1.2", "the container lies under 'A1.1.3'"),
        ("L", 1, "Z", "the yard has no such container"),
    )
    assert (score.given.saved, score.to_json()["status"]) == (1, "infeasible")


def test_a_list_that_is_too_long_is_timed_to_its_end():
    moves = [to("A1.1.3", "A", 1, 2), to("A1.1.2", "A", 1, 2), to("A5.1.2", "A", 5, 2)]
    score = score_shift(YARD, moves, minutes=3)
    ((crane, move, _, reason),) = score.refusals
    assert (crane, move, score.given.saved) == ("K", 2, 3) and reason.endswith("minutes, of 3")


def test_a_crane_that_is_not_on_duty_has_no_list():
    with pytest.raises(InputError, match="'L', which is no crane on duty"):
        score_shift(YARD, {"L": []}, minutes=3, cranes=["K"])
    score = score_shift(YARD, [to("B1.1.2", "B", 1, 2)], minutes=3, cranes=["K"])
    assert "does not work block 'B'" in score.refusals[0].reason
