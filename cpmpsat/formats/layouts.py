"""Which layout a file is in. docs/formats.md describes them. Rarer readers load when needed."""

from __future__ import annotations

import re

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.bays import keyed
from cpmpsat.formats.bays.listing import Listing, mark_of
from cpmpsat.formats.bays.numeric import read_numeric, tell_numeric
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.text import Line, NotABay, content_lines

LAYOUTS = ("counts", "three-number", "grid", "lee-lee", "keyed", "json", "yard-list")
ALIASES = {"count": "counts", "jin": "three-number", "csv": "yard-list", "yard": "yard-list"}
MAX_BAY_FILE = 1 << 20  # a yard list may be larger
NUMBER_FIRST = r'[\s,;"]*[+-]?\d'
WORD = r"(?m)^[^#\n]*?(?![eE]\+)[^\W\d_]"


def known_layout(layout: str) -> str:
    name = str(layout).strip().lower()
    if (name := ALIASES.get(name, name)) not in LAYOUTS:
        raise InputError(f"the layout {excerpt(layout)} is unknown; give {', '.join(LAYOUTS)}")
    return name


def read_listings(text: str, options: Options) -> list[Listing]:
    """The bays of a file, in the user's layout or in the one that its content shows."""
    layout = options.layout
    whole = text = re.sub(r"(?i)\Asep=.\n", "\n", text)  # a spreadsheet's own first line
    if "```" in text:  # a Markdown fence
        whole = text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    if options.skip_lines:
        numbered = enumerate(text.split("\n"), 1)
        text = "\n".join("#" if options.skips(number) else line for number, line in numbered)
    lines = content_lines(text[: MAX_BAY_FILE + 1])
    if not lines and len(text) <= MAX_BAY_FILE:
        raise NotABay("the file is empty")
    if layout in (None, "keyed") and options.labels is None:
        lines = keyed.with_stack_keys(lines)
    if layout in (None, "yard-list") and _may_be_a_list(text, lines, options):
        from cpmpsat.formats.tables.reader import lacking_columns, list_advice, read_yard_list

        if listings := read_yard_list(whole, options):
            return listings
        if len(text) > MAX_BAY_FILE and (advice := list_advice(text, options, sure=True)):
            raise lacking_columns(advice)
    if len(text) > MAX_BAY_FILE:
        raise NotABay(f"the file is larger than the limit of {MAX_BAY_FILE >> 20} MiB")
    marks = frozenset(map(mark_of, options.empty or ()))
    chosen, layout = layout is not None, layout or _marked_layout(lines)
    if layout == "keyed" and (chosen or keyed.lists_stacks(lines)):
        return keyed.read_keyed(lines, marks, _names_bay)
    if layout == "json":
        from cpmpsat.formats.bays.json_bay import read_json

        return read_json(text, marks)
    if chosen and layout in ("counts", "three-number", "lee-lee"):
        return read_numeric(layout, text, lines, chosen)
    return _read_plainly(text, lines, layout, chosen, options)


def _names_bay(key: str) -> bool | None:
    from cpmpsat.formats.tables.guess.words import place_in

    return None if (place := place_in(key)) is None else place.likely


def _may_be_a_list(text: str, lines: list[Line], options: Options) -> bool:
    if not lines or re.match(r"\{|\[\s*[{\[]", lines[0].text):
        return False
    if keyed.lists_stacks(lines) and all(map(keyed.split_key, lines)):
        return False
    numbered = options.describes_a_list and all(x.isdecimal() for _, x in options.columns)
    return numbered or options.header is not None or re.search(WORD, text[:100_000]) is not None


def _read_plainly(
    text: str, lines: list[Line], layout: str | None, chosen: bool, options: Options
) -> list[Listing]:
    """Numbers alone, or else a table for which `tables` has a reading or advice."""

    def read() -> list[Listing]:
        if layout is None:
            return tell_numeric(text, lines)
        if layout in ("grid", "lee-lee"):
            return read_numeric(layout, text, lines, chosen)
        if layout == "keyed":
            return keyed.read_keyed(lines, frozenset(), _names_bay)
        if chosen:
            raise InputError("no line has the headings stack, tier and priority")
        raise NotABay(
            f"line {lines[0].number}: {excerpt(lines[0].text)} starts none of the layouts of a "
            "bay: counts, a grid, Lee and Lee's, 'Stack 1: ...', JSON, or a table with columns "
            "for the stack, the tier and the priority (see --column)"
        )

    outcome: list[Listing] | InputError
    try:
        outcome = read()
        if outcome[0].account is None and options.labels is None:
            return outcome
    except InputError as error:
        outcome = error
    from cpmpsat.formats.tables.reader import read_other_table

    return read_other_table(text, layout, chosen, options, outcome)


def _marked_layout(lines: list[Line]) -> str | None:
    """The layout that the file's words show: None if it is only numbers, and "" if none fits."""
    head = lines[0]
    if head.text[0] in "{[":
        return "json"
    if keyed.is_keyed(lines):
        return "keyed"
    if re.match(NUMBER_FIRST, head.text) and not re.match(r"\S*[^\W\d]", head.text):
        return None
    from cpmpsat.formats.bays.lee_lee import split_header

    if split_header(head) and all(re.match(NUMBER_FIRST, line.text) for line in lines[1:2]):
        return "lee-lee"
    return None if re.match(NUMBER_FIRST, head.text) else ""
