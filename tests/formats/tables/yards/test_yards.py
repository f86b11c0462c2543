"""Files of several bays, times of departure, and the user's own rows."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from samples import BAYS, noted, write
from samples import WIDE_BAY as BAY
from support import run, run_json

from cpmpsat import Bay, InputError, check, read_bay, read_plan

TWO_BAYS = BAYS / "two-bays.csv"
YARD = TWO_BAYS.read_text()
FIRST, SECOND = Bay([[2, 5], [1], []], 3), Bay([[8, 9], [9]], 3)


def rows():
    with open("out/results.csv", newline="", encoding="utf-8") as file:
        return {row["bay"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize(
    "text",
    [
        YARD,
        YARD.replace("block,bay", "Yard Block;Bay No.").replace(",", ";"),
        YARD.replace("block,bay", "block_id,bayName").replace("A,3,5", "a,03,5"),
        YARD.replace("A,3,5", "A,3.0,5").replace("Height: 3", "Height,3,,,"),
        YARD.replace("block,", "").replace("A,", ""),
    ],
)
def test_bays_are_never_merged(text):
    with pytest.raises(InputError, match=r"holds 2 bays.*--select.*1, (A/)?3$"):
        read_bay(write(text))
    assert [read_bay("bay", select=name) for name in (1, "3")] == [FIRST, SECOND]


def test_selecting_a_bay():
    for name in ("A/3", "a-03", "A3", "A 3", "block=A,bay=3"):
        assert read_bay(TWO_BAYS, select=name) == SECOND
    assert "Move 1: 9 from 4 to 5" in run("prove-optimal", TWO_BAYS, "--select", "A/3").stdout
    run("check", "two-bays-A_3.cert", "--bay", TWO_BAYS, "--select", "A/3")
    run("check", "two-bays-A_3.cert", "--bay", TWO_BAYS, "--select", "A/1", expect=1)
    assert run("enumerate", TWO_BAYS, "--select", 3).stdout == "(4, 5)\n"
    assert run_json("solve", TWO_BAYS, "--select", 3)["moves"] == [[1, 2]]
    assert run("show", TWO_BAYS, "--select", 3).stdout.count("     4  5\n") == 1
    assert "A/1, A/3" in run("show", TWO_BAYS, "--select", 2, expect=2).stderr
    assert "several" in run("show", write(YARD + "B,3,1,1,1"), "--select", 3, expect=2).stderr
    assert "without a name" in run("show", BAYS / "grid.txt", "--select", 1, expect=2).stderr


@pytest.mark.parametrize(
    "text, ids",
    [
        ("R 2 2 3 3 3\n1 1 1 10 4\n1 2 0\n2 1 2 11 1 12 2\n2 2 0", (("11", "12"), ())),
        ("Bays: 2\nTiers: 3\nStacks: 4\nStack 0: 4\nStack 1:\nStack 2: 1 2\nStack 3:", None),
        ("Height: 3\nWidth: 2\nzone,row,tier,prio\n1,1,1,4\n2,1,1,1\n2,1,2,2", None),
    ],
)
def test_other_files_of_several_bays(text, ids):
    assert "2 bays" in run("solve", write(text), expect=2).stderr
    bay = read_bay("bay", select=2)
    assert bay == Bay([[1, 2], []], 3) and bay.ids == ids


@pytest.mark.parametrize(
    "title, named, own",
    [
        ("", [[1, 2, 3], [2, 3]], "1 2 3"),
        ("", [[1, 2, 3], [1, 2]], "1 2"),
        ("", [[1, 2, 3], [4, 6]], "4 5 6"),
        ("", [[0, 1, 2], [1, 2]], "0 1 2"),
        ("", [[311, 312], [311, 312]], "311 312"),
        ("", [[4, 5]], "4 5"),
        ("", [[3]], "1 2 3"),
        ("", [["A"], ["C", "A"]], "A C"),
        ("Width: 3", [[1], [2]], "1 2 3"),
        ("Width: 3", [[1, 2, 3], [4, 5]], "4 5 6"),
        ("Width: 3", [[7, 8], [5, 6]], "4 5 6"),
    ],
)
def test_the_stacks_of_a_bay(title, named, own):
    lines = [f"{bay},{row},1,1" for bay, names in enumerate(named, 1) for row in names]
    write("\n".join([title, "bay,row,tier,priority", *lines]))
    notes = []
    bay = read_bay("bay", height=2, select=len(named), notes=notes)
    assert list(bay.rows or map(str, range(1, len(bay.stacks) + 1))) == own.split()
    assert notes and bay.containers == len(named[-1])


@pytest.mark.parametrize(
    "place, cause",
    [("A,", "the bay is missing"), ("A,NaN", "the bay is missing"), ("#N/A,1", "#N/A is a")],
)
def test_a_row_without_its_bay_is_refused(place, cause):
    with pytest.raises(InputError, match=f"line 4: {cause}"):
        read_bay(write(YARD.replace("A,1,1,2", f"{place},1,2")), select=1)


def test_a_zone_of_each_container_does_not_hide_a_slot_taken_twice():
    with pytest.raises(InputError, match="already taken"):
        read_bay(write("zone,row,tier,prio\nx,1,1,4\ny,1,2,1\nz,1,2,2"), height=3)


def test_a_batch_has_a_row_for_each_bay():
    write(YARD + "B,1,1,2,7\n", "yard.csv")
    assert "bay B/1: error: line 10" in run("batch", "yard.csv", "--out", "out", expect=2).stderr
    assert {name: (row["status"], row["upper_bound"]) for name, row in rows().items()} == {
        "A/1": ("optimal", "1"),
        "A/3": ("optimal", "1"),
        "B/1": ("error", ""),
    }
    assert check(Path("out", rows()["A/3"]["certificate"]), bay=SECOND)
    write(YARD, "yard.csv")
    assert "2 of them were finished" in run("batch", "yard.csv", "--out", "out").stdout
    assert (
        list(rows()) == ["A/1", "A/3"] and "| All | 2 | 2 |" in Path("out/summary.md").read_text()
    )
    run("check", "out")


def test_the_row_of_a_yard_that_was_read_as_one_bay_is_withdrawn():
    write(YARD.replace("block,bay", "a,b"), "yard.csv")
    run("batch", "yard.csv", "--out", "out")
    merged = rows()[""]["certificate"]
    write(YARD, "yard.csv")
    for _ in range(2):
        run("batch", "yard.csv", "--out", "out")
        assert list(rows()) == ["A/1", "A/3"]
    assert check(Path("out", merged))


def timed(times, heading="departure"):
    lines = [f"1;{tier};{time}" for tier, time in enumerate(times, 1)]
    return write("\n".join(["Height: 9", f"row;tier;{heading}", *lines]))


@pytest.mark.parametrize(
    "times",
    [
        ("2026-03-02", "2025-12-31", "2026-10-01"),
        ("2026-03-12T10:00:00.5Z", "2026-03-12T11:00+02:00", "2026-03-12T06:00-0500"),
        ("2026/3/9 10:00", "2026/3/9 9:00", "2026/3/10 0:00"),
        ("02/04/2026", "28/03/2026", "01/05/2026"),
        ("4/2/2026 12:30 PM", "4/2/2026 12:30 AM", "4/13/2026 1 am"),
        ("02.04.26 06.00", "28.03.26 06.00", "01.05.26 06.00"),
        ("02/03/2026", "01/03/2026", "04/03/2026"),
        ("2 Apr 2026 06:00 CET", "Sat, 28 March 2026 06:00 CET", "1st May 2026 at 6h00 CET"),
        ("02-APR-26 0600", "28-MAR-26 1800", "01-MAY-26 0000"),
        ("Apr 2, 2026", "Mar 28, 2026", "Sept. 1, 2026"),
        ("Thu Apr  2 06:00:00 2026", "Sat Mar 28 06:00:00 2026", "Fri May  1 06:00:00 2026"),
        ("2026年4月2日", "2026年3月28日", "2026年5月1日"),
        ("2 Apr", "28 Mar", "1 May"),
        ("10:00", "9:30", "24:00"),
        ("2042026", "28032026", "1052026"),
        ("202604020600", "202603280600", "202605010600"),
        ("25/12/2026 01:00 p.\u202fm.", "25/12/2026 12:30 a. m.", "25/12/2026 2:00 P. M."),
        ("25/12/2026 13h", "25/12/2026 9 h 30", "25/12/2026 14 h"),
        ("25.12.2026 13 Uhr", "Fr., 25.12.2026 9:30", "Samstag, 26. Dezember 2026"),
        ("2026. 12. 25. 오후 1:00", "2026년 12월 25일 (금) 오전 11시 30분", "2026-12-25 오후 2:00"),
        ("2026/12/25 下午 1:00", "2026年12月25日 星期五 上午11:00", "2026年12月25日 14时5分"),
        ("2026/12/27(日) 午後0:30", "2026年12月27日\uff08日\uff09 9時", "2026/12/28(月)"),
        ("25.12.2026 ÖS 1:00", "25.12.2026 11:00 ÖÖ", "25/12/2026 2:00 μ.μ."),
        ("25/12/2026 1:00 CH", "25/12/2026 12:30 SA", "25/12/2026 2:00 CH"),
        ("mar. 17 mars 2026", "lun. 16 févr. 2026", "terça-feira, 7 de abril de 2026"),
        ("17 марта 2026", "17 lutego 2026", "1 Mayis 2026"),
        ("17. Mrz 2026", "17. Jänner 2026", "18. Maerz 2026"),
        ("20260317T140000+0100", "20260317T143000+0200", "20260317T090000-0500"),
        (
            "17-MAR-26 11.00.00.000000000 AM",
            "17-MAR-26 12.00.00.000000 AM",
            "17-MAR-26 01.00.00.5 PM",
        ),
        ("2026-10-25 01:10 GMT", "2026-10-25 01:30 BST", "2026-10-25 02:00 GMT"),
        ("2026-03-17", "2026-03-16", "9999-12-31"),
        ("46114,5", "46114,25", "46115"),
    ],
)
def test_earlier_leaves_earlier(times):
    bay = read_bay(timed([*times, times[0]]))
    assert bay.stacks == ((2, 1, 3, 2),) and bay.times[0][1] == " ".join(times[1].split())


@pytest.mark.parametrize(
    "heading",
    ["ETD", "Due", "due_date", "departureTime", "Estimated time of departure", "ETD (UTC)", "prio"],
)
def test_headings_of_a_departure(heading):
    assert read_bay(timed(["2026-03-02", "2026-03-01"], heading)).stacks == ((2, 1),)
    assert read_bay(timed(["17", "5"], heading)).stacks == ((17, 5),)


@pytest.mark.parametrize("heading", ["dep date;dep time", "due;time", "date;ETD"])
def test_date_and_time_in_two_columns(heading):
    times = ["2026-03-02;09:00", "2026-03-01;23:00", "2026-03-02;10:00"]
    assert read_bay(timed(times, heading)).stacks == ((2, 1, 3),)


def test_day_and_month_are_never_guessed():
    timed(["03/04/2026", "04/03/2026"])
    message = run("show", "bay", expect=2).stderr
    assert "'03/04/2026'" in message and "--date-order dmy" in message
    assert read_bay("bay", date_order="dmy").stacks == ((2, 1),)
    assert "1 badly placed" in run("show", "bay", "--date-order", "mdy").stdout


@pytest.mark.parametrize(
    "times, heading, cause",
    [
        (["13/04/2026", "04/13/2026"], "due", "line 4: .*month first, against .* line 3"),
        (["03042026", "04032026"], "due", "--date-order"),
        (["2026-03-01", "2026-02-30"], "due", "line 4: the departure must be a date"),
        (["2026-03-01", "06:00"], "due", "line 4: .*a time of day, but"),
        (["2026-03-01 06:00Z", "2026-03-01 07:00"], "due", "line 4: .*time zone"),
        (["30 Dec", "2 Jan"], "due", "no year"),
        (["Mon 06:00", "Sun 07:00"], "due", "line 3: the departure must be"),
        (["12.03", "01.04"], "due", "line 3: the departure must be"),
        (["2026-03-01;A", ";B"], "due;id", "line 4: the departure is missing"),
        (["2026-03-01;2026-03-02"], "due;ETD", "line 2: both 'due' and 'ETD'"),
        (["2026-03-01", "1970-01-01"], "due", "line 4: .*--last 1970-01-01"),
        (["01/01/00", "28/03/26"], "due", "line 3: .*--last 01/01/00"),
        (["46093", "0", "46094"], "due", "line 4: .*--last 0"),
        (["2026-03-01", "TBA"], "due", "line 4: .*--last TBA"),
        (["3103", "0104"], "ETD", "line 4: '0104' may be a date"),
        (["3103", "104"], "ETD", "may be a date"),
        (["1231", "0102"], "ETD", "may be a date"),
        (["31031400", "01040600"], "ETD", "may be a date"),
        (["1231261400", "102270600"], "ETD", "may be a date"),
        (["03/30/2026 06:00", "2026-01-04 06:00"], "ETD", "swapped day and month"),
        (["2026-03-01;früh", "2026-03-01;spät"], "ETD;Uhrzeit", "may hold the time"),
        (["17 listopada 2026"], "ETD", "must be a date"),
        (["Hamburg"], "departure port", "no column for the priority"),
    ],
)
def test_doubtful_departures_are_refused(times, heading, cause):
    with pytest.raises(InputError, match=cause):
        read_bay(timed(times, heading))


@pytest.mark.parametrize(
    "times", [("0600", "1400"), ("2603301400", "2604010600"), ("1773292800", "1773379200")]
)
def test_numbers_that_are_in_the_order_of_their_times(times):
    (first, second), *_ = read_bay(timed(times)).stacks
    assert first < second


def test_a_window_may_name_its_half_of_the_day_once():
    windows = "11:00-1:00 PM", "9:00-10:00 AM", "1:00-2:00 PM", "11:30-12:00 PM", "12:00-1:00 PM"
    assert read_bay(timed([f"2026-03-17 {x}" for x in windows])).stacks == ((2, 1, 5, 3, 4),)


def test_babel_is_loaded_only_for_a_name():
    code = "import sys, cpmpsat; cpmpsat.read_bay('bay'); print('babel' in sys.modules)"
    for date, loaded in (("2026-03-0{} 6:00 PM", "False"), ("{} March 2026", "True")):
        timed(
            [f"{date.format(n)};DEMU100000{n};22G1;Line {'ABC'[n - 1]}x" for n in (1, 2, 3)],
            "ETD;Unit;ISO;Op",
        )
        assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == loaded


def test_a_priority_goes_before_a_departure():
    notes = []
    bay = read_bay(timed(["7;2026-03-01", "5;2026-03-02"], "group;ETD"), notes=notes)
    assert bay.stacks == ((7, 5),) and "not from 'ETD'" in notes[0]


def test_plans_explanations_and_the_page_use_the_users_terms():
    text = (BAYS / "departures.csv").read_text()
    for row in "123":
        text = text.replace(f",{row},", f",2{row},")
        text = text.replace(f",2{row},2026", f",{row},2026")
    assert read_bay(write(text)) == BAY
    plan = run("prove-optimal", "bay", "--out", "cert").stdout
    assert "2026-03-18 06:00 from 22 to 24  DEMO0008" in plan
    story = run("explain", "cert", "--html", "page.html").stdout
    assert "due 2026-03-17 06:00 (DEMO0007) in stack 21" in story and "number" not in story
    data = json.loads(Path("page.html").read_text().split('json">')[1].split("</script>")[0])
    assert data["rows"] == ["21", "22", "23", "24"] and data["stacks"][2][0] == "2026-03-13 06:00"


@pytest.mark.parametrize("names", ["0 1 2", "2 3 4", "11 12 13", "A B C"])
@pytest.mark.parametrize("due", ["{}", "{} Mar 2026 6:00 PM"])
def test_what_we_print_reads_back_as_the_same_plan(names, due):
    stacks = zip(names.split(), [[2, 3], [1, 4, 5], [6, 7]], strict=True)
    lines = [f"{row},{t},{due.format(p)}" for row, s in stacks for t, p in enumerate(s, 1)]
    bay = read_bay(write("\n".join(["Height: 4", "Width: 3", "row,tier,due", *lines])))
    assert bay.rows == tuple(names.split())
    moves = tuple(map(tuple, run_json("solve", "bay")["moves"]))
    for flags in ([], ["--json"]):
        assert read_plan(write(run("solve", "bay", *flags).stdout, "plan"), bay) == moves
    plans = run_json("enumerate", "bay")["plans"]
    for line, plan in zip(run("enumerate", "bay").stdout.splitlines(), plans, strict=True):
        assert read_plan(write(line, "plan"), bay) == tuple(map(tuple, plan))


ROWS = ["1,1,2", "1,2,7", "1,3,4", "2,1,5", "2,2,1", "2,3,8", "3,1,3", "3,2,6"]
ONE_BAY = Bay(BAY.stacks[:3], 4)


def with_column(heading, cells, stack="row"):
    lines = [f"{cell},{row}" for cell, row in zip(cells, ROWS, strict=True)]
    return "\n".join(["Height: 4", f"{heading},{stack},tier,priority", *lines])


@pytest.mark.parametrize(
    "heading",
    [
        "bay_nbr",
        "Block/Bay",
        "block_bay",
        "Bay Position",
        "bayPos",
        "Bay-Ref",
        "Bays",
        "Current Bay",
        "CY Block",
    ],
)
def test_any_heading_with_bay_or_block_tells_bays_apart(heading):
    bay, notes = noted(with_column(heading, "11111133"), select=1)
    assert bay == Bay(BAY.stacks[:2], 4) and "telling bays apart" in notes
    assert read_bay("bay", select=3) == Bay([[3, 6]], 4)


@pytest.mark.parametrize("heading", ["Location", "instance", "BAYNBR"])
def test_an_area_tells_bays_apart_where_it_must(heading):
    text = with_column(heading, "11111133", "stack")
    bay = read_bay(write(text))
    assert bay == ONE_BAY and bay.reading["doubtful_columns"] == [heading]
    assert read_bay(write(text.replace("\n3,3,", "\n3,1,")), select=3) == Bay([[3, 6]], 4)


@pytest.mark.parametrize(
    "heading, cells",
    [
        ("location", "abcdefgh"),
        ("bay position", "abcdefgh"),
        ("bay position", "aaabbbcc"),
        ("bay position", "12312312"),
        ("location", "abcdefg\ufffd"),
        ("Bay Ref", "aaaaaaaa"),
        ("location", ["a", "b", *[""] * 6]),
        ("target bay", "11111133"),
        ("location", [f"A-01-0{row[0]}-{row[2]}" for row in ROWS]),
        ("location", [f"A-0{int(row[0]) // 3}-0{row[0]}-{row[2]}" for row in ROWS]),
        ("Bay (vessel)", "12121233"),
    ],
)
def test_the_name_of_a_slot_splits_no_bay(heading, cells):
    bay = read_bay(write(with_column(heading, cells)))
    assert bay == ONE_BAY and bay.reading["doubtful_columns"] == [heading]


def test_the_name_of_a_stack_makes_no_bay_of_it():
    with pytest.raises(InputError, match="already taken"):
        read_bay(write("location,row,tier,prio\nA1,1,1,4\nA2,2,1,1\nB1,1,1,2"), height=3)


@pytest.mark.parametrize(
    "title",
    [
        *(f"Height: 4\n{key}: 4" for key in ("Rows", "Number of rows", "Max rows", "Bay width")),
        *("Height: 4\nn_stacks=4", "Height 4\nWidth 4", "Height,4,Width,4", "Height=4 Width=4"),
        *(
            "Height: 4, Width: 4",
            "Block,H,12\nBlock A; Tiers: 4; Stacks per bay: 4",
            "Height: 4\nWidth:,4,,",
        ),
    ],
)
def test_a_title_states_the_width(title):
    assert read_bay(write("\n".join([title, "row,tier,priority", *ROWS]))) == BAY


@pytest.mark.parametrize("title", ["Rows: 8", "Rows: 2", "Rows: 500", "3 rows"])
def test_a_title_that_may_state_the_width_gets_a_note(title):
    bay, notes = noted("\n".join([title, "row,tier,priority", *ROWS]), height=4)
    assert bay == ONE_BAY and f"line 1: {title!r} was passed over" in notes


@pytest.mark.parametrize(
    "heading", ["ETD;Time (UTC)", "ETD;time of day", "due;hour", "Sailing date;ETD", "prio;time"]
)
def test_other_headings_of_a_departures_halves(heading):
    times = ["2026-03-02;09:00", "2026-03-01;23:00", "2026-03-02;10:00"]
    assert read_bay(timed(times, heading)).stacks == ((2, 1, 3),)


@pytest.mark.parametrize(
    "heading, stack, unused",
    [
        ("ETD;gate", (2, 1, 2), "gate"),
        ("in;ETD", (1, 3, 2), "in"),
    ],
)
def test_an_unused_half_of_a_departure_is_named_beside_the_verdict(heading, stack, unused):
    times = ["2026-03-02;09:00", "2026-03-01;23:00", "2026-03-02;10:00"]
    bay = read_bay(timed(times, heading))
    assert bay.stacks == (stack,) and bay.reading["doubtful_columns"] == [unused]


def test_one_cell_that_is_no_date_makes_no_numbers_of_the_rest():
    with pytest.raises(InputError, match="line 5: the departure must be a date"):
        read_bay(timed(["13032026", "02042026", "99999999"]))
    assert read_bay(timed(["20260313", "99999999"])).stacks == ((20260313, 99999999),)
    notes = []
    read_bay(timed(["13032026", "02042026"], "priority"), notes=notes)
    assert "plain numbers" in notes[0]


@pytest.mark.parametrize("order, stack", [("ymd", (1, 2)), (None, (1, 2)), ("dmy", (2, 1))])
def test_a_months_name_between_two_short_numbers(order, stack):
    assert read_bay(timed(["26-Mar-12", "26-Apr-02"]), date_order=order).stacks == (stack,)


def test_a_group_of_cargo_leaves_the_order_to_the_departures():
    times = ["DRY;2026-03-02", "REEFER;2026-03-01"]
    assert read_bay(timed(times, "group;ETD")).stacks == ((2, 1),)
    with pytest.raises(InputError, match="line 3: the priority must be"):
        read_bay(timed(times, "priority;ETD"))
