"""Choosing one bay of a yard by its name."""

from __future__ import annotations

import re
from functools import lru_cache
from unicodedata import normalize

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.bays.listing import Listing

MOST_LISTED = 1000


@lru_cache(maxsize=4096)  # a yard repeats a few names on every row
def canonical(name: str) -> str:
    """A name whichever way a spreadsheet has saved it: A01 is a1, and 3.0 is 3."""
    name = re.sub(r"^(\d+)[.,]00?$", r"\1", normalize("NFKC", name).strip().casefold())
    return re.sub(r"(?<![\d.,])0+(?=\d)", "", name)


def row_key(name: str) -> str:
    return canonical(name).removeprefix("+")


def selected(listings: list[Listing], select: str | int | None) -> Listing:
    """A bay is named in full, as "A/3", or by an end of its name that no other bay has."""
    if select is None:
        if len(listings) == 1:
            return listings[0]
        raise InputError(
            f"the file holds {len(listings)} bays; choose one with --select, "
            f"or use budget or batch for all: {_names(listings)}"
        )
    if not listings[0].name:
        raise InputError(
            "--select chooses among named bays, and this file has one without a name; "
            "if a column names it, give --column bay=HEADING"
        )
    wanted = _parts(str(select))
    names = [(listing, _parts(listing.name)) for listing in listings]
    matches = (
        [listing for listing in listings if listing.name == str(select)]
        or [listing for listing, parts in names if parts == wanted]
        or [listing for listing, parts in names if wanted and parts[-len(wanted) :] == wanted]
    )
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(f"--select {excerpt(select)} fits several bays: {_names(matches)}")
    raise InputError(f"there is no bay {excerpt(select)}; --select one of {_names(listings)}")


def _parts(name: str) -> list[str]:
    parts = re.findall(r"\d+|[^\W\d_]+", "/".join(map(canonical, name.split("/"))))
    return [canonical(part) for part in parts if part not in ("block", "bay")]


def _names(listings: list[Listing]) -> str:
    more = len(listings) - MOST_LISTED
    return ", ".join(x.name for x in listings[:MOST_LISTED]) + f" and {more} more" * (more > 0)
