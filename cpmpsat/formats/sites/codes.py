"""How slots are written for a driver: in an export's own code, or by row and tier in a lone bay."""

from __future__ import annotations

import re
from typing import Protocol

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.output.writing import row_names
from cpmpsat.formats.sites.faults import cited
from cpmpsat.formats.sites.site import name_key
from cpmpsat.terminal import Slot

Words = dict[str, str]  # a text for the block, the bay, the row and the tier


class Codes(Protocol):
    def code(self, slot: Slot) -> str: ...
    def words(self, slot: Slot) -> Words: ...
    def slot(self, code: str) -> Slot: ...
    def named(self, words: Words) -> Slot: ...


class BayCodes:
    """R2T3 is row 2, tier 3. The bay is number 1 of a block with no name."""

    def __init__(self, bay: Bay) -> None:
        self._rows = row_names(bay)

    def code(self, slot: Slot) -> str:
        return f"R{self._rows[slot.row - 1]}T{slot.tier}"

    def words(self, slot: Slot) -> Words:
        return {"block": "", "bay": "1", "row": self._rows[slot.row - 1], "tier": str(slot.tier)}

    def slot(self, code: str) -> Slot:
        if not (match := re.fullmatch(r"(?i)R(.+)T(\d{1,4})", code.strip())):
            raise InputError(f"{cited(code)} is no position like {self.code(Slot('', 1, 1, 1))}")
        return self.named({"row": match[1], "tier": match[2]})

    def named(self, words: Words) -> Slot:
        keys, tier = list(map(name_key, self._rows)), name_key(words.get("tier", "0"))
        if name_key(words["row"]) not in keys:
            raise InputError(f"the bay has no row {cited(words['row'])}")
        if not (tier.isdecimal() and len(tier) < 5):
            raise InputError(f"the bay has no tier {cited(tier)}")
        return Slot("", 1, keys.index(name_key(words["row"])) + 1, int(tier))


def bay_name(codes: Codes, block: str, bay: int) -> str:
    """As --select takes it. A lone bay has none."""
    return f"{block}/{codes.words(Slot(block, bay, 1, 1))['bay']}" if block else ""
