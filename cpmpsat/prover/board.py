"""What the workers share. The portfolio posts the bounds in a file, so that it never waits for a
paused worker; each worker reports back in lines of JSON."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.plan import Plan, as_plan
from cpmpsat.prover.ledger import Accepted, Ledger, certify
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.turns import NO_PLAN

LONGEST_SHARED_PLAN = 2000


def post(ledger: Ledger, lengths: Sequence[int] = ()) -> None:
    """`lengths` are those whose cubes are being worked on."""
    upper = NO_PLAN if ledger.upper is None else ledger.upper
    plan = ledger.plan if upper <= LONGEST_SHARED_PLAN else None
    draft = ledger.scratch / "board.new"
    draft.write_text(json.dumps([ledger.lower, ledger.search_bound, upper, plan, lengths]))
    draft.replace(ledger.scratch / "board")


def post_refuted(ledger: Ledger, length: int, boxes: Iterable[Box]) -> None:
    """Boxes that a solver found to hold no plan of this length. It only steers the race."""
    with open(ledger.scratch / "refuted", "a") as file:
        file.writelines(json.dumps([length, *box]) + "\n" for box in boxes)


class Board:
    """A worker's view. `lower` is certified, `search_bound` is not; `upper` may be NO_PLAN."""

    def __init__(
        self,
        bay: Bay,
        scratch: Path,
        memory: int,
        send: Callable[[dict[str, Any]], None],
        jobs: Iterable[dict[str, Any]] = (),
        task: dict[str, Any] | None = None,
    ) -> None:
        self.jobs, self.task = jobs, task or {}
        self.bay, self.scratch, self.memory, self._send = bay, scratch, memory, send
        self.lower, self.search_bound, self.upper = bay.badly_placed, 0, NO_PLAN
        self.plan: Plan | None = None
        self.lengths: list[int] = []
        self._parent, self._posted = os.getppid(), ""
        self._refuted: list[tuple[int, Box]] = []  # at lengths that are not yet of use
        self._read = 0  # bytes of those
        self.refresh()

    def refresh(self) -> Board:
        if os.getppid() != self._parent:
            os._exit(1)
        posted = (self.scratch / "board").read_text()
        if posted != self._posted:
            self._posted = posted
            lower, search_bound, upper, plan, self.lengths = json.loads(posted)
            self.lower = max(self.lower, lower)
            self.search_bound = max(self.search_bound, search_bound, lower)
            if upper < self.upper:
                self.upper, self.plan = upper, None if plan is None else as_plan(plan)
        return self

    def newly_refuted(self, length: int) -> list[Box]:
        """The boxes that hold no plan of this length, but for those that it has given before."""
        with suppress(FileNotFoundError), open(self.scratch / "refuted", "rb") as file:
            file.seek(self._read)
            for line in takewhile(lambda line: line.endswith(b"\n"), file):
                self._read += len(line)
                at, floors, ceilings = json.loads(line)
                self._refuted.append((at, Box(tuple(floors), tuple(ceilings))))
        boxes = [box for at, box in self._refuted if at >= length]
        self._refuted = [(at, box) for at, box in self._refuted if self.lower <= at < length]
        return boxes

    def next_horizon(self) -> int | None:
        """The length to refute next: the largest that search rules out, or else the least open."""
        self.refresh()
        return max(self.lower, self.search_bound - 1) if self.lower < self.upper else None

    def while_open(self, horizon: int) -> Clock:
        """A clock that runs until another worker settles this length."""
        return Clock().until(lambda: not self.refresh().lower <= horizon < self.upper)

    def offer_plan(self, plan: Plan | None) -> None:
        if plan is not None and len(plan) < self.upper:
            self.upper, self.plan = len(plan), plan
            self._send({"plan": plan})

    def offer_proof(
        self, horizon: int, proof: str, write: Callable[[Path], object] = lambda _: None
    ) -> None:
        if horizon >= self.refresh().lower:
            self.offer_bound(
                certify(self.bay, horizon + 1, proof, self.scratch, self.memory, write)
            )

    def offer_bound(self, bound: Accepted) -> None:
        self.lower = max(self.lower, bound.lower)
        self._send({"bound": bound})

    def finish(self, outcome: dict[str, Any]) -> None:
        """Of the job in hand."""
        self._send({"outcome": outcome})

    def offer_search_bound(self, bound: int) -> None:
        self.search_bound = max(self.search_bound, bound)
        self._send({"search_bound": bound})

    def offer_leaders(self, length: int, cubes: Sequence[Sequence[int]]) -> None:
        self._send({"leaders": cubes, "length": length})

    def offer_parts(self, length: int, paths: Sequence[Plan]) -> None:
        """The beginnings of plans of this length that other machines might search."""
        self._send({"parts": paths, "length": length})

    def note(self, text: str) -> None:
        self._send({"note": text})

    def claim_share(self, share: float, cores: int = 1) -> None:
        """How much time this worker is worth at present, against the others."""
        self._send({"share": share, "cores": cores})
