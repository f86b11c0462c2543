"""Which layout a file is in. docs/formats.md describes them. Rarer readers load when needed."""

from __future__ import annotations

import re

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.bays import keyed
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.bays.numeric import read_numeric, tell_numeric
from cpmpsat.formats.text import Line, NotABay, content_lines
from cpmpsat.formats.yards.header import Header, find_header, missing_column

LAYOUTS = ("counts", "three-number", "grid", "lee-lee", "keyed", "json", "yard-list")
ALIASES = {"count": "counts", "jin": "three-number", "csv": "yard-list", "yard": "yard-list"}
MAX_BAY_FILE = 1 << 20  # a yard list may be larger
NUMBER_FIRST = r'[\s,;"]*[+-]?\d'


def known_layout(layout: str) -> str:
    name = str(layout).strip().lower()
    if (name := ALIASES.get(name, name)) not in LAYOUTS:
        raise InputError(f"the layout {excerpt(layout)} is unknown; give {', '.join(LAYOUTS)}")
    return name


def read_listings(text: str, layout: str | None, date_order: str | None) -> list[Listing]:
    """The bays of a file, in `layout` or in the one that its content shows."""
    text = re.sub(r"(?i)\Asep=.\n", "\n", text)  # a spreadsheet's own first line
    is_object = re.match(r"(?:\s|#.*\n)*\{", text[:10_000]) is not None
    header = find_header(text) if layout in (None, "yard-list") and not is_object else None
    if header is None and len(text) > MAX_BAY_FILE:
        raise NotABay(f"the file is larger than the limit of {MAX_BAY_FILE >> 20} MiB")
    lines = content_lines(text)
    if not lines:
        raise NotABay("the file is empty")
    chosen, layout = layout is not None, layout or _marked_layout(text, lines, header)
    if layout is None:
        return tell_numeric(text, lines)
    if layout == "keyed":
        return keyed.read_keyed(lines)
    if layout == "json":
        from cpmpsat.formats.bays.json_bay import read_json

        return read_json(text)
    if layout != "yard-list":
        return read_numeric(layout, text, lines, chosen)
    if header is None:
        cause = missing_column(text) or "no line has the headings stack, tier and priority"
        raise (InputError if chosen or keyed.is_keyed(lines) else NotABay)(cause)
    from cpmpsat.formats.yards.listings import read_yard_list

    return read_yard_list(text, header, date_order)


def _marked_layout(text: str, lines: list[Line], header: Header | None) -> str | None:
    """The layout that the file's words show, or None if it is only numbers."""
    head = lines[0]
    if header and not (keyed.lists_stacks(lines) and all(map(keyed.split_key, lines))):
        return "yard-list"
    if head.text[0] in "{[":
        return "json"
    if keyed.lists_stacks(lines):
        return "keyed"
    if missing_column(text):
        return "yard-list"
    if keyed.is_keyed(lines):
        return "keyed"
    if re.match(NUMBER_FIRST, head.text) and not re.match(r"\S*[^\W\d]", head.text):
        return None
    from cpmpsat.formats.bays.lee_lee import split_header

    if split_header(head) and all(re.match(NUMBER_FIRST, line.text) for line in lines[1:2]):
        return "lee-lee"
    if re.match(NUMBER_FIRST, head.text):
        return None
    raise NotABay(
        f"line {head.number}: {excerpt(head.text)} starts none of the layouts of a bay: counts, "
        "a grid, Lee and Lee's, 'Stack 1: ...', JSON, or CSV with columns stack, tier and priority"
    )
