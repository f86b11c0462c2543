"""An .xlsx workbook's sheets as CSV text, whose lines are the sheet's rows."""

from __future__ import annotations

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple
from xml.etree import ElementTree

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.text import NotABay

# In the rectangles around the sheets' values, which the library lays out whole.
MAX_CELLS = 8_000_000
MARKUP = 8  # the XML of a sheet is about so many times as long as its text
# A sheet with fewer values than one cell in so many has a stray one, if that makes it so wide, or
# if all such sheets together have so many cells.
SPARSE, WIDEST_SPARSE, MAX_SPARSE_CELLS = 50, 1000, 500_000
PLACE = re.compile(r"([A-Za-z]{1,3})(\d+)")
CODE_FORMAT = r"(0[-/ ]?){3,19}0"  # shows a number as a code, such as 030101
NO_VALUE = "a formula with no saved value"

Cell = tuple[int, int]
Range = tuple[Cell, Cell]


class Survey(NamedTuple):
    """What the library does not tell of a sheet. Rows and columns count from 0."""

    faults: dict[Cell, str]  # cells that would pass for empty, or for 0
    codes: dict[Cell, str]  # numbers that are shown with leading zeros, each with its format
    hidden: list[int]  # rows


class Workbook:
    """`limit` holds for the text of all the sheets that are read."""

    def __init__(self, data: bytes, limit: int) -> None:
        self._limit = limit
        self._surveys: dict[str, Survey] = {}
        self._cells = self._sparse_cells = self._size = 0  # of the sheets so far
        with _unreadable():
            self._parts = _unpacked(data, MARKUP * limit)
            try:
                from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
            except ImportError:
                raise InputError("a workbook needs the package python-calamine") from None
            # The library gets only what has been measured here, whatever the archive claims.
            with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
                for name, content in self._parts.items():
                    archive.writestr(name, content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(packed.getvalue()))
            sheets = [x for x in self._book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
            self.counts_from_1904 = self._is_set("workbookPr", "date1904")
            self._stale = self._is_set("calcPr", "fullCalcOnLoad")
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [x.name for x in sheets if x.visible == SheetVisibleEnum.Visible]

    def named(self, sheet: str) -> str:
        """By its name in any letter case, or by its number from 1."""
        found = [name for name in self.sheets if name.casefold() == sheet.strip().casefold()]
        if not found and re.fullmatch("[1-9][0-9]{0,3}", sheet):
            found = self.sheets[int(sheet) - 1 :]
        if not found:
            names = ", ".join(map(excerpt, self.sheets[:50]))
            raise InputError(f"there is no sheet {excerpt(sheet)}; the sheets are {names}")
        return found[0]

    def hidden_rows(self, sheet: str) -> list[int]:
        """The numbers, from 1, of the rows with values that a filter or the user has hidden."""
        with _unreadable():
            return [r + 1 for r in self._survey(sheet).hidden]

    def text(self, sheet: str) -> str:
        with _unreadable():
            faults, codes, _ = self._survey(sheet)
            found = self._book.get_sheet_by_name(sheet)
            rows = [list(map(_text, row)) for row in found.to_python(skip_empty_area=False)]
            merged = found.merged_cell_ranges or []
        width = max(map(len, rows), default=0)
        for (r, c), fault in faults.items():
            rows += [[""] * width for _ in range(r + 1 - len(rows))]
            rows[r] += [""] * (c + 1 - len(rows[r]))
            rows[r][c] = fault
        for (r, c), form in codes.items():
            if r < len(rows) and c < len(rows[r]):
                rows[r][c] = _as_code(rows[r][c], form)
        _spread(rows, merged, self._limit)
        # Empty columns at the left are a margin, and not empty stacks.
        margin = min(
            (next(c for c, x in enumerate(row) if x) for row in rows if any(row)), default=0
        )
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        for row in rows:
            if row[margin:] and re.match(r"#\S", row[margin]):
                csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(row[margin:])
            else:
                writer.writerow(row[margin:] if row[margin + 1 :] or any(row) else [])
        return text.getvalue()

    def _survey(self, sheet: str) -> Survey:
        """Measures a sheet before it is loaded."""
        if sheet in self._surveys:
            return self._surveys[sheet]
        survey = Survey({}, {}, [])
        formulas: dict[int, dict[Cell, bool]] = {}  # by column: has each more than 0 for a value?
        lowest = widest = (0, 0)
        filled, strings, formats = 0, self._strings, self._code_formats
        for place, hidden, cell in self._values(sheet):
            filled, lowest = filled + 1, max(lowest, place)
            widest = place if place[1] >= widest[1] else widest
            if hidden and survey.hidden[-1:] != [place[0]]:
                survey.hidden.append(place[0])
            kind, inner = cell.get("t", "n"), {_tag(child.tag): child.text for child in cell}
            value = inner.get("v") or ""
            if kind == "s" and value:
                self._size += strings[int(value)]
            elif kind == "e":
                survey.faults[place] = f"error {value.strip('#')}"
            elif "f" in inner and not value and kind not in ("str", "inlineStr"):
                survey.faults[place] = NO_VALUE
            elif "f" in inner:
                formulas.setdefault(place[1], {})[place] = value not in ("", "0", "0.0")
            if kind == "n" and cell.get("s") in formats:
                survey.codes[place] = formats[cell.get("s", "")]
        # A writer that cannot calculate saves 0 for each formula, and leaves that to the reader.
        for column in formulas.values() if self._stale else ():
            survey.faults.update({} if any(column.values()) else dict.fromkeys(column, NO_VALUE))
        self._measure(sheet, filled, lowest, widest)
        self._surveys[sheet] = survey
        return survey

    def _values(self, sheet: str) -> Iterator[tuple[Cell, bool, ElementTree.Element]]:
        """Each cell that holds something: its place, whether its row is hidden, and its XML."""
        r = -1
        for row in self._elements(self._part_of(sheet), "row"):
            r, c, hidden = int(row.get("r", r + 2)) - 1, -1, row.get("hidden") in ("1", "true")
            for cell in row:
                c += 1
                if place := PLACE.fullmatch(cell.get("r", "")):
                    r, c = int(place[2]) - 1, _column(place[1])
                if len(cell):
                    yield (r, c), hidden, cell

    def _measure(self, sheet: str, filled: int, lowest: Cell, widest: Cell) -> None:
        cells = (lowest[0] + 1) * (widest[1] + 1)
        self._cells += cells
        if cells > SPARSE * filled:
            self._sparse_cells += cells
            if (wide := widest[1] > WIDEST_SPARSE) or self._sparse_cells > MAX_SPARSE_CELLS:
                raise InputError(
                    f"sheet {excerpt(sheet)}: the cell {_name(widest if wide else lowest)} lies "
                    "far from the other values; delete it"
                    + ", or give --sheet NAME to read another sheet"
                    * (len(self.sheets) > 1)
                )
        if self._cells > MAX_CELLS or self._size > self._limit:
            raise InputError(
                f"the sheets unpack to more than the limit of {self._limit >> 20} MiB of text or "
                f"{MAX_CELLS:,} cells" + "; give --sheet NAME to read one" * bool(self._surveys)
            )

    @cached_property
    def _strings(self) -> list[int]:
        """The lengths of the texts that cells share."""
        return [len("".join(x.itertext())) for x in self._elements("xl/sharedstrings.xml", "si")]

    @cached_property
    def _code_formats(self) -> dict[str, str]:
        """By the number of a cell's style."""
        formats = {
            x.get("numFmtId"): re.sub(r'[\\"]', "", x.get("formatCode", ""))
            for x in self._elements("xl/styles.xml", "numFmt")
        }
        styles = [
            x.get("numFmtId") for xs in self._elements("xl/styles.xml", "cellXfs") for x in xs
        ]
        forms = (formats.get(style, "") for style in styles)
        return {str(n): x for n, x in enumerate(forms) if re.fullmatch(CODE_FORMAT, x)}

    def _is_set(self, tag: str, name: str) -> bool:
        return any(x.get(name) in ("1", "true") for x in self._elements("xl/workbook.xml", tag))

    def _part_of(self, sheet: str) -> str:
        entry = next(
            x for x in self._elements("xl/workbook.xml", "sheet") if x.get("name") == sheet
        )
        key = next(value for name, value in entry.items() if name.endswith("}id"))
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        target = next(link.get("Target", "") for link in links if link.get("Id") == key).lower()
        return target.lstrip("/") if target.startswith(("/", "xl/")) else f"xl/{target}"

    def _elements(self, part: str, tag: str) -> Iterator[ElementTree.Element]:
        content = next((self._parts[x] for x in self._parts if x.lower() == part), b"<none/>")
        if b"<!DOCTYPE" in content.replace(b"\0", b""):
            raise ValueError("its XML has a document type")
        for _, element in ElementTree.iterparse(io.BytesIO(content)):
            if _tag(element.tag) == tag:
                yield element
                element.clear()


@contextmanager
def _unreadable() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the library's panics are no `Exception`
        cause = " ".join(str(error).split())[:100] or "a part of it is missing"
        raise InputError(f"the workbook is damaged: {cause}") from None


def _unpacked(data: bytes, limit: int) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = {name.lower() for name in archive.namelist()}
        if "xl/workbook.xml" not in names:
            if names & {"content.xml", "xl/workbook.bin"}:
                raise NotABay("this kind of document is not read; save a table as .xlsx or CSV")
            raise NotABay("the file is an archive, and no .xlsx workbook")
        parts = [x for x in archive.infolist() if x.filename.lower().endswith((".xml", ".rels"))]
        if sum(part.file_size for part in parts) > limit:
            raise InputError(f"the workbook unpacks to more than the limit of {limit >> 20} MiB")
        return {x.filename: archive.open(x).read(x.file_size) for x in parts}


@lru_cache(maxsize=64)
def _tag(qualified: str) -> str:
    return qualified.rpartition("}")[2]


@cache
def _column(letters: str) -> int:
    """From 0."""
    return sum(26**i * (ord(x) - ord("A") + 1) for i, x in enumerate(letters.upper()[::-1])) - 1


def _name(cell: Cell) -> str:
    """Such as XFD240."""
    letters, number = "", cell[1] + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{cell[0] + 1}"


def _as_code(text: str, form: str) -> str:
    if not text.isdecimal() or len(text) > form.count("0"):
        return text
    return form.replace("0", "{}").format(*text.zfill(form.count("0")))


def _text(value: Any) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
    if isinstance(value, datetime.datetime):  # a sum of times may fall a hair short of a second
        rounded = min(value, datetime.datetime.max.replace(second=0)) + datetime.timedelta(
            seconds=0.5
        )
        return rounded.isoformat(" ", "seconds").removesuffix(":00")
    return str(value)


def _spread(rows: list[list[str]], merged: list[Range], limit: int) -> None:
    """A merged cell's value holds for each row that it spans, and a number for each column too.

    Where headings take two rows, a heading that spans several columns joins those below it.
    """
    tall = {r for (r, _), (last, _) in merged if last == r + 1}
    worded = {
        r
        for r in tall
        if r + 1 < len(rows) and not re.search(r"\d", "".join(rows[r] + rows[r + 1]))
    }
    for (top, left), (bottom, right) in merged:
        value = "".join(rows[top][left : left + 1]) if top < len(rows) else ""
        if top in worded and bottom == top:
            for c in range(left, min(right + 1, len(rows[top + 1]))):
                rows[top + 1][c] = f"{value} {rows[top + 1][c]}".strip()
            continue
        for row in rows[top : bottom + 1]:
            last = min(right + 1, len(row)) if value.isdecimal() else min(left + 1, len(row))
            row[left:last] = [value] * (last - left)
            if (limit := limit - (last - left) * (len(value) + 1)) < 0:
                raise InputError("the sheet's merged cells unpack to more than the limit of a file")
    for r in worded:
        rows[r] = [""] * len(rows[r])
