"""The field's layouts, how they are told apart, and their heights. tests/bays/ is made up."""

import json
import random
import re
from pathlib import Path

import pytest
from support import ROOT, run, run_json
from test_formats import SAVINGS, write

from cpmpsat import Bay, InputError, read_bay

BAYS = ROOT / "tests" / "bays"
BAY = Bay([[2, 7, 4], [5, 1, 8], [3, 6], []], 4)
GRID = "0 0 0 0\n4 8 0 0\n7 1 6 0\n2 5 3 0\n"
GRID_OR_THREE = "2 3 4\n2 1 2\n2 3 4\n"


@pytest.mark.parametrize(
    "name, bay, optimum",
    [
        ("bay.json", BAY, 5),
        ("grid.txt", BAY, 5),
        ("grid-full-stack.txt", Bay([[3, 1, 2, 4], [2, 1, 3], [2]], 4), 6),
        ("grid-or-counts.txt", Bay([[5, 4, 2, 4], [6, 1, 3, 6], []], 4), 3),
        ("three-number-header.txt", BAY, 5),
        ("lee-lee.txt", BAY, 5),
        ("max-height.json", BAY, 5),
        ("departures.csv", BAY, 5),
    ],
)
def test_the_fields_layouts(name, bay, optimum):
    assert read_bay(BAYS / name) == read_bay(BAYS / name, height=4) == bay
    answer = run_json("prove-optimal", BAYS / name)
    assert (answer["status"], answer["lower_bound"]) == ("optimal", optimum)
    for saving in SAVINGS.keys() - {"tabs"}:
        assert read_bay(write(SAVINGS[saving]((BAYS / name).read_text()))) == bay, saving


@pytest.mark.parametrize(
    "text",
    [
        *(GRID.replace(" ", delimiter) for delimiter in ("\t", ",", ";", ", ", "\t\t", " \t")),
        *(GRID.replace(" ", delimiter).replace("0", "") for delimiter in "\t,;"),
        GRID.replace(" ", ",").replace("\n", ",\n") + ",,,,\n",
        GRID.replace(" ", "\t").replace("\n", "\t\n", 2),
        re.sub(r"\d", lambda digit: f"{int(digit[0]):.18e}", GRID),
        "sep=;\n" + GRID.replace(" ", ",00;"),
        '"0","0","0","0"\n"4","8","0","0"\n"7","1","6","0"\n"2","5","3","0"',
        "4;4;8;\n3;2;7;4\n3;5;1;8\n2;3;6;\n0;;;",
        "4 4 8\n3\n2 7 4\n3\n5 1 8\n2\n3 6\n0",
        "my bay 7\t1\t4\t4\t8\t8\n1 2 3 14 5 15 1 16 8\n1 1 3 11 2 12 7 13 4\n1 3 2 17 3 18 6",
        "17 1 4 4 8 8\n1 1 3 2 2 7 7 4 4\n1 2 3 5 5 1 1 8 8\n1 3 2 3 3 6 6\n1 4 0",
        '{"maxTiers": "4", "stacks": [["2", "7", "4"], ["5", " 1", "8"], [3, 6], []]}',
        *(
            json.dumps({key: 4, "stacks": BAY.stacks})
            for key in ("H", "maxHeight", "max-tier", "height_limit", "n_tiers", "Stack height")
        ),
        json.dumps({"height": 4, "tiers": 3, "stacks": BAY.stacks}),
        "Max height: 4\nStack 1: 2 7 4\nStack 2: 5 1 8\nStack 3: 3 6\nStack 4:",
    ],
)
def test_other_spellings(text):
    assert read_bay(write(text)) == BAY


def test_no_bay_is_read_as_another():
    """Small numbers make the layouts fit one another's files most often."""
    rng, refused = random.Random(1), 0
    for _ in range(300):
        width, height = rng.randint(2, 4), rng.randint(2, 4)
        stacks = [rng.choices([1, 2, 3, 4], k=rng.randint(0, height)) for _ in range(width)]
        stacks[rng.randrange(width)][height - 1 :] = []
        total, sized = sum(map(len, stacks)), [[len(s), *s] for s in stacks]
        tiers = [[(s[t:] or [0])[0] for s in stacks] for t in reversed(range(height))]
        for rows in ([[width, total], *sized], [[width, height, total], *sized], tiers):
            write("\n".join(" ".join(map(str, row)) for row in rows))
            try:
                assert read_bay("bay", height=height) == Bay(stacks, height), rows
            except InputError as error:
                assert "more than one layout" in str(error), rows
                refused += 1
    assert refused < 10


def test_counts_line_by_line_stay_counts():
    assert read_bay(write("2 2\n1 5\n1 3"), height=3) == Bay([[5], [3]], 3)
    assert read_bay(write("3 1 1 4 0 0"), height=3) == Bay([[4], [], []], 3)
    assert read_bay(write("2,4,\n2,1,2\n2,3,4"), height=3) == Bay([[1, 2], [3, 4]], 3)
    assert read_bay("bay", layout="grid") == Bay([[2, 2, 2], [3, 1, 4], [4, 2]], 3)
    assert read_bay(BAYS / "grid-or-counts.txt", layout="counts", height=4).stacks[1] == (3, 0)


def test_where_two_layouts_fit_the_user_chooses():
    message = run("show", write(GRID_OR_THREE), expect=2).stderr
    assert "--layout three-number gives [[1,2],[3,4]] at height 3" in message
    assert "--layout grid gives [[2,2,2],[3,1,3],[4,2,4]] at height 3" in message
    assert "4 containers" in run("show", "bay", "--layout", "three-number").stdout
    assert "9 containers" in run("show", "bay", "--layout", "grid").stdout
    assert "unknown" in run("show", "bay", "--layout", "round", expect=2).stderr
    assert read_bay(write(",,\n1\n2,3,4"), layout="grid") == Bay([[2, 1], [3], [4]], 3)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("0 0 0\n4 8 0\n7 1\n2 5 3", "line 3: it has 2 cells, but other lines have 3.*is grid"),
        ("2 5 3\n7 1 6\n4 8 0\n0 0 0", "line 3: the 4 in stack 1 floats.*top first.*is grid"),
        ("0 0 0 0\n4 x 0 0\n7 1 6 0", "line 2: .*not 'x'.*is grid"),
        ("-1 -1 -1\n4 8 -1\n7 1 6", "line 1: -1 is no priority"),
        (",,\n4,8,0\n7,1,6", "height is unknown: line 1 is blank"),
        ("4\t8\n7\t1\t6\n2\t5\t3\t9", "nearest layout"),
        ("4 4 9\n3 2 7 4\n3 5 1 8\n2 3 6\n0", "line 1: it says 9 containers.*is three-number"),
        ("2 3 5\n2 1 2\n2 3 4", "line 1: it says 5 containers.*--layout grid"),
        ("2 3\n1 1\n1 2", "line 1: it says 3 containers.*--layout grid"),
        ("3 7 2 2\n3 3 1 4\n5 2 6 7", "more than one layout"),
        (",2,4\n2,1,2\n2,3,4", "more than one layout"),
        ("3 8 2 2 3 3 1 4 5 2 6 7", "it says 8 containers"),
        ("R 1 2 3 2 2\n1 1 2 1 1 2", "line 2: the stack's size is 2, but 3 numbers"),
        ("R 1 2 3 2 2\n1 3 2 1 1 2 2", "line 2: bay 1, row 3 is outside"),
        ("R 1 2 3 2 2\n1 1 1 1 1\n1 1 1 2 2", "line 3: .*already on line 2"),
        ("R 1 2 3 3 3\n1 1 2 1 1 2 2", "line 1: it says 3 containers"),
        ("R 1 2 3 2 2\n1 1 2 1 7 1 8", "line 2: the id 1 occurs twice"),
        ('{"tiers": 3, "max_height": 5, "stacks": [[1]]}', "'tiers' is 3, but 'max_height' is 5"),
        ('{"height": 3, "stack_count": 2, "stacks": [[1]]}', "'stack_count' is 2"),
        ('{"height": 3, "stacks": [["one"]]}', "whole number"),
        ("Height: 3\nrow,tier,weight\n1,1,20", "line 2: .*no column for the priority"),
        ("Bays: 2\nHeight: 2\nStack 1: 1\nStack 2: 2\nStack 3:", "line 1: 3 stacks do not make 2"),
    ],
)
def test_a_misfit_is_told_of_its_nearest_layout(text, cause):
    with pytest.raises(InputError, match=cause):
        read_bay(write(text))


def test_a_code_page_that_breaks_json_points_to_encoding():
    write('{"label": "表示", "height": 2, "stacks": [[1]]}'.encode("cp932"))
    assert "--encoding" in run("show", "bay", expect=2).stderr
    assert read_bay("bay", encoding="cp932").label == "表示"


def test_height_added_to_the_files():
    path = BAYS / "emm-tiers.bay"
    answer = run_json("prove-optimal", path, "--height", "file+2")
    assert (answer["height"], answer["lower_bound"]) == (6, 4)
    assert read_bay(path, height="file+2").height_source == "--height file+2"
    result = run("prove-optimal", path, "--extra-tiers", 2, "--json")
    assert json.loads(result.stdout)["lower_bound"] == 5
    assert "gives height 5; --height file+2" in result.stderr and "give 6" in result.stderr
    assert not run("solve", BAYS / "emm-full.bay", "--extra-tiers", 2).stderr
    for height in ("file-1", "file+", "2+file"):
        assert "file+N" in run("show", path, "--height", height, expect=2).stderr
    with pytest.raises(InputError, match="nothing to add to"):
        read_bay(write("2 4\n2 1 2\n2 3 4", "data2-2-1.dat"), height="file+2")


def test_a_full_bay_stays_infeasible_and_more_height_is_suggested():
    path = BAYS / "emm-full.bay"
    run("prove-optimal", path, "--out", "cert", expect=4)
    assert run_json("prove-optimal", path, "--height", "file+2")["lower_bound"] == 9
    run("batch", path, "--out", "out")
    for text in (
        run("show", path).stdout,
        run("explain", "cert").stdout,
        run("enumerate", path, expect=4).stderr,
        Path("out/results.csv").read_text(),
    ):
        assert "completely full" in text and "try --height 4" in text
    assert "needs more stacks" in run("show", write("Height: 2\nStack 1: 1 2")).stdout
