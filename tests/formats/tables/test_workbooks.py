"""Workbooks, written by another library than the one that reads them."""

import datetime
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from mutants import mutations
from samples import EXPORTS, advised, shown_stacks
from support import TWO_PLANS, run, table

from cpmpsat import Bay, InputError, read_bay

LIST = [["Height", 3], ["Row", "Tier", "Priority"], [1, 1, 2], [1, 2, 5], [2, 1, 1]]
BAY = Bay([[2, 5], [1]], 3)


def workbook(merged=(), hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save("yard.xlsx")
    return "yard.xlsx"


def test_the_only_sheet_with_a_bay_is_read():
    notes = []
    workbook(Cover=[["Yard report"]], Old=LIST[:3], Blank=[], Yard=LIST, hidden=["Old"])
    bay = read_bay("yard.xlsx", notes=notes)
    assert bay == BAY and bay.reading["sheet"] == "Yard" and "'Cover'" in notes[0]
    assert read_bay("yard.xlsx", sheet="old") == read_bay("yard.xlsx", sheet=2) == Bay([[2]], 3)


def test_of_two_sheets_the_user_chooses():
    workbook(**{"Bay 1": LIST, "Bay 2": [*LIST[:3], [1, 3, 1]]})
    assert shown_stacks("yard.xlsx", *advised("yard.xlsx")[1]) == [[2, 5], [1]]
    with pytest.raises(InputError, match="sheet 'Bay 2': line 4: the container floats"):
        read_bay("yard.xlsx", sheet="Bay 2")
    with pytest.raises(InputError, match="no sheet 'Bay 3'; the sheets are 'Bay 1', 'Bay 2'"):
        read_bay("yard.xlsx", sheet="Bay 3")


def test_real_dates_and_times():
    day, at = datetime.date(2026, 3, 4), datetime.time
    rows = [[1, 1, day, at(18)], [1, 2, day.replace(month=4, day=3), at(0)], [2, 1, day, at(6, 30)]]
    bay = read_bay(workbook(Yard=[["Row", "Tier", "ETD", "Time"], *rows]), height=3)
    assert bay.stacks == ((2, 3), (1,)) and bay.times[1] == ("2026-03-04 06:30",)
    rows = [[s, t, datetime.datetime.combine(date, time)] for s, t, date, time in rows]
    assert read_bay(workbook(Yard=[["Row", "Tier", "ETD"], *rows]), height=3) == bay


def test_merged_cells():
    rows = [
        ["Block A, evening shift"],
        ["Bay", "Row", "Tier", "Departure"],
        [None, None, None, "date", "time"],
        [7, 1, 1, "2026-03-04", "06:00"],
        [None, None, 2, None, "09:00"],
        [None, 2, 1, "2026-03-03", "09:00"],
        [9, 1, 1, "2026-03-03", "09:00"],
    ]
    merged = ["A1:E1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "A4:A6", "B4:B5", "D4:D5"]
    assert read_bay(workbook(merged, Yard=rows), height=3, select=7).stacks == ((2, 3), (1,))


def test_a_grid_away_from_the_corner():
    rows = [[], [None, "Tier", "Row 1", "Row 2"], [None, 3], [None, 2, 5], [None, 1, 2, 1]]
    assert read_bay(workbook(Yard=rows)) == BAY


@pytest.mark.parametrize("cell, cause", [("#N/A", "error N/A"), ("=1+1", "no saved value")])
def test_a_cell_without_a_value_is_no_empty_slot(cell, cause):
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        read_bay(workbook(Yard=[[0, 0], [cell, 0], [2, 1]]), layout="grid")


def test_the_limits_hold_for_what_is_unpacked():
    book = openpyxl.load_workbook(workbook(Yard=LIST))
    book["Yard"]["XFD1048576"] = 1
    book.save("far.xlsx")
    with zipfile.ZipFile("yard.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", b" " * (17 << 20))
    for name in ("far.xlsx", "yard.xlsx"):
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            read_bay(name)
    with pytest.raises(InputError, match="unpack"):
        read_bay(workbook(["A1:A900"], Yard=[["x" * 30_000], *[[None, 1]] * 900]))


def test_a_damaged_workbook_gets_a_message():
    with zipfile.ZipFile(EXPORTS / "yard.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet, refused = "xl/worksheets/sheet1.xml", 0
    for mutant in mutations(parts[sheet]):
        with zipfile.ZipFile("yard.xlsx", "w") as archive:
            for name, content in (parts | {sheet: mutant}).items():
                archive.writestr(name, content)
        try:
            read_bay("yard.xlsx", height=4)
        except InputError:
            refused += 1
    assert refused > 100


def test_a_batch_reads_workbooks_and_fails_on_a_damaged_one():
    Path("in").mkdir()
    Path("in/cut.xlsx").write_bytes((EXPORTS / "yard.xlsx").read_bytes()[:2000])
    Path(workbook(Yard=LIST[:3])).rename("in/yard.xlsx")
    run("batch", "in", "--out", "out", expect=2)
    assert [row["status"] for row in table().values()] == ["error", "optimal"]


def test_the_library_is_imported_only_for_a_workbook():
    code = f"import sys, cpmpsat; cpmpsat.read_bay({str(TWO_PLANS)!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "cpmpsat.formats" in loaded and "calamine" not in loaded and "guess.header" not in loaded
