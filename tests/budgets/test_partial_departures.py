"""The words for containers with no departure, and for a departure that a further key splits."""

from pathlib import Path

from cpmpsat import Bay, budget, prove_optimal, read_plan
from cpmpsat.formats.output.budget_words import Wording
from cpmpsat.formats.output.writing import at_least, plan_lines, shown, through

BAY = Bay([[1, 3], [2], []], 2, times=[["06:00", ""], ["06:00"], []])


def test_a_deadline_is_named_for_what_it_clears():
    assert [through(BAY, p) for p in (1, 2, 3)] == [
        "through a part of the departure 06:00",
        "through the departure 06:00",
        "through the containers with no departure",
    ]
    assert at_least(BAY, 2) == "due in the rest of the departure 06:00 or later"
    assert at_least(BAY, 3) == "with no departure"
    words = Wording(budget(BAY))
    assert [words.name(p) for p in (1, 2)] == ["a part of 06:00", "06:00"]


def test_a_plan_that_moves_a_container_with_no_departure_is_read_back():
    moves = prove_optimal(BAY).moves
    assert shown(BAY)[0] == ["06:00", "none"]
    Path("plan").write_text("\n".join(plan_lines(BAY, moves)))
    assert read_plan("plan", BAY) == moves
