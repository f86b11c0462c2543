"""How an unknown export is saved: its sheet, encoding, delimiter, headings and closing lines."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from cpmpsat.bay import InputError
from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites.draft.entries import comment, gap, some, unless_sure
from cpmpsat.formats.sites.faults import cited
from cpmpsat.formats.sites.site import Form
from cpmpsat.formats.sites.table import (
    DELIMITERS,
    TOP,
    Row,
    Table,
    headed,
    is_workbook,
    rows_of,
    sheets_of,
)
from cpmpsat.formats.text import NOT_UTF8, decode

WESTERN = ("cp1252", "cp1250", "cp1254")
EASTERN = ("gbk", "cp932", "cp949", "cp950")
MOST_CLOSING_LINES = 5


def drafted_form(data: bytes, given: Form) -> tuple[Table, list[str]]:
    """The table, and the entries that say how to read it."""
    entries, sheet = list[str](), None
    if is_workbook(data):
        sheet, rows = _sheet(data, given.sheet, entries)
    else:
        text = _text(data, given.encoding, entries)
        delimiter = given.delimiter or max(DELIMITERS, key=lambda sign: _regularity(text, sign))
        entries.append(f"delimiter = {quoted(delimiter)}")
        rows = rows_of(text, delimiter)
    header = _header(rows) if given.header is None else given.header
    if rows and header != rows[0].line:
        entries.append(f"header = {header}  # the line of the headings; 0 if there are none")
    table = headed(rows, Form(header=header), sheet)
    if len(table.headings) < 2 or not table.rows:
        raise InputError("this is no list with a line for each container, under a line of headings")
    closing = list(_closing_lines(table))
    if closing:
        starts = (re.sub(r"(?<=\D)\d.*", "*", next(filter(None, row.cells))) for row in closing)
        entries += comment("These lines at the end seem to be no containers.")
        entries.append(f"skip_lines = {quoted([gap(x) for x in dict.fromkeys(starts)])}")
    return table._replace(rows=table.rows[: len(table.rows) - len(closing)]), entries


def _sheet(data: bytes, name: str | None, entries: list[str]) -> tuple[str, list[Row]]:
    sheets = {sheet: rows_of(text, ",") for sheet, text in sheets_of(data, name).items()}
    if not sheets:
        raise InputError("the workbook is empty" if name is None else "the sheet is empty")
    sheet, *others = sorted(sheets, key=lambda sheet: -len(sheets[sheet]))
    if others:
        entries += comment(f"Only one sheet is read. The others are {some(others)}.")
    if others or name:
        sure = all(10 * len(sheets[other]) < len(sheets[sheet]) for other in others)
        entries.append(f"sheet = {unless_sure(sheet, sure)}")
    return sheet, sheets[sheet]


def _text(data: bytes, encoding: str | None, entries: list[str]) -> str:
    notes: list[str] = []
    text = decode(data, encoding, notes)
    if NOT_UTF8 not in notes:
        entries += [f"encoding = {quoted(encoding)}"] if encoding else []
        return text
    high = re.findall(rb"[\x80-\xff]+", data)
    names: tuple[str, ...]
    if sum(map(len, high)) < 1.5 * len(high):  # single letters, among Latin ones
        names = (*WESTERN, "cp1251", *EASTERN)
    elif min(map(min, high)) >= 0xA8 and any(len(run) % 2 for run in high):
        names = ("cp1251", *EASTERN, *WESTERN)
    else:
        names = (*EASTERN[:: 1 if min(map(min, high)) > 0xA0 else -1], "cp1251", *WESTERN)
    texts = {}
    for name in names:
        with suppress(InputError):
            texts[name] = decode(data, name, notes)
    entries += comment("The file is not UTF-8. If another of these is legible, draft it again:")
    for name, text in texts.items():
        line = next((line for line in text.split("\n") if not line.isascii()), "")
        entries.append(f"#   --encoding {name:<6}  {cited(line)}")
    best = next(iter(texts), "latin-1")
    entries.append(f"encoding = {quoted(gap(best))}")
    return decode(data, best, notes)


def _regularity(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first lines have the same number of cells, and that number."""
    lines = re.sub(r'"[^"\n]*"', "", text[: 1 << 16]).split("\n")
    counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
    return max(((lines, signs) for signs, lines in counts.items()), default=(0, 0))


def _header(rows: list[Row]) -> int:
    """The first line that is about as full as any, unless it looks like those below it."""
    filled = [sum(map(bool, row.cells)) for row in rows[:TOP]]
    first = next((i for i, count in enumerate(filled) if count >= 0.7 * max(filled)), None)
    if first is None:
        return 0
    cells = rows[first].cells
    numbers = sum(bool(re.fullmatch(r"[\d\W]+|[A-Z]{4}\d{6,7}", cell)) for cell in cells if cell)
    return 0 if first == 0 and numbers > 1 else rows[first].line


def _closing_lines(table: Table) -> Iterator[Row]:
    least = min(3, len(table.headings) - 1)
    for row in reversed(table.rows[1:][-MOST_CLOSING_LINES:]):
        if sum(map(bool, row.cells)) >= least:
            return
        yield row
