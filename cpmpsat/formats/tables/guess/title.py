"""What the lines above a yard list's header say of its height, width and containers."""

from __future__ import annotations

import re

from cpmpsat.bay import MAX_HEIGHT, MAX_STACKS, excerpt
from cpmpsat.formats.bays.keyed import split_key, stated_counts
from cpmpsat.formats.bays.width import is_width, may_be_width
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.guess.header.roles import unknown_columns
from cpmpsat.formats.tables.header import Header
from cpmpsat.formats.tables.yards.entries import YardBay
from cpmpsat.formats.text import INTEGER, Line, as_number, content_lines

# A field ends at a delimiter before a word, or at a number before the next key.
# A lone letter is no key there: "Block,H,12" states no height.
NEXT_KEY = r"[a-z][a-z _]{0,30}[:=]|(?:max |bay )?(?:height|width|tiers|rows|stacks) \d"
BREAK = re.compile(rf"(?i)[,;\t|] ?(?=[a-z](?![,;\t| ]+\d))|(?<=\d)[ ,;/]{{1,9}}(?={NEXT_KEY})")
FIELD = re.compile(r"([A-Za-z][A-Za-z _.()-]{0,40})[:=,;\s]{1,20}(\d+(?:[.,]00?)?)")
MAX_LINE = 10_000
SIDES = (
    r"(?<![\w.])(\d\d?)(?: [^\d,;]{1,20} | ?)[x\u00d7] ?[2-9](?![\w.])"  # rows by tiers, as in 6x4
)
HEIGHT = r"(?i)height|tiers|containers|^max|^h\W*$"
LOWEST_CONTAINER = 8  # feet
SPARE_TIERS = 2  # a height is seldom further above the tallest stack
SHORTEST_ROOT, LONGEST_ENDING = 3, 3  # letters of a word and of its plural


class Title:
    def __init__(self, text: str) -> None:
        self.stated: list[Line] = []  # as 'Key: number'
        self._fields: list[Line] = []
        for line in _unfolded(content_lines(text.replace('"', ""))):
            parts = (part.strip(",;| \t") for part in BREAK.split(line.text[:MAX_LINE]))
            for i, part in enumerate(filter(None, parts)):
                self._fields.append(Line(line.number, part))
                if field := FIELD.fullmatch(part):
                    self.stated.append(Line(line.number, f"{field[1].strip()}: {field[2]}"))
                elif i == 0 and re.search(r"[:=][,;\s]*\d", part):
                    self.stated.append(Line(line.number, part))
        self.counts = stated_counts(self.stated)

    def width(
        self, header: Header, stack: int, bays: list[YardBay], notes: list[str]
    ) -> tuple[Line, int] | None:
        """The number of stacks in a bay. Whatever else may state more than are named is refused."""
        if "width" in self.counts:
            return self.counts["width"]
        heading, named = header.headings[stack], max(map(_span, bays))
        entries = [entry for bay in bays for entry in bay.entries]
        lines = len(entries), len(entries) + 1, sum(entry.is_container for entry in entries)
        tiers = (as_number(entry.tier) for entry in entries)
        found, tallest = {}, max((tier for tier in tiers if type(tier) is int), default=0)
        for line in self.stated:
            key, value = split_key(line) or ("", "")
            if may_be_width(key) and INTEGER.fullmatch(value):
                width = line.integer(value, "the width")
                calls_them_rows = "row" in key and "row" in heading.lower()
                counts_lines = width in lines and not re.search("max|bay", key)
                if named <= width <= 2 * named + 2 and calls_them_rows and not counts_lines:
                    found[width] = line
        if len(found) == 1:
            width, line = found.popitem()
            notes.append(f"line {line.number}: {excerpt(line.text)} was read as the width")
            return line, width
        for line in self._fields:
            number = _width_in(line.text, heading) or _unknown_count(line.text, header, tallest)
            if number is None:
                continue
            if named < number <= min(3 * named + 3, MAX_STACKS) and number not in lines:
                raise line.error(
                    f"{excerpt(line.text)} may give the number of stacks, and the list names "
                    f"{named}; give --rows {number} if it does, "
                    f"or --skip-lines {line.number} if not"
                )
            notes.append(
                f"line {line.number}: {excerpt(line.text)} was passed over; "
                "if it gives the number of stacks, give that to --rows"
            )
        return None


def check_width_columns(header: Header, columns: list[int], bays: list[YardBay]) -> None:
    """Refuses a column that states a width for each bay, above the rows that the bay names."""
    for i in columns:
        heading = header.headings[i]
        if len(heading) < 4 or words.english(heading) == "width":  # that may be a container's
            continue
        for bay in bays if is_width(heading) or may_be_width(heading) else ():
            (number, *others) = {as_number(entry.row.value(i)) for entry in bay.entries}
            if not others and type(number) is int and _span(bay) < number <= MAX_STACKS:
                raise header.error(
                    f"the column {header.name(i)} may give the number of stacks; give --rows "
                    f"{number} if it does, or {header.option('ignore', i)} if not"
                )


def height_column(
    header: Header, columns: list[int], bays: list[YardBay]
) -> tuple[int, bool] | None:
    """And whether it surely is the limit: a bare "Height" may be a container's, or its stack's."""
    for i in header.columns("height"):
        return i, True
    for i in columns:
        heading = header.headings[i]
        if words.HEIGHT.occur_in(heading) or words.TIER.occur_in(heading):
            values = [{as_number(x.row.value(i)) for x in bay.entries} - {""} for bay in bays]
            sure = words.LIMIT.occur_in(heading) and not words.WEIGHT.occur_in(heading)
            largest = MAX_HEIGHT if sure else LOWEST_CONTAINER - 1
            whole = all(type(x) is int and 0 < x <= largest for some in values for x in some)
            if whole and any(values) and (sure or max(map(len, values)) == 1):
                return i, sure
    return None


def _unfolded(lines: list[Line]) -> list[Line]:
    """A small table of words above numbers becomes lines of 'Key: number'."""
    unfolded, keys = [], list[str]()
    for line in lines:
        cells = [
            cell.strip() for cell in re.split(r"[,;\t|]", line.text[:MAX_LINE].rstrip(",;\t| "))
        ]
        if len(cells) == len(keys) and any(map(INTEGER.fullmatch, cells)):
            pairs = zip(keys, cells, strict=True)
            unfolded += [Line(line.number, f"{k}: {v}") for k, v in pairs if INTEGER.fullmatch(v)]
            continue
        wordy = len(cells) > 1 and not re.search(r"[\d:=]", "".join(cells))
        keys = cells if wordy else []
        unfolded.append(line)
    return unfolded


def _width_in(text: str, heading: str) -> int | None:
    """The number beside a word for rows, or beside the plural of the stacks' own heading."""
    key, value = split_key(Line(0, text)) or ("", "")
    if may_be_width(key) and type(number := as_number(value)) is int:
        return number
    stem = words.bare(heading)
    for match in re.finditer(r"[^\W\d_]+", text):
        word = words.bare(match[0])
        root = stem[: max(len(stem) - 1, SHORTEST_ROOT)]  # an ending may change, as in fila, file
        plural = bool(stem) and word.startswith(root) and word != stem
        if word in words.ROWS or (plural and 0 <= len(word) - len(stem) <= LONGEST_ENDING):
            after = re.match(r"\D{0,20}?(?:\d{1,3} ?(?:to|-) ?)?(\d{1,6})", text[match.end() :])
            before = re.search(r"(?<![\d:=])(?<![:=] )(\d{1,6})[ -]?$", text[: match.start()])
            keyed = re.match(r"\s*[:=,;]", text[match.end() :])
            if near := (after if keyed else before or after):
                return int(near[1])
    sides = re.search(SIDES, text)
    return int(sides[1]) if sides else None


def _unknown_count(text: str, header: Header, tallest: int) -> int | None:
    """A number under a word that we lack may be the width, unless it would do for the height."""
    match = re.fullmatch(r"([^\d:=,;]{2,40})[:=,;\s]{1,20}(\d{1,3})", text)
    if not match or int(match[2]) <= tallest + SPARE_TIERS:
        return None
    as_heading = header._replace(headings=(*header.headings, match[1]))
    unknown = len(header.headings) in unknown_columns(as_heading)
    return int(match[2]) if unknown and not re.search(HEIGHT, match[1]) else None


def _span(bay: YardBay) -> int:
    """The least width that holds the stacks which are named."""
    names = {as_number(entry.stack) for entry in bay.entries}
    numbers = [name for name in names if type(name) is int]
    return max(numbers) - min(numbers) + 1 if numbers else len(names)
