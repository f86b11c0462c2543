"""Clearing a bay through a deadline is sorting another. The argument is encodings/deadlines.md."""

from __future__ import annotations

from dataclasses import replace

from cpmpsat.bay import Bay


def merged(bay: Bay, clear_through: int | None) -> Bay:
    """The bay with every priority above the deadline replaced by the smallest of them.

    A plan sorts it exactly when it clears the real bay: when it leaves no container of priority
    `clear_through` or less under a later one. With no deadline it is the bay itself.

    >>> merged(Bay([[2, 9], [1, 4, 5], [6, 7]], height=4), 2).stacks
    ((2, 4), (1, 4, 4), (4, 4))
    """
    later = later_priorities(bay, clear_through)
    if not later:
        return bay
    first = min(later)
    return replace(bay, stacks=tuple(tuple(min(p, first) for p in stack) for stack in bay.stacks))


def later_priorities(bay: Bay, clear_through: int | None) -> set[int]:
    """The bay's priorities that the deadline does not clear. A full sort (None) leaves none."""
    if clear_through is None:
        return set()
    return {p for stack in bay.stacks for p in stack if p > clear_through}
