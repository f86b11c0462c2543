"""A bay as a JSON object."""

from __future__ import annotations

import re

from cpmpsat.bay import InputError, checked_stacks, excerpt
from cpmpsat.formats.bays.height import StatedHeight, loose_height, stated_height
from cpmpsat.formats.bays.listing import Listing, padding_doubts
from cpmpsat.formats.bays.width import HOW_MANY, WIDTH_KEY, width_doubts
from cpmpsat.formats.text import NotABay, as_number, letters, parse_json

COUNT_KEYS = {
    "stacks": WIDTH_KEY,
    "containers": f"(?!max)(?:{HOW_MANY.format('container')})(?<!max)",
    "bays": "(?:n|nb|num|numberof)?bays|bays?count",
}


def read_json(text: str) -> list[Listing]:
    fields = parse_json(text)
    if not isinstance(fields, dict) or "stacks" not in fields:
        raise NotABay('the JSON must be an object with "stacks", a list of lists of priorities')
    stacks = [list(stack) for stack in checked_stacks(as_number(fields["stacks"], depth=2))]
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
    listing = Listing(stacks, height, fields.get("label"), fields.get("ids"))
    if "stacks" not in counted:
        listing.notes += width_doubts(fields.items(), [len(stacks)])
    if "containers" not in counted:
        listing.notes += padding_doubts(stacks)
    return [listing]
