"""Reading bays and plans. The layout is told from the content, never from the extension."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cpmpsat.bay import Bay, InputError, checked_stacks, whole_number
from cpmpsat.formats import layouts, yard_list
from cpmpsat.formats.height import check_height_options, choose_height
from cpmpsat.formats.text import NotABay, content_lines, read_text
from cpmpsat.plan import Plan

MAX_BAY_FILE = 1 << 20
MAX_PLAN_FILE = 16 << 20


def read_bay(
    path: str | os.PathLike[str],
    *,
    height: int | None = None,
    extra_tiers: int | None = None,
    encoding: str | None = None,
    notes: list[str] | None = None,
) -> Bay:
    """Reads a bay in any of the four layouts, or raises `InputError` with the cause.

    The height is `height`, or `extra_tiers` above the tallest stack; else the file's; else that of
    a BF or CV file name. Anything that had to be assumed is appended to `notes`.
    """
    path, notes = Path(path), [] if notes is None else notes
    check_height_options(height, extra_tiers)
    with _naming(path):
        listing = _listing(read_text(path, MAX_BAY_FILE, encoding, notes), notes)
        checked_stacks(listing.stacks)
        tiers, source = choose_height(listing, path.name, height, extra_tiers)
        tiers = whole_number(tiers, "the height")
        for s, (stack, line) in enumerate(zip(listing.stacks, listing.lines, strict=False), 1):
            if len(stack) > tiers > 0:
                raise InputError(
                    f"line {line}: stack {s} has {len(stack)} containers, "
                    f"above the height {tiers} from {source}"
                )
        return Bay(
            listing.stacks, tiers, label=listing.label, ids=listing.ids, height_source=source
        )


def read_plan(
    path: str | os.PathLike[str],
    bay: Bay,
    *,
    encoding: str | None = None,
    notes: list[str] | None = None,
) -> Plan:
    """Reads a plan and replays it on the bay. The moves returned count stacks from 1."""
    from cpmpsat.formats.plans import fit, parse_moves

    path, notes = Path(path), [] if notes is None else notes
    with _naming(path):
        return fit(bay, parse_moves(read_text(path, MAX_PLAN_FILE, encoding, notes)), notes)


def _listing(text: str, notes: list[str]) -> layouts.Listing:
    lines = content_lines(text)
    if not lines:
        raise NotABay("the file is empty")
    if lines[0].text[0] != "{" and (header := yard_list.find_header(text)):
        return yard_list.read_yard_list(text, header, notes)
    if lines[0].text[0] in "{[":
        return layouts.read_json(text)
    return layouts.read_keyed(lines) if layouts.is_keyed(lines) else layouts.read_counted(lines)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise
