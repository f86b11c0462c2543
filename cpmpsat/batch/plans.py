"""Tables of plans: a batch writes one, and can start from one. Only its plans are ever used."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats import naming
from cpmpsat.formats.results_folder import MAX_BYTES
from cpmpsat.formats.text import INTEGER, Line, read_text
from cpmpsat.plan import Plan

NEEDED = ("hash", "plan")
SECONDS = re.compile(r"[0-9]{1,12}(?:[.,][0-9]{1,9})?")


class Listed(NamedTuple):
    """A row of a table. Its bounds are only compared with what is proved, and never believed."""

    where: str
    plan: Plan | None
    lower_bound: int | None
    seconds_lower_bound: float | None = None
    crane: str | None = None  # the digest of the crane that this holds for


Listing = Mapping[str, Sequence[Listed]]


def stated_bound(rows: Sequence[Listed], crane: str | None) -> tuple[float, Listed]:
    """A bay's lower bound in the tables, and its row: in moves, or in a crane's seconds."""
    if crane is None:
        return rows[0].lower_bound or 0, rows[0]
    bounds = ((x.seconds_lower_bound or 0, x) for x in rows if x.crane == crane)
    return max(bounds, key=lambda pair: pair[0], default=(0, rows[0]))


def read_tables(paths: Iterable[Path]) -> Listing:
    """For each hash its rows, those with the shortest plans first."""
    found: dict[str, list[Listed]] = {}
    for path in paths:
        for line, row in table_rows(path):
            with naming(path):
                plan = parse_plan(row["plan"], line)
            bound = INTEGER.fullmatch(row.get("lower_bound", "")[:20])
            seconds = SECONDS.fullmatch(row.get("seconds_lower_bound", ""))
            listed = Listed(
                f"{path}, line {line.number}",
                plan,
                int(bound[1]) if bound else None,
                float(seconds[0].replace(",", ".")) if seconds else None,
                row.get("crane", "").lower() or None,
            )
            found.setdefault(row["hash"].lower(), []).append(listed)
    for rows in found.values():
        rows.sort(key=lambda row: math.inf if row.plan is None else len(row.plan))
    return found


def table_rows(path: Path) -> Iterator[tuple[Line, dict[str, str]]]:
    """The rows that have a hash, whichever delimiter a spreadsheet has saved them with."""
    with naming(path):
        lines = read_text(path, MAX_BYTES, None, []).split("\n")
        start = next((n for n, x in enumerate(lines) if all(y in x.lower() for y in NEEDED)), 0)
        delimiter = max(",;\t", key=lines[start].count)
        reader = csv.reader(io.StringIO("\n".join(lines[start:])), delimiter=delimiter)
        try:
            headings = ["_".join(heading.lower().split()) for heading in next(reader, [])]
            for name in NEEDED:
                if headings.count(name) != 1:
                    raise InputError(f"a table of plans needs one column {name!r}, as batch writes")
            for cells in reader:
                row = dict.fromkeys(headings, "") | dict(
                    zip(headings, map(str.strip, cells), strict=False)
                )
                if row["hash"]:
                    yield Line(start + reader.line_num, ""), row
        except csv.Error as error:
            raise InputError(f"line {start + reader.line_num}: not valid CSV: {error}") from None


def parse_plan(text: str, line: Line) -> Plan | None:
    moves = []
    for word in text.split():
        if not (move := re.fullmatch(r"([0-9]{1,4})>([0-9]{1,4})", word)):
            raise line.error(f"a plan is written as 1>2 4>1, and {excerpt(word)} is no such move")
        moves.append((int(move[1]), int(move[2])))
    return tuple(moves) or None
