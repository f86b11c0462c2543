"""From a workbook to the bays on one of its sheets."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.layouts import read_listings
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.workbook import Workbook
from cpmpsat.formats.text import NotABay, pasteable

MOST_SHEETS = 50  # that are searched for a bay
DAY_COUNT = r"\d{5}(\.\d+)?"


def read_workbook(
    data: bytes, limit: int, options: Options, notes: list[str]
) -> tuple[str, list[Listing]]:
    """The user's sheet, or else the only visible one that holds bays."""
    book = Workbook(data, limit)
    sheets = book.visible if options.sheet is None else [book.named(options.sheet)]
    outcomes: dict[str, list[Listing] | InputError] = {}
    for sheet in sheets if len(sheets) <= MOST_SHEETS else ():
        if (text := book.text(sheet)).strip(',"\n') or len(sheets) == 1:
            try:
                outcomes[sheet] = _read_sheet(book, sheet, text, options)
            except InputError as error:
                error.args = (f"sheet {excerpt(sheet)}: {error}",)
                outcomes[sheet] = error
    # A faulty bay, or a table of slots under unknown headings, may be the sheet that is meant.
    likely = [x for x, y in outcomes.items() if not isinstance(y, NotABay) or y.has_slots]
    likely = likely or list(outcomes)
    if len(likely) != 1:
        choices = " or ".join(pasteable("--sheet", name) for name in (likely or book.sheets)[:20])
        raise InputError(f"the workbook has no single sheet of containers; give {choices}")
    if isinstance(outcome := outcomes[likely[0]], InputError):
        raise outcome
    if options.sheet is None and (others := [x for x in outcomes if x != likely[0]]):
        notes.append(
            f"these sheets hold no bay, and were left out: {', '.join(map(excerpt, others))}"
        )
    if book.counts_from_1904:
        _write_out_days(outcome, notes)
    return likely[0], outcome


def _read_sheet(book: Workbook, sheet: str, text: str, options: Options) -> list[Listing]:
    """Hidden lines may be containers that have left, or be hidden only for a look at the rest."""
    hidden = [n for n in book.hidden_rows(sheet) if not options.skips(n)]
    options = options.but(delimiter=",")
    if not hidden or options.hidden:
        return read_listings(text, options)
    if options.hidden is False:
        return read_listings(text, options.but(skip_lines=(*options.skip_lines, set(hidden))))
    try:
        listings = read_listings(text, options)
    except NotABay:
        raise
    except InputError:
        pass
    else:
        left_out = (listings[0].account or {}).get("left_out_lines", {}).values()
        if not (hidden := sorted(set(hidden).difference(*left_out))):
            return listings
    more = f", like {len(hidden) - 1} more" * (len(hidden) > 1)
    raise InputError(
        f"line {hidden[0]} is hidden{more}; give --no-hidden to leave such lines out, "
        "or --hidden if their containers are in the yard"
    )


def _write_out_days(listings: list[Listing], notes: list[str]) -> None:
    """Everywhere else, a count of days starts in 1900."""
    stacks = [stack for listing in listings for stack in listing.times or ()]
    counts = [(x, t) for x in stacks for t, time in enumerate(x) if re.fullmatch(DAY_COUNT, time)]
    for stack, t in counts:
        time = datetime(1904, 1, 1) + timedelta(seconds=round(float(stack[t]) * 86400))
        stack[t] = time.isoformat(" ").removesuffix(":00")
    if counts:
        notes.append("the departures count days from 1904, as the workbook says")
