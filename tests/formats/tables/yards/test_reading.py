"""How a yard list is read: what is guessed, what is refused, and the options that set it."""

import json
import pickle
from inspect import signature

import pytest
from samples import SLOTS, STACKS, USUAL, advised, settled, shown_stacks, table, write
from support import run, run_json

from cpmpsat import Bay, InputError, read_bay
from cpmpsat.cli import main
from cpmpsat.formats.options import OPTIONS


@pytest.mark.parametrize(
    "header",
    [
        "Behälter,Reihe,Lage,Priorität",
        "Contenedor,Fila,Nivel,Prioridad",
        "箱号,排,层,优先级",
        "Контейнер,Ряд,Ярус,Приоритет",
        "Unit Nbr,Row [1-6],Tier (bottom = 1),Load Seq",
        "id,Row no.,Tier (1-based),Priority (lowest first)",
    ],
)
def test_known_headings(header):
    bay = read_bay(table(header))
    assert bay == Bay(STACKS, 4) and bay.ids[0][0] == "DEMO11"


@pytest.mark.parametrize("header", ["Kontti,Rivi,Kerros,Vuoro", "λ,π ω,δ's,=ε", "a,b,b,c", ""])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_column_is_offered_for_its_cells_alone(header, delimiter):
    table(header.replace(",", delimiter), "DEMOX,{s},{t},{p}".replace(",", delimiter))
    name = "HEADING" if header else "NUMBER"
    assert advised("bay")[1][1::2] == [f"{x}={name}" for x in ("stack", "tier", "priority")]
    assert read_bay("bay", columns={"stack": 2, "tier": 3, "priority": 4}) == Bay(STACKS, 4)


@pytest.mark.parametrize("line", ["{s},{t},{p}", "0107{s}{t} {p}"])
def test_a_list_of_numbers_alone_is_no_full_grid(line):
    with pytest.raises(InputError, match=r"no column for the stack.*--layout grid"):
        read_bay(table("", line, title=""), height=9)


def test_columns_by_heading_or_number():
    table("Kontti,Rivi,Kerros,Vuoro")
    for columns in (
        {"stack": "rivi", "tier": "KERROS", "priority": "Vuoro"},
        {"row": 2, "tier": 3, "priority": 4, "id": 1},
        ["stack=Rivi", "tier=3", "departure=Vuoro"],
    ):
        assert read_bay("bay", columns=columns) == Bay(STACKS, 4)
    numbers = {"stack": 2, "tier": 3, "priority": 4}
    assert read_bay(table(""), columns=numbers).reading["header_line"] is None
    assert read_bay(table("0,1,2,3"), columns=numbers, header=2) == Bay(STACKS, 4)
    assert "--header 2" in advised("bay", *(f"--column={x}={i}" for x, i in numbers.items()))[0]


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"columns": {"stack": "Reihe"}}, "line 2: there is no column 'Reihe'; the columns are"),
        ({"columns": {"stack": 9}}, "there is no column '9'"),
        ({"columns": ["colour=Row"]}, "no role 'colour'"),
        ({"columns": ["Row"]}, "ROLE=HEADING"),
        ({"columns": {"stack": "Row", "tier": "Row"}}, "two roles"),
        ({"columns": {"tier": ["Row", "Tier"]}}, "two columns for the tier"),
        ({"columns": {"position": "Container"}}, "needs its pattern"),
        ({"columns": {"ignore": "Priority"}}, "no column for the priority"),
        ({"position": "{stack}{tier}"}, "need a width"),
        ({"position": "{stack}-{stack}"}, "twice"),
        ({"position": "{slot}"}, "the fields are"),
        ({"position": "{stack"}, "no partner"),
        ({"position": "{stack}/{tier}"}, "line 3: no cell fits"),
        ({"rows": 2}, "--rows says 2 stacks, but the file lists 3"),
        ({"rows": "1,3"}, "line 6: the stack '2' is not among"),
        ({"rows": "1,01"}, "twice"),
        ({"rows": 0}, "1 to 250"),
        ({"rows": "1-999999"}, "1 to 250"),
        ({"skip_lines": "5-3"}, "--skip-lines takes"),
        ({"skip_lines": "3-99"}, "all are left out"),
        ({"header": 99}, "line 99"),
        ({"labels": "middle"}, "--labels takes"),
        ({"delimiter": "ab"}, "--delimiter takes"),
        ({"size": 30}, "20 or 40"),
        ({"size": 20}, "needs a column of sizes"),
    ],
)
def test_faulty_options_get_one_message(options, cause):
    with pytest.raises(InputError, match=cause):
        read_bay(table(), **options)


@pytest.mark.parametrize(
    "code, pattern",
    [
        ("Y-A.03.{s}/{t}", "Y-{block}.{bay}.{stack}/{tier}"),
        ("B1-R{s} C07/T{t}", "B{block}-R{stack} C{bay}/T{tier}"),
        ("A030{s}{t}", "{block}{bay:2}{stack:2}{tier:1}"),
        ("x9.{s}.{letter}", "{_}.{row}.{tier}"),
    ],
)
def test_position_codes(code, pattern):
    tiers = {p: "ABC"[t - 1] for _, t, p in SLOTS}
    table("Unit,Where,Prio", f"DEMO{{s}}{{t}},{code},{{p}}", ["Total: 8,,"], letter=tiers.get)
    assert read_bay("bay", position=pattern) == Bay(STACKS, 4)


def test_a_code_that_does_not_fit_is_an_error():
    table("Where,Prio", "A-{s}-{t},{p}", ["A-3,9"])
    with pytest.raises(InputError, match="line 11: the position 'A-3' does not fit"):
        read_bay("bay", position="{bay}-{stack}-{tier}")


def test_a_packed_code_has_a_for_row_ten():
    write("K40791 2\nK407A1 1\nK40811 3")
    bay = read_bay(
        "bay", position="{block:2}{bay:2}{stack:1}{tier:1}", height=2, select="K4/07", overlap=False
    )
    assert bay.rows[-2:] == ("9", "A") and bay.stacks[-2:] == ((2,), (1,))


def test_the_rows_of_a_bay():
    assert read_bay(table(), rows=5).stacks == (*map(tuple, STACKS), (), ())
    assert read_bay("bay", rows="0-3").rows == ("0", "1", "2", "3")
    assert read_bay(table(line="D{s}{t},R0{s},{t},{p}"), rows="R01-R04").stacks[3] == ()
    assert read_bay(write('{"height": 2, "stacks": [[1]]}'), rows="A-B").rows == ("A", "B")


@pytest.mark.parametrize(
    "title",
    [
        "6 rows x 4 tiers",
        "Block;Reihen;Lagen\nA;6;4",
        "Filas: 6",
        "Bay,Rows\n3,6\n4,5",
        "Block A, stacks 1 to 6",
    ],
)
def test_a_title_that_may_give_more_rows_is_refused(title):
    assert settled(table(title=title), "--height", 4) == [*STACKS, [], [], []]


def test_a_column_that_may_give_more_rows_is_refused():
    assert len(settled(table(USUAL + ",Max rows", "D{s}{t},{s},{t},{p},5"))) == 5


TIMES = {
    "day": lambda p: 9 + (p + 1) // 2,
    "hour": lambda p: 18 - p % 2 * 9,
    "twelve": lambda p: "09:30,AM" if p % 2 else "06:00,PM",
    "date": lambda p: f"2026-03-{9 + (p + 1) // 2}",
    "month": lambda p: "März,30" if p < 3 else f"April,{(p + 1) // 2}",
}


@pytest.mark.parametrize(
    "header, cells",
    [
        ("Abholdatum,Uhrzeit", "{day}.03.2026,{hour}:00"),
        ("Fecha de salida,Hora de salida", "{day}/03/2026,{hour}00"),
        ("ETD,Hour,Minute", "{date},{hour},5"),
        ("Pickup time,Pickup date", "{hour}.15,{date}"),
        ("Year,Month,Departure day,Time", "2026,3,{day},{hour}:00"),
        ("Abfahrt Monat,Tag,Stunde", "{month},{hour}"),
        ("ETD,Time", "{day},{hour}:00"),
        ("Due,Time,Period", "{date},{twelve}"),
        ("离港日期,时间", "{date},{hour}:00"),
        ("Pickup", "{date} {hour}:00 - {hour}:45"),
        ("Pickup", "{date} {hour:02}:00\u201323:00"),
        ("Pickup date,Pickup window", "{date},{hour:02}00-{hour:02}30"),
        ("Abfahrt", "{day}. März 2026 {hour}:00"),
    ],
)
def test_a_departure_in_parts(header, cells):
    table(f"Row,Tier,{header}", "{s},{t}," + cells, **TIMES)
    assert read_bay("bay") == Bay(STACKS, 4)


@pytest.mark.parametrize(
    "header, cells",
    [("ETD,Kello", "{date},{hour}:00"), ("Päivä,Departure time", "{date},{hour:02}00")],
)
def test_a_part_of_the_time_that_may_be_missing_is_refused(header, cells):
    assert settled(table(f"Row,Tier,{header}", "{s},{t}," + cells, **TIMES)) == STACKS


def test_the_users_departure_is_not_widened_in_silence():
    table("Row,Tier,Datum,Zeit", "{s},{t},{date},{hour}:00", **TIMES)
    assert settled("bay", "--column", "departure=Datum") == STACKS
    assert shown_stacks("bay", "--column", "departure=Datum+Zeit") == STACKS
    by_day = shown_stacks("bay", "--column", "departure=Datum", "--column", "ignore=Zeit")
    assert by_day == [[1, 4, 2], [3, 1, 4], [2, 3]]


def test_several_columns_of_numbers_are_compared_in_turn():
    table("Row,Tier,a,b", "{s},{t},{day},{hour}", **TIMES)
    assert read_bay("bay", columns={"priority": ["a", "b"]}) == Bay(STACKS, 4)


def test_offsets_stay_offsets_and_a_doubtful_window_is_refused():
    text = "Height: 4\nrow,tier,due\n1,1,2026-11-01{}01:30-04:00\n1,2,2026-11-01{}01:15-05:00"
    assert read_bay(write(text.format("T", "T"))).stacks == ((1, 2),)
    assert settled(write(text.format(" ", " "))) == [[2, 1]]
    assert shown_stacks("bay", "--no-windows") == [[1, 2]]


@pytest.mark.parametrize(
    "header, other",
    [
        ("Ladefolge,Gruppe", "{half}"),
        ("Vuoro,Group", "{half}"),
        ("Sequence,Group", "{half}"),
        ("Retrieval order,ETD", "2026-03-0{half}"),
        ("Loading sequence,Priority", "{half}"),
    ],
)
def test_a_rival_for_the_order_is_refused(header, other):
    table(f"Row,Tier,{header}", "{s},{t},{p}," + other, half=lambda p: 1 + p % 2)
    assert settled("bay") == STACKS


@pytest.mark.parametrize(
    "heading, cell",
    [
        ("Weight", "{other}0"),
        ("Weight (t)", "{size}"),
        ("Line", "L{other}"),
        ("Gate in", "2026-02-0{other} 06:00"),
        ("ETA", "2026-02-0{other}"),
        ("Order no", "{other}"),
        ("Delivery order", "450000{other}"),
        ("Load", "{other}000"),
        ("Load Seq", "{p}0"),
        ("Load date", "2026-03-0{p}"),
        ("Seq", "{turn}"),
        ("Size", "4{long}"),
        ("Name", "Ship {half}"),
    ],
)
def test_a_column_that_cannot_matter_is_only_listed(heading, cell):
    lines = {p: n for n, (_, _, p) in enumerate(SLOTS, 1)}
    cells = {"other": lambda p: 9 - p, "half": lambda p: p // 2, "turn": lines.get}
    cells |= {"size": lambda p: 20 + p % 2 * 20, "long": lambda p: p % 2 * 5}
    bay = read_bay(table(f"Row,Tier,ETD,{heading}", "{s},{t},2026-03-0{p} 06:00," + cell, **cells))
    assert bay == Bay(STACKS, 4)
    assert bay.reading["left_out_columns"] == [heading] * (heading not in ("Name", "Size"))


@pytest.mark.parametrize(
    "header, line, role",
    [
        ("Row,Tier (1 = top),Priority", "{s},{down},{p}", "tier"),
        ("Row,Tier,Priority (highest first)", "{s},{t},-{p}", "priority"),
    ],
)
def test_a_remark_that_turns_the_direction_is_refused(header, line, role):
    table(header, line, down={p: 4 - t for _, t, p in SLOTS}.get)
    assert advised("bay")[1] == ["--reverse", role] and settled("bay") == STACKS


@pytest.mark.parametrize(
    "footer",
    [
        "Summe,8,,",
        "合计,8,,",
        "Yhteensä,8,,",
        "Total,,,36",
        ",Total,8,",
        "8 containers,,,",
        "End of report, page 1 of 1, printed today, by the office, thanks",
        USUAL,
    ],
)
def test_footers(footer):
    bay = read_bay(table(after=[footer]))
    assert bay == Bay(STACKS, 4) and list(bay.reading["left_out_lines"].values())[1] == [11]


@pytest.mark.parametrize(
    "line, cause",
    [
        ("DEMO99,,,", "the stack must be"),
        ("DEMO99,,,9", "the stack must be"),
        ("DEMO99,3,3,", "the priority must be"),
        ("TOTAL,3,,9", None),
        ("Total: 9 units,,,", "the footer says 9, but 8"),
        (",8,,", "this may count the 8 containers"),
    ],
)
def test_a_last_line_that_may_be_more_than_a_footer(line, cause):
    if cause is None:
        assert read_bay(table(after=[line])) == Bay(STACKS, 4)
        return
    with pytest.raises(InputError, match=f"line 11: {cause}"):
        read_bay(table(after=[line]))
    assert read_bay("bay", skip_lines=11) == Bay(STACKS, 4)


@pytest.mark.parametrize(
    "name, priority, refused",
    [
        ("LEER", "", False),
        ("-", "-", False),
        ("", "", False),
        ("TYHJÄ", "0", True),
        ("", "0", True),
        ("", "-1", True),
        ("vacío", "999", True),
        ("FREE", "9", True),
    ],
)
def test_empty_slots(name, priority, refused):
    table(after=[f"{name},{s},{t},{priority}" for s, t in ((1, 4), (2, 4), (3, 3), (3, 4))])
    assert (settled if refused else shown_stacks)("bay") == STACKS


def test_an_empty_container_is_not_an_empty_slot():
    assert read_bay(table(after=["EMPTY,3,3,5"])).stacks[2] == (3, 6, 5)
    with pytest.raises(InputError, match="floats"):
        read_bay(table(after=["EMPTY,3,3,0", "DEMO34,3,4,1"]), empty="EMPTY")


@pytest.mark.parametrize(
    "text",
    [
        '{"height": 3, "stacks": [[2, 1, 999], [3, 999, 999]]}',
        '{"height": 3, "stacks": [[2, 1, null], [3, null, null]], '
        '"ids": [["a", "b", ""], ["c", "", ""]]}',
        "Height: 3\nStack 1: 2 1 -1\nStack 2: 3 -1 -1",
        "Height: 3\nrow,tier,prio\n1,1,2\n1,2,1\n1,3,-9\n2,1,3\n2,2,-9\n2,3,-9",
        "- -\n1 -\n2 3",
        "-1,-1\n1,-1\n2,3",
    ],
)
def test_padding_in_other_layouts(text):
    assert settled(write(text)) == [[2, 1], [3]]


def test_padding_may_be_declared_a_priority():
    write('{"height": 2, "stacks": [[2, -1], [3, -1]]}')
    assert read_bay("bay", empty="none").stacks == ((2, -1), (3, -1))
    assert read_bay(write("-1,-1\n0,-1\n2,3"), empty=-1).stacks == ((2, 0), (3,))


def test_an_id_in_two_bays_refuses_both_unless_ids_start_afresh():
    one = [f"DEMO{s}{t},1,{s},{t},{p}" for s, t, p in SLOTS]
    write("\n".join(["Height: 4", "id,bay,row,tier,prio", *one, "demo32,2,1,1,6", "X1,3,1,1,1"]))
    for bay in (1, 2):
        with pytest.raises(InputError, match=r"line 11: the container .* is also on line 10"):
            read_bay("bay", select=bay)
    assert read_bay("bay", select=3) and read_bay("bay", select=1, skip_lines=11)
    again = [line.replace(",1,", ",2,", 1) for line in one]
    assert read_bay(write("\n".join(["id,bay,row,tier,prio", *one, *again])), select=2, height=4)


@pytest.mark.parametrize(
    "heading, short, long",
    [
        ("Größe", "20'", "40'"),
        ("Koko", "20", "40"),
        ("Type", "20DV", "40HC"),
        ("ISO", "22G1", "45R1"),
        ("ISO code", "2210", "4510"),
        ("Length (m)", "6.06", "12.19"),
        ("TEU", "1", "2"),
    ],
)
def test_mixed_sizes_are_refused(heading, short, long):
    size = {p: long if s == 3 else short for s, _, p in SLOTS}
    table(f"Row,Tier,Prio,{heading}", "{s},{t},{p},{size}", size=size.get)
    assert settled("bay") == STACKS[:2]
    assert read_bay("bay", columns={"ignore": heading}) == Bay(STACKS, 4)


def test_sizes_in_bays_that_do_not_overlap():
    lines = ["1,1,1,20,1", "2,1,1,40,1", "6,2,1,40,1", "9,1,1,20,1"]
    write("\n".join(["Height: 4", "Width: 2", "bay,row,tier,size,prio", *lines]))
    assert all(read_bay("bay", select=name).containers == 1 for name in (1, 2, 6, 9))


def test_an_unknown_column_that_tells_bays_apart_is_named():
    write("Height: 3\nLohko,Row,Tier,Prio\nx,1,1,1\nx,2,1,2\ny,1,1,3\ny,2,1,4")
    assert settled("bay", "--select", "y") == [[3], [4]]


def test_the_reading_is_told():
    table(USUAL + ",Weight\x1b[2J", "DEMO{s}{t},{s},{t},{p},20", [",3,3,,", "Total: 8,,,,"])
    result = run("prove-optimal", "bay", "--json", "--proof", "fastest")
    assert result.stderr == (
        "cpmpsat: bay: read as a yard list, with the stack from 'Row', the tier from 'Tier', the "
        "id from 'Container', the priority from 'Priority': 8 containers. Left out: the column "
        "'Weight\\x1b[2J', line 1 (title), line 12 (footer), line 11 (empty slot).\n"
    )
    reading = json.loads(result.stdout)["reading"]
    assert reading == run_json("show", "bay")["reading"]
    assert reading == pickle.loads(pickle.dumps(read_bay("bay"))).reading
    assert reading["columns"]["priority"] == ["Priority"] and reading["containers"] == 8
    assert reading["left_out_lines"] == {"title": [1], "footer": [12], "empty slot": [11]}


@pytest.mark.parametrize(
    "command, right",
    [
        ("show bay", "2 stacks, height 3 (from --height), 3 containers, 1 badly placed"),
        ("solve bay", "Move 1: 7 from 1 to 2"),
        ("prove-optimal bay", "Move 1: 7 from 1 to 2"),
        ("enumerate bay", "(1, 2)"),
        ("encode bay --horizon 1", "p cnf"),
        ("batch bay --out out --json", '"upper_bound": 1'),
        ("budget bay --moves 1 --json", '"clear_through": 9'),
        ("cross-validate bay", "agree 1 "),
        ("check cert --bay bay", "1 move"),
    ],
)
def test_each_command_that_reads_a_bay_takes_the_options(command, right):
    write("11 5\n12 7\n21 9")
    options = "--height", 3, "--position", "{stack:1}{tier:1}"
    if command.startswith("check"):
        run("prove-optimal", "bay", "--out", "cert", *options)
    assert right in " ".join(run(*command.split(), *options).stdout.split())


def test_the_commands_that_read_a_bay_have_a_flag_for_each_option():
    commands = (main.get_command(None, name) for name in main.list_commands(None))
    flags = {x.name: {parameter.name for parameter in x.params} for x in commands}
    reading = {name for name in flags if "layout" in flags[name]}
    assert reading >= {"show", "solve", "prove-optimal", "batch", "budget", "check"}
    assert all(flags[name] >= OPTIONS.keys() for name in reading)
    assert signature(read_bay).parameters.keys() == {"path", "notes", "select", *OPTIONS}
    with pytest.raises(TypeError, match="'hight'"):
        read_bay(table(), hight=3)


def test_a_batch_tells_each_file_once():
    write("Height: 3\nBay Ref,row,tier,prio,Weight\n1,1,1,1,9\n1,2,1,1,9\n2,1,1,1,9\n2,2,1,1,9")
    result = run("batch", "bay", "--out", "out", "--json")
    assert result.stderr.count("'Weight'") == result.stderr.count("telling bays apart") == 1
    answer = json.loads(result.stdout)
    assert answer["reading"]["bay"]["bays"] == len(answer["rows"]) == 2


def test_zeros_that_would_leave_a_bay_full_and_unsorted_are_refused():
    assert settled(write('{"height": 3, "stacks": [[1, 2, 0], [3, 0, 0]]}')) == [[1, 2], [3]]
    assert (
        settled(table("Row,Tier,Prio", "{s},{t},{p}", ["1,4,0", "2,4,0", "3,3,0", "3,4,0"]))
        == STACKS
    )


@pytest.mark.parametrize("heading", ["Loading no", "Stowage sequence", "Pick no."])
def test_numbers_of_loading_are_a_rival_to_a_group(heading):
    table(f"Row,Tier,Group,{heading}", "{s},{t},1,{p}0")
    assert settled("bay") == [[10 * p for p in stack] for stack in STACKS]


def test_a_half_of_the_day_in_unknown_words_is_refused():
    half = {"clock": lambda p: "09:30,xx" if p % 2 else "06:00,yy"}
    table("Row,Tier,ETD date,ETD time,AM/PM", "{s},{t},2026-03-12,{clock}", **half)
    with pytest.raises(InputError, match="'AM/PM' may hold a part of the departure"):
        read_bay("bay")
