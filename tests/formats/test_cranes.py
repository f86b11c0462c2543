"""A crane's file, and its times in one bay."""

from pathlib import Path

import pytest
from site_files import BLOCKS, SITE, export_file, site_file

from cpmpsat import Bay, InputError, read_bay
from cpmpsat.formats.cranes import Crane, Drive, crane_times, read_crane

BAY = Bay([[1, 2], [], [3]], 3)
TABLES = """start = [1, 2, 3]
empty = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
loaded = [[0, 2, 4.5], [2, 0, 2], [4.5, 2, 0]]
pick = [30, 20, 10]
drop = [3, 2, 1]
"""


def crane_file(text):
    Path("crane.toml").write_text(text)
    return "crane.toml"


def test_what_a_file_does_not_say_is_the_default():
    assert read_crane(crane_file("")) == read_crane(SITE) == Crane()
    own = Crane(row_pitch=3, hoist_loaded=Drive(0.8, 2.65))
    for heading in ("", "[crane]\n"):
        assert read_crane(crane_file(heading + "row_pitch = 3\nhoist_loaded.speed = 0.8")) == own
    assert crane_times(BAY) == Crane().times([1, 2, 3], 3) != crane_times(BAY, "crane.toml")


def test_tables_are_in_seconds():
    assert crane_times(BAY, crane_file(TABLES)).of_moves([2, 0, 1], [(1, 3)]) == [27_500]
    with pytest.raises(InputError, match="for 3 rows and 3 tiers, but the bay has 3 rows and the"):
        crane_times(Bay(BAY.stacks, 4), "crane.toml")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("row_pich = 3", "line 1: the key 'row_pich' is unknown; is it row_pitch?"),
        ("row_pitch = 2738", "must be a number from 0 to 100"),
        ("hoist_empty = { speed = 0 }", "from 0.01 to 10"),
        ("hoist_empty = 1", "must be a table"),
        (TABLES + "clearance = 1", "give one kind"),
        (TABLES.replace("drop = [3, 2, 1]", ""), "drop is missing"),
        (TABLES.replace("[3, 2, 1]", "[3, 2]"), "line 5: the crane's table 'drop' has a list of 2"),
        (TABLES.replace("30", "-30"), "pick must list seconds"),
    ],
)
def test_a_faulty_crane_is_refused(text, cause):
    with pytest.raises(InputError) as error:
        read_crane(crane_file(text))
    assert str(error.value).startswith("crane.toml: ") and cause in str(error.value)


def test_a_row_that_a_site_leaves_out_counts_in_the_distances():
    export = export_file("X,A-1-1-1,,N", "Y,A-1-2-1,,Y", header="Box,Slot,ETD,OOG")
    locked = '{ column = "OOG", yes = ["Y"], no = ["N"] }'
    bay = read_bay(export, site=site_file(BLOCKS + "[crane]\n" + TABLES, locked=locked))
    assert bay.rows == ("1", "3")
    assert crane_times(bay).loaded == ((0, 4500), (4500, 0))
    assert crane_times(bay, Crane()) == Crane().times([1, 3], 3)
