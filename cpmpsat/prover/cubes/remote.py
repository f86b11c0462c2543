"""Attempts, races and parts of the search over the game on a Dask cluster. No disk is shared: a job
goes out with its bay, and a piece of proof comes back as bytes. It counts once a local worker has
had the checker judge it."""

from __future__ import annotations

import os
import select
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from cpmpsat.bay import Bay, InputError
from cpmpsat.cluster import scheduler
from cpmpsat.cluster.crew import Crew
from cpmpsat.cluster.crew.calls import local_directory
from cpmpsat.plan import Plan
from cpmpsat.prover.cubes.dispatch import Dispatcher, Ticket
from cpmpsat.prover.cubes.jobs import (
    AdmitJob,
    Admitted,
    Attempted,
    AttemptJob,
    Job,
    Outcome,
    Raced,
    RaceJob,
    Rejected,
    Unfinished,
    read_job,
    read_outcome,
    to_message,
)
from cpmpsat.prover.cubes.racing import race
from cpmpsat.prover.game.parts import Part, Parts, search_remotely
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.probe import probe
from cpmpsat.prover.sat.pieces import Piece
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.processes import Channel, Child, Message
from cpmpsat.runtime.storage import scratch_folder

MOST_GIVEN_UP = 3  # attempts in a row that no worker can do, after which the cluster is given up
RACING = 1 / 3  # of the threads; and those race too that no attempt is left for


def attempt_remotely(
    bay: Bay, job: AttemptJob | RaceJob, memory: int, halt: str
) -> tuple[Outcome, list[bytes]]:
    """The task that a Dask worker runs. CaDiCaL holds the GIL, so it gets a process of its own."""
    with scheduler.halting(halt) as stop, scratch_folder(local_directory()) as scratch:
        task = {"stacks": bay.stacks, "height": bay.height, "job": to_message(job)}
        child = Child(f"{__name__}:_attempt", task | {"memory": memory, "scratch": str(scratch)})
        try:
            outcome = _await(child, memory, stop)
        finally:
            child.end()
        piece = outcome.piece if isinstance(outcome, Attempted) else None
        files = Piece.files(scratch / piece) if piece else ()
        return outcome, [path.read_bytes() for path in files]


def _await(child: Child, memory: int, stop: Callable[[], bool]) -> Outcome:
    while not stop():
        if child.memory() > memory:
            raise MemoryError
        if select.select([child], [], [], 0.05)[0]:
            if (messages := child.receive()) is None:
                raise RuntimeError(f"the solver {child.end()}")
            for message in messages:
                if "error" in message:
                    raise RuntimeError(message["error"])
                return read_outcome(message)
    return Unfinished()


def _attempt(task: Message, channel: Channel) -> None:
    bay, job = Bay(task["stacks"], task["height"]), read_job(task["job"])
    if isinstance(job, RaceJob):
        return channel.send(to_message(race(bay, job, Clock())))
    from cpmpsat.prover.cubes.attempt import attempt

    assert isinstance(job, AttemptJob)
    return channel.send(to_message(attempt(bay, job, Path(task["scratch"]), task["memory"], bool)))


class Cluster:
    """Keeps the cluster's threads busy. Should it fail, the run goes on without it."""

    def __init__(self, tasks: scheduler.Tasks, ledger: Ledger) -> None:
        self._tasks, self._ledger = tasks, ledger
        self._crew = Crew[Ticket | Part](tasks, probe, self._call, ledger.note)
        self._parts = Parts(ledger)
        self._arrived: deque[tuple[Ticket, Attempted, str]] = deque()  # with their pieces
        self._left_over: deque[Ticket] = deque()  # attempts that no worker could do
        self._given_up = 0

    @property
    def working(self) -> bool:
        """It has a worker that is fit, or has yet to say."""
        return not self._tasks.halted and not self._crew.shortage

    def busy(self, dispatcher: Dispatcher) -> bool:
        """It has attempts in hand, or is about to take some."""
        return bool(self._crew.in_hand) or (self.working and dispatcher.attempting)

    def tick(self, dispatcher: Dispatcher, length: int = 0, paths: Sequence[Plan] = ()) -> None:
        """The search over the game offers these `paths`, for plans of that `length`."""
        crew = self._crew
        self._parts.offer(length, paths)
        try:
            if not self._tasks.halted and self._tasks.wait():
                crew.tick(partial(self._next_ticket, dispatcher))
        except scheduler.SchedulerLost as error:
            self._give_up(str(error))
        while crew.replies:
            ticket, (reply, files) = crew.replies.popleft()
            if isinstance(ticket, Part):
                self._receive_part(ticket, reply, files)
            else:
                self._receive(dispatcher, ticket, reply, files)
        while crew.given_up:
            self._keep_here(*crew.given_up.popleft())
        for ticket in (*crew.running, *crew.queued):
            stranded = self._tasks.halted or (ticket not in crew.running and not self.working)
            if isinstance(ticket, Part):
                if stranded or not self._parts.wanted(ticket):
                    crew.drop(ticket)
            elif stranded or ticket.job.length not in dispatcher.lengths:
                crew.drop(ticket)
                dispatcher.finish(ticket, Unfinished())
        if dispatcher.attempting and not self._tasks.halted and (shortage := crew.shortage):
            self._ledger.note(f"cubes run on this machine while {shortage}")

    def next_local_job(
        self, dispatcher: Dispatcher
    ) -> tuple[Job, Callable[[Outcome], None]] | None:
        """Checking a piece that has arrived, or an attempt that is left over; and what to do with
        the outcome."""
        if self._arrived:
            ticket, outcome, piece = self._arrived.popleft()
            job = AdmitJob(ticket.job.length, piece)
            return job, partial(self._admitted, dispatcher, ticket, outcome, piece)
        if self._left_over:
            ticket = self._left_over.popleft()
            return ticket.job, partial(dispatcher.finish, ticket)
        return None

    def _next_ticket(self, dispatcher: Dispatcher) -> Ticket | Part | None:
        threads = self._crew.threads
        if part := self._parts.take(threads):
            return part
        races = sum(
            isinstance(t, Ticket) and isinstance(t.job, RaceJob) for t in self._crew.running
        )
        ticket = dispatcher.take_race() if races + 1 <= RACING * threads else None
        if not ticket and dispatcher.attempting:
            ticket = dispatcher.take(True, threads)
        return ticket or dispatcher.take_race()

    def _call(self, ticket: Ticket | Part) -> Callable[[], object]:
        bay, memory = self._ledger.bay, self._ledger.memory
        if isinstance(ticket, Part):
            return partial(search_remotely, bay, ticket, memory, self._tasks.halt_name)
        assert isinstance(ticket.job, AttemptJob | RaceJob)
        return partial(attempt_remotely, bay, ticket.job, memory, self._tasks.halt_name)

    def _receive_part(self, part: Part, plan: Plan | None, losses: bytes) -> None:
        try:
            self._parts.receive(plan, losses)
        except InputError as error:
            return self._crew.reject(part, f"its reply is rejected: {error}")
        self._given_up = 0
        return self._crew.accept(part)

    def _receive(
        self, dispatcher: Dispatcher, ticket: Ticket, reply: Outcome, files: list[bytes]
    ) -> None:
        """Of the reply, only a plan and what steers the next attempts are taken. A fault of this
        machine's disk is raised, and is not the worker's."""
        if not isinstance(reply, Attempted | Raced):
            return self._crew.reject(ticket, "it stopped unasked")
        try:
            self._ledger.offer_plan(reply.plan)
        except InputError as error:
            return self._crew.reject(ticket, f"its plan is rejected: {error}")
        if isinstance(reply, Raced):
            return self._accept(dispatcher, ticket, reply)
        outcome = Attempted(tried=reply.tried, modelled=reply.modelled, too_large=reply.too_large)
        if not files:
            return self._accept(dispatcher, ticket, outcome)
        name = os.urandom(6).hex()
        for path, data in zip(Piece.files(self._ledger.scratch / name), files, strict=True):
            path.write_bytes(data)
        return self._arrived.append((ticket, outcome, name))

    def _admitted(
        self,
        dispatcher: Dispatcher,
        ticket: Ticket,
        outcome: Attempted,
        piece: str,
        verdict: Outcome,
    ) -> None:
        if isinstance(verdict, Admitted):
            outcome = replace(outcome, excluded=verdict.excluded, piece=piece)
            return self._accept(dispatcher, ticket, outcome)
        Piece.discard(self._ledger.scratch / piece)
        if isinstance(verdict, Rejected):
            return self._crew.reject(ticket, f"its proof is rejected: {verdict.cause}")
        self._crew.drop(ticket)
        return dispatcher.finish(ticket, Unfinished())

    def _accept(self, dispatcher: Dispatcher, ticket: Ticket, outcome: Outcome) -> None:
        self._given_up = 0
        self._crew.accept(ticket)
        dispatcher.finish(ticket, outcome)

    def _keep_here(self, ticket: Ticket | Part, cause: str) -> None:
        if isinstance(ticket, Ticket) and isinstance(ticket.job, AttemptJob):
            self._left_over.append(ticket)
        self._given_up += 1
        if self._given_up == MOST_GIVEN_UP:
            self._give_up(f"its workers keep failing, {cause}")

    def _give_up(self, cause: str) -> None:
        self._ledger.note(f"the run went on without the cluster: {cause}")
        self._tasks.halt()
