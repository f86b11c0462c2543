"""Parts of one length's search, for a Dask cluster. The local engine searches the whole length
anyway, and passes over what it learns to be lost. So a part that never comes back costs only time.
"""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass

from cpmpsat.bay import Bay, InputError
from cpmpsat.cluster import scheduler
from cpmpsat.plan import Plan
from cpmpsat.prover.game import LEARNT, TABLE_PART
from cpmpsat.prover.ledger import Ledger
from cpmpsat.runtime.clock import Clock

# A job gets one part in so many of a thread's share of the paths that are left. Its paths share a
# table, so large jobs repeat less, and small ones end at more nearly the same time.
ROUNDS = 3


@dataclass(frozen=True)
class Part:
    """The plans of this length that begin with any of the paths."""

    length: int
    paths: tuple[Plan, ...]


def search_remotely(bay: Bay, part: Part, memory: int, halt: str) -> tuple[Plan | None, bytes]:
    """The task that a Dask worker runs. It gives a plan, or else what it found to be lost."""
    from cpmpsat.search.game import Answer, GameSearch

    search = GameSearch(bay, memory // TABLE_PART)
    with scheduler.halting(halt) as stop:
        for path in part.paths:
            if search.search(part.length, Clock().until(stop), path) is Answer.WON:
                return search.plan, b""
    return None, search.losses()


class Parts:
    """Hands out each path on offer once."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._length = ledger, 0
        self._open: Sequence[Plan] = []
        self._taken: set[Plan] = set()

    def offer(self, length: int, paths: Sequence[Plan]) -> None:
        if length != self._length:
            self._taken.clear()
        upper = math.inf if self._ledger.upper is None else self._ledger.upper
        self._length, self._open = length, paths if self._ledger.lower <= length < upper else []

    def take(self, threads: int) -> Part | None:
        left = [path for path in self._open if path not in self._taken]
        paths = left[: math.ceil(len(left) / (ROUNDS * max(1, threads)))]
        self._taken.update(paths)
        return Part(self._length, tuple(paths)) if paths else None

    def wanted(self, part: Part) -> bool:
        return part.length == self._length and not set(part.paths).isdisjoint(self._open)

    def receive(self, plan: Plan | None, losses: object) -> None:
        """Raises `InputError` for a plan that does not sort the bay."""
        if not isinstance(losses, bytes):
            raise InputError("it holds no losses")
        self._ledger.offer_plan(plan)
        if losses:
            draft = self._ledger.scratch / os.urandom(6).hex()
            draft.write_bytes(losses)
            draft.replace(draft.with_suffix(LEARNT))
