"""The field's layouts, how they are told apart, and their heights. tests/bays/ is made up."""

import json
import random
import re
from pathlib import Path

import pytest
from samples import BAYS, SAVINGS, noted, write
from samples import WIDE_BAY as BAY
from support import run, run_json

from cpmpsat import Bay, InputError, read_bay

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


KEYED = "Height: 4\nStack 1: 2 7 4\nStack 2: 5 1 8\n"
STACKS = [[2, 7, 4], [5, 1, 8], [3, 6]]


def as_json(stacks=STACKS, **fields):
    return json.dumps({**fields, "stacks": stacks})


@pytest.mark.parametrize(
    "text, cause",
    [
        (KEYED + "Stack 3 (reefer): 3 6", "line 4: .*looks like a stack"),
        (KEYED + "Stack 3 (empty):", "line 4: .*looks like a stack"),
        (KEYED + "Stak 3: 1 9", "line 4: .*write 'Stack 3: "),
        (KEYED + "Stack no. 3: 1", "line 4: .*looks like a stack"),
        ("Bay: 1\n" + KEYED + "Bay: 2\nStack 3: 3", "line 5: 'Bay: 2' .*another bay"),
        ("Block A:\n" + KEYED + "Block B:\nStack 1: 3", "line 5: .*another bay"),
        ("n_stacks = 3\n" + KEYED, "line 1: it says 3 stacks"),
        ("Bay width: 3\n" + KEYED, "line 1: it says 3 stacks"),
        (as_json(height=4, width=4), "'width' is 4, but the file lists 3"),
        (as_json(height=4, containers=9), "'containers' is 9, but the file lists 8"),
        (as_json(capacity=12), "'capacity' is 12, but may mean something else"),
        (as_json(STACKS[:2], T=3), "may mean something else"),
        ("4 0 0\n2 5 0\n\n1 2 0\n3 4 5", "line 4: a second grid"),
        ("4,,\n2,5,\n,,\n1,2,\n3,4,5", "line 4: a second grid"),
        ("0 0 0\n2 5 0\n\n# next\n0 0 0\n3 4 5", "line 5: a second grid"),
    ],
)
def test_no_stack_is_dropped_and_no_bay_added(text, cause):
    with pytest.raises(InputError, match=cause):
        read_bay(write(text))


@pytest.mark.parametrize(
    "text, width, note",
    [
        (KEYED + "Pile 3: 1 9", 2, "line 4: 'Pile 3: 1 9' was not read as a stack"),
        (KEYED + "Stack C: 1", 2, "not read as a stack"),
        (KEYED + "Stack 2 weights: 20 30 10", 2, "not read as a stack"),
        (KEYED + "Width: 2\nStack 3 (closed):", 2, "not read as a stack"),
        (KEYED + "Instance: 2\nStack 3: 1", 3, "did not start another bay"),
        (KEYED + "Rows: 4", 2, "'rows' is 4, and was passed over"),
        ("Bay: 7\nBlock: A\nRows: 2\nStack height: 4\nTrack 7: north\n" + KEYED, 2, ""),
        (as_json(height=4, rows=4), 3, "'rows' is 4, and was passed over"),
        (as_json(height=4, width=3, containers=8, capacity=12, max_containers=12), 3, ""),
        ("Height: 5\nStack 1: 2 7 4 0\nStack 2: 5 1 0 0\nStack 3: 0 0 0 0", 3, "each 0 was"),
        (KEYED + "Stack 3: 0", 3, "each 0 was read as a container"),
        (as_json([[2, 7, 4, 0], [5, 1, 8, 0]], height=5), 2, "each 0 was read as a container"),
        ("Height: 2\nrow,tier,prio\n1,1,4\n1,2,0\n2,1,0\n2,2,0", 2, "each 0 was"),
        ("Height: 3\nContainers: 4\nStack 1: 1 0\nStack 2: 2 0", 2, ""),
        (as_json([[2, 0, 4], [5, 0]], height=4), 2, ""),
        ("2 7 4 0\n5 1 8 0\n3 6 9 0", 4, "each line was read as a tier"),
        ("2 7 0 0\n5 1 8 0\n3 6 9 0", 4, "each line was read as a tier"),
        ("4 0 0\n2 5 0\n# next\n1 2 0\n3 4 5", 3, "line 4 was read as a tier of the same bay"),
    ],
)
def test_what_may_be_meant_otherwise_gets_a_note(text, width, note):
    bay, notes = noted(text)
    assert len(bay.stacks) == width and note in notes and bool(note) == bool(notes)


def test_a_chosen_grid_may_have_a_gap():
    bay, notes = noted("4 0 0\n2 5 0\n\n1 2 0\n3 4 5", layout="grid")
    assert bay.height == 4 and "line 4" in notes


@pytest.mark.parametrize("key", ["capacity", "max_stack_size", "stack_limit", "T"])
def test_looser_names_of_the_height(key):
    assert read_bay(write(as_json(**{key: 4}))) == Bay(STACKS, 4)
    assert noted(as_json(height=5, **{key: 4})) == (Bay(STACKS, 5), "")


@pytest.mark.parametrize(
    "text, bay",
    [
        ('"","","",""\n"4","8","",""\n"7","1","6",""\n"2","5","3",""', BAY),
        (",,\n,,\n5,9,19", Bay([[5], [9], [19]], 3)),
        (";;\n4;;\n2;;", Bay([[2, 4], [], []], 3)),
        (",,,\n3,8,,\n2,1,6,\n2,5,3,", Bay([[2, 2, 3], [5, 1, 8], [3, 6], []], 4)),
    ],
)
def test_a_spreadsheets_grid_under_empty_tiers(text, bay):
    assert read_bay(write(text)) == bay


def test_counts_under_an_empty_line_stay_counts():
    assert read_bay(write(",,\n2,4,\n2,1,2\n2,3,4"), height=3) == Bay([[1, 2], [3, 4]], 3)
