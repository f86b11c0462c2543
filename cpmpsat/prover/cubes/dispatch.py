"""Decides what the workers for cubes do next. It runs in the portfolio's own process.

One campaign is for the length that is to be refuted next. Where the best plan is longer by two
or more, another looks for a shorter plan, and proves nothing.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from cpmpsat.encodings.size import cube_formula_fits
from cpmpsat.processes import Message
from cpmpsat.prover.cubes.campaign import Campaign, Entry
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.pieces import Piece

MORE_PATIENCE = 8  # for a listing that was incomplete, once all that it held is refuted


@dataclass(eq=False)
class _Front:
    """A campaign, from before its cases are listed until its proof has been put together."""

    length: int
    proving: bool
    plain: bool
    stage: str = "list"  # the kind of its next job: then "attempt" and "cover"; "" for none
    campaign: Campaign | None = None
    patience: int = 1  # a factor on the limits of its listing
    complete: bool = False  # the listing is


@dataclass
class Ticket:
    """A job that has been handed out."""

    job: Message
    front: _Front
    entries: list[Entry] = field(default_factory=list)

    @property
    def urgent(self) -> bool:
        """Other workers wait for it, and it should be short."""
        kind = self.job["kind"]
        return kind == "cover" or (kind == "list" and self.front.patience == 1)


class Dispatcher:
    """With `plain`, no clause rests on a search for schedules. `memory` is that of one worker."""

    def __init__(self, ledger: Ledger, plain: bool, memory: int) -> None:
        self._ledger, self._plain, self._memory = ledger, plain, memory
        self._fronts: dict[tuple[int, bool], _Front] = {}
        self._active: list[_Front] = []
        self._needs_exact = False

    @property
    def lengths(self) -> list[int]:
        return [front.length for front in self._active]

    @property
    def attempting(self) -> bool:
        """A proof is waiting for attempts."""
        return any(f.stage == "attempt" and f.campaign and f.campaign.proving for f in self._active)

    @property
    def progress(self) -> tuple[int, int, int] | None:
        """The length that is being refuted, and its cases done and left."""
        for front in self._active:
            if front.proving and front.campaign:
                return front.length, front.campaign.done, front.campaign.left
        return None

    def aim(self) -> None:
        """Follows the ledger. Once that is closed, the length just below it is proved again."""
        ledger, upper = self._ledger, self._ledger.upper
        low = ledger.lower - 1 if ledger.closed else max(ledger.lower, ledger.search_bound - 1)
        wanted = [(low, True), *([(upper - 1, False)] if upper and upper - 1 > low else [])]
        self._active = [
            self._fronts.setdefault(key, _Front(*key, self._plain))
            for key in wanted
            if cube_formula_fits(ledger.bay, key[0] - ledger.bay.badly_placed, self._memory)
        ]
        for key, front in list(self._fronts.items()):
            if key not in wanted and not (front.proving and front.length >= ledger.lower - 1):
                del self._fronts[key]
                for name in front.campaign.pieces if front.campaign else ():
                    Piece.discard(ledger.scratch / name)

    def take(self, proving: bool, solvers: int) -> Ticket | None:
        """The next job for one of the two campaigns, which so many solvers share."""
        front = next((front for front in self._active if front.proving == proving), None)
        if front is None or not front.stage:
            return None
        job: Message = {"kind": front.stage, "length": front.length}
        if front.stage == "attempt":
            taken = front.campaign and front.campaign.take(solvers)
            return Ticket(job | taken[0], front, taken[1]) if taken else None
        front.stage = ""
        pieces = front.campaign.pieces if front.campaign else []
        job |= {"proving": proving, "plain": front.plain, "patience": front.patience}
        return Ticket(job | {"pieces": pieces}, front)

    def finish(self, ticket: Ticket, outcome: Message) -> None:
        """An empty outcome is that of a worker that was lost."""
        front, kind = ticket.front, ticket.job["kind"]
        if kind == "list" and outcome and (front in self._active or outcome.get("complete")):
            self._begin(front, outcome)
        elif kind == "list" or (kind == "cover" and not outcome):  # it was cut short
            front.stage = kind
        elif kind == "attempt" and front.campaign:
            front.campaign.give_back(ticket.job, ticket.entries, outcome)
            if front.proving:
                self._needs_exact = front.campaign.needs_exact
            if front not in self._fronts.values() and outcome.get("piece"):
                Piece.discard(self._ledger.scratch / outcome["piece"])
            if front.complete and not front.campaign.proving:
                self._ledger.note("a cube's formula would not fit within the memory cap")
        if front.stage == "attempt" and front.campaign and not front.campaign.left:
            front.stage = "cover" if front.campaign.proving else ""
            if front.proving and not front.complete:
                front.stage, front.patience = "list", front.patience * MORE_PATIENCE

    def _begin(self, front: _Front, listed: Message) -> None:
        cases, front.complete = map(Case.from_json, listed["cases"]), listed.get("complete", False)
        exact = self._needs_exact and not listed.get("plain")
        front.campaign = Campaign(self._ledger.bay, front.length, cases, front.complete, exact)
        front.stage, front.plain = "attempt", listed.get("plain", False)
