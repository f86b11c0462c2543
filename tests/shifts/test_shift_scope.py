"""What a shift's verdict covers: which ground, which cranes and which departures."""

import json
from pathlib import Path

import pytest
from support import run

from cpmpsat import CertificateError, check_shift, shift
from cpmpsat.formats.sites import read_export

SITE = """format = 1
[export]
id = "Id"
position = { column = "At", pattern = "{block}.{bay}.{row}.{tier}" }
size = { column = "Feet", 20 = ["20"], 40 = ["40"] }
departure = { columns = ["Day"], format = "%Y-%m-%d", unknown = [""] }
then = [{ column = "Seq", order = "ascending" }]
[gantry]
stop = 30
per_bay = 1.5
change_block = 300
[[cranes]]
name = "RTG1"
blocks = ["A"]
[[cranes]]
name = "RTG2"
blocks = ["B"]
[[blocks]]
names = ["A", "B"]
rows = 2
height = 3
"""
BURIED = ["20,A.1.1.1,2027-01-10,1", "20,A.1.1.2,2027-01-11,1"]
CHECK = "check", "tonight", "--bay", "yard.csv", "--site", "site.toml"


def yard(*lines, site=SITE):
    Path("site.toml").write_text(site)
    rows = (f"U{i},{line}\n" for i, line in enumerate(lines))
    Path("yard.csv").write_text("Id,Feet,At,Day,Seq\n" + "".join(rows))
    return read_export("yard.csv", "site.toml")


def test_check_names_the_cranes_that_the_bound_leaves_out():
    shift(yard(*BURIED), minutes=9, cranes=["RTG2"], out="tonight")
    assert "not on duty: RTG1." in run(*CHECK).stdout


def test_a_shift_with_no_crane_on_duty_is_rejected():
    shift(yard(*BURIED), minutes=9, out="tonight")
    path = Path("tonight/shift.json")
    idle = {"lists": {}, "floors": [], "splits": {}, "most_saved": 0, "rehandles_after": 1}
    path.write_text(json.dumps(json.loads(path.read_text()) | idle))
    with pytest.raises(CertificateError, match="on duty"):
        check_shift("tonight")


def test_a_part_of_a_departure_is_not_called_all_of_it():
    terminal = yard("20,A.1.2.1,2027-01-10,0", *BURIED).terminal
    shift(terminal, minutes=9, until=terminal.containers[0].priority, out="tonight")
    assert "a part of" in run(*CHECK).stdout


def test_an_even_bay_covers_its_neighbours_though_no_container_is_long():
    lines = *BURIED, "20,A.2.2.1,2027-01-12,1"
    result = shift(yard(*lines), minutes=9)
    assert result.most_saved == 0 and "a bay for 40 feet" in result.faults[0].cause
    assert shift(yard(*lines, site=SITE + "apart = true"), minutes=9, out="tonight").saved == 1
    yard(*lines)
    assert "sizes" in run(*CHECK, expect=1).stderr
