"""Attempts on a Dask cluster. No disk is shared: a job goes out with its bay, and a piece of proof
comes back as bytes. It counts once a local worker has had the checker judge it."""

from __future__ import annotations

import os
import select
import tempfile
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from cpmpsat import scheduler
from cpmpsat.bay import Bay
from cpmpsat.processes import Channel, Child, Message, describe_error
from cpmpsat.prover.cubes.dispatch import Dispatcher, Ticket
from cpmpsat.prover.cubes.jobs import (
    AdmitJob,
    Admitted,
    Attempted,
    AttemptJob,
    Outcome,
    Rejected,
    Unfinished,
    read_job,
    read_outcome,
    to_message,
)
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.pieces import Piece
from cpmpsat.storage import scratch_folder, sweep

MOST_FAILURES = 5  # in a row, after which the cluster is given up


def attempt_remotely(
    bay: Bay, job: AttemptJob, memory: int, halt: str
) -> tuple[Outcome, list[bytes]]:
    """The task that a Dask worker runs. CaDiCaL holds the GIL, so it gets a process of its own."""
    temporary = Path(tempfile.gettempdir())
    sweep(temporary)
    with scheduler.halting(halt) as stop, scratch_folder(temporary) as scratch:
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
    from cpmpsat.prover.cubes.attempt import attempt

    bay, job = Bay(task["stacks"], task["height"]), read_job(task["job"])
    assert isinstance(job, AttemptJob)
    channel.send(to_message(attempt(bay, job, Path(task["scratch"]), task["memory"], bool)))


class Cluster:
    """Keeps the cluster's threads busy. Should it fail, the run goes on without it."""

    def __init__(self, tasks: scheduler.Tasks, ledger: Ledger) -> None:
        self._tasks, self._ledger = tasks, ledger
        self._running: dict[Any, Ticket] = {}
        self._fetching: dict[Any, Future[Any]] = {}  # those of the running that are done
        self._failures = 0
        self._arrived: deque[tuple[Ticket, Attempted, str]] = deque()

    @property
    def working(self) -> bool:
        """It has workers, or has yet to say."""
        return not self._tasks.halted and (self._tasks.threads > 0 or not self._tasks.answered)

    def busy(self, dispatcher: Dispatcher) -> bool:
        """It has attempts in hand, or is about to take some."""
        return bool(self._running) or (self.working and dispatcher.attempting)

    def tick(self, dispatcher: Dispatcher) -> None:
        try:
            if not self._tasks.halted and self._tasks.wait():
                self._collect(dispatcher)
                self._hand_out(dispatcher)
        except scheduler.SchedulerLost as error:
            self._give_up(str(error))
        for future, ticket in list(self._running.items()):
            if not self.working or ticket.job.length not in dispatcher.lengths:
                self._fetching.pop(future, None)
                dispatcher.finish(self._running.pop(future), Unfinished())  # Dask then drops it

    def next_admission(
        self, dispatcher: Dispatcher
    ) -> tuple[AdmitJob, Callable[[Outcome], None]] | None:
        """The job of checking a piece that has arrived, and what to do with its outcome."""
        if not self._arrived:
            return None
        ticket, outcome, piece = self._arrived.popleft()
        job = AdmitJob(ticket.job.length, piece)
        return job, partial(self._admitted, dispatcher, ticket, outcome, piece)

    def _admitted(
        self,
        dispatcher: Dispatcher,
        ticket: Ticket,
        outcome: Attempted,
        piece: str,
        verdict: Outcome,
    ) -> None:
        if isinstance(verdict, Admitted):
            self._failures = 0
            return dispatcher.finish(
                ticket, replace(outcome, excluded=verdict.excluded, piece=piece)
            )
        if isinstance(verdict, Rejected):
            self._failed(f"its proof is rejected: {verdict.cause}")
        Piece.discard(self._ledger.scratch / piece)
        return dispatcher.finish(ticket, Unfinished())

    def _collect(self, dispatcher: Dispatcher) -> None:
        for future in self._running:
            if future.done() and future not in self._fetching:
                self._fetching[future] = scheduler.fetch(future)
        for future in [future for future, value in self._fetching.items() if value.done()]:
            try:
                reply, files = self._fetching.pop(future).result()
                self._receive(dispatcher, self._running[future], reply, files)
            except scheduler.SchedulerLost:
                raise
            except Exception as error:  # the worker's own, or an answer that makes no sense
                self._failed(describe_error(error))
                dispatcher.finish(self._running[future], Unfinished())
            del self._running[future]

    def _hand_out(self, dispatcher: Dispatcher) -> None:
        """The cluster waits for the local checker, should that fall behind."""
        bay, memory, tasks = self._ledger.bay, self._ledger.memory, self._tasks
        while max(len(self._running), len(self._arrived)) < tasks.threads and not tasks.halted:
            if not dispatcher.attempting or not (ticket := dispatcher.take(True, tasks.threads)):
                break
            try:
                future = tasks.submit(attempt_remotely, bay, ticket.job, memory, tasks.halt_name)
            except scheduler.SchedulerLost:
                dispatcher.finish(ticket, Unfinished())
                raise
            self._running[future] = ticket

    def _receive(
        self, dispatcher: Dispatcher, ticket: Ticket, reply: Outcome, files: list[bytes]
    ) -> None:
        """Of the reply, only a plan and what steers the next attempts are taken."""
        if not isinstance(reply, Attempted):
            return dispatcher.finish(ticket, Unfinished())
        self._ledger.offer_plan(reply.plan)
        outcome = Attempted(
            tried=list(reply.tried), modelled=list(reply.modelled), too_large=bool(reply.too_large)
        )
        if not files:
            self._failures = 0
            return dispatcher.finish(ticket, outcome)
        name = os.urandom(6).hex()
        for path, data in zip(Piece.files(self._ledger.scratch / name), files, strict=True):
            path.write_bytes(data)
        return self._arrived.append((ticket, outcome, name))

    def _failed(self, cause: str) -> None:
        self._ledger.note(f"a Dask worker failed: {cause}")
        self._failures += 1
        if self._failures >= MOST_FAILURES:
            self._give_up("its workers keep failing")

    def _give_up(self, cause: str) -> None:
        self._ledger.note(f"the run went on without the cluster: {cause}")
        self._tasks.halt()
