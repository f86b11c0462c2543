"""A site file is read strictly."""

import subprocess
import sys
from pathlib import Path

import pytest
from site_files import BLOCKS, EXPORT, SITE, site_file

from cpmpsat import InputError
from cpmpsat.formats.sites import read_site
from cpmpsat.terminal import Gantry

GANTRY = "[gantry]\nstop = 30\nper_bay = 1.5\nchange_block = 300\n"
CRANE = '[[cranes]]\nname = "X"\nblocks = ["A"]\n'


def refusal(path):
    with pytest.raises(InputError) as error:
        read_site(path)
    return str(error.value)


def test_the_example():
    site = read_site(SITE)
    assert site.cranes == {"RTG1": ("A",), "RTG2": ("B",)} and site.skipped == ("M",)
    assert site.gantry == Gantry(30_000, 1500, 300_000)
    assert site.blocks["B"].block.rows == site.blocks["B"].tiers == ("1", "2", "3", "4")


def test_all_faults_are_listed_at_once_with_their_lines():
    text = SITE.read_text().replace("ignore", "ingore").replace("rows = 4", 'rows = "FILL IN: 4"')
    Path("site.toml").write_text(text.replace('blocks = ["B"]', 'blocks = ["A"]'))
    assert refusal("site.toml").split("\n") == [
        "site.toml: 3 faults:",
        "  line 12: the key 'export.ingore' is unknown; is it ignore?",
        '  line 21: blocks.rows has a gap to fill: "FILL IN: 4"',
        '  line 34: cranes.blocks has "A", which has a crane already',
    ]


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"departure": None}, "export.departure is missing"),
        ({"priority": '{ column = "P" }'}, "cannot stand beside a departure"),
        ({"position": None}, "export.row is missing"),
        ({"position": '{ column = "S", pattern = "{bay}{row}" }'}, "need a width"),
        ({"tier": '"T"'}, "the position's pattern has it too"),
        ({"position": None, "row": '"R"', "tier": '"R"'}, "which is read as row"),
        ({"ignore": '["ETD"]'}, "which is read as departure"),
        ({"size": '{ column = "S", 20 = ["a"], 40 = ["a"] }'}, '"a" is under both 20 and 40'),
        ({"size": '{ column = "S", 20 = ["a"], 45 = ["b"] }'}, "list those codes under 40"),
        ({"present": '{ column = "S", yes = ["a"] }'}, "present.no is missing"),
        ({"locked": '{ column = "S", yes = "others", no = "others" }'}, "cannot both be"),
        ({"locked": '{ column = "S", yes = [true], no = [] }'}, "must list texts in quotes"),
        ({"then": '[{ column = "W", order = "up" }]'}, 'must be "ascending"'),
        ({"then": '[{ column = "W", order = ["H", "H"] }]'}, 'has "H" twice'),
        ({"then": '[{ column = "W" }]'}, "then.order is missing"),
        ({"encoding": '"klingon"'}, "which is unknown"),
        ({"encoding": '"rot13"'}, "which is unknown"),
        ({"delimiter": '";;"'}, "must be one character"),
        ({"decimal": '","', "thousands": '","'}, "another sign"),
        ({"header": "-1"}, "a whole number from 0"),
        ({"id": "[1]"}, "must be a text"),
        ({"size": '"Type"'}, "must be a table"),
        ({"id": '"Box'}, "line 3: "),
    ],
)
def test_a_faulty_entry_is_refused(entries, cause):
    assert cause in refusal(site_file(**entries))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("%d.%m %H:%M", "and a year"),
        ("%Y-%M-%d %H:%M", "%m is the month"),
        ("%Y-%m-%d %I:%M", "both %I and %p"),
        ("%Y-%m-%d %H:%M %p", "both %I and %p"),
        ("%Y-%m-%d %H:%M %Z", "has %Z"),
        ("YYYY-MM-DD", "needs a date or an hour"),
        ("%Y*%m-%d", "a star only at its end"),
    ],
)
def test_a_format_that_would_misorder_times_is_refused(written, cause):
    assert cause in refusal(site_file(departure=f'{{ column = "ETD", format = "{written}" }}'))


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("", "blocks is missing"),
        (BLOCKS + BLOCKS.replace('"A"', '"a"'), "listed already"),
        (BLOCKS.replace("height = 3", ""), "blocks.height is missing"),
        (BLOCKS.replace("rows = 3", 'rows = ["1", "01"]'), "twice"),
        (BLOCKS.replace("rows = 3", "rows = 0"), "from 1 to 250"),
        (BLOCKS + "tiers = [0, 1]", "names 2 tiers, but the height is 3"),
        (BLOCKS + "skip = true", "a block that is not skipped"),
        (BLOCKS + CRANE, "gantry is missing"),
        (BLOCKS + CRANE + GANTRY.replace("1.5", "nan"), "must be a number"),
        (BLOCKS + CRANE + CRANE + GANTRY, "a name of its own"),
        (BLOCKS + CRANE.replace('"A"', '"Z"') + GANTRY, "not under [[blocks]]"),
        (BLOCKS + "[crane]\nhoist_empty = { speed = 52 }", "metres a minute"),
        (BLOCKS + "[cranes]\nspeed = 1", "'cranes.speed' is unknown"),
    ],
)
def test_a_faulty_yard_is_refused(rest, cause):
    assert cause in refusal(site_file(rest))


def test_another_format_or_file_is_refused():
    Path("later.toml").write_text("format = 2\n")
    assert "needs a later cpmpsat" in refusal("later.toml")
    assert "not valid TOML" in refusal(EXPORT)
    assert "cannot be read" in refusal("absent.toml")


def test_a_crane_may_differ_from_the_others():
    second = BLOCKS.replace('"A"', '"B"')
    common = "[crane]\nlock_per_tier = 0\n"
    site = read_site(site_file(BLOCKS + second + common + CRANE + "row_pitch = 5\n" + GANTRY))
    own, other = (site.blocks[name].block.times for name in "AB")
    assert own.pick == own.drop == other.pick and own.loaded[0][1] > other.loaded[0][1]


def test_no_guess_is_loaded():
    script = (
        "import sys; from cpmpsat.formats.sites import read_export;"
        "read_export(*sys.argv[1:]); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script, EXPORT, SITE], text=True)
    assert "formats.sites.export" in modules
    assert "guess" not in modules and "draft" not in modules
