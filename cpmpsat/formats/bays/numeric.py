"""Tells apart the layouts that are only numbers. None wins by being tried first: the lines decide,
and where they do not, the user does."""

from __future__ import annotations

import json
import re
from collections import Counter
from contextlib import suppress
from itertools import accumulate

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.counts import read_counts
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.text import INTEGER, Line, words

HEADERS = {"counts": 2, "three-number": 3}


def read_numeric(layout: str, text: str, lines: list[Line], chosen: bool = False) -> list[Listing]:
    if layout in HEADERS:
        return read_counts(lines, HEADERS[layout])
    if layout == "grid":
        from cpmpsat.formats.bays.grid import read_grid

        return [read_grid(text, chosen)]
    from cpmpsat.formats.bays.lee_lee import read_lee_lee

    return read_lee_lee(lines)


def tell_numeric(text: str, lines: list[Line]) -> list[Listing]:
    rows = [words(line.text) for line in lines]
    if len(rows[0]) == 2 and _sizes(rows[1:]) == 1 and not re.search(r"(?m)^ *[,;\t]", text):
        with suppress(InputError):  # counts line by line, which no other layout can beat
            return read_counts(lines, 2)
    nearness = _nearness(rows)
    fits: dict[str, list[Listing]] = {}
    errors: dict[str, InputError] = {}
    for layout in nearness:
        try:
            fits[layout] = read_numeric(layout, text, lines)
        except InputError as error:
            errors[layout] = error
    if set(fits) <= {"grid"} and (grid := _under_empty_tiers(text, lines)):
        if not fits or _nearly_counted(rows):
            grid.notes.append("the file was read as a grid, since it starts with empty cells")
        return [grid]
    if list(fits) == ["grid"] and (meant := _nearly_counted(rows)):
        raise InputError(
            f"{errors[meant]} (the nearest layout is {meant}; --layout grid reads it as a grid)"
        )
    if not fits:
        nearest = max(nearness, key=nearness.__getitem__)
        raise InputError(f"{errors[nearest]} (the nearest layout is {nearest})")
    return _best(fits, rows)


def _under_empty_tiers(text: str, lines: list[Line]) -> Listing | None:
    """A spreadsheet's grid whose top tier is empty, whatever its numbers resemble."""
    with suppress(InputError):
        grid = read_numeric("grid", text, lines)[0]
        if (grid.height.value or 0) > len(lines):
            return grid
    return None


def _nearness(rows: list[list[str]]) -> dict[str, float]:
    """For each layout that the first line allows, the share of the lines that have its shape."""
    head, body = rows[0], rows[1:]
    alike = (max(Counter(map(len, rows)).values()) - 1) / max(1, len(body))
    no_header = head[0].strip('"') == "0"
    nearness = {"counts": max(_sizes(body), 0.5) if len(head) == 2 else 0.25}
    if len(head) == 3:
        nearness["three-number"] = max(_sizes(body), 0.3)
    if len(head) in (5, 6) and _sizes(body, at=2, each=2):
        nearness["lee-lee"] = _sizes(body, at=2, each=2)
    if no_header or (body and max(map(len, rows)) > 1):  # one line or column is a plain list
        nearness["grid"] = 2 if no_header else alike
    return nearness


def _sizes(rows: list[list[str]], at: int = 0, each: int = 1) -> float:
    """The share of the lines whose entry `at` is the number of containers after it."""
    right = sum(len(row) > at and _value(row[at]) == (len(row) - at - 1) / each for row in rows)
    return right / len(rows) if rows else 0


def _value(word: str) -> int | None:
    match = INTEGER.fullmatch(word[:20])
    return int(match[1]) if match else None


def _nearly_counted(rows: list[list[str]]) -> str | None:
    """The count layout that one slip would explain: a faulty file must not pass for a grid."""
    head, body = [_value(word) for word in rows[0]], rows[1:]
    layout = next((name for name, size in HEADERS.items() if size == len(head)), None)
    if not all(head):
        return None
    wrong = round(len(body) * (1 - _sizes(body)))
    slips = wrong + (head[0] != len(body)) + (head[-1] != sum(len(row) - 1 for row in body))
    return layout if slips <= 1 or (wrong == 0 and len(body) > 1) else None


def _best(fits: dict[str, list[Listing]], rows: list[list[str]]) -> list[Listing]:
    """A layout whose stacks or tiers are the file's lines beats one that runs across them."""
    from cpmpsat.formats.bays.grid import Grid

    grid = next((found[0] for found in fits.values() if isinstance(found[0], Grid)), None)
    by_lines = [
        layout
        for layout, found in fits.items()
        if (layout in HEADERS and _keeps_to_lines(found[0], HEADERS[layout], rows))
        or layout == "lee-lee"
        or (layout == "grid" and grid and grid.padded)
    ]
    if "counts" in by_lines and len(rows[0]) == 2 and not (grid and grid.indented):
        best = ["counts"]
    elif by_lines:
        best = [layout for layout in fits if layout in (*by_lines, "grid")]
    else:
        best = list(fits)
    readings = {layout: _reading(found) for layout, found in fits.items()}
    if len({readings[layout] for layout in best}) > 1:
        shown = "; ".join(f"--layout {layout} gives {_cut(readings[layout])}" for layout in best)
        raise InputError(f"the file fits more than one layout, so choose: {shown}")
    if len(fits) == 1 and grid and grid.may_be_sideways:
        grid.notes.append("each line was read as a tier, top first, and not as a stack")
    for other in (layout for layout in fits if layout not in best):
        for listing in fits[best[0]]:
            listing.notes.append(
                f"by its lines the file is in the {best[0]} layout; "
                f"--layout {other} would give {_cut(readings[other])}"
            )
    return fits[best[0]]


def _keeps_to_lines(listing: Listing, header: int, rows: list[list[str]]) -> bool:
    """Does each stack start a line?"""
    starts = set(accumulate(map(len, rows)))
    return starts >= set(accumulate((len(s) + 1 for s in listing.stacks), initial=header))


def _reading(listings: list[Listing]) -> str:
    height = listings[0].height.value
    stacks = " and ".join(json.dumps(x.stacks, separators=(",", ":")) for x in listings)
    return stacks if height is None else f"{stacks} at height {height}"


def _cut(text: str) -> str:
    return text if len(text) <= 90 else f"{text[:60]}...{text[-27:]}"
