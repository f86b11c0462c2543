"""Tables as an .xlsx workbook. A text stays a text there: it is no number, date or formula."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from cpmpsat.formats.output.writing import plain

LONGEST_NAME = 31  # characters of a sheet's name, in Excel
WIDEST = 50  # characters of a column


def workbook(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """A sheet for each table, whose first row is its header. Only Python's numbers are numbers."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        text, heading = (book.add_format({"num_format": "@", "bold": x}) for x in (False, True))
        taken: set[str] = set()
        for name, rows in sheets.items():
            sheet, widths = book.add_worksheet(_sheet_name(name, taken)), dict[int, int]()
            for line, row in enumerate(rows):
                for column, value in enumerate(row):
                    if isinstance(value, int | float):
                        sheet.write_number(line, column, value)
                    elif value is not None:
                        sheet.write_string(line, column, plain(value), text if line else heading)
                    widths[column] = max(widths.get(column, 0), len(str(value)))
            for column, width in widths.items():
                sheet.set_column(column, column, min(width, WIDEST) + 2)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
    return file.getvalue()


def _sheet_name(wanted: str, taken: set[str]) -> str:
    """A name that Excel allows, and that no other sheet has in any case of its letters."""
    base = re.sub(r"[\[\]:*?/\\']", "_", plain(wanted)) or "Sheet"
    endings = (f" {n}" * (n > 1) for n in count(1))
    names = (base[: LONGEST_NAME - len(ending)] + ending for ending in endings)
    name = next(name for name in names if name.lower() not in taken)
    taken.add(name.lower())
    return name
