"""The lines of a yard list as cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.formats.tables.yards.position import fields_of, split_code
from cpmpsat.formats.text import Line

ERROR_CELL = r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)"  # a spreadsheet's


class Row(NamedTuple):
    """`fault` is an error unless the line is left out."""

    line: Line
    cells: list[str]
    fault: str = ""

    def value(self, column: int) -> str:
        """A cell without its comment."""
        cell = self.cells[column]
        return cell.partition("#")[0].strip() if "#" in cell else cell


def split_line(line: str, delimiter: str) -> list[str]:
    line = line.strip() if delimiter == " " else line
    return [x.strip() for x in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def table_rows(
    text: str, first_line: int, delimiter: str, width: int, position: tuple[int, str] | None
) -> list[Row]:
    """The lines that hold anything, filled to `width` cells and followed by a code's parts."""
    body = (text + "\n").split("\n", first_line - 1)[-1]
    reader = csv.reader(_uncommented(body, delimiter), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            cells, fault = [cell.strip() for cell in cells], ""
            if not any(cells):
                continue
            if any(cell and cell[0] != "#" for cell in cells[width:][:1]):
                fault = f"the row has {len(cells)} cells, but the header has {width}"
            cells = cells[:width] + [""] * (width - len(cells))
            if position:
                column, pattern = position
                parts = split_code(pattern, cells[column])
                if parts is None:
                    fault = fault or f"the position {cells[column][:50]!r} does not fit {pattern!r}"
                cells += parts or [""] * len(fields_of(pattern))
            rows.append(Row(Line(first_line - 1 + reader.line_num, ""), cells, fault))
    except csv.Error as error:
        line = first_line - 1 + reader.line_num
        raise InputError(f"line {line}: not valid CSV: {error}") from None
    return rows


def _uncommented(body: str, delimiter: str) -> Iterator[str]:
    for line in io.StringIO(body):
        if line.lstrip().startswith("#"):
            yield "\n"
        else:
            yield line.strip() + "\n" if delimiter == " " else line


def comments(text: str, first_line: int) -> Iterator[Line]:
    if "#" in text:
        for number, line in enumerate(text.split("\n"), 1):
            if number >= first_line and re.match(r"\s*#", line):
                yield Line(number, line.strip())
