"""An export under its site file: the world is closed."""

import datetime
from pathlib import Path

import openpyxl
import pytest
from site_files import BLOCKS, EXPORT, SITE, read, refusal, site_file

from cpmpsat import InputError
from cpmpsat.formats.sites import read_export
from cpmpsat.terminal import Container, Slot

ONE = "X,A-1-1-1,2027-01-12 08:00"
COLUMNS = {"position": None, "block": '"B"', "bay": '"Y"', "row": '"R"', "tier": '"T"'}


def priorities(cells, header="ETD", **entries):
    lines = (f"C{i},A-{i}-1-1,{cell}" for i, cell in enumerate(cells))
    export = read(*lines, header=f"Box,Slot,{header}", **entries)
    return [container.priority for container in export.terminal.containers]


def departure(formats, more=""):
    return {"departure": f'{{ column = "ETD", format = {formats}{more} }}'}


def test_a_container_is_read_with_all_its_roles():
    export = read(
        "X,a-02-03-2,2027-01-12 08:00,45G1,Y,Yard",
        "Y,,garbage,?,?,Gone",
        header="Box,Slot,ETD,Size,OOG,State",
        size='{ column = "Size", 20 = ["22G1"], 40 = ["45G1"] }',
        locked='{ column = "OOG", yes = "others", no = [""] }',
        present='{ column = "State", yes = ["Yard"], no = ["Gone"] }',
    )
    floating = Container("X", Slot("A", 2, 3, 2), 1, True, True, "2027-01-12 08:00")
    assert export.terminal.containers == (floating,)
    assert export.account["left_out_lines"] == {"not in the yard": [3]}


def test_all_that_is_unknown_is_listed_at_once_with_the_entry_to_add():
    lines = EXPORT.read_text().splitlines()
    lines[0] += ",Reefer"
    lines[1:5] = [
        "U1,22R1,Yard,A-01-1-1,2027-03-09 06:00,,X,N,Aster",
        "U2,22R1,Yard,Q-01-1-1,soon,,H,?,Aster",
        "U3,22G1,Rail,A-01-1-1,,,,N,Aster",
        "U4,22G1,Yard,A-01-6-1,1900-01-01 00:00,,,N,Aster",
    ]
    Path("new.csv").write_text("\n".join(lines))
    with pytest.raises(InputError) as error:
        read_export("new.csv", SITE)
    first, *faults = str(error.value).split("\n  ")
    assert first == "new.csv: 9 faults under this site file:"
    starts = [
        'line 1: the column "Reefer" has no role; give it one, or add it to ignore',
        'line 2 and 1 more: "Type" has "22R1"; add it to 20 or 40 in size',
        'line 2: "Weight Class" has "X"; add it to its order in then',
        'line 3: the block "Q" is unknown; add [[blocks]] with names = ["Q"]',
        'line 3: "OOG" has "?"; add it to yes or no in locked',
        'line 3: "Vessel ETD" has "soon", which does not fit the format',
        'line 4: "State" has "Rail"; add it to yes or no in present',
        'line 5: block A has the rows 1 to 5, and no row "6"; give it rows = 6',
        'line 5: "Vessel ETD" has "1900-01-01 00:00", in the year 1900',
    ]
    assert [fault[: len(start)] for fault, start in zip(faults, starts, strict=True)] == starts


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("X,A-1-1-0,", "give it tiers = [0, 1, 2]"),
        ("X,A-1-1-4,", "give it height = 4"),
        ("X,A-1B-1-1,", 'the bay "1B" in block A is no number'),
        ("X,TRUCK,", 'outside = ["TRUCK"]'),
        (",A-1-1-1,", '"Box" is blank'),
        ("X,A-1-1-1", "it has 2 cells for 3 headings"),
        ("X,A-1-1-1,,more", "it has 4 cells for 3 headings"),
        ('"X,A-1-1-1,', "is a quote left open"),
        ("X,A-1-1-1,2027-02-30 08:00", "does not fit the format"),
    ],
)
def test_a_faulty_line_is_refused(line, cause):
    message = refusal(ONE, line)
    assert message.startswith("export.csv: line 3: ") and cause in message


def test_faulty_headings_are_refused():
    assert 'is it now "ETD2"?' in refusal(ONE, header="Box,Slot,ETD2")
    assert "put header = 2" in refusal("Box,Slot,ETD", ONE, header="Inventory")
    assert '"ETD" is not here' in refusal(ONE + ",x", header="Box,Slot,ETD,ETD")
    assert '"column 4" has no role' in refusal(ONE + ",x", header="Box,Slot,ETD,")
    assert "none of the site file's columns" in refusal(ONE, header="a,b,c")
    assert "no line is a container" in refusal()


def test_the_order_of_leaving():
    keys = '[{ column = "Port", order = "descending" }, { column = "W", order = ["H", "L"] }]'
    early, late = "2027-01-12 08:00", "2027-01-13 08:00"
    cells = [f"{early},10,L", f"{early},9,H", f"{early},10,H", f"{early},,H", f"{early},10,"]
    cells += [f"{late},99,H", ",1,H", ",2,L"]
    assert priorities(cells, "ETD,Port,W", then=keys) == [2, 4, 1, 5, 3, 6, 7, 7]


def test_the_first_known_column_is_the_departure():
    entry = '{ columns = ["ETD", ["Day", "Time"]], format = "%d.%m.%y %H:%M", unknown = ["", "-"] }'
    cells = ["13.01.27 08:00,01.01.27,09:00", "-,12.01.27,9:00", ",-,"]
    assert priorities(cells, "ETD,Day,Time", departure=entry) == [2, 1, 3]


@pytest.mark.parametrize(
    ("cells", "entries"),
    [
        (["02/01/2027", "2027-01-01 23:00"], departure('["%d/%m/%Y", "%Y-%m-%d %H:%M"]')),
        (["1/2/27 1:00 PM", "1/2/27 12:30 AM"], departure('"%m/%d/%y %I:%M %p"')),
        (["2027-10-31 02:10+01:00", "2027-10-31 02:50+02:00"], departure('"%Y-%m-%d %H:%M%z"')),
        (["1.2.27 10:00-11:00", "1.2.27 09:00 - 12:00"], departure('"%d.%m.%y %H:%M-*"')),
        (["14:00", "9:00"], departure('"%H:%M"')),
        (
            ["3 Abr 2027 1:00 p. m.", "3 abr 2027 11:00 a. m."],
            departure(
                '"%d %b %Y %I:%M %p"', ', words = { abr = "Apr", "a. m." = "AM", "p. m." = "PM" }'
            ),
        ),
    ],
)
def test_times_are_read_in_their_format(cells, entries):
    assert priorities(cells, **entries) == [2, 1]


def test_formats_that_disagree_are_refused():
    assert "which the formats read as" in refusal(
        "X,A-1-1-1,01/02/2027", **departure('["%d/%m/%Y", "%m/%d/%Y"]')
    )


def test_parts_of_a_time_that_touch_must_be_padded():
    assert "does not fit" in refusal("X,A-1-1-1,1.2.27 130", **departure('"%d.%m.%y %H%M"'))


def test_priorities_and_numbers():
    def numbers(cells, more="", **entries):
        entry = f'{{ column = "P", unknown = [""]{more} }}'
        return priorities(cells, "P", departure=None, priority=entry, **entries)

    assert numbers(["30", "4", "", "4.0"]) == [30, 4, 31, 4]
    assert numbers(["30", "4", ""], ', order = "descending"') == [1, 2, 3]
    assert numbers(["b", "a"], ', order = ["a", "b"]') == [2, 1]
    assert numbers(["1.200", '"950,5"'], decimal='","', thousands='"."') == [2, 1]
    with pytest.raises(InputError, match="which is no number"):
        numbers(['"1,200"'])
    words = '[{ column = "V", order = "ascending" }]'
    assert priorities(["2027-01-12 08:00,P10", "2027-01-12 08:00,p9"], "ETD,V", then=words) == [
        2,
        1,
    ]
    with pytest.raises(InputError, match="both numbers and words"):
        priorities([",7", ",none"], "ETD,V", then=words)


def test_what_is_due():
    export = read(ONE, "Y,A-1-2-1,2027-01-12 23:59", "Z,A-1-3-1,2027-01-13 00:00", "N,A-2-1-1,")
    deadlines = [None, "2027-01-12", "2027-01-12T08:00", "2027-01-11", "2099-01-01"]
    deadlines += [datetime.date(2027, 1, 12), datetime.datetime(2027, 1, 12, 23, 58, 59, 5)]
    assert list(map(export.due, deadlines)) == [3, 2, 1, 0, 3, 2, 1]
    assert export.scale.until_text("2027-01-12") == "2027-01-12 23:59"
    tomorrow = datetime.date.today() + datetime.timedelta(1)
    assert export.scale.until_text("tomorrow") == f"{tomorrow} 23:59"
    for faulty in ("soon", 2, "2027-01-12 08:00+01:00"):
        with pytest.raises(InputError, match="--until"):
            export.due(faulty)
    export = read("X,A-1-1-1,30", "Y,A-1-2-1,4", departure=None, priority='{ column = "ETD" }')
    assert [export.due(x) for x in (None, "29", 4, 1)] == [30, 4, 4, 3]


def test_slots_are_written_as_the_export_writes_them():
    pattern = '{ column = "Slot", pattern = "Y-{_}-{block}{bay:3}.{row}{tier:1}" }'
    rest = '[[blocks]]\nnames = ["A"]\nrows = 12\ntiers = ["A", "B", "C"]\n'
    positions = read("X,Y-T1-A007.03A,", "Y,Y-T2-A011.11A,", rest=rest, position=pattern).positions
    assert positions.code(Slot("A", 11, 2, 3)) == "Y-T2-A011.02C"
    assert positions.code(Slot("A", 9, 12, 1)) == "Y-T1-A009.12A"
    assert positions.slot("y-t9-a011.2c") == Slot("A", 11, 2, 3)
    for code, cause in (("A011.02C", "it is not like Y-T1-A007.01A"), ("Y-T1-B011.02C", "block")):
        with pytest.raises(InputError, match=cause):
            positions.slot(code)


def test_a_position_may_have_several_columns():
    rest = '[[blocks]]\nnames = ["N-1"]\nrows = [2, 1, 0]\ntiers = [0, 1]\n'
    rest += '[[blocks]]\nnames = ["", "Far away"]\nskip = true\n'
    lines = "N-1,05,0,0,", "Far away,x,y,z,?", ",,,,2027-01-12 08:00"
    export = read(*lines, header="B,Y,R,T,ETD", rest=rest, id=None, **COLUMNS)
    assert [x[:2] for x in export.terminal.containers] == [("N-1-05-0-0", Slot("N-1", 5, 3, 1))]
    assert export.positions.code(Slot("N-1", 5, 1, 2)) == "N-1-05-2-1"
    assert export.positions.slot("n-1-5-2-1") == Slot("N-1", 5, 1, 2)
    coded = '{ column = "P", pattern = "{bay:2}{row:1}{tier:1}" }'
    positions = read("X,A,0721,", header="Box,B,P,ETD", block='"B"', position=coded).positions
    assert positions.code(slot := Slot("A", 7, 3, 2)) == "A-0732"
    assert positions.slot("A-0732") == slot


def test_the_form_of_the_file():
    text = "Bestand\r\nBox;Slot;ETD\r\nÄ 1 ; A-1-1-1;\r\nB;T-17;\r\nSumme: 2\r\n"
    Path("export.csv").write_bytes(text.encode("cp1252"))
    position = '{ column = "Slot", pattern = "{block}-{bay}-{row}-{tier}", outside = ["T-*"] }'
    entries = {"header": 2, "skip_lines": '["Summe*"]', "position": position}
    with pytest.raises(InputError, match="add its encoding"):
        read_export("export.csv", site_file(**entries))
    export = read_export("export.csv", site_file(encoding='"cp1252"', **entries))
    assert [x.id for x in export.terminal.containers] == ["Ä 1"]
    assert export.account["left_out_lines"] == {"skip_lines": [5], "outside the blocks": [4]}


def test_a_workbook_s_dates_need_no_format():
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["made last night"])
    sheet = book.create_sheet("Yard")
    times = datetime.datetime(2027, 1, 2, 8), "01.01.2027", datetime.datetime(1970, 1, 1)
    for row in [("Box", "Slot", "ETD"), *((i, f"A-{i}-1-1", x) for i, x in enumerate(times))]:
        sheet.append(row)
    book.save("export.xlsx")
    entries = departure('"%d.%m.%Y"', ', unknown = ["01.01.1970"]')
    with pytest.raises(InputError, match='sheet = "Notes" or sheet = "Yard"'):
        read_export("export.xlsx", site_file(**entries))
    export = read_export("export.xlsx", site_file(BLOCKS, sheet='"Yard"', **entries))
    departures = [x.departure for x in export.terminal.containers]
    assert departures == ["2027-01-02 08:00", "2027-01-01 00:00", ""]
    sheet["A2"] = "=1+1"
    book.save("export.xlsx")
    with pytest.raises(InputError, match='line 2: "Box" has a formula with no saved value'):
        read_export("export.xlsx", "site.toml")
