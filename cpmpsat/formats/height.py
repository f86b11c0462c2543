"""Where a bay's height comes from. The optimum depends on it, so it is never guessed."""

from __future__ import annotations

import re
from typing import Any

from cpmpsat.bay import InputError, well_placed, whole_number
from cpmpsat.formats.layouts import Listing

BF_NAME = re.compile(r"cpmp_(\d+)_(\d+)_(\d+)_(\d+)_(\d+)_\d+(\.\w+)?", re.IGNORECASE)
CV_NAME = re.compile(r"data(\d+)-(\d+)-\d+(\.\w+)?", re.IGNORECASE)
CV_EXTRA_TIERS = 2


def check_height_options(height: int | None, extra_tiers: int | None) -> None:
    if height is not None and extra_tiers is not None:
        raise InputError("give --height or --extra-tiers, not both")
    if extra_tiers is not None and whole_number(extra_tiers, "--extra-tiers") < 0:
        raise InputError("--extra-tiers cannot be negative")


def choose_height(
    listing: Listing, name: str, height: int | None, extra_tiers: int | None
) -> tuple[Any, str]:
    """The height, and its source as the output names it."""
    stacks = listing.stacks
    sizes = [len(stack) for stack in stacks]
    if height is not None:
        return height, "--height"
    if extra_tiers is not None:
        return max(sizes) + extra_tiers, "--extra-tiers"
    if listing.height is not None:
        return listing.height, "the file"
    bf, cv = BF_NAME.fullmatch(name), CV_NAME.fullmatch(name)
    if bf:
        width, tiers, containers, groups, bad = map(int, bf.groups()[:5])
        found = len(stacks), sum(sizes), sum(sizes) - sum(map(well_placed, stacks))
        if found == (width, containers, bad) and len({p for s in stacks for p in s}) <= groups:
            return tiers, "the BF file name"
    if cv and len(stacks) == int(cv[2]) and set(sizes) == {int(cv[1])}:
        return int(cv[1]) + CV_EXTRA_TIERS, "the CV file name"
    misfit = ", and the numbers in its name do not fit its content" if bf or cv else ""
    raise InputError(
        f"the height is unknown: the file does not state it{misfit}. "
        "The optimum depends on it; give --height H or --extra-tiers N"
    )
