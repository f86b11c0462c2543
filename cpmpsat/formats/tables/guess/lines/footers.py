"""Lines that sum up, repeat the header or are comments."""

from __future__ import annotations

import re

from cpmpsat.bay import excerpt
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.lines.ids import SERIAL
from cpmpsat.formats.tables.header import Header
from cpmpsat.formats.tables.yards.reading import Reading
from cpmpsat.formats.tables.yards.table import ERROR_CELL, Row, comments
from cpmpsat.formats.text import INTEGER, as_number


def is_placed(row: Row, stack: int, tier: int) -> bool:
    text = row.value(tier)
    is_tier = INTEGER.fullmatch(text) or re.fullmatch("[A-Za-z]", text)
    return bool(row.value(stack) and is_tier)


def check_comments(text: str, reading: Reading) -> None:
    """A line that starts with # must not be a container."""
    for line in comments(text, reading.first_line):
        if line.number in reading.left_out:
            continue
        if match := re.match(ERROR_CELL, line.text):
            raise line.error(f"{match[0]} is a spreadsheet's error, not a value")
        cells = line.text.split(reading.delimiter)
        if reading.id == 0 and cells[reading.tier :] and cells[reading.tier].strip().isdigit():
            raise line.error(
                "this may be a comment, or a container whose id starts with #: "
                f"give --skip-lines {line.number}, or put the id in quotes"
            )


def footers(rows: list[Row], header: Header, reading: Reading, notes: list[str]) -> dict[int, str]:
    """The lines that sum up or repeat the header, each with its reason for being left out."""
    stack, tier, columns = reading.stack, reading.tier, reading.order.columns
    whole = [x for x in rows if is_placed(x, stack, tier) and any(map(x.value, columns))]
    if len(whole) > 1 and _sums_up(whole[-1], whole[0]):
        whole.pop()
    if len(whole) == len(rows) or not whole:
        return {}
    shapes = [
        {words.shape(cell) for cell in set(cells)}
        for cells in zip(*(x.cells for x in whole), strict=True)
    ]
    seen = [set(cells) for cells in zip(*(row.cells for row in whole), strict=True)]
    named = [n for row in whole if type(n := as_number(row.value(stack))) is int]
    numbers, left_out = {row.line.number for row in whole}, {}
    for row in (row for row in rows if row.line.number not in numbers):
        number, trailing = row.line.number, row.line.number > whole[-1].line.number
        novel = [i for i, cell in enumerate(row.cells) if cell and cell not in seen[i]]
        worded = [i for i in novel if re.search(r"[^\W\d_]{2}|[^\x00-\u10ff]", row.cells[i])]
        strange = [i for i in worded if words.shape(row.cells[i]) not in shapes[i]]
        rest = row.value(tier) or any(map(row.value, columns))
        count = as_number(row.value(stack))
        lists_stack = not rest and row.value(stack) and stack not in strange
        if header.line and _repeats(row, header):
            left_out[number] = "repeated header"
        elif is_placed(row, stack, tier) and stack not in strange and not _sums_up(row, whole[0]):
            continue
        elif any(words.TOTAL.start(row.cells[i]) for i in worded[:1]):
            left_out[number] = "footer"
        elif lists_stack:
            vacant = any(row.cells[i] in words.EMPTY for i in worded)
            far = type(count) is int and bool(named) and count > max(named) + 1
            if trailing and far and count == len(whole) and not vacant:
                if not worded:
                    raise row.line.error(
                        f"this may count the {count} containers, or list an empty stack {count}; "
                        f"give --skip-lines {number}, or --rows {count} --skip-lines {number}"
                    )
                left_out[number] = "footer"
            elif trailing and far and worded and not vacant:
                raise row.line.error(
                    f"{excerpt(row.cells[worded[0]])} may start a footer, or stand beside an empty "
                    f"stack {count}; give --skip-lines {number}, with --rows if that stack exists"
                )
            elif vacant and reading.id in worded:
                continue  # an empty stack, which `empty_marks` finds
        elif trailing and strange and strange[0] == novel[0] and _is_no_id(row, reading, strange):
            left_out[number] = "footer"
        elif not (rest or row.value(stack) or row.fault or _id(row, reading)):
            left_out[number] = "no container"
    last = [row for row in rows if row.line.number > whole[-1].line.number]
    totals = [row for row in last if left_out.get(row.line.number) == "footer"]
    if len(totals) == 1 and len(left_out) == 1:
        _check_total(totals[0], {len(whole), len(rows) - 1}, whole, notes)
    return left_out


def _sums_up(row: Row, usual: Row) -> bool:
    """A total stands where other lines have an id, and its sums may look like a slot."""
    cell = row.cells[0]
    return cell in words.TOTAL and words.shape(cell) != words.shape(usual.cells[0])


def _id(row: Row, reading: Reading) -> str:
    return "" if reading.id is None else row.cells[reading.id]


def _is_no_id(row: Row, reading: Reading, strange: list[int]) -> bool:
    """A line with an id like the others is a container that lacks its place."""
    name = _id(row, reading)
    return not name or (reading.id in strange and not re.fullmatch(SERIAL, name))


def _repeats(row: Row, header: Header) -> bool:
    same = sum(
        cell == heading != "" for cell, heading in zip(row.cells, header.headings, strict=False)
    )
    return same > 1 and 2 * same > sum(map(bool, row.cells))


def _check_total(row: Row, counts: set[int], whole: list[Row], notes: list[str]) -> None:
    """A list that was cut short still has its footer."""
    text = " ".join(row.cells)
    numbers = re.findall(r"[0-9]+", text)
    if len(numbers) != 1 or len(numbers[0]) > 6 or int(numbers[0]) in counts:
        return
    cause = f"the footer says {numbers[0]}, but {len(whole)} containers are listed"
    if words.CONTAINERS.occur_in(text) and int(numbers[0]) > len(whole):
        raise row.line.error(f"{cause}; give --skip-lines {row.line.number} if none is missing")
    notes.append(f"line {row.line.number}: {cause}")
