"""Reads a table in two steps: `guess` decides how, and the layout's own module does that."""

from __future__ import annotations

import re
from contextlib import suppress

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.bays.keyed import keyed_height
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.guess.header.finding import find_header, likely_table, nearest_header
from cpmpsat.formats.text import NotABay, content_lines

LEAST_LIST = 4  # lines, from which numbers that stand like a yard list are no chance


def read_yard_list(text: str, options: Options) -> list[Listing]:
    """The bays, or none if no line is the header of a yard list."""
    if (header := find_header(text, options)) is None:
        return []
    from cpmpsat.formats.tables.guess.yard_list import decide
    from cpmpsat.formats.tables.yards.apply import apply_reading

    reading, rows = decide(text, header, options)
    return apply_reading(rows, reading)


def read_other_table(
    text: str,
    layout: str | None,
    chosen: bool,
    options: Options,
    plainly: list[Listing] | InputError,
) -> list[Listing]:
    """A grid, or the options that would read the text.

    `plainly` is what it gives in the `layout` that the user has `chosen`, or that its words show.
    """
    from cpmpsat.formats.bays.labelled_grid import GridReading, read_labelled
    from cpmpsat.formats.tables.guess import grid

    may_be_grid = not chosen or layout == "grid"
    reading = grid.decide(text, options) if may_be_grid else None
    if reading is None and may_be_grid and (options.empty or options.reverse):
        reading = grid.decide(text, options.but(labels=frozenset()))
    if reading is not None and (reading != GridReading() or isinstance(plainly, InputError)):
        listing = read_labelled(text, reading, options.delimiter)
        if reading.title:
            from cpmpsat.formats.tables.guess.title import Title

            last = max((listing.account or {})["left_out_lines"]["title"])
            stated = keyed_height(Title("\n".join(text.split("\n")[:last])).stated)
            listing.height = listing.height if stated == StatedHeight() else stated
        return [listing]
    if isinstance(plainly, InputError):
        raise _with_advice(plainly, text, layout, may_be_grid, options)
    if options.labels is None:
        plainly[0].notes += grid.doubts(text)
    full = len(set(map(len, plainly[0].stacks))) == 1
    unsure = layout is None and full and len(content_lines(text)) >= LEAST_LIST
    if unsure and (advice := list_advice(text, options, sure=True)):
        raise InputError(f"{advice}; or give --layout grid if each line is a tier")
    return plainly


def lacking_columns(advice: str) -> NotABay:
    error = NotABay(advice)
    error.has_slots = True
    return error


def _with_advice(
    error: InputError, text: str, layout: str | None, may_be_grid: bool, options: Options
) -> InputError:
    from cpmpsat.formats.tables.guess import grid

    kind, wordy = type(error), layout in ("", "keyed", "yard-list")
    advice = list_advice(text, options, sure=True) if wordy or layout is None else None
    if advice and wordy:
        return lacking_columns(advice) if isinstance(error, NotABay) else kind(advice)
    hints = [grid.advice(text, options), *grid.doubts(text)] if may_be_grid else []
    if hint := next(filter(None, [*hints, advice and f"if it is a yard list, {advice}"]), None):
        return kind(f"{error}; {hint}")
    if wordy and (advice := list_advice(text, options, sure=False)):
        return kind(advice)
    return error


def list_advice(text: str, options: Options, sure: bool) -> str | None:
    """If it must be `sure`, the headings or the cells have to show a yard list."""
    from cpmpsat.formats.tables.guess.advice import advice, has_slots

    if re.search(r'\{\s*"', text):  # JSON below other lines is no table, for all its commas
        return None
    if header := nearest_header(text, options):
        return advice(text, header, options)
    header = None
    with suppress(InputError):
        header = likely_table(text, options)
    if header is None or (sure and not has_slots(text, header)):
        return None
    return advice(text, header, options)
