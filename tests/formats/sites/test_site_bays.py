"""--site wherever a yard list is read."""

from pathlib import Path

import pytest
from site_files import BLOCKS, EXAMPLE, EXPORT, SITE, export_file, site_file
from support import run, run_json

from cpmpsat import InputError, budget, read_bay, read_yard
from cpmpsat.formats.sites.bays import clash

SIZE = '{ column = "Size", 20 = ["20"], 40 = ["40"] }'
DAY = "2027-01-1{} 08:00".format


def sound():
    """The example without its faulty bay."""
    lines = EXPORT.read_text().splitlines(keepends=True)
    Path("sound.csv").write_text("".join(line for line in lines if ",B-10-" not in line))
    return "sound.csv"


def two_sizes(*lines):
    return export_file(*lines, header="Box,Slot,ETD,Size"), site_file(BLOCKS, size=SIZE)


def test_a_bay_has_its_block_s_height_and_only_its_open_rows():
    export, site = two_sizes(
        f"L,A-02-1-1,{DAY(3)},40", f"S,A-03-2-1,{DAY(2)},20", "T,A-03-2-2,,20", "U,A-05-1-1,,20"
    )
    yard = read_yard(export, site=site)
    assert {name: bay.rows for name, bay in yard.items()} == {
        "A/02": ("1", "3"),
        "A/03": ("2", "3"),
        "A/05": ("1", "2", "3"),
    }
    bay = yard["A/03"]
    assert (bay.stacks, bay.height, bay.ids) == (((1, 3), ()), 3, (("S", "T"), ()))
    assert yard["A/02"].stacks == ((2,), ()) and read_bay(export, site=site, select="A/3") == bay


def test_a_faulty_bay_is_never_certified():
    for command in ("prove-optimal", "solve", "show"):
        refusal = run(command, *EXAMPLE, "--select", "B/10", expect=2).stderr
        assert "in row 2, a container floats" in refusal
    assert "bay B/10" in run("budget", *EXAMPLE, "--moves", 5, expect=2).stderr
    with pytest.raises(InputError, match="floats"):
        read_yard(EXPORT, site=SITE)
    batch = run("batch", *EXAMPLE, "--out", "out", "-j", 1, expect=2)
    assert "9 rows: 8 optimal, 1 error." in batch.stdout


def test_a_certificate_is_tied_to_the_export():
    one = *EXAMPLE, "--select", "A/03"
    result = run_json("prove-optimal", *one, "--clear-through", "2027-03-09", "--out", "cert")
    assert result["reading"]["site"] == str(SITE)
    assert run_json("solve", *one, "--clear-through", "2027-03-09")["moves"] is not None
    run("check", "cert", "--bay", *one, "--clear-through", "2027-03-09")
    run("check", "cert", "--bay", *EXAMPLE, "--select", "A/01", expect=1)
    run("explain", "cert", "--html", "page.html")


def test_a_budget_keeps_the_further_keys():
    options = sound(), "--site", SITE
    run("budget", *options, "--moves", 6, "--out", "out", "--csv", "list.csv", "-j", 1)
    run("check", "out", "--bay", *options)
    yard = read_yard("sound.csv", site=SITE)
    assert budget(yard, 6, jobs=1).bays == yard


def test_no_other_option_may_contradict_the_site_file():
    assert "--height" in run("show", *EXAMPLE, "--select", "A/1", "--height", 9, expect=2).stderr


def test_two_bays_never_take_the_same_ground():
    lines = [f"L1,A-02-1-1,{DAY(1)},40", f"L2,A-02-1-2,{DAY(2)},40"]
    export, site = two_sizes(*lines, f"S1,A-03-2-1,{DAY(1)},20", f"S2,A-03-2-2,{DAY(2)},20")
    yard = read_yard(export, site=site)
    assert clash(yard, {"A/02": ((1, 2),), "A/03": ()}) is None
    assert "ground of row 3" in clash(yard, dict.fromkeys(yard, ((1, 2),)))
    refusal = run("budget", export, "--site", site, "--moves", 2, "-j", 1, expect=2).stderr
    assert "both need the empty ground" in refusal
