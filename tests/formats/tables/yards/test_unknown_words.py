"""Columns under words that are not known: refused if they could matter, and else left out."""

import pytest
from samples import STACKS, USUAL, advised, settled, shown_stacks, table, write

from cpmpsat import InputError, read_bay

FINNISH = ["--column", "stack=Rivi", "--column", "tier=Kerros"]
BY_TURN = [*FINNISH, "--column", "priority=Vuoro"]
LINE = "DEMO{s}{t},{s},{t},{p}"
HEADER = "Kontti,Rivi,Kerros,Vuoro"


def day(priority):
    return f"2026-03-{13 + priority // 3}"


@pytest.mark.parametrize(
    "heading, first, second",
    [
        ("ETD", day, lambda p: 6 + p % 3 * 5),
        ("ETD", day, lambda p: 630 + p % 3 * 500),
        ("ETD", day, lambda p: f"{6 + p % 3 * 5}.30"),
        ("ETD", lambda p: f"{6 + p % 3 * 5:02}30", lambda p: day(p).replace("-", "")),
        ("Departure day", lambda p: 5 + p % 3 * 10, lambda p: 3 + p // 3),
    ],
)
def test_a_part_of_the_time_is_told_by_its_cells(heading, first, second):
    path = table(f"Rivi,Kerros,{heading},Muu", "{s},{t},{a},{b}", a=first, b=second)
    stacks = settled(path, *FINNISH)
    ranks = sorted(p for stack in stacks for p in stack)
    assert [[ranks.index(p) + 1 for p in stack] for stack in stacks] == STACKS


def test_a_shift_is_a_part_of_the_day():
    path = table("Row,Tier,ETD,Shift", "{s},{t},{a},{b}", a=day, b=lambda p: 1 + p % 3)
    assert settled(path) == STACKS
    path = table("Row,Tier,ETD,Shift", "{s},{t},{a},{b}", a=day, b=lambda p: "ab"[p % 2] * 3)
    assert "write each departure as in" in advised(path)[0]


def test_a_window_may_end_in_a_bare_hour():
    path = table("Row,Tier,ETD", "{s},{t},2026-03-12 {a}", a=lambda p: f"{p:02}:00-{p + 1:02}")
    assert shown_stacks(path) == STACKS


@pytest.mark.parametrize(
    "order, heading, cell",
    [
        (day, "Voyage No", lambda p: f"0{120 - p}"),
        (day, "Dwell", lambda p: 9 - p),
        (day, "Delivery order no", lambda p: 5000 - p),
        (day, "Tariff", lambda p: 20 + p % 2 * 20),
        (lambda p: f"2026-03-12 {10 + p}:00", "Grade", lambda p: "AP"[p % 2]),
        (int, "Release date", lambda p: day(9 - p)),
    ],
)
def test_an_ordinary_column_changes_nothing(order, heading, cell):
    header = "Row,Tier," + ("Group" if order is int else "ETD")
    alone = read_bay(table(header, "{s},{t},{a}", a=order))
    assert read_bay(table(f"{header},{heading}", "{s},{t},{a},{b}", a=order, b=cell)) == alone


def test_container_numbers_are_told_by_their_cells():
    assert read_bay(table(HEADER), columns=BY_TURN[1::2]).ids[2] == ("DEMO31", "DEMO32")
    with pytest.raises(InputError, match="'DEMO23' is also on line"):
        read_bay(table(HEADER, after=["DEMO23,3,3,8"]), columns=BY_TURN[1::2])
    for priority in ("0", ""):
        path = table(HEADER, after=[f"TYHJÄ,{s},{t},{priority}" for s, t in ((1, 4), (3, 3))])
        assert settled(path, *BY_TURN) == STACKS


def test_zeros_for_the_id_may_be_empty_slots():
    assert settled(table(after=["0,1,4,0", "0,3,3,0"])) == STACKS


@pytest.mark.parametrize("title", ["Rivejä: 6", "Lohko,Leveys,Korkeus\nA,6,4", "A/3 (6x4)"])
def test_a_title_may_give_the_width(title):
    assert settled(table(HEADER, title=title), *BY_TURN, "--height", "4") == [*STACKS, [], [], []]


def test_rows_that_run_on_may_be_two_bays():
    path = table(f"{HEADER},Väli", LINE + ",1", after=["DEMO41,4,1,1,3", "DEMO51,5,1,1,3"])
    assert advised(path, *BY_TURN)[1] == ["--column", "bay=Väli"]


def test_a_total_is_no_container_though_its_sums_fit_a_slot():
    assert shown_stacks(table(USUAL, after=["Total,3,3,36"])) == STACKS


@pytest.mark.parametrize("code", ["B1-R7 C{s}/T{t}", "Y-A120{s}.{t}", "A120{s}{t}"])
def test_no_pattern_is_offered_where_fields_may_touch(code):
    assert advised(table("Position,Priority", code + ",{p}"))[1] == ["--position", "PATTERN"]


@pytest.mark.parametrize(
    "heading, code",
    [
        ("Position", "Y-TERM-A1.03.{s}/{t}"),
        ("Block/Reihe/Bay/Lage", "A/{s}/03/{t}"),
        ("Row Bay Tier", "{s} 03 {t}"),
    ],
)
def test_a_pattern_is_offered_for_fields_that_stand_apart(heading, code):
    message = advised(table(f"{heading},Priority", code + ",{p}"))[0]
    assert ("if the row comes first" in message) == (heading == "Position")
    assert settled("bay") == STACKS


def test_a_pattern_that_takes_the_tiers_column():
    with pytest.raises(InputError, match="no column for the tier"):
        read_bay(table("Tier,Priority", "{t},{p}.5"), position="{stack}")


def test_a_container_without_a_number_is_told_by_its_date():
    header, line = "Container,Row,Tier,ETD", "DEMO{s}{t},{s},{t},{a}"
    assert len(shown_stacks(table(header, line, ["TBA,3,3,2026-03-20"], a=day))[2]) == 3
    assert len(settled(table(header, line, ["TBA,3,3,1900-01-01"], a=day))[2]) == 2


def test_a_markdown_fence_does_no_harm():
    assert shown_stacks(write(f'```json\n{{"height": 4, "stacks": {STACKS}}}\n```')) == STACKS
    assert shown_stacks(table(title="```csv\nHeight: 4", after=["```"])) == STACKS
