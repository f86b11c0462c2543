"""An export's cells, with the number of each line."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites.site import Form
from cpmpsat.formats.text import NOT_UTF8, decode

MAX_EXPORT = 128 << 20
DELIMITERS = ",;\t|"
ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
TOP = 50  # lines, among which the headings are looked for to advise the user


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    """A column with a blank or repeated heading is named by its number, as "column 3"."""

    headings: list[str]
    header_line: int
    rows: list[Row]
    skipped: list[int]
    sheet: str | None


def read_table(data: bytes, form: Form, wanted: Collection[str]) -> Table:
    """Where the form has no delimiter, it is the one that gives the `wanted` headings."""
    if is_workbook(data):
        sheet, text = _sheet(data, form.sheet)
        return headed(rows_of(text, ","), form, sheet, wanted)
    notes: list[str] = []
    text = decode(data, form.encoding, notes)
    if NOT_UTF8 in notes:
        raise InputError(
            'the file is not UTF-8; add its encoding under [export], as in encoding = "cp1252"'
        )
    delimiter = form.delimiter or _delimiter(text, form.header, wanted)
    return headed(rows_of(text, delimiter), form, None, wanted)


def is_workbook(data: bytes) -> bool:
    if data.startswith(OLD_OFFICE):
        raise InputError("this is an old or a locked Office file; save it as plain .xlsx or CSV")
    return data.startswith(ZIP)


def sheets_of(data: bytes, name: str | None) -> dict[str, str]:
    """The text of the named sheet, or of each visible one that is not empty."""
    from cpmpsat.formats.tables.workbook import Workbook

    book = Workbook(data, MAX_EXPORT)
    texts = {x: book.text(x) for x in (book.visible if name is None else [book.named(name)])}
    return {sheet: text for sheet, text in texts.items() if text.strip(',"\n')}


def _sheet(data: bytes, name: str | None) -> tuple[str, str]:
    sheets = sheets_of(data, name)
    if not sheets:
        raise InputError("the workbook is empty" if name is None else "the sheet is empty")
    if len(sheets) > 1:
        choices = " or ".join(f"sheet = {quoted(sheet)}" for sheet in list(sheets)[:20])
        raise InputError(f"the workbook has several sheets; under [export], add {choices}")
    return sheets.popitem()


def _delimiter(text: str, header: int | None, wanted: Collection[str]) -> str:
    top = text.split("\n", TOP + (header or 0))[:-1] or [text]

    def found(delimiter: str) -> int:
        cells = (cell.strip(' "') for line in top for cell in line.split(delimiter))
        return len(set(wanted).intersection(cells))

    return max(DELIMITERS, key=found)


def rows_of(text: str, delimiter: str) -> list[Row]:
    """The lines that are not blank."""
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " "
    )
    rows, line = [], 1
    try:
        for cells in reader:
            cells = [" ".join(cell.split()) for cell in cells]
            if any(cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"line {line}: the cells cannot be told apart: {error}; is a quote left open, "
            f"or is the delimiter not {quoted(delimiter)}?"
        ) from None
    return rows


def headed(rows: list[Row], form: Form, sheet: str | None, wanted: Collection[str] = ()) -> Table:
    if not rows:
        raise InputError("the file is empty")
    line = rows[0].line if form.header is None else form.header
    written = next((row.cells for row in rows if row.line == line), [])
    if wanted and not set(wanted) & set(written):
        best = max(rows[:TOP], key=lambda row: len(set(wanted) & set(row.cells)))
        if len(set(wanted) & set(best.cells)) > len(wanted) / 2:
            raise InputError(
                f"line {line}: these are not the headings; under [export], put header = {best.line}"
            )
    if line and not written:
        raise InputError(f"line {line}: the site file puts the headings here, but it is blank")
    is_skipped, kept, skipped = matcher(form.skip_lines), [], []
    for row in rows:
        if row.line > line:
            if form.skip_lines and is_skipped(next(filter(None, row.cells))):
                skipped.append(row.line)
            else:
                kept.append(row)
    width = len(written) or max((len(row.cells) for row in kept), default=0)
    counts = Counter(written)
    headings = [
        heading if counts[heading] == 1 and heading else f"column {number}"
        for number, heading in enumerate(written or [""] * width, 1)
    ]
    return Table(headings, line, kept, skipped, sheet)


def matcher(patterns: Sequence[str]) -> Callable[[str], bool]:
    """Tells whether a text is one of these. A star at either end stands for anything."""

    def expression(pattern: str) -> Iterable[str]:
        yield "" if pattern.startswith("*") else "^"
        yield re.escape(pattern.strip("*"))
        yield "" if pattern.endswith("*") else "$"

    search = re.compile("|".join("".join(expression(x)) for x in patterns) or "(?!)").search
    return lambda text: search(text) is not None
