"""Numbers that may stand for empty slots, in the layouts that do not say so."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from cpmpsat.bay import InputError, well_placed


def is_filler(value: int, others: Sequence[Any]) -> bool:
    """Such as 999, far above every other number."""
    largest = max((x for x in others if type(x) is int and x != value), default=0)
    return re.fullmatch("99+", str(value)) is not None and value > 2 * largest


def check_padding(stacks: list[list[int]], height: object, notes: list[str]) -> None:
    """A 0, a lone negative number or a 999 that fills the stacks up is refused, or gets a note."""
    values = sorted({p for stack in stacks for p in stack})
    marks = [0] * (0 in values)
    if len(values) > 1:
        marks += [values[0]] * (values[0] < 0 <= values[1]) + [values[-1]] * is_filler(
            values[-1], values
        )
    for mark in marks:
        flags = [[p == mark for p in stack] for stack in stacks]
        at_one_end = any(all(x == sorted(x, reverse=r) for x in flags) for r in (False, True))
        level = len(set(map(len, stacks))) == 1
        if not at_one_end or not (level or any(x and all(x) for x in flags)):
            continue
        on_top = all(x == sorted(x) for x in flags)
        full = height in (None, len(stacks[0]))
        if mark == 0:  # a usual priority, so only where it would leave the bay without a plan
            doubtful = full and on_top and any(well_placed(x) < len(x) for x in stacks)
        else:
            doubtful = full or (on_top and sum(map(sum, flags)) > 1)
        if level and doubtful:
            raise InputError(
                f"{mark} fills the stacks up to one height; give --empty {mark} if it marks an "
                "empty slot, or --empty none if it is a priority"
            )
        notes.append(
            f"each {mark} was read as a container; give --empty {mark} if it marks an empty slot"
        )
