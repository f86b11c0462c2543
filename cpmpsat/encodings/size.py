"""How large an encoding would be, known before it is built, and without numpy."""

from __future__ import annotations

from cpmpsat.bay import Bay

BYTES_PER_CLAUSE = 300  # in our tables and in CaDiCaL together, with some room to learn


def clause_estimate(bay: Bay, slack: int, bad: int | None = None, exact: bool = False) -> int:
    """An estimate from above, for the whole bay or for `bad` of its badly placed containers."""
    diggable = sum(min(good, slack) for good in bay.good)
    n, width = diggable + (bay.badly_placed if bad is None else bad), len(bay.stacks)
    supply = diggable * (width * bay.height) ** 2 // 16
    return exact_estimate(bay, n, slack if exact else 0) + supply


def exact_estimate(bay: Bay, n: int, slots: int) -> int:
    """For n containers that may move, and so many re-moves."""
    width = len(bay.stacks)
    slot = 7 * n * n + n * width * (width + 16) // 2 + 2 * bay.containers * bay.height
    return n**3 // 3 + _coarse_estimate(bay, n) + (slot * (slots + 1) if slots > 0 else 0)


def cube_formula_fits(bay: Bay, slack: int, memory: int) -> bool:
    """Is there room for the coarse formula of a family of cubes, and for its fill?"""
    n, width = min(bay.containers, bay.badly_placed + 2 * slack), len(bay.stacks)
    fill = width * bay.height * (3 * n + 10 * len({p for stack in bay.stacks for p in stack}))
    triangles = (n + width) * width**2  # of which two corners or more are gates
    return (_coarse_estimate(bay, n) + triangles + fill) * BYTES_PER_CLAUSE <= memory


def _coarse_estimate(bay: Bay, n: int) -> int:
    return n * len(bay.stacks) * (n + len(bay.stacks) + 2 * bay.height) // 2
