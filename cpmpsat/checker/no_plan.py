"""Bays that no plan sorts. The arguments are in encodings/no-plan.md."""

from __future__ import annotations

from cpmpsat.bay import Bay, well_placed
from cpmpsat.checker.deadline import merged


def why_no_plan(bay: Bay, clear_through: int | None = None) -> str | None:
    """The reason that the bay cannot be sorted, or cleared through a deadline; or None."""
    bay = merged(bay, clear_through)
    sorts, unsorted = ("sorts", "unsorted") if clear_through is None else ("clears", "not cleared")
    if bay.badly_placed == 0:
        return None
    if len(bay.stacks) == 1:
        return f"the only stack is {unsorted}, and nothing can move"
    if len(bay.stacks) == 2:
        return _two_stacks(bay, sorts)
    return _fixed_tiers(bay, unsorted)


def _two_stacks(bay: Bay, sorts: str) -> str | None:
    row = bay.stacks[0] + bay.stacks[1][::-1]
    for split in range(len(row) + 1):
        halves = row[:split], row[split:][::-1]
        if all(well_placed(half) == len(half) <= bay.height for half in halves):
            return None
    return f"two stacks keep their containers in one sequence, and no split of it {sorts} both"


def _fixed_tiers(bay: Bay, unsorted: str) -> str | None:
    empty = len(bay.stacks) * bay.height - bay.containers
    fixed = bay.height - empty
    if fixed <= 0:
        return None
    cause = f"with {empty} empty slot(s) the bottom {fixed} tier(s) never move"
    for s, good in enumerate(bay.good, 1):
        if good < fixed:
            return f"{cause}, and those of stack {s} are {unsorted}"
    movable = [p for stack in bay.stacks for p in stack[fixed:]]
    for g in sorted(set(movable), reverse=True):
        demand = sum(p >= g for p in movable)
        supply = sum(empty for stack in bay.stacks if stack[fixed - 1] >= g)
        if demand > supply:
            return (
                f"{cause}, which leaves {supply} slot(s) for the {demand} other container(s) "
                f"numbered {g} or more"
            )
    return None
