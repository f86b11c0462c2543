"""What the lines above a yard list's header say of its height, width and containers."""

from __future__ import annotations

import re

from cpmpsat.bay import excerpt
from cpmpsat.formats.bays.keyed import split_key, stated_counts
from cpmpsat.formats.bays.width import may_be_width
from cpmpsat.formats.text import INTEGER, Line, as_number, content_lines, letters
from cpmpsat.formats.yards.bays import YardBay
from cpmpsat.formats.yards.header import Header

# A field ends at a delimiter before a word, or at a number before the next key.
# A lone letter is no key there: "Block,H,12" states no height.
NEXT_KEY = r"[a-z][a-z _]{0,30}[:=]|(?:max |bay )?(?:height|width|tiers|rows|stacks) \d"
BREAK = re.compile(rf"(?i)[,;\t|] ?(?=[a-z](?![,;\t| ]+\d))|(?<=\d)[ ,;/]{{1,9}}(?={NEXT_KEY})")
FIELD = re.compile(r"([A-Za-z][A-Za-z _.()-]{0,40})[:=,;\s]{1,20}(\d+(?:[.,]00?)?)")
SPEAKS_OF_WIDTH = (
    r"width|(wide|rows|stacks|columns|lanes).*\d|\d\W*(wide|rows|stacks|columns|lanes)"
)
MAX_LINE = 10_000


class Title:
    def __init__(self, text: str) -> None:
        self.stated: list[Line] = []  # as 'Key: number'
        self._fields: list[Line] = []
        for line in content_lines(text.replace('"', "")):
            parts = (part.strip(",;| \t") for part in BREAK.split(line.text[:MAX_LINE]))
            for i, part in enumerate(filter(None, parts)):
                self._fields.append(Line(line.number, part))
                if field := FIELD.fullmatch(part):
                    self.stated.append(Line(line.number, f"{field[1].strip()}: {field[2]}"))
                elif i == 0 and re.search(r"[:=][,;\s]*\d", part):
                    self.stated.append(Line(line.number, part))
        self.counts = stated_counts(self.stated)

    def width(
        self, header: Header, bays: list[YardBay], notes: list[str]
    ) -> tuple[Line, int] | None:
        """The number of stacks in a bay. Whatever else may state it gets a note."""
        if "width" in self.counts:
            return self.counts["width"]
        named = max(map(_span, bays))
        for line in self.stated:
            key, value = split_key(line) or ("", "")
            if may_be_width(key) and INTEGER.fullmatch(value):
                width = line.integer(value, "the width")
                if named <= width <= 2 * named + 2 and _counts_stacks(key, width, header, bays):
                    notes.append(f"line {line.number}: {excerpt(line.text)} was read as the width")
                    return line, width
        for line in self._fields:
            key, value = split_key(line) or (line.text, "")
            if (value and may_be_width(key)) or re.search(SPEAKS_OF_WIDTH, line.text.lower()):
                notes.append(
                    f"line {line.number}: {excerpt(line.text)} was passed over; "
                    "if it gives the number of stacks, write 'Width: N'"
                )
        return None


def _span(bay: YardBay) -> int:
    """The least width that holds the stacks which are named."""
    names = {as_number(entry.stack) for entry in bay.entries}
    numbers = [name for name in names if type(name) is int]
    return max(numbers) - min(numbers) + 1 if numbers else len(names)


def _counts_stacks(key: str, number: int, header: Header, bays: list[YardBay]) -> bool:
    """'Rows' does where the list calls its stacks rows, unless it may count the table's lines."""
    if "row" not in key or "row" not in letters(header.headings[header.columns["stack"]]):
        return False
    entries = [entry for bay in bays for entry in bay.entries]
    lines = len(entries), len(entries) + 1, sum(entry.is_container for entry in entries)
    return number not in lines or re.search("max|bay", key) is not None
