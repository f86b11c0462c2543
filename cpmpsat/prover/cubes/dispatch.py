"""Decides what the workers for cubes do next. It runs in the portfolio's own process.

One campaign is for the length that is to be refuted next. Where the best plan is longer by two
or more, another looks for a shorter plan, and proves nothing. The race's leaders go first in the
one, and are all the cases of the other. What either refutes goes back to the race.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from cpmpsat.encodings.size import cube_formula_fits
from cpmpsat.prover.cubes.campaign import Campaign, Entry
from cpmpsat.prover.cubes.exchange import Exchange
from cpmpsat.prover.cubes.jobs import (
    Attempted,
    AttemptJob,
    BoxJob,
    CoverJob,
    Listed,
    ListJob,
    Outcome,
    Raced,
    RaceJob,
    Unfinished,
)
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.sat.pieces import Piece

MORE_PATIENCE = 8  # for a listing that was incomplete, once all that it held is refuted


class _Stage(Enum):
    """What a front hands out next."""

    LIST = auto()
    ATTEMPT = auto()
    COVER = auto()
    AWAIT = auto()  # nothing, while a worker has its listing or its cover
    OVER = auto()


@dataclass(eq=False)
class _Front:
    """A campaign, from before its cases are listed until its proof has been put together."""

    length: int
    proving: bool
    plain: bool
    stage: _Stage = _Stage.LIST
    campaign: Campaign | None = None
    patience: int = 1  # a factor on the limits of its listing
    complete: bool = False  # the listing is
    boxed: bool = False  # its BoxJob has been handed out


@dataclass(eq=False)
class Ticket:
    """A job that has been handed out."""

    job: ListJob | AttemptJob | BoxJob | CoverJob | RaceJob
    front: _Front | None = None  # a race has none, and no front waits for a BoxJob
    entries: list[Entry] = field(default_factory=list)

    @property
    def urgent(self) -> bool:
        """Other workers wait for it, and it should be short."""
        job = self.job
        return isinstance(job, CoverJob) or (isinstance(job, ListJob) and job.patience == 1)


class Dispatcher:
    """With `plain`, no clause rests on a search for schedules. `memory` is that of one worker."""

    def __init__(self, ledger: Ledger, plain: bool, memory: int) -> None:
        self._ledger, self._plain, self._memory = ledger, plain, memory
        self._fronts: dict[tuple[int, bool], _Front] = {}
        self._active: list[_Front] = []
        self._needs_exact = False
        self._exchange = Exchange(ledger)

    @property
    def lengths(self) -> list[int]:
        """Those that are being worked on."""
        raced = self._exchange.length
        return [front.length for front in self._active] + ([] if raced is None else [raced])

    @property
    def attempting(self) -> bool:
        """A proof is waiting for attempts."""
        fronts = (front for front in self._active if front.stage is _Stage.ATTEMPT)
        return any(front.campaign and front.campaign.proving for front in fronts)

    @property
    def led(self) -> bool:
        """A race has stalled at the present length, and has named its leaders."""
        return self._exchange.length is not None

    @property
    def settling(self) -> bool:
        """The only open length has a campaign with all its cubes."""
        return any(campaign.proving for campaign in self._at_last_length())

    @property
    def deciding(self) -> bool:
        """That campaign advances."""
        return any(campaign.advancing for campaign in self._at_last_length())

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
            self._fronts.get(key) or self._open(*key)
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
        if front is None:
            return None
        if front.stage is _Stage.LIST:
            front.stage = _Stage.AWAIT
            return Ticket(ListJob(front.length, front.plain, front.patience), front)
        if front.stage is _Stage.COVER and front.campaign:
            front.stage = _Stage.AWAIT
            return Ticket(CoverJob(front.length, front.plain, front.campaign.pieces), front)
        if front.stage is _Stage.ATTEMPT and front.campaign:
            leaders = self._exchange.leaders
            if not proving and self._exchange.length == front.length:
                front.campaign.add(leaders)
            front.campaign.favour(leaders)
            taken = front.campaign.take(solvers)
            return Ticket(taken[0], front, taken[1]) if taken else None
        return None

    def take_boxes(self) -> Ticket | None:
        """The part of the cover that can be done beside the attempts, once half of them are."""
        for front in self._active:
            work, due = front.campaign, not (front.plain or front.boxed)
            if due and work and work.advancing and work.done >= work.left > 0:
                front.boxed = True
                return Ticket(BoxJob(front.length))
        return None

    def take_race(self) -> Ticket | None:
        """A race for another machine, once the one on this machine has stalled."""
        job = self._exchange.race_job()
        return Ticket(job) if job else None

    def lead(self, length: int, cubes: Sequence[Sequence[int]]) -> None:
        """The keeps of a race's best cubes for this length."""
        self._exchange.lead(length, cubes)

    def finish(self, ticket: Ticket, outcome: Outcome) -> None:
        front, job = ticket.front, ticket.job
        if front is None:
            if isinstance(outcome, Raced):
                self.lead(job.length, outcome.leaders)
            return
        if isinstance(job, AttemptJob):
            assert isinstance(outcome, Attempted | Unfinished)
            self._give_back(ticket, job, outcome)
        elif isinstance(job, CoverJob):
            front.stage = _Stage.COVER if isinstance(outcome, Unfinished) else _Stage.OVER
        elif isinstance(outcome, Listed) and (front in self._active or outcome.complete):
            self._begin(front, outcome)
        else:  # the listing was cut short
            front.stage = _Stage.LIST
        attempting = front.proving and front.stage is _Stage.ATTEMPT
        if attempting and front.campaign and not front.campaign.left:
            front.stage = _Stage.COVER if front.campaign.proving else _Stage.OVER
            if not front.complete:
                front.stage, front.patience = _Stage.LIST, front.patience * MORE_PATIENCE

    def _at_last_length(self) -> list[Campaign]:
        campaigns = (front.campaign for front in self._active if front.campaign)
        return [campaign for campaign in campaigns if campaign.length + 1 == self._ledger.upper]

    def _open(self, length: int, proving: bool) -> _Front:
        front = self._fronts[length, proving] = _Front(length, proving, self._plain)
        if not proving:
            front.campaign = Campaign(self._ledger.bay, length, (), proving=False, exact=False)
            front.stage = _Stage.ATTEMPT
        return front

    def _begin(self, front: _Front, listed: Listed) -> None:
        bay, exact = self._ledger.bay, self._needs_exact and not listed.plain
        front.campaign = Campaign(bay, front.length, listed.cases, listed.complete, exact)
        front.stage, front.complete, front.plain = _Stage.ATTEMPT, listed.complete, listed.plain

    def _give_back(self, ticket: Ticket, job: AttemptJob, outcome: Attempted | Unfinished) -> None:
        front = ticket.front
        assert front and front.campaign
        front.campaign.give_back(job, ticket.entries, outcome)
        if isinstance(outcome, Attempted):
            self._exchange.refute(job.length, outcome.excluded)
        if front.proving:
            self._needs_exact = front.campaign.needs_exact
        if front not in self._fronts.values() and isinstance(outcome, Attempted) and outcome.piece:
            Piece.discard(self._ledger.scratch / outcome.piece)
        if front.complete and not front.campaign.proving:
            self._ledger.note("a cube's formula would not fit within the memory cap")
