"""Reading bays and plans. The layout is told from the content, never from the extension."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cpmpsat.bay import Bay, InputError, checked_stacks, excerpt, whole_number
from cpmpsat.formats.bays.height import check_height_options, choose_height
from cpmpsat.formats.bays.layouts import known_layout, read_listings
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.text import DATE_ORDERS, NOT_UTF8, read_text
from cpmpsat.formats.yards.selection import selected
from cpmpsat.plan import Plan

MAX_YARD_FILE = 16 << 20
MAX_PLAN_FILE = 16 << 20


def read_bay(
    path: str | os.PathLike[str],
    *,
    height: int | str | None = None,
    extra_tiers: int | None = None,
    encoding: str | None = None,
    notes: list[str] | None = None,
    select: str | int | None = None,
    layout: str | None = None,
    date_order: str | None = None,
) -> Bay:
    """Reads a bay in any layout, or raises `InputError` with the cause.

    The height is `height`, which may be "file+N", or `extra_tiers` above the tallest stack; else
    the file's; else that of a BF or CV file name. `select` names one bay of a yard. `layout` and
    `date_order` settle what the file leaves open. Anything assumed is appended to `notes`.
    """
    path, notes = Path(path), [] if notes is None else notes
    with _naming(path):
        file = BayFile(path, height, extra_tiers, encoding, layout, date_order)
        return file.bay(selected(file.listings, select), notes)


class BayFile:
    """The bays that a file lists, under the options of `read_bay`."""

    def __init__(
        self,
        path: Path,
        height: int | str | None = None,
        extra_tiers: int | None = None,
        encoding: str | None = None,
        layout: str | None = None,
        date_order: str | None = None,
    ) -> None:
        check_height_options(height, extra_tiers)
        layout = None if layout is None else known_layout(layout)
        if date_order not in (None, *DATE_ORDERS):
            raise InputError(f"the date order must be dmy, mdy or ymd, not {excerpt(date_order)}")
        self._height_from = path.name, height, extra_tiers
        self._notes: list[str] = []
        text = read_text(path, MAX_YARD_FILE, encoding, self._notes)
        with _pointing_to_encoding(self._notes):
            self.listings = read_listings(text, layout, date_order)

    def name(self, listing: Listing) -> str:
        """A file's only bay needs none."""
        return listing.name if len(self.listings) > 1 else ""

    def bay(self, listing: Listing, notes: list[str]) -> Bay:
        notes += self._notes + listing.notes
        if listing.fault:
            raise listing.fault
        stacks, label = listing.stacks, listing.label
        checked_stacks(stacks)
        tiers, source = choose_height(stacks, listing.height, *self._height_from, notes)
        tiers = whole_number(tiers, "the height")
        for s, (stack, line) in enumerate(zip(stacks, listing.lines, strict=False)):
            if len(stack) > tiers > 0:
                raise InputError(
                    f"line {line}: stack {listing.rows[s] if listing.rows else s + 1} has "
                    f"{len(stack)} containers, above the height {tiers} from {source}"
                )
        if self.name(listing):
            label = f"{label}, bay {listing.name}" if label else listing.name
        described = {"ids": listing.ids, "times": listing.times, "rows": listing.rows}
        return Bay(stacks, tiers, label=label, height_source=source, **described)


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
    with _naming(path), _pointing_to_encoding(notes):
        text = read_text(path, MAX_PLAN_FILE, encoding, notes)
        return fit(bay, parse_moves(text, bay=bay), notes)


@contextmanager
def _pointing_to_encoding(notes: list[str]) -> Iterator[None]:
    """In some code pages a letter's second byte is a backslash or a delimiter."""
    try:
        yield
    except InputError as error:
        if NOT_UTF8 in notes:
            error.args = (f"{error}; the file is not UTF-8, so give its --encoding, such as cp932",)
        raise


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise
