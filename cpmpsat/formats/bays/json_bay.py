"""A bay as a JSON object."""

from __future__ import annotations

import re
from typing import Any

from cpmpsat.bay import InputError, checked_stacks, excerpt
from cpmpsat.formats.bays.height import StatedHeight, loose_height, stated_height
from cpmpsat.formats.bays.listing import Listing, without_empty
from cpmpsat.formats.bays.width import HOW_MANY, WIDTH_KEY, width_doubts
from cpmpsat.formats.text import NotABay, as_number, letters, parse_json

COUNT_KEYS = {
    "stacks": WIDTH_KEY,
    "containers": f"(?!max)(?:{HOW_MANY.format('container')})(?<!max)",
    "bays": "(?:n|nb|num|numberof)?bays|bays?count",
}
SHAPE = 'the JSON must be an object with "stacks", a list of lists of priorities'
DRAWING = r"\A\s*(\[[ \w.-]{0,20}\][ \t]*){2,}"
RECORDS = r"(?s).{0,2000}?(\[\s*\{|\}\s*\n\s*\{)"


def read_json(text: str, empty: frozenset[str]) -> list[Listing]:
    if drawn := re.search(DRAWING, text[:10_000]):
        raise NotABay(
            f"{excerpt(drawn[0].strip())} draws slots in brackets; write the bay as a grid, with a "
            "line for each tier, no brackets, and 0 for each empty slot"
        )
    if re.match(RECORDS, text) and '"stacks"' not in text.lower():
        raise NotABay(f"{SHAPE}; save a list of records as CSV, with a line for each container")
    fields = parse_json(text)
    if not isinstance(fields, dict) or "stacks" not in fields:
        raise NotABay(SHAPE)
    stacks, ids = _filled(as_number(fields["stacks"], depth=2), fields.get("ids"), empty)
    found = {"stacks": len(stacks), "containers": sum(map(len, stacks)), "bays": 1}
    counted = set()
    for key, value in fields.items():
        for things, names in COUNT_KEYS.items():
            if re.fullmatch(names, letters(key)) and type(as_number(value)) is int:
                if as_number(value) != found[things]:
                    raise InputError(
                        f"{excerpt(key)} is {excerpt(value)}, but the file lists {found[things]}"
                        + "; list an empty stack as []" * (things == "stacks")
                    )
                counted.add(things)
    height = stated_height(fields.items())
    if height == StatedHeight():
        height = loose_height(fields.items(), stacks)
    listing = Listing(stacks, height, fields.get("label"), ids)
    if "stacks" not in counted:
        listing.notes += width_doubts(fields.items(), [len(stacks)])
    listing.counted = "containers" in counted or {"format", "lower_bound"} <= fields.keys()
    return [listing]


def _filled(stacks: Any, ids: Any, empty: frozenset[str]) -> tuple[list[list[int]], Any]:
    """The stacks and their ids, without the empty slots."""
    if isinstance(stacks, list) and all(isinstance(stack, list) for stack in stacks):
        if not empty and any(stack[-1:] == [None] for stack in stacks):
            raise InputError("a priority is null; give --empty null if that marks an empty slot")
        filled = [without_empty(x, empty, f"stack {s}") for s, x in enumerate(stacks, 1)]
        if isinstance(ids, list) and [isinstance(x, list) and len(x) for x in ids] == list(
            map(len, stacks)
        ):
            ids = [names and names[: len(stack)] for names, stack in zip(ids, filled, strict=True)]
        stacks = filled
    return [list(stack) for stack in checked_stacks(stacks)], ids
