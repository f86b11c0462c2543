"""The count, keyed and JSON layouts of a bay. docs/formats.md describes them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from cpmpsat.bay import MAX_CONTAINERS, MAX_STACKS, InputError, checked_stacks, excerpt
from cpmpsat.formats.text import Line, NotABay, parse_json, whole_floats, words

KEY = re.compile(r"([^:=]*)[:=](.*)")
STACK = re.compile(r"stack[\s_]*(\d+)")
SYNONYMS = {"stacks": "width", "tiers": "height"}
COUNTS = ("width", "height", "containers")


@dataclass
class Listing:
    """What a file says. `lines` has the line of each stack's top, where the layout has lines."""

    stacks: list[list[int]]
    height: Any = None
    label: Any = None
    ids: Any = None
    lines: list[int] = field(default_factory=list)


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
        if key in COUNTS:
            number = line.integer(value.strip(",; \t"), f"the {key}")
            earlier, stated = counts.setdefault(key, (line, number))
            if stated != number:
                raise line.error(
                    f"the {key} is {number} here, but {stated} on line {earlier.number}"
                )
    return counts


def check_count(counts: dict[str, tuple[Line, int]], key: str, found: int) -> None:
    if key in counts and counts[key][1] != found:
        things = "stacks" if key == "width" else key
        raise counts[key][0].error(f"it says {counts[key][1]} {things}, but the file lists {found}")


def read_keyed(lines: list[Line]) -> Listing:
    rows: dict[int, tuple[Line, list[int]]] = {}
    label = None
    for line in lines:
        pair = split_key(line)
        if pair is None:
            raise line.error(f"expected 'Key: value' or 'Stack 1: ...', not {excerpt(line.text)}")
        if match := STACK.fullmatch(pair[0]):
            number = line.integer(match[1], "the stack's number")
            if number in rows:
                raise line.error(f"stack {number} is already on line {rows[number][0].number}")
            rows[number] = line, [line.integer(word, "a priority") for word in words(pair[1])]
        elif pair[0] == "label":
            label = pair[1] or None
    if not rows:
        raise InputError("there is no line of the form 'Stack 1: ...'")
    first = 0 if 0 in rows else 1
    for expected, number in enumerate(sorted(rows), first):
        if number != expected:
            raise rows[number][0].error(
                f"stack {expected} is missing before stack {number}; list an empty stack too"
            )
    ordered = [rows[number] for number in sorted(rows)]
    counts = stated_counts(lines)
    check_count(counts, "width", len(rows))
    check_count(counts, "containers", sum(len(stack) for _, stack in ordered))
    height = counts["height"][1] if "height" in counts else None
    return Listing([s for _, s in ordered], height, label, lines=[x.number for x, _ in ordered])


def read_counted(lines: list[Line]) -> Listing:
    head = lines[0]
    if not re.match(r"[+-]?\d", head.text):
        raise NotABay(
            f"line {head.number}: {excerpt(head.text)} starts none of the layouts of a bay: "
            "counts, 'Stack 1: ...', JSON, or CSV with columns stack, tier and priority"
        )
    rows = [
        (line, [line.integer(word, "each entry") for word in words(line.text)]) for line in lines
    ]
    numbers = [(line, number) for line, row in rows for number in row]
    if len(numbers) < 2:
        raise head.error("expected the number of stacks and the number of containers")
    width, total = numbers[0][1], numbers[1][1]
    if not (1 <= width <= MAX_STACKS and 0 <= total <= MAX_CONTAINERS):
        raise head.error(
            f"it says {width} stacks and {total} containers; "
            f"the limits are 1 to {MAX_STACKS} stacks and {MAX_CONTAINERS} containers"
        )
    if len(rows[0][1]) == 2 and len(rows) == width + 1:
        # With a line for each stack, a wrong size must not spill into the next line.
        for line, (size, *stack) in rows[1:]:
            if size != len(stack):
                raise line.error(f"the stack's size is {size}, but {len(stack)} priorities follow")
    listing, at = Listing([]), 2
    while at < len(numbers):
        line, size = numbers[at]
        if len(listing.stacks) == width:
            raise line.error(f"more follows the {width} stacks that line {head.number} announces")
        if not 0 <= size < len(numbers) - at:
            raise line.error(
                f"the stack's size is {size}, but {len(numbers) - at - 1} numbers remain"
            )
        listing.stacks.append([number for _, number in numbers[at + 1 : at + 1 + size]])
        listing.lines.append(line.number)
        at += size + 1
    counts = {"width": (head, width), "containers": (head, total)}
    check_count(counts, "width", len(listing.stacks))
    check_count(counts, "containers", sum(map(len, listing.stacks)))
    return listing


def read_json(text: str) -> Listing:
    fields = parse_json(text)
    if not isinstance(fields, dict) or "stacks" not in fields:
        raise NotABay('the JSON must be an object with "stacks", a list of lists of priorities')
    stacks = [list(stack) for stack in checked_stacks(whole_floats(fields["stacks"], depth=2))]
    height = whole_floats(fields.get("height", fields.get("tiers")), depth=0)
    return Listing(stacks, height, fields.get("label"), fields.get("ids"))
