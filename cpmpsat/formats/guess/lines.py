"""Which lines of a yard list are no containers: footers, empty slots, and lines listed twice."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from cpmpsat.bay import excerpt
from cpmpsat.formats.bays.listing import mark_of
from cpmpsat.formats.guess import words
from cpmpsat.formats.guess.header import Header
from cpmpsat.formats.guess.padding import is_filler
from cpmpsat.formats.options import pasteable
from cpmpsat.formats.text import INTEGER, as_number
from cpmpsat.formats.yards.entries import NO_VALUE, Entry, YardBay
from cpmpsat.formats.yards.reading import Reading
from cpmpsat.formats.yards.selection import canonical
from cpmpsat.formats.yards.table import ERROR_CELL, Row, comments

SERIAL = r"(?i)[a-z]{4} ?\d{2,7}(-\d)?"  # as in a container's number, MSKU1234565
STRAY_SHARE = 4  # ids that recur across bays in more than one line of so many start afresh in each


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
        elif is_placed(row, stack, tier) and stack not in strange:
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


def empty_marks(entries: list[Entry], reading: Reading) -> frozenset[str]:
    """Words such as EMPTY in the column of ids, on lines that have no priority."""
    ranked = {
        x.id for x in entries if re.search(r"\d", " ".join(map(x.row.value, reading.order.columns)))
    }
    names = {entry.id for entry in entries if entry.id and entry.id not in ranked}
    return frozenset(mark_of(name) for name in names if name in words.EMPTY or not name.strip("-."))


def check_empty_slots(bays: list[YardBay], reading: Reading) -> None:
    """Refuses lines that are all alike, have no proper id, and lie where empty slots would."""
    containers = [entry for bay in bays for entry in bay.containers]
    numbered = [entry for entry in containers if re.search(r"\d\d|^\d$|\D\d", entry.id)]
    odd = defaultdict(list)
    for entry in containers if numbered else ():
        if not re.search("[1-9]", entry.id):
            odd[entry.id].append(entry)
    for name, alike in odd.items():
        texts = {" ".join(map(x.row.value, reading.order.columns)) for x in alike}
        stacks = _stacks(bays)
        marked = [[entry.id == name for entry in stack] for stack in stacks]
        if any(flags != sorted(flags) for flags in marked) or len(texts) > 1:
            continue
        text, others = texts.pop(), [x.row.value(reading.order.columns[0]) for x in numbered]
        filled_up = len(set(map(len, stacks))) == 1 and len(alike) > 1
        value = as_number(text)
        outlying = text not in others and (
            type(value) is not int or value <= 0 or is_filler(value, list(map(as_number, others)))
        )
        if (name and name in words.EMPTY and (outlying or filled_up)) or (
            text not in others and (filled_up or (outlying and (name or len(alike) > 1)))
        ):
            what = f"the id {excerpt(name)}" if name else f"no id and the priority {excerpt(text)}"
            raise alike[0].line.error(
                f"a line with {what} may be an empty slot; give "
                f"{pasteable('--empty', name or text)} if it is, "
                "or --empty none if it is a container"
            )


def _stacks(bays: list[YardBay]) -> list[list[Entry]]:
    stacks = defaultdict(list)
    for b, bay in enumerate(bays):
        for entry in bay.containers:
            stacks[b, canonical(entry.stack)].append(entry)
    return [sorted(stack, key=lambda x: x.tier.zfill(9)) for stack in stacks.values()]


def doubled_ids(bays: list[YardBay], header: Header, reading: Reading) -> dict[str, str]:
    """For each bay with a container that also stands elsewhere, the message that refuses it.

    A column that repeats throughout, such as a customer's name, holds no ids.
    """
    if reading.id is None:
        return {}
    seen: dict[str, list[tuple[YardBay, Entry]]] = defaultdict(list)
    for bay in bays:
        for entry in bay.containers:
            if re.search("[1-9]", entry.id) or (entry.id and _is_name(entry.id)):
                seen["".join(entry.id.casefold().split())].append((bay, entry))
    total, faults = sum(map(len, seen.values())), {}
    if total == len(seen):
        return {}
    sure = reading.id not in header.free or all(re.fullmatch(SERIAL, name) for name in seen)
    if not sure and words.english(header.headings[reading.id]) == "name":
        return {}
    in_bays = Counter((name, bay.name) for name, found in seen.items() for bay, _ in found)
    across = STRAY_SHARE * (len(in_bays) - len(seen)) <= total
    within = sure or STRAY_SHARE * (total - len(in_bays)) <= total + 1
    for found in (found for found in seen.values() if len(found) > 1):
        for bay, entry in found:
            others = [
                x for b, x in found[:50] if x is not entry and (within if b is bay else across)
            ]
            if others and bay.name not in faults:
                first, second = sorted((entry.line.number, others[0].line.number))
                faults[bay.name] = (
                    f"line {second}: the container {excerpt(entry.id)} is also on line {first}; "
                    f"give --skip-lines {second} or --skip-lines {first} to drop the stale line, "
                    f"or {header.option('ignore', reading.id)} if these are no ids"
                )
    return faults


def _is_name(cell: str) -> bool:
    """As against a stand-in for an id that is not known."""
    return not (
        re.fullmatch(rf"{NO_VALUE}|0+|tb[acdn]|unknown|dummy|x+", cell) or cell in words.EMPTY
    )
