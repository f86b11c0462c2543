"""The keyed layout, 'Stack 1: 2 3'. Its other keys also head a yard list."""

from __future__ import annotations

import re
from itertools import takewhile

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.bays.height import StatedHeight, stated_height
from cpmpsat.formats.bays.keyed_strays import Field, PlaceIn, check_no_stack, check_one_bay
from cpmpsat.formats.bays.listing import Listing, check_count, without_empty
from cpmpsat.formats.bays.width import is_width, width_doubts
from cpmpsat.formats.text import INTEGER, Line, words

KEY = re.compile(r"([^:=]*)[:=](.*)")
STACK = re.compile(r"stack[\s_]*(\d+)")
SYNONYMS = {"stacks": "width", "tiers": "height"}
COUNTS = ("width", "height", "containers")


def split_key(line: Line) -> tuple[str, str] | None:
    match = KEY.match(line.text)
    if match is None:
        return None
    key = match[1].strip().lower()
    return SYNONYMS.get(key, key), match[2].strip()


def is_keyed(lines: list[Line]) -> bool:
    return any(
        key in COUNTS or STACK.fullmatch(key) for key, _ in filter(None, map(split_key, lines))
    )


def stated_counts(lines: list[Line]) -> dict[str, tuple[Line, int]]:
    counts: dict[str, tuple[Line, int]] = {}
    for line in lines:
        key, value = split_key(line) or ("", "")
        if is_width(key) and INTEGER.fullmatch(value.strip(",; \t")):
            key = "width"
        if key in COUNTS:
            number = line.integer(value.strip(",; \t"), f"the {key}")
            earlier, stated = counts.setdefault(key, (line, number))
            if stated != number:
                raise line.error(
                    f"the {key} is {number} here, but {stated} on line {earlier.number}"
                )
    return counts


def keyed_height(lines: list[Line]) -> StatedHeight:
    pairs = filter(None, (KEY.match(line.text) for line in lines))
    values = ((pair[1].strip(), pair[2].strip(",; \t")) for pair in pairs)
    return stated_height([(key, value) for key, value in values if INTEGER.fullmatch(value)])


def lists_stacks(lines: list[Line]) -> bool:
    return any(STACK.fullmatch(key) for key, _ in filter(None, map(split_key, lines)))


def with_stack_keys(lines: list[Line]) -> list[Line]:
    """'1: 2 3' is stack 1, unless the file has proper stacks, or such lines could be tiers."""
    pairs = list(takewhile(bool, map(split_key, lines)))
    bare = {n: x for n, x in enumerate(pairs) if x and re.fullmatch(r"\d{1,9}", x[0])}
    if not bare or len(pairs) < len(lines) or lists_stacks(lines):
        return lines
    numbers, sizes = [int(k) for k, _ in bare.values()], {len(words(x)) for _, x in bare.values()}
    stated = stated_counts(lines).get("width")
    wide = stated is not None and stated[1] == len(bare) and stated[1] not in sizes
    if not wide and (len(sizes) == 1 or numbers != sorted(set(numbers))):
        return lines
    return [x._replace(text=f"Stack {x.text}") if n in bare else x for n, x in enumerate(lines)]


def read_keyed(lines: list[Line], empty: frozenset[str], names_bay: PlaceIn) -> list[Listing]:
    stacks, others = _fields(lines)
    notes: list[str] = []
    unknown = [x for x in others if not _is_known(x)]
    check_one_bay(unknown, [line.number for line, _, _ in stacks], names_bay, notes)
    rows: dict[int, tuple[Line, list[int]]] = {}
    for line, digits, value in stacks:
        number = line.integer(digits, "the stack's number")
        if number in rows:
            raise line.error(f"stack {number} is already on line {rows[number][0].number}")
        filled = without_empty(words(value), empty, f"the stack on line {line.number}")
        rows[number] = line, [line.integer(word, "a priority") for word in filled]
    label = {key: value for _, key, value in others}.get("label") or None
    widths = [stated_counts([line]) for line, key, _ in others if is_width(key)]
    counted = any(x["width"][1] == len(rows) for x in widths if x)
    for field in unknown:
        check_no_stack(field, rows, counted, notes)
    first = 0 if 0 in rows else 1
    for expected, number in enumerate(sorted(rows), first):
        if number != expected:
            raise rows[number][0].error(
                f"stack {expected} is missing before stack {number}; list an empty stack too"
            )
    ordered = [rows[number] for number in sorted(rows)]
    bays = _bay_count(lines, len(ordered))
    width, height, listings = len(ordered) // bays, keyed_height(lines), []
    for stated in filter(None, widths):  # of the file, or of each of its bays
        if stated["width"][1] != width:
            check_count(stated, "width", len(rows))
    counts = stated_counts([line for line, key, _ in others if not is_width(key)])
    check_count(counts, "containers", sum(len(stack) for _, stack in ordered))
    if not counted:
        notes += width_doubts(((key, value) for _, key, value in others), (width, len(rows)))
    for start in range(0, len(ordered), width):
        part = ordered[start : start + width]
        listing = Listing([s for _, s in part], height, label, lines=[x.number for x, _ in part])
        listing.notes += notes
        listing.counted = "containers" in counts
        if bays > 1:
            listing.place = {"bay": str(start // width + 1)}
            listing.rows = [str(first + start + s) for s in range(width)]
        listings.append(listing)
    return listings


def _fields(lines: list[Line]) -> tuple[list[Field], list[Field]]:
    """The lines of stacks, each with its number for a key, and the other lines."""
    stacks, others = [], []
    for line in lines:
        pair = split_key(line)
        if pair is None:
            raise line.error(f"expected 'Key: value' or 'Stack 1: ...', not {excerpt(line.text)}")
        if match := STACK.fullmatch(pair[0]):
            stacks.append((line, match[1], pair[1]))
        else:
            others.append((line, *pair))
    if not stacks:
        raise InputError("there is no line of the form 'Stack 1: ...'")
    return stacks, others


def _is_known(field: Field) -> bool:
    line, key, _ = field
    if re.search(r"\d", key):
        return False
    return key in (*COUNTS, "bays") or is_width(key) or keyed_height([line]).value is not None


def _bay_count(lines: list[Line], stacks: int) -> int:
    """'Bays: 4' deals the stacks out to four bays of one width, in their order."""
    for line in lines:
        key, value = split_key(line) or ("", "")
        if key == "bays" and INTEGER.fullmatch(value := value.strip(",; \t")):
            bays = line.integer(value, "the number of bays")
            if bays < 1 or stacks % bays:
                raise line.error(f"{stacks} stacks do not make {bays} bays of one width")
            return bays
    return 1
