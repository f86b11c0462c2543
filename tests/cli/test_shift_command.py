"""The command `shift`, its files, `--score`, and `check` on its folder."""

import csv
import datetime
import json
import os
from pathlib import Path

import openpyxl
import pytest
from site_files import BLOCKS, EXAMPLE, EXPORT, SITE, export_file, site_file
from support import INSTANCES, KOIKE, leftovers, run, run_json

from cpmpsat import shifts
from cpmpsat.result import Interrupted

TONIGHT = "shift", *EXAMPLE, "--minutes", 15, "--until", "2027-03-09"
CRANE = (
    '[[cranes]]\nname = "RTG 1"\nblocks = ["A"]\n[gantry]\nstop = 30\nper_bay = 1\nchange_block = 9'
)
FILES = "--csv", "list.csv", "--xlsx", "list.xlsx", "--html", "list.html"


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def small(*lines):
    """A command for one bay, in which X lies on the only container that is due."""
    lines = lines or ("DUE,A-07-1-1,2027-01-12 08:00", "X 1,A-07-1-2,", "Y,A-07-3-1,")
    return "shift", export_file(*lines), "--site", site_file(BLOCKS + CRANE), "--minutes", 5


def scored(text, expect=0, command=None):
    Path("list").write_text(text)
    return run(*command or small(), "--score", "list", expect=expect)


def test_each_form_has_the_same_moves_in_the_export_s_own_code():
    result = run_json(*TONIGHT, *FILES)
    assert result["rehandles_before"] - result["rehandles_after"] == result["most_saved"] > 0
    code = "{block}-{bay:02}-{{}}-{{}}".format
    moves = [
        [
            x["container"],
            code(**x).format(x["from_row"], x["from_tier"]),
            code(**x).format(x["to_row"], x["to_tier"]),
            str(x["minute"]),
            crane["name"],
            str(number),
        ]
        for crane in result["cranes"]
        for number, x in enumerate(crane["moves"], 1)
    ]
    assert rows_of("list.csv") == [["container", "from", "to", "minute", "crane", "move"], *moves]
    book = openpyxl.load_workbook("list.xlsx")
    assert book.sheetnames == ["RTG1", "RTG2", "Summary", "Still buried", "Faulty rows"]
    cells = [row for name in ("RTG1", "RTG2") for row in list(book[name])[1:]]
    assert [[str(cell.value) for cell in row] for row in cells] == moves
    assert {cell.number_format for row in cells for cell in row[:3]} == {"@"}
    lines = [line.split() for line in run(*TONIGHT).stdout.splitlines()]
    assert [x for x in lines if x and x[0].startswith("DEMU")] == [move[:4] for move in moves]
    places = {row[0]: row[3] for row in rows_of(EXPORT)}
    for container, source, target, *_ in moves:
        assert places[container] == source and target not in places.values()
        places[container] = target


def test_each_night_has_fresh_names_and_nothing_is_overwritten():
    os.mkdir("lists")
    for _ in range(2):
        run(*small(), "--csv", "lists", "--html", "lists")
    day = datetime.date.today()
    assert sorted(os.listdir("lists")) == [
        f"export-{day}{n}.{ending}" for n in ("-2", "") for ending in ("csv", "html")
    ]
    assert {x.name for x in Path().glob("*.shift")} == {
        f"export-{day}{n}.shift" for n in ("", "-2")
    }
    assert leftovers() == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--csv", "kept"], "kept exists"),
        (["--xlsx", "absent/list.xlsx"], "there is no folder"),
        (["--html", "site.toml", "--force"], "not that of the input"),
        (["--csv", "same", "--html", "same"], "another output"),
        (["--out", "kept"], "is not an empty folder"),
        (["--out", "x", "--score", "kept"], "takes no --out"),
        (["--crane", "RTG9"], "the cranes are RTG 1"),
        (["--until", "soon"], "--until must be a time"),
        (["--height", "4"], "--height cannot be given with --site"),
        (["--select", "A/7"], "for the whole terminal"),
        (["--minutes", "nan"], "0 or more minutes"),
    ],
)
def test_a_faulty_option_is_found_before_the_work(options, cause, monkeypatch):
    monkeypatch.setattr(shifts, "_plan", None)
    Path("kept").write_text("mine")
    assert cause in run(*small(), *options, expect=2).stderr
    assert Path("kept").read_text() == "mine" and not list(Path().glob("*.shift"))


def test_an_export_without_a_site_file_is_pointed_to_one():
    assert "`cpmpsat site` drafts" in run("shift", EXPORT, "--minutes", 5, expect=2).stderr


def test_only_the_free_cranes_work():
    result = run_json(*TONIGHT, "--crane", "rtg2")
    assert [crane["name"] for crane in result["cranes"]] == ["RTG2"]
    assert len(run_json(*TONIGHT, "--crane", "RTG1, RTG2")["cranes"]) == 2


def test_the_best_lists_are_written_after_ctrl_c(monkeypatch):
    plan = shifts.shift

    def interrupted(*given, **named):
        raise Interrupted(plan(*given, **named))

    monkeypatch.setattr(shifts, "shift", interrupted)
    assert "the best so far" in run(*small(), "--csv", "list.csv", expect=130).stderr
    assert rows_of("list.csv")[1][:2] == ["X 1", "A-07-1-2"]


def test_a_single_bay_needs_no_site_file():
    command = "shift", INSTANCES.parent / "examples" / "small.bay", "--minutes", 30
    text = run(*command, "--out", "out").stdout
    assert "3 rehandles before, 0 after." in text and "R2T3" in text
    assert "It saves 3" in scored(text, command=command).stdout
    plan = run("solve", command[1]).stdout
    assert "It saves 3" in scored(plan, command=command).stdout
    assert "Move 1: the container would stay" in scored("1 1\n", 1, command).stdout
    run("check", "out", "--bay", command[1])
    run("check", "out", "--bay", KOIKE, expect=1)


def test_a_user_s_text_stays_text():
    command = small("DUE,A-07-1-1,2027-01-12 08:00", "=1+1\x1b,A-07-1-2,")
    assert "\x1b" not in run(*command, *FILES).stdout
    assert rows_of("list.csv")[1][0].startswith("'=1+1")
    assert openpyxl.load_workbook("list.xlsx").active["A2"].data_type == "s"
    run(*command, "--score", "list.csv")


def test_our_own_lists_are_scored_as_they_were_planned():
    Path("list.txt").write_text(run(*TONIGHT, *FILES).output)
    Path("list.json").write_text(json.dumps(planned := run_json(*TONIGHT)))
    for ending in ("txt", "json", "csv", "xlsx"):
        score = run_json(*TONIGHT, "--score", f"list.{ending}")
        assert score["feasible"] and score["gap"] == 0 and score["cranes"] == planned["cranes"]


def test_an_edited_list_is_judged():
    run(*TONIGHT, "--csv", "list.csv")
    header, *lines = Path("list.csv").read_text().splitlines(keepends=True)
    assert "short of the bound" in scored(header + "".join(lines[:-1]), 0, TONIGHT).stdout
    twice = scored(header + lines[0] + "".join(lines), 1, (*TONIGHT, "--html", "list.html"))
    assert "Crane RTG1, move 2" in twice.stdout and not Path("list.html").exists()
    hurried = scored(header + "".join(lines), 1, (*TONIGHT, "--minutes", 5)).stdout
    assert "minutes, of 5" in hurried and "cannot be carried out" in hurried


@pytest.mark.parametrize(
    "text",
    [
        "X 1,A-07-1-2,A-07-2-1",
        "Moves for 12 January\n\n1. Move x1 from a-7-1-2 to a-7-2-1.\n",
        "RTG 1:\n  A-07-1-2 -> A-07-2-1",
        "X 1\tA-07-2-1",
        "X 1,from,A-07-1-2,to,A-07-2-1",
        "| Unit | From | To |\n|---|---|---|\n| X 1 | A-07-1-2 | A-07-2-1 |",
        "\ufeffList\r\nSeq;Box;New position;Remark\r\n1;X 1;A-07-2-1;soon\r\n;;;\r\n",
        "Bay,Source Stack,Destination Stack\n7,1,2",
        "block,bay,from,to\nA,7,1,2",
        "id,current_bay,new_bay,current_stack,current_tier,new_stack,new_tier\nX 1,7,7,1,2,2,1",
        '[{"container": "X 1", "from": "A-07-1-2", "to": "A-07-2-1"}]',
        '{"moves": [{"block": "A", "bay": 7, "from_row": 1, "to_row": 2.0}]}',
    ],
)
def test_other_people_s_lists_are_read(text):
    assert "It saves 1, which meets the bound" in scored(text).stdout


@pytest.mark.parametrize(
    ("text", "status", "cause"),
    [
        ("DUE A-07-1-1 A-07-2-1", 1, "lies under 'X 1'"),
        ("Y A-07-1-2 A-07-2-1", 1, "that slot holds 'X 1'"),
        ("Q9 A-07-1-2 A-07-2-1", 1, "that slot holds 'X 1'"),
        ("A-07-1-2 A-07-2-4", 1, "would land on tier 1"),
        ("A-07-1-2 A-07-4-1", 1, "no row 4"),
        ("A-07-1-2 A-09-2-1", 1, "would leave its bay"),
        ("A-07-1-2 A-07-2-1\nY A-07-3 A-07-2", 2, "line 2: "),
        ("Y  A-07-3-1  A-07-2", 2, '"A-07-2" is no position'),
        ("A-07-1-2 A-07-2-1 A-07-3-2", 2, "more than two positions"),
        ("container,from,to\nX 1,A-07-1-2,", 2, "line 2: a move needs where it goes"),
        ("container,from,to\nX 1,A-07-1-2,B-07-1-2", 2, 'the block "B" is unknown'),
        ("from,to,crane\nA-07-1-2,A-07-2-1,RTG2", 2, "there is no crane 'RTG2'"),
        ("from,to,target\nA-07-1-2,A-07-2-1,A-07-3-2", 2, "mean the same"),
        ("", 2, "neither the headings"),
        ('{"cranes": 3}', 2, 'needs "cranes"'),
    ],
)
def test_a_faulty_list_is_refused(text, status, cause):
    assert cause in scored(text, status).output


def test_check_ties_a_folder_to_the_export():
    run(*TONIGHT, "--out", "out")
    text = run("check", "out", "--bay", *EXAMPLE, "--with", "verified").stdout
    assert f"for what {EXPORT} holds" in text and "cpmpsat-verified was not run" in text
    assert run_json("check", "out", "--clear-through", "2027-03-09")["accepted"]
    run("check", "out", "--bay", *EXAMPLE, "--clear-through", "2027-03-10", expect=1)
    Path("other.csv").write_text(EXPORT.read_text().replace("2027-03-12", "2027-03-08"))
    assert not run_json("check", "out", "--bay", "other.csv", "--site", SITE, expect=1)["accepted"]
