"""Workbooks, written by another library than the one that reads them."""

import datetime
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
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
    with zipfile.ZipFile(workbook(Yard=LIST), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", b" " * (129 << 20))
    with pytest.raises(InputError, match="unpacks to more than the limit of 128 MiB"):
        read_bay("yard.xlsx")
    with pytest.raises(InputError, match="unpack"):
        read_bay(workbook(["A1:A900"], Yard=[["x" * 30_000], *[[None, 1]] * 900]))


@pytest.mark.parametrize("cell, sheets", [("XFD1048576", 1), ("XFD5", 1), ("Z10000", 40)])
def test_a_stray_cell_is_named_before_its_sheet_is_laid_out(cell, sheets):
    book = openpyxl.load_workbook(workbook(Yard=LIST, **{f"S{n}": [] for n in range(sheets)}))
    for n in range(sheets):
        book[f"S{n}"][cell] = 1
    book.save("yard.xlsx")
    with pytest.raises(InputError, match=f"sheet 'S[01]': the cell {cell} lies far"):
        read_bay("yard.xlsx")
    assert read_bay("yard.xlsx", sheet="Yard") == BAY


def test_a_workbook_of_20000_lines_and_25_columns():
    header = ["Bay", "Row", "Tier", "Priority", *(f"Field {n}" for n in range(21))]
    with zipfile.ZipFile(workbook(Yard=[header])) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    rest = '<c t="inlineStr"><is><t>text</t></is></c>' * 21
    lines = ((n // 20, n // 4 % 5 + 1, n % 4 + 1, n) for n in range(20_000))
    rows = "".join(
        f"<row>{''.join(f'<c><v>{x}</v></c>' for x in line)}{rest}</row>" for line in lines
    )
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace("</sheetData>", f"{rows}</sheetData>")
    with zipfile.ZipFile("yard.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    assert len(rows) > 16 << 20
    assert read_bay("yard.xlsx", height=5, select=999).stacks[4] == (19996, 19997, 19998, 19999)


def test_formulas_count_only_if_their_values_were_saved():
    for values in ((2, 0), (0, 0)):
        with xlsxwriter.Workbook("yard.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["Row", "Tier", "Priority"])
            for tier, value in enumerate(values, 1):
                sheet.write_row(tier, 0, [1, tier])
                sheet.write_formula(tier, 2, f"={4 - 2 * tier}", None, value)
        if any(values):
            assert read_bay("yard.xlsx", height=2).stacks == (values,)
    with pytest.raises(InputError, match=r"line 2: .*no saved value"):
        read_bay("yard.xlsx", height=2)


def test_a_hidden_line_needs_a_choice_unless_it_is_left_out_anyway():
    book = openpyxl.load_workbook(workbook(Yard=LIST))
    book["Yard"].row_dimensions[1].hidden = True
    book.save("yard.xlsx")
    assert read_bay("yard.xlsx") == BAY
    book["Yard"].row_dimensions[1].hidden, book["Yard"].row_dimensions[4].hidden = False, True
    book.save("yard.xlsx")
    assert shown_stacks("yard.xlsx", *advised("yard.xlsx")[1]) == [[2], [1]]
    assert read_bay("yard.xlsx", hidden=True) == BAY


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
