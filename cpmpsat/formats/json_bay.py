"""A bay as a JSON object."""

from __future__ import annotations

import re

from cpmpsat.bay import InputError, checked_stacks, excerpt
from cpmpsat.formats.height import stated_height
from cpmpsat.formats.listing import Listing
from cpmpsat.formats.text import NotABay, as_number, letters, parse_json

COUNT_KEY = r"(?:n|nb|num|numberof)(stack|container|bay)s|(stack|container|bay)s?count"


def read_json(text: str) -> list[Listing]:
    fields = parse_json(text)
    if not isinstance(fields, dict) or "stacks" not in fields:
        raise NotABay('the JSON must be an object with "stacks", a list of lists of priorities')
    stacks = [list(stack) for stack in checked_stacks(as_number(fields["stacks"], depth=2))]
    found = {"stack": len(stacks), "container": sum(map(len, stacks)), "bay": 1}
    for key, value in fields.items():
        if (match := re.fullmatch(COUNT_KEY, letters(key))) and type(as_number(value)) is int:
            count = found[match[1] or match[2]]
            if as_number(value) != count:
                raise InputError(f"{excerpt(key)} is {excerpt(value)}, but the file lists {count}")
    listing = Listing(stacks, stated_height(fields.items()), fields.get("label"), fields.get("ids"))
    if set(map(len, stacks)) == {len(stacks[0])} and any(s[-2:] == [0, 0] for s in stacks):
        listing.notes.append("in JSON a 0 is a container, not an empty slot")
    return [listing]
