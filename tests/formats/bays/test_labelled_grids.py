"""Grids with labels around them."""

import pytest
from samples import advised, noted, shown_stacks, write
from support import run

from cpmpsat import Bay, InputError, read_bay

BAY = Bay([[2, 7, 4], [5, 1, 8], [3, 6]], 4)


@pytest.mark.parametrize(
    "text",
    [
        "Lage;Reihe 1;Reihe 2;Reihe 3\n4;;;\n3;4;8;\n2;7;1;6\n1;2;5;3",
        "Bay 03\n\nTier,1,2,3\n4,0,0,0\n3,4,8,0\n2,7,1,6\n1,2,5,3\n,,,",
        "R1 R2 R3\n0 0 0\n4 8 0\n7 1 6\n2 5 3",
        "Stack 1,Stack 2,Stack 3\n,,\n4,8,\n7,1,6\n2,5,3",
        "T4,,,\nT3,4,8,\nT2,7,1,6\nT1,2,5,3\n,R1,R2,R3",
        "Tier 4,,,\nTier 3,4,8,\nTier 2,7,1,6\nTier 1,2,5,3",
        "Row 1,Row 2,Row 3,Tier\n,,,4\n4,8,,3\n7,1,6,2\n2,5,3,1",
        "Tier,Row 1,Row 2,Row 3\n1,2,5,3\n2,7,1,6\n3,4,8,\n4,,,",
        "Row,Tier 1,Tier 2,Tier 3,Tier 4\n1,2,7,4,\n2,5,1,8,\n3,3,6,,",
        "Height: 4\n层,1排,2排,3排\n3,4,8,\n2,7,1,6\n1,2,5,3",
        ",A,B,C\n0,,,\n1,4,8,\n2,7,1,6\n3,2,5,3",
    ],
)
def test_words_show_the_labels(text):
    bay = read_bay(write(text))
    assert bay == BAY and bay.rows == (("A", "B", "C") if ",A," in text else None)
    assert bay.reading["left_out_lines"] or bay.reading["left_out_columns"]


@pytest.mark.parametrize(
    "text, options",
    [
        ("Kerros,Rivi 1,Rivi 2,Rivi 3\n4,,,\n3,4,8,\n2,7,1,6\n1,2,5,3", "--labels top,left"),
        (
            "Kerros,Rivi 1,Rivi 2,Rivi 3\n1,2,5,3\n2,7,1,6\n3,4,8,\n4,,,",
            "--labels top,left --reverse tier",
        ),
        ("Rivi 1,Rivi 2,Rivi 3,Kerros\n,,,4\n4,8,,3\n7,1,6,2\n2,5,3,1", "--labels top,right"),
        (
            "Kerros 4,,,\nKerros 3,4,8,\nKerros 2,7,1,6\nKerros 1,2,5,3\nRivi,1,2,3",
            "--labels bottom,left",
        ),
        (
            "Lohko A\n\nRivi 1,Rivi 2,Rivi 3\n0,0,0\n4,8,0\n7,1,6\n2,5,3",
            "--labels top --skip-lines 1",
        ),
        ("99,99,99\n4,8,99\n7,1,6\n2,5,3", ""),
        ("left,middle,right\n0,0,0\n4,8,0\n7,1,6\n2,5,3", "--labels top"),
        ("0,1,2\n0,0,0\n4,8,0\n7,1,6\n2,5,3", ""),
        (",0,1,2\n0,0,0,0\n1,4,8,0\n2,7,1,6\n3,2,5,3", ""),
    ],
)
def test_other_labels_need_the_option(text, options):
    message = run("show", write(text), expect=2).stderr
    assert all(flag in message for flag in options.split()[::2])
    assert shown_stacks("bay", *options.split() or advised("bay")[1]) == list(map(list, BAY.stacks))


def test_a_grid_from_the_ground_up():
    assert read_bay(write("2 5 3\n7 1 6\n4 8 0\n0 0 0"), reverse="tier") == BAY


def test_a_missing_tier_is_not_closed_up():
    with pytest.raises(InputError):
        read_bay(write("Tier,Row 1,Row 2\n4,4,\n2,7,1\n1,2,5"))


def test_a_plain_grid_gets_no_note():
    assert noted("0 0 0\n4 8 0\n7 1 6\n2 5 3") == (BAY, "")
