"""How large an encoding would be, known before it is built, and without numpy."""

from __future__ import annotations

from cpmpsat.bay import Bay

BYTES_PER_CLAUSE = 300  # in our tables and in CaDiCaL together, with some room to learn


def clause_estimate(bay: Bay, slack: int, bad: int | None = None, exact: bool = False) -> int:
    """An estimate from above, for the whole bay or for `bad` of its badly placed containers."""
    diggable = sum(min(good, slack) for good in bay.good)
    n, width = diggable + (bay.badly_placed if bad is None else bad), len(bay.stacks)
    relaxed = n**3 // 3 + n * width * (n + width + 2 * bay.height) // 2
    supply = diggable * (width * bay.height) ** 2 // 16
    slot = 7 * n * n + n * width * (width + 16) // 2 + 2 * bay.containers * bay.height
    return relaxed + supply + (slot * (slack + 1) if exact and slack else 0)
