"""Slots in the export's own words: read from its cells, and written as it would write them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property

from cpmpsat.bay import InputError
from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites.codes import Words
from cpmpsat.formats.sites.faults import Unknown, cited, shape
from cpmpsat.formats.sites.site import FIELDS, Site, name_key
from cpmpsat.formats.sites.table import matcher
from cpmpsat.formats.tables.yards.position import LONGEST_CODE, compiled
from cpmpsat.terminal import Slot

JOIN = "-"  # between the parts of a position that has several columns
LAST_BAY = 99_999


class Positions:
    """It learns the export's padding and letter case from the lines that it reads."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._position = position = site.position
        self._pattern = compiled(position.pattern) if position.pattern else None
        self._is_outside = matcher(position.outside)
        self._blocks = {name_key(name): name for name in site.blocks}
        self._skipped = set(map(name_key, site.skipped))
        self._names = {
            name: {"row": block.block.rows, "tier": block.tiers}
            for name, block in site.blocks.items()
        }
        self._places = {
            (block, field): {name_key(name): place for place, name in enumerate(names, 1)}
            for block, fields in self._names.items()
            for field, names in fields.items()
        }
        self._spelled: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
        self._samples: dict[tuple[str, int], str] = {}  # a code of each bay

    def read(self, code: str, words: Words) -> Slot | None:
        """The slot of a line, from its code and its other cells. None is outside the plan."""
        if self._is_outside(code) or name_key(words.get("block", "\n")) in self._skipped:
            return None
        if self._pattern:
            words = words | self._split(code)
        if name_key(words.get("block", "\n")) in self._skipped:
            return None
        slot = self._slot(words)
        for field, number in zip(FIELDS, (0, *slot[1:]), strict=True):
            if field in words:
                self._spelled[slot.block, field].setdefault(number, words[field])
        self._samples.setdefault((slot.block, slot.bay), code)
        return slot

    def words(self, slot: Slot) -> Words:
        """The slot's block, bay, row and tier, each as the export would write it."""
        names = self._names[slot.block]
        plain = slot.block, str(slot.bay), names["row"][slot.row - 1], names["tier"][slot.tier - 1]
        return {
            field: self._spelled[slot.block, field].get(number)
            or self._padded(slot.block, field, name)
            for field, number, name in zip(FIELDS, (0, *slot[1:]), plain, strict=True)
        }

    def code(self, slot: Slot) -> str:
        """A position that has several columns is written with hyphens, as in A-12-3-1."""
        words, columns = self.words(slot), self._position.columns
        coded = self._coded(slot, words) if self._pattern else ""
        return JOIN.join(words[part] if part in columns else coded for part in self._parts())

    def slot(self, code: str) -> Slot:
        """The slot that `code` writes so, in any padding and letter case.

        A numbered row or tier may lie beyond its block, since a list may ask for the impossible.
        """
        code = " ".join(code.split())
        match = self._whole.fullmatch(code) if len(code) <= 4 * LONGEST_CODE else None
        try:
            if match is None:
                raise Unknown("", kind="unfit")
            words = match.groupdict()
            words |= self._split(words["code"]) if self._pattern else {}
            return self._slot(words, beyond=True)
        except Unknown as fault:
            example = self.code(
                Slot(*next(iter(self._samples), (next(iter(self._names)), 1)), 1, 1)
            )
            unfit = fault.kind == "unfit" or "pattern" in fault.cause
            cause = f"it is not like {example}" if unfit else fault.cause.partition(";")[0]
            raise InputError(f"{cited(code)} is no position of this site: {cause}") from None

    def named(self, words: Words) -> Slot:
        """The same for a slot that is given in parts. Without a tier, it has the tier 0."""
        try:
            if "block" not in words and len(self._names) > 1:
                raise Unknown("the block is missing")
            return self._slot(words, beyond=True)
        except Unknown as fault:
            raise InputError(fault.cause.partition(";")[0]) from None

    @cached_property
    def _whole(self) -> re.Pattern[str]:
        """Parts the columns of a code. A name may have a hyphen of its own."""
        names = {"block": list(self._site.blocks)}
        for field in ("row", "tier"):
            names[field] = [name for x in self._names.values() for name in x[field]]
        parts = []
        for part in self._parts():
            hyphenated = {re.escape(name) + "|" for name in names.get(part, ()) if JOIN in name}
            parts.append(f"(?P<{part}>{''.join(sorted(hyphenated))}[^-]+)")
        expression = JOIN.join(parts).replace("(?P<code>[^-]+)", "(?P<code>.+)")
        return re.compile(expression, re.IGNORECASE)

    def _parts(self) -> list[str]:
        """The columns of a position, in order. The pattern's column is "code"."""
        columns = self._position.columns
        coded = set(map(_field, self._pattern.groupindex)) if self._pattern else set()
        parts = [x if x in columns else "code" for x in FIELDS if x in columns or x in coded]
        return list(dict.fromkeys(parts))

    def _split(self, code: str) -> Words:
        assert self._pattern
        match = self._pattern.fullmatch(code) if len(code) <= LONGEST_CODE else None
        if match is None:
            raise Unknown(
                f"the position {cited(code)} does not fit the pattern "
                f"{quoted(self._position.pattern)}; if it is not in a block, add it to position "
                f"as outside = [{cited(code)}]",
                kind=("position", shape(code)),
            )
        return {_field(group): text for group, text in match.groupdict().items()}

    def _slot(self, words: Mapping[str, str], beyond: bool = False) -> Slot:
        written = words["block"] if "block" in words else next(iter(self._names))
        if (block := self._blocks.get(name_key(written))) is None:
            how = "with its rows and height, or with skip = true" if written else "and skip = true"
            raise Unknown(
                f"the block {cited(written)} is unknown; add [[blocks]] with "
                f"names = [{cited(written)}], {how}"
            )
        bay = name_key(words.get("bay", "1"))
        if not (bay.isdecimal() and len(bay) <= len(str(LAST_BAY))):
            raise Unknown(
                f"the bay {cited(words['bay'])} in block {block} is no number from 0 to {LAST_BAY}",
                kind=("bay", block, shape(bay)),
            )
        row, tier = (
            self._place(block, field, words[field], beyond) if field in words else 0
            for field in ("row", "tier")
        )
        return Slot(block, int(bay), row, tier)

    def _place(self, block: str, field: str, written: str, beyond: bool) -> int:
        if place := self._places[block, field].get(key := name_key(written)):
            return place
        names = self._names[block][field]
        counted = names == tuple(str(number + 1) for number in range(len(names)))
        if beyond and key.isdecimal() and len(key) < 5 and all(map(str.isdecimal, names)):
            first = int(names[0])
            if int(key) > first and list(map(int, names)) == [*range(first, first + len(names))]:
                return int(key) - first + 1
        if not written and (column := self._position.columns.get(field)):
            entry = (
                "if such a line is not in the yard, add to present "
                f'{{ column = {quoted(column)}, yes = "others", no = [""] }}'
            )
        elif counted and key.isdecimal() and key != "0":
            entry = f"give it {'rows' if field == 'row' else 'height'} = {key}"
        elif counted and key == "0":
            entry = f"if they count from 0, give it {field}s = {list(range(len(names)))}"
        else:
            entry = f"add {cited(written)} to its list of {field}s"
        have = f"1 to {len(names)}" if counted else ", ".join(names)
        raise Unknown(
            f"block {block} has the {field}s {have}, and no {field} {cited(written)}; {entry}"
        )

    def _padded(self, block: str, field: str, name: str) -> str:
        """A name that no line of this block has is as wide as those that were seen."""
        if not name.isdecimal():
            return name
        others = [x for (_, kind), x in self._spelled.items() if kind == field]
        for spellings in ([self._spelled[block, field]], others):
            seen = [text for texts in spellings for text in texts.values() if text.isdecimal()]
            if padded := [len(text) for text in seen if text[0] == "0" and len(text) > 1]:
                return name_key(name).zfill(Counter(padded).most_common(1)[0][0])
            if any(len(text) == 1 for text in seen):
                return name_key(name)
        return name

    def _coded(self, slot: Slot, words: Words) -> str:
        """The parts that the pattern skips are those of another code of the same bay."""
        assert self._pattern and self._position.pattern
        sample = self._samples.get((slot.block, slot.bay)) or next(iter(self._samples.values()), "")
        widths = {
            _field(name.lower()): int(width)
            for name, width in re.findall(r"\{\s*(\w+)\s*:\s*(\d+)", self._position.pattern)
        }

        def fitted(field: str) -> str:
            return words.get(field, "").zfill(widths.get(field, 0))

        if (match := self._pattern.fullmatch(sample)) is None:
            fields = r"\{\s*(\w*)[^}]*\}"
            return re.sub(fields, lambda x: fitted(_field(x[1].lower())), self._position.pattern)
        for group in reversed(list(self._pattern.groupindex)):
            start, end = match.span(group)
            sample = sample[:start] + fitted(_field(group)) + sample[end:]
        return sample


def _field(group: str) -> str:
    return {"stack": "row", "level": "tier"}.get(group, group)
