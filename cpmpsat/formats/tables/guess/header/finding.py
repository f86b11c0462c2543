"""Where a yard list starts, by its headings or by the shape of its lines."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.guess.header.roles import claim_of, column_for, missing_roles
from cpmpsat.formats.tables.header import Header, resolved, with_given
from cpmpsat.formats.tables.yards.position import split_code
from cpmpsat.formats.tables.yards.table import split_line
from cpmpsat.formats.text import INTEGER, Line

DELIMITERS = ",;\t| "
TITLE_LINES = 200
LONGEST_LINE = 10_000


def find_header(text: str, options: Options) -> Header | None:
    """The line that has the user's headings, or ours; else the start of a table without any."""
    if options.header:
        lines = [x for x in _candidates(text, options, options.header) if x.line == options.header]
        if not lines:
            raise InputError(f"line {options.header}, which --header names, has no headings")
        fitting = [x for x in lines if with_given(x, options)] or lines
        return resolved(max(fitting, key=lambda x: (x.delimiter != " ", len(x.headings))), options)
    named = any(not name.isdecimal() for _, name in options.columns)
    found = []
    for candidate in _candidates(text, options) if options.header is None else ():
        header = with_given(candidate, options)
        if header and (named or _has_known_headings(header)):
            found.append(
                (len(missing_roles(header, options.position)), header.delimiter == " ", header)
            )
            if found[-1][:2] == (0, False):
                break
    lacking, _, best = min(found, key=lambda x: x[:2], default=(0, 0, None))
    if best and (not lacking or named):
        return best
    if options.describes_a_list and (table := likely_table(text, options)):
        return resolved(table, options)
    return None


def nearest_header(text: str, options: Options) -> Header | None:
    """A line that lacks only one of a header's columns."""
    for header in _candidates(text, options):
        if header.delimiter != " " and len(missing_roles(header)) == 1:
            return header
    return None


def likely_table(text: str, options: Options) -> Header | None:
    """By the shape of the lines alone: most are alike, and have digits in the same columns."""
    for delimiter in options.delimiter or DELIMITERS:
        rows = {x.line: x.headings for x in _candidates(text, options.but(delimiter=delimiter))}
        digits = {
            line: frozenset(i for i, cell in enumerate(cells) if re.search(r"\d", cell))
            for line, cells in rows.items()
        }
        usual = Counter(x for x in digits.values() if len(x) > 1).most_common(1)
        if not usual:
            continue
        body = [line for line in rows if 2 * len(digits[line] & usual[0][0]) > len(usual[0][0])]
        if 2 * len(body) < sum(x.number >= body[0] for x in _lines(text, options)):
            continue
        width = max(len(rows[line]) for line in body)
        # A small table in the title may look like the list, so the header is sought from within.
        middle = body[len(body) // 2]
        worded = [x for x in rows if body[0] < x < middle and not digits[x] and all(rows[x])]
        if (
            worded
            and len(rows[worded[0]]) == width
            and rows[worded[0]] != next(iter(rows.values()))
        ):
            body = [line for line in body if line > worded[0]]
        above = max((line for line in rows if line < body[0]), default=0)
        cells = rows.get(above, ())
        wordy = 2 * sum(map(bool, cells)) > width and not any(map(INTEGER.fullmatch, cells))
        if options.header is None and wordy and len(cells) > max(usual[0][0]):
            return Header(above, above + 1, delimiter, cells)
        if options.header is None and rows[body[0]] == tuple(map(str, range(max(width, 3)))):
            raise Line(body[0], "").error(
                f"this may be a container, or the columns' numbers; give --header {body[0]} if it "
                "is a header, or --header 0 if there is none"
            )
        return Header(0, body[0], delimiter, ("",) * width)
    return None


def position_column(header: Header, text: str, options: Options) -> int:
    """The user's, or else the column in which most cells fit the pattern."""
    if given := header.columns("position"):
        return given[0]
    pattern = options.position
    lines = _lines(text, options, header.first_line + TITLE_LINES)
    rows = [_cells(x.text, header.delimiter) for x in lines if x.number >= header.first_line]
    fits = Counter(
        i for cells in rows for i in header.free if cells[i:] and split_code(pattern, cells[i])
    )
    best = [i for i in fits if fits[i] == max(fits.values())]
    if len(best) > 1:  # an id or a date may fit by chance
        known = column_for("id", header)
        best = [i for i in best if i != known and not claim_of(header.headings[i])] or best
    if len(best) == 1:
        return best[0]
    if best:
        choices = " or ".join(header.option("position", i) for i in best)
        raise header.error(f"several columns fit the pattern of the position; give {choices}")
    shown = ", ".join(map(excerpt, next(filter(None, rows), ())[:12]))
    raise InputError(f"line {header.first_line}: no cell fits the pattern {pattern!r}: {shown}")


def _has_known_headings(header: Header) -> bool:
    bare = header._replace(given=())
    return len(missing_roles(bare)) < (3 if header.delimiter != " " else 2)


def _lines(text: str, options: Options, last: int = TITLE_LINES) -> Iterator[Line]:
    for number, line in enumerate(text.split("\n", last)[:last], 1):
        if line.strip(',; \t"') and not line.lstrip().startswith("#") and not options.skips(number):
            yield Line(number, line)


def _cells(line: str, delimiter: str) -> tuple[str, ...]:
    try:
        return tuple(split_line(line, delimiter)) if line and len(line) <= LONGEST_LINE else ()
    except csv.Error:
        return ()


def _candidates(text: str, options: Options, last: int = TITLE_LINES) -> Iterator[Header]:
    for number, line in _lines(text, options, last):
        for delimiter in options.delimiter or DELIMITERS:
            if delimiter in line and len(cells := _cells(line, delimiter)) > 1:
                yield Header(number, number + 1, delimiter, cells)
