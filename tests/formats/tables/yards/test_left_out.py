"""Columns that bear on the answer, under other words than those of the files in exports/."""

import pytest
from samples import SLOTS, STACKS, USUAL, advised, settled, shown_stacks, table, write
from support import run_json

from cpmpsat import Bay, InputError, read_bay, read_yard
from cpmpsat.formats.output.account import caveat
from cpmpsat.formats.times.scale import on_one_scale

LINE = "DEMO{s}{t},{s},{t},{p},{x}"
STACK_OF = {p: s for s, _, p in SLOTS}


def with_one(heading, usual, odd):
    """The container at the top of the third stack, on line 10, has the odd cell."""
    return table(f"{USUAL},{heading}", LINE, x=lambda p: odd if p == 6 else usual)


@pytest.mark.parametrize(
    "heading, usual, odd",
    [
        ("Status", "IN YARD", "On vessel"),
        ("Zustand", "Lager", "Abgeholt"),
        ("Situación", "Patio", "Salido"),
        ("状态", "在场", "已出场"),
        ("Remark", "", "gated out"),
        ("T-State", "S40_YARD", "S70_DEPARTED"),
        ("In yard", "Y", "N"),
        ("Departed", "0", "1"),
    ],
)
def test_a_container_that_has_left(heading, usual, odd):
    assert settled(with_one(heading, usual, odd)) == [*STACKS[:2], [3]]
    assert read_bay("bay", columns={"ignore": heading}) == Bay(STACKS, 4)


@pytest.mark.parametrize(
    "heading, usual, odd",
    [
        ("OOG", "N", "Y"),
        ("Over height (cm)", "0", "40"),
        ("Überhöhe", "nein", "ja"),
        ("Remarks", "", "OOG left 20cm"),
        ("Hors gabarit", "", "oui"),
    ],
)
def test_a_container_that_bears_no_other(heading, usual, odd):
    with pytest.raises(InputError, match=r"line 10: the container 'DEMO32' .* may not bear"):
        read_bay(with_one(heading, usual, odd))
    assert read_bay(with_one(heading, usual, usual)) == Bay(STACKS, 4)


@pytest.mark.parametrize(
    "heading, usual, odd",
    [
        ("Type", "D2", "D5"),
        ("Size", "20", "53"),
        ("Koko", "20", "53"),
        ("ISO", "22G1", "XXXX"),
        ("Länge", "40", ""),
        ("Longueur", "S", "L"),
    ],
)
def test_a_size_that_is_not_understood(heading, usual, odd):
    with pytest.raises(InputError, match=r"the size .* is not known"):
        read_bay(with_one(heading, usual, odd))
    assert read_bay(with_one(heading, odd, odd)) == Bay(STACKS, 4)


@pytest.mark.parametrize(
    "heading", ["max_height", "MaxH", "Tier limit", "Max. Stapelhöhe", "Altura máxima", "最大层高"]
)
def test_a_column_of_the_height(heading):
    table(f"{USUAL},{heading}", LINE, title="", x=lambda p: 4)
    assert read_bay("bay") == Bay(STACKS, 4) and read_bay("bay", height="file+1").height == 5
    with pytest.raises(InputError, match="the height is 5 from --extra-tiers, but the column"):
        read_bay("bay", extra_tiers=2)


def test_a_column_that_may_be_the_height_sets_none():
    table(f"{USUAL},Height", LINE, title="", x=lambda p: 4)
    for given in ({}, {"height": 5}):
        with pytest.raises(InputError, match="the column 'Height' has 4"):
            read_bay("bay", **given)
    assert read_bay("bay", columns={"height": "Height"}) == Bay(STACKS, 4)
    assert read_bay(table(f"{USUAL},Height", LINE, x=lambda p: 8 + p % 2)) == Bay(STACKS, 4)


@pytest.mark.parametrize("heading", ["Col", "Spalte", "Lane", "Stack", "Current Bay", "slot"])
def test_a_second_coordinate(heading):
    table(f"{USUAL},{heading}", LINE, x=lambda p: 10 + 2 * STACK_OF[p])
    with pytest.raises(InputError, match="may tell bays apart"):
        read_yard("bay")


@pytest.mark.parametrize("form", ["Pos{}", "{}_idx", "Current {}"])
def test_headings_that_share_their_other_words(form):
    header = ",".join(form.format(x) for x in ("Row", "Tier", "Bay"))
    assert len(read_yard(table(f"{header},Prio", "{s},{t},{s}0,{p}"))) == 3


@pytest.mark.parametrize(
    "columns, stacks",
    [
        (["departure=Day", "priority=Class"], [[2, 1], [3]]),
        (["priority=Class", "departure=Day"], [[3, 1], [2]]),
        (["departure=Day", "priority=Cutoff"], [[1, 2], [3]]),
    ],
)
def test_keys_are_compared_in_the_users_order(columns, stacks):
    lines = [
        "1,1,2026-03-01,7,2026-02-01",
        "1,2,2026-03-01,5,2026-02-02",
        "2,1,2026-03-02,5,2026-02-01",
    ]
    write("\n".join(["Height: 3", "Row,Tier,Day,Class,Cutoff", *lines]))
    assert read_bay("bay", columns=columns) == Bay(stacks, 3)


@pytest.mark.parametrize("heading", ["Week", "Min wt", "Hours", "Days", "Shift"])
def test_a_tie_break_is_no_part_of_the_time_whatever_its_heading(heading):
    table(f"Row,Tier,ETD,{heading}", "{s},{t},2026-03-01,{p}")
    bay = read_bay("bay", columns=["departure=ETD", f"priority={heading}"])
    assert bay == Bay(STACKS, 4) and bay.times[2] == ("2026-03-01",) * 2


def test_no_part_of_the_users_departure_is_dropped():
    table("Row,Tier,ETD,Class", "{s},{t},2026-03-01 06:00,{p}")
    message, options = advised("bay", "--column", "departure=ETD", "--column", "departure=Class")
    assert "has no place for this part" in message
    assert shown_stacks("bay", "--column", "departure=ETD", *options) == STACKS


def test_a_yard_with_ties_and_without_some_departures_is_on_one_scale():
    lines = ["1,1,1,2026-03-02,1", "1,1,2,,1", "3,1,1,2026-03-02,2", "3,1,2,2026-03-01,9"]
    write("\n".join(["Height: 3", "Width: 2", "Bay,Row,Tier,ETD,Class", *lines]))
    yard = on_one_scale(read_yard("bay", columns=["departure=ETD", "priority=Class"], last=""))
    assert [bay.stacks[0] for bay in yard.values()] == [(2, 4), (3, 1)]
    assert on_one_scale(yard) == yard
    given = "--column", "departure=ETD", "--column", "priority=Class", "--last", ""
    assert run_json("budget", "bay", *given, "--moves", 1)["status"] == "optimal"


@pytest.mark.parametrize("early, late", [("AM", "PM"), ("上午", "下午")])
def test_a_half_of_the_day_beside_a_date(early, late):
    write(f"Height: 3\nRow,Tier,ETD,Jakso\n1,1,2026-03-01,{early}\n1,2,2026-03-01,{late}")
    assert settled("bay") == [[1, 2]]


def test_bays_that_hold_the_same_slot_show_that_none_overlap():
    lines = ["A,01,1,1,1", "A,02,2,1,1", "B,01,1,1,1", "B,02,1,1,1"]
    assert len(read_yard(write("\n".join(["Block,Bay,Row,Tier,Prio", *lines])), height=2)) == 4


@pytest.mark.parametrize(
    "heading, cell, doubtful",
    [
        ("Reefer", "Y", True),
        ("Huomautus", "x", True),
        ("Weight (kg)", "9", False),
        ("Line Op", "AAA", False),
        ("Hold", "", False),
    ],
)
def test_a_column_that_may_matter_is_named_beside_the_verdict(heading, cell, doubtful):
    sentence = caveat(read_bay(with_one(heading, "", cell)).reading)
    assert (repr(heading) in sentence) if doubtful else sentence is None
    assert caveat(read_bay("bay", columns={"ignore": heading}).reading) is None


@pytest.mark.parametrize(
    "header, encoding",
    [("Ряд,Ярус,Приоритет", "cp1251"), ("列,段,優先度", "cp932"), ("열,단,우선순위", "cp949")],
)
def test_only_an_encoding_that_fits_is_offered(header, encoding):
    text = "\n".join([header, *(f"{s},{t},{p}" for s, t, p in SLOTS)])
    assert advised(write(text.encode(encoding)), "--height", 4)[1] == ["--encoding", encoding]
    western = write("Reihe,Lage,Priorität\n1,2,1".encode("cp1252"))
    with pytest.raises(InputError, match=r"floats.*may need its --encoding$"):
        read_bay(western, height=4)


def test_a_long_list_under_unknown_headings_gets_the_true_cause():
    lines = (f"{n // 20},{n // 4 % 5 + 1},{n % 4 + 1},{'x' * 100}" for n in range(11_000))
    with pytest.raises(InputError, match="no column for the stack"):
        read_bay(write("\n".join(["Väli,Rivi,Kerros,Muu", *lines])))
