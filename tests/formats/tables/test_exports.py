"""Files as planners save them: each gives its right answer, or a refusal whose option does."""

import shlex

import pytest
from exported import EXPORTED
from samples import EXPORTS, advised, shown_stacks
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
    assert "lines 7-8 (row of another size" in run("show", path, "--size", 20).stderr


@pytest.mark.parametrize("name", EXPORTED)
def test_an_export_gives_its_bay_at_once_or_as_its_refusal_says(name):
    export, path = EXPORTED[name], EXPORTS / name
    options = export.options
    if export.cause:
        message = run("show", path, *options, expect=2).stderr
        assert export.cause in message and message.count("\n") == 1
    if export.cause and export.stacks:
        options += shlex.split(export.by) or advised(path, *options)[1]
    if export.stacks:
        assert shown_stacks(path, *options) == export.stacks


def test_a_second_key_breaks_ties_and_is_no_hour():
    for first in ("departure", "priority"):
        keys = "--column", f"{first}=ETD", "--column", "priority=POD Seq", "--rows", 3
        assert optimum("second-key-as-hour.csv", *HEIGHT, *keys) == 1
        times = run_json("show", EXPORTS / "second-key-as-hour.csv", *HEIGHT, *keys)["times"]
        assert times[0] == ["2026-12-25"] * 2


def test_a_column_gives_the_height():
    assert run_json("show", EXPORTS / "height-column.csv")["height"] == 2


def test_a_workbook_that_counts_from_1904():
    assert optimum("epoch-1904.xlsx", "--height", 3, "--clear-through", "2026-03-16") == 0
    assert optimum("epoch-1904.xlsx", "--height", 3, "--clear-through", "2026-03-17") == 2


def test_a_container_without_a_departure_leaves_last_and_is_never_due():
    given = "--height", 3, "--rows", 3, "--last", ""
    assert optimum("no-departure.csv", *given) == 1
    shown = run_json("show", EXPORTS / "no-departure.csv", *given, "--clear-through", "2027-01-01")
    assert shown["clear_through"] == 2


def test_container_numbers_are_found_under_any_heading():
    export = EXPORTED["ids-left-out.csv"]
    shown = run_json("show", EXPORTS / "ids-left-out.csv", *HEIGHT, *shlex.split(export.by))
    assert shown["ids"] == [["MSKU1000000", "MSKU1000016"], ["MSKU1000021"]]


@pytest.mark.parametrize("size, other", [(20, "A/02"), (40, "A/01")])
def test_each_list_names_the_row_that_two_sizes_share(size, other):
    given = "--height", 3, "--rows", 3, "--size", size, "--moves", 1
    said = run("budget", EXPORTS / "two-sizes-one-row.csv", *given).stderr
    assert f"row 2 is empty ground that a plan for bay {other} may take too" in said
    assert "the size from 'Size'" in said and "no row names" not in said
