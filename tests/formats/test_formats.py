import json
from pathlib import Path

import pytest
from samples import BAY, LAYOUTS, ROWS, SAVINGS, write
from support import INSTANCES, KOIKE, TWO_PLANS, run, run_json

from cpmpsat import Bay, InputError, read_bay, read_plan

PLAN = ((3, 2), (1, 3), (1, 3), (2, 1), (2, 1), (2, 1))


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_files_as_people_save_them(layout, saving):
    assert read_bay(write(SAVINGS[saving](LAYOUTS[layout])), height=4) == BAY


@pytest.mark.parametrize(
    "text",
    [
        "Yard list: block 7\nStacks: north side\n\n" + LAYOUTS["csv"],
        "sep=;\n" + LAYOUTS["csv"].replace(",", ";") + ";;;\n",
        LAYOUTS["csv"].replace(",", "\t"),
        '"Stack No.", "Tier", "Priority", "Note"\n'
        + "".join(f'"{s - 1}", "{t - 1}", "{p}.0", "a, b"\n' for s, t, p in ROWS),
        "3 7 2 2 3 3 1 4 5 2 6 7",
        "3;7;;\n2;2;3;\n3;1;4;5\n2;6;7;\n",
        "Tiers : 9\nOwner: x\nStack 2: 6, 7 # last\nStack 0: 2\u00a03\nStack 1: 1 4 5\n",
        '{"stacks": [[2.0, 3], [1, 4, 5], [6, 7]]}',
    ],
)
def test_other_spellings(text):
    assert read_bay(write(text), height=4) == BAY


def test_a_yard_list_keeps_ids_and_empty_stacks():
    notes = []
    text = "Height: 3\nstack,tier,priority,container\n1,1,5,A #1\n3,1,2,\n4,,,\n"
    bay = read_bay(write(text), notes=notes)
    assert bay == Bay([[5], [], [2], []], 3) and bay.ids == (("A #1",), (), ("",), ())
    assert notes == ["no row names stack 2: read as empty"]
    assert "DEMO0114" in run("prove-optimal", INSTANCES / "yard-list.csv").stdout


def test_a_code_page_is_never_guessed_in_silence():
    write("Label: бухта\nStack 1: 1\n".encode("cp1251"))
    assert "Windows-1252" in run("show", "bay", "--height", 2).stderr
    assert read_bay("bay", height=2, encoding="cp1251").label == "бухта"


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        ("hello", "line 1: .*none of the layouts"),
        ("3 8\n2 2 3\n3 1 4 5\n2 6 7", "line 1: it says 8 containers, but the file lists 7"),
        ("4 7\n2 2 3\n3 1 4 5\n2 6 7", "line 1: it says 4 stacks"),
        ("2 5\n2 2 3\n3 1 4 5\n2 6 7", "line 4: more follows"),
        ("3 7\n3 2 3\n3 1 4 5\n2 6 7", "line 2: the stack's size is 3, but 2"),
        ("2 4\n2 2 3\n2 1 x", "line 3: .*whole number, not 'x'"),
        ("1 1\n1 1.000", "line 2: .*whole number"),
        ("1 1\n1 " + "9" * 5000, "line 2: .*18 digits"),
        ("1 5\n5 1 2 3 4 5", "line 2: stack 1 has 5 containers, above the height 4"),
        ("251 0\n" + "0\n" * 251, "limits are 1 to 250 stacks"),
        ("99999999999 99999999999", "limits"),
        ("Width: 3\nStack 1: 1\nStack 2: 2", "line 1: it says 3 stacks"),
        ("Stack 1: 1\nStack 3: 2", "line 2: stack 2 is missing"),
        ("Stack 1: 1\nStack 1: 2", "line 2: stack 1 is already on line 1"),
        ("Stack 1: 1\nStack 2 2", "line 2: expected"),
        ("Height: 3\nTiers: 4\nStack 1: 1", "line 2: the height is 4 here, but 3"),
        ("".join(f"Stack {s}: 1 1 1 1 1 1 1 1 1\n" for s in range(240)), "limit is 2000"),
        ("stack,tier,priority\n1,1,5\n1,3,2", "line 3: the container floats"),
        ("stack,tier,priority\n1,1,5\n1,1,2", "line 3: .*already taken on line 2"),
        ("stack,tier,priority\n1,1,", "line 2: the priority is missing"),
        ("stack,tier,priority\n1,1,2,5", "line 2: the row has 4 cells"),
        ("stack,tier,priority\n999999,1,1", "line 2: .*250 stacks"),
        ("stack,tier,priority,priority\n1,1,1,2", "two columns"),
        ("id,stack,tier,priority\n#7,1,1,1", "line 2: this may be a comment"),
        ("stack,tier,priority\n", "no rows"),
        ('{"stacks": [[1],\n[2]', "line 2: not valid JSON"),
        ('{"stacks": [[1.5]]}', "stack 1 must be a whole number"),
        ('{"stacks": [[true]]}', "whole number"),
        ('{"stacks": [[1]], "Stacks": [[2]]}', "given twice"),
        ('{"stacks": []}', "0 stacks"),
        ("[" * 200_000, "nested too deeply"),
        ('{"stacks": ' + "[" * 500 + "]" * 500 + "}", "whole number"),
        (" " * (1 << 20) + "1 0 0", "limit of 1 MiB"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_bad_bays_get_one_message(text, cause):
    with pytest.raises(InputError, match=f"^bay: .*{cause}"):
        read_bay(write(text), height=4)
    result = run("prove-optimal", "bay", "--height", 4, expect=2)
    assert result.stderr.count("\n") == 1 and not result.stdout and not list(Path().glob("*.cert"))


def test_where_the_height_comes_from():
    def height(name, text=LAYOUTS["count"], **options):
        bay = read_bay(write(text, name), **options)
        return bay.height, bay.height_source

    stated = "Height: 6\n" + LAYOUTS["keyed"]
    assert height("cpmp_3_5_7_7_4_1.bay", stated, height=9) == (9, "--height")
    assert height("cpmp_3_5_7_7_4_1.bay", stated, extra_tiers=1) == (4, "--extra-tiers")
    assert height("cpmp_3_5_7_7_4_1.bay", stated) == (6, "the file")
    assert height("cpmp_3_5_7_7_4_1.bay") == (5, "the BF file name")
    assert height("data2-2-9.dat", "2 4\n2 1 2\n2 3 4") == (4, "the CV file name")
    for name in ("bay", "cpmp_4_5_7_7_4_1.bay", "cpmp_3_5_7_7_3_1.bay", "data3-3-1.dat"):
        with pytest.raises(InputError, match="height is unknown"):
            height(name)
    for options in ({"height": 4, "extra_tiers": 1}, {"height": 65}, {"extra_tiers": -1}):
        with pytest.raises(InputError):
            height("bay", **options)
    assert "height 4 (from the file)" in run("solve", TWO_PLANS).stdout


@pytest.mark.parametrize(
    "text, note",
    [
        ("(3, 2) (1, 3) (1, 3)\n(2, 1) (2, 1) (2, 1)", ""),
        (str(list(PLAN)), ""),
        (json.dumps([[float(a), b] for a, b in PLAN]), ""),
        ("".join(f"{a} {b}\r\n" for a, b in PLAN), ""),
        ("".join(f"{a}->{b}\n" for a, b in PLAN), ""),
        ("(7 3 2) (3 1 3) (2 1 3) (7 2 1) (5 2 1) (4 2 1)", ""),
        (json.dumps({"status": "optimal", "moves": PLAN}), ""),
        (
            "opt=6\n 1:[ 2][ 1][ 6]\n   1   2   3\n"
            + "".join(
                f"Relocation {n}: <{p:2}> {a}->{b}\n"
                for n, (p, (a, b)) in enumerate(zip((7, 3, 2, 7, 5, 4), PLAN, strict=True), 1)
            ),
            "",
        ),
        ("".join(f"{a - 1} {b - 1}\n" for a, b in PLAN), "names stack 0"),
    ],
)
def test_plan_layouts(text, note):
    notes = []
    assert read_plan(write(text), BAY, notes=notes) == PLAN
    assert note in "".join(notes) and bool(note) == bool(notes)


def test_a_plan_that_replays_only_from_zero():
    notes = []
    assert read_plan(write("1 2"), Bay([[], [1, 2], []], 2), notes=notes) == ((2, 3),)
    assert "only with stacks counted from 0" in notes[0]


def test_our_own_output_is_a_plan():
    for flags in ([], ["--json"]):
        path = INSTANCES / "yard-list.csv"
        write(run("prove-optimal", path, *flags).stdout, "plan")
        assert len(read_plan("plan", read_bay(path))) == 6


@pytest.mark.parametrize(
    "text, cause",
    [
        ("3 2\n1 2", r"line 2: move 2 \(1 -> 2\) goes above the height 4"),
        ("3 2", "leaves stack 1 unsorted"),
        ("", "leaves stack 1 unsorted"),
        ("(9 3 2)", "line 1: move 1 names '9', but takes a 7"),
        ("3 2\nthen stop", "line 2: a stack must be"),
        ("(1, 2, 3, 4)", "line 1: expected"),
        ('{"moves": null}', "no plan"),
        ("Relocation 2: < 7> 3->2", "move 2 follows move 0"),
    ],
)
def test_bad_plans_get_one_message(text, cause):
    with pytest.raises(InputError, match=cause):
        read_plan(write(text), BAY)


def test_koikes_plan_is_kept_and_proved():
    plan = INSTANCES / "koike-fig2.plan"
    answer = run_json("prove-optimal", KOIKE, "--plan", plan)
    assert answer["lower_bound"] == 73
    assert answer["moves"] == [list(move) for move in read_plan(plan, read_bay(KOIKE))]
