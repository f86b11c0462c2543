"""Files as planners save them: each gives its right answer, or a refusal whose option does."""

import pytest
from samples import EXPORTS, advised
from support import run, run_json

HEIGHT = ("--height", 4)


def optimum(name, *given):
    answer = run_json("prove-optimal", EXPORTS / name, "--proof", "fastest", *given)
    assert answer["status"] == "optimal"
    return answer["lower_bound"]


@pytest.mark.parametrize(
    "name, moves",
    [
        ("pickup-window.csv", 0),
        ("date-and-hhmm.csv", 0),
        ("month-and-day.csv", 0),
        ("am-pm-column.csv", 0),
        ("group-beats-priority.csv", 10),
        ("count-row.csv", 10),
        ("width-in-title-table.csv", 4),
        ("yard.xlsx", 10),
        ("heading-remarks.csv", 10),
        ("total-row.csv", 10),
        ("empty-slots-blank.csv", 10),
        ("grid-with-headings.csv", 10),
        ("cet-cest.csv", 1),
    ],
)
def test_these_need_no_option(name, moves):
    assert optimum(name, *HEIGHT) == moves


@pytest.mark.parametrize(
    "name, given, cause, moves",
    [
        ("group-beats-load-seq.csv", (), "both 'Group' and 'Load Seq'", 10),
        ("empty-slots-listed.csv", (), "line 6: a line with the id 'EMPTY'", 10),
        ("minus-one-padding.json", (), "-1 fills the stacks", 10),
        ("same-id-twice.csv", (), "line 11: the container 'DEMO23' is also on line 8", 10),
        ("mixed-sizes.csv", (), "line 3: this is a 40-foot container", 0),
        ("forty-foot-even-bay.csv", ("--select", "A/01"), "also takes up row 2", 5),
        ("position-code.csv", HEIGHT, "no column for the stack or tier", 10),
        ("block-and-position.tsv", HEIGHT, "no column for the stack or tier", 10),
        ("packed-positions.txt", HEIGHT, "no header", 10),
    ],
)
def test_these_are_refused_with_the_option_that_settles_it(name, given, cause, moves):
    message, options = advised(EXPORTS / name, *given)
    assert cause in message and message.count("\n") == 1
    assert optimum(name, *given, *options) == moves


@pytest.mark.parametrize(
    "name, pattern",
    [
        ("position-code.csv", "{block}-{bay}-{row}-{tier}"),
        ("block-and-position.tsv", "{block} {bay} {stack} {tier}"),
        ("packed-positions.txt", "{block:2}{bay:2}{stack:1}{tier:1}"),
    ],
)
def test_a_pattern_alone_reads_a_position_code(name, pattern):
    assert optimum(name, *HEIGHT, "--position", pattern) == 10


@pytest.mark.parametrize(
    "name, height, doubt, side, moves",
    [
        ("grid-pandas-header.csv", 5, "line 1, the first line,", "top", 12),
        ("grid-pandas-index.csv", 4, "the first column", "left", 10),
        ("grid-tier-numbers-right.csv", 4, "the last column", "right", 10),
    ],
)
def test_numbers_that_may_be_labels_get_a_note(name, height, doubt, side, moves):
    said = run("show", EXPORTS / name, "--height", height).stderr
    assert f"note: {doubt} was read as" in said and f"give --labels {side} " in said
    assert optimum(name, "--height", height, "--labels", side) == moves
    assert "--labels" not in run("show", EXPORTS / name, "--height", 5, "--labels", "none").stderr


def test_a_height_with_a_plus_sign_is_refused():
    _, options = advised(EXPORTS / "plus-two.bay", "--height", "+2")
    assert options == ["--height", "file+2"] and optimum("plus-two.bay", *options) == 3


def test_the_rows_of_the_other_size_are_left_out_of_a_whole_yard():
    path = EXPORTS / "forty-foot-even-bay.csv"
    assert optimum(path.name, "--size", 20) == 5
    assert run_json("show", path, "--size", 40)["stacks"] == [[2, 1]]
    assert "lines 7-8 (row with 40-foot" in run("show", path, "--size", 20).stderr
