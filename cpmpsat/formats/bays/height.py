"""Where a bay's height comes from. The optimum depends on it, so it is never guessed."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from cpmpsat.bay import InputError, excerpt, well_placed, whole_number
from cpmpsat.formats.text import as_number, letters

BF_NAME = re.compile(r"cpmp_(\d+)_(\d+)_(\d+)_(\d+)_(\d+)_\d+(\.\w+)?", re.IGNORECASE)
CV_NAME = re.compile(r"data(\d+)-(\d+)-\d+(\.\w+)?", re.IGNORECASE)
CV_EXTRA_TIERS = 2
ADDED = r"(?i)\s*file\s*(?:\+\s*(\d{1,9})\s*)?"
LIMIT_KEY = (
    r"(max|maximum|maximal)?(stack|stacking|bay|tier)?height(max|limit|cap)?(perstack)?|h|hmax|maxh"
    r"|(max|maximum)(n|num|numberof)?(stack)?(tier|level)s?(perstack)?|(tier|level)s?(max|limit)"
    r"|(max)?stackcapacity"
)
TIERS_KEY = (
    r"tiers|levels|(n|nb|num|number|numberof|noof)(tier|level)s?|(tier|level)s?(count|num)"
    r"|(max|maximum)stack(size|len|length)|stacksize(max|limit)|(max)?(containers|capacity)perstack"
)
LOOSE_KEY = r"t|tmax|(max)?(capacity|cap)|stack(limit|size|cap)"  # these may mean something else


class StatedHeight(NamedTuple):
    """The height in a file, if it has one. `doubt` says why that cannot be taken on trust."""

    value: Any = None
    doubt: str = ""
    note: str = ""  # for the user, if this height is used
    limit: int | None = None  # that a column states, and only file+N may exceed
    beyond: str = ""  # what to say of a height that does


def stated_height(fields: Iterable[tuple[str, Any]]) -> StatedHeight:
    """The height among a file's keys and values, under any of its usual names."""
    given = {key: as_number(value) for key, value in fields if value is not None}
    names = LIMIT_KEY
    if "height" not in map(letters, given):  # beside a height, "tiers" are the filled ones
        names += f"|{TIERS_KEY}"
    heights = [(key, value) for key, value in given.items() if re.fullmatch(names, letters(key))]
    heights = [pair for pair in heights if type(pair[1]) is int] or heights[:1]
    for key, value in heights[1:]:
        if value != heights[0][1]:
            both = (f"{excerpt(k)} is {excerpt(v)}" for k, v in (heights[0], (key, value)))
            return StatedHeight(doubt=", but ".join(both))
    return StatedHeight(heights[0][1] if heights else None)


def loose_height(fields: Iterable[tuple[str, Any]], stacks: list[list[int]]) -> StatedHeight:
    """A key such as "capacity", if its number can be neither the bay's slots nor filled tiers."""
    given = [(key, as_number(x)) for key, x in fields if re.fullmatch(LOOSE_KEY, letters(key))]
    given = [(key, value) for key, value in given if type(value) is int]
    if not given:
        return StatedHeight()
    key, value = given[0]
    sizes = list(map(len, stacks))
    fits = min(sizes) < value and max(sizes) <= value < len(sizes) * max(sizes)
    if fits and all(other == value for _, other in given):
        return StatedHeight(value, note=f"{excerpt(key)} was read as the height")
    return StatedHeight(doubt=f"{excerpt(key)} is {excerpt(value)}, but may mean something else")


def checked_height(height: int | str) -> int | str:
    if not isinstance(height, str) or re.fullmatch(ADDED, height):
        return height
    if added := re.fullmatch(r"\s*\+\s*(\d{1,9})\s*", height):
        raise InputError(
            f"give --height file+{added[1]} to add to the file's height, or "
            f"--extra-tiers {added[1]} to add to the tallest stack"
        )
    raise InputError(f"the height must be a whole number or file+N, not {excerpt(height)}")


def checked_extra_tiers(tiers: int) -> int:
    if whole_number(tiers, "--extra-tiers") < 0:
        raise InputError("--extra-tiers cannot be negative")
    return tiers


def choose_height(
    stacks: list[list[int]],
    stated: StatedHeight,
    name: str,
    height: int | str | None,
    extra_tiers: int | None,
    notes: list[str],
) -> tuple[Any, str]:
    """The height, and its source as the output names it."""
    tallest = max(map(len, stacks))
    if height is not None and not isinstance(height, str):
        return height, "--height"
    if extra_tiers is not None:
        if type(stated.value) is int and stated.value != tallest:
            notes.append(
                f"--extra-tiers {extra_tiers} adds to the tallest stack, and gives height "
                f"{tallest + extra_tiers}; --height file+{extra_tiers} adds to the file's height, "
                f"as pmp -E does, and would give {stated.value + extra_tiers}"
            )
        return tallest + extra_tiers, "--extra-tiers"
    if stated.value is not None:
        notes += [stated.note] if stated.note else []
        if height is None:
            return stated.value, "the file"
        added = int(height.partition("+")[2] or 0)
        return whole_number(stated.value, "the height") + added, f"--height file+{added}"
    cause = stated.doubt or "the file does not state it"
    if height is not None:
        cause += ", so file+N has nothing to add to"
    elif not stated.doubt:
        if named := _height_in_name(stacks, name):
            return named
        if BF_NAME.fullmatch(name) or CV_NAME.fullmatch(name):
            cause += ", and the numbers in its name do not fit its content"
    raise InputError(
        f"the height is unknown: {cause}. "
        "The optimum depends on it; give --height H or --extra-tiers N"
    )


def _height_in_name(stacks: list[list[int]], name: str) -> tuple[int, str] | None:
    sizes = [len(stack) for stack in stacks]
    if bf := BF_NAME.fullmatch(name):
        width, tiers, containers, groups, bad = map(int, bf.groups()[:5])
        found = len(stacks), sum(sizes), sum(sizes) - sum(map(well_placed, stacks))
        if found == (width, containers, bad) and len({p for s in stacks for p in s}) <= groups:
            return tiers, "the BF file name"
    cv = CV_NAME.fullmatch(name)
    if cv and len(stacks) == int(cv[2]) and set(sizes) == {int(cv[1])}:
        return int(cv[1]) + CV_EXTRA_TIERS, "the CV file name"
    return None
