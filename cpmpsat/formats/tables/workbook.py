"""An .xlsx workbook's sheets as CSV text, whose lines are the sheet's rows."""

from __future__ import annotations

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.text import NotABay

MAX_CELLS = 4_000_000  # in the rectangle around a sheet's values, which the library lays out whole

Range = tuple[tuple[int, int], tuple[int, int]]


class Workbook:
    """`limit` holds for the unpacked bytes, and again for each sheet's text."""

    def __init__(self, data: bytes, limit: int) -> None:
        self._limit = limit
        with _unreadable():
            self._parts = _unpacked(data, limit)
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

    def text(self, sheet: str) -> str:
        with _unreadable():
            faults = self._survey(sheet)
            found = self._book.get_sheet_by_name(sheet)
            rows = [list(map(_text, row)) for row in found.to_python(skip_empty_area=False)]
            merged = found.merged_cell_ranges or []
        width = max(map(len, rows), default=0)
        for (r, c), fault in faults.items():
            rows += [[""] * width for _ in range(r + 1 - len(rows))]
            rows[r] += [""] * (c + 1 - len(rows[r]))
            rows[r][c] = fault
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

    def _survey(self, sheet: str) -> dict[tuple[int, int], str]:
        """Measures a sheet before it is loaded, and finds the cells that would pass for empty."""
        strings = [len("".join(x.itertext())) for x in self._elements("xl/sharedstrings.xml", "si")]
        faults, height, width, size, r = {}, 0, 0, 0, -1
        for row in self._elements(self._part_of(sheet), "row"):
            r, c = int(row.get("r", r + 2)) - 1, -1
            for cell in row:
                if place := re.fullmatch(r"([A-Z]{1,3})(\d+)", cell.get("r", "").upper()):
                    r, c = int(place[2]) - 1, _column(place[1]) - 1
                c += 1
                inner = {_tag(child): "".join(child.itertext()) for child in cell}
                if not inner:
                    continue
                height, width = max(height, r + 1), max(width, c + 1)
                if cell.get("t") == "s" and inner.get("v"):
                    size += strings[int(inner["v"])]
                elif cell.get("t") == "e":
                    faults[r, c] = f"error {inner.get('v', '').strip('#')}"
                elif (
                    "f" in inner
                    and not inner.get("v")
                    and cell.get("t") not in ("str", "inlineStr")
                ):
                    faults[r, c] = "a formula with no saved value"
        if height * width > MAX_CELLS or size > self._limit:
            raise _too_large(f"the sheet {excerpt(sheet)}", self._limit)
        return faults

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
            if _tag(element) == tag:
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
            raise _too_large("the workbook", limit)
        return {x.filename: archive.open(x).read(x.file_size) for x in parts}


def _too_large(what: str, limit: int) -> InputError:
    return InputError(
        f"{what} unpacks to more than the limit of {limit >> 20} MiB or {MAX_CELLS:,} cells"
    )


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _column(letters: str) -> int:
    """From 0."""
    return sum(26**i * (ord(x) - ord("A") + 1) for i, x in enumerate(reversed(letters))) - 1


def _text(value: Any) -> str:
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
    return " ".join(str(value).split())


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
