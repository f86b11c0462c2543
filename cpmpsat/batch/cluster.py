"""A batch on a Dask cluster. No disk is shared: bays go out, and certificates come back as bytes
and are checked here before they count."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from cpmpsat.batch.jobs import Job, Outcome, prove
from cpmpsat.checker import check
from cpmpsat.checker.claim import TIME_PROOF
from cpmpsat.checker.folder import CertificateError
from cpmpsat.checker.kinds import KINDS
from cpmpsat.cluster import scheduler
from cpmpsat.cluster.crew import Crew
from cpmpsat.cluster.crew.calls import local_directory
from cpmpsat.prover.ledger import LOG_TOO_LARGE, UNFINISHED
from cpmpsat.prover.probe import probe
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import DISK_FAULTS, publish, scratch_folder

FILES = {"certificate.json", TIME_PROOF, UNFINISHED}
FILES |= {name for kind in KINDS.values() for name in kind.files}
CONNECT_SECONDS = scheduler.CONNECT_SECONDS


class Proved(NamedTuple):
    """A worker's reply."""

    files: dict[str, bytes]
    seconds: float
    notes: str
    cramped: bool = False  # the bay is open, and the worker's disk may be why


def pack(folder: Path) -> dict[str, bytes]:
    return {name: (folder / name).read_bytes() for name in FILES.intersection(os.listdir(folder))}


def unpack(files: object, folder: Path) -> Path:
    if not isinstance(files, dict) or not all(
        name in FILES and isinstance(data, bytes) for name, data in files.items()
    ):
        raise CertificateError("it has a file that no certificate has")
    folder.mkdir()
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return folder


def prove_remotely(message: dict[str, Any], earlier: dict[str, bytes] | None, halt: str) -> Proved:
    """The task that a Dask worker runs. `halt` names the event by which the batch stops it."""
    with scheduler.halting(halt) as stop, scratch_folder(local_directory()) as scratch:
        resume = None if earlier is None else unpack(earlier, scratch / "earlier")
        result = prove(message, scratch / "new", resume, stop)
        notes, faults = "; ".join(result.notes), [*map(os.strerror, DISK_FAULTS), LOG_TOO_LARGE]
        cramped = result.status == "bounded" and any(fault in notes for fault in faults)
        return Proved(pack(scratch / "new"), result.seconds, notes, cramped)


def receive(job: Job, reply: Proved, memory: int) -> Outcome:
    """A fault of this machine's disk is raised, and is not the worker's."""
    files, seconds, notes, _ = reply
    with scratch_folder(job.out.parent) as scratch:
        try:
            verdict = check(unpack(files, scratch / "arrived"), bay=job.bay, memory=memory)
            if verdict.clear_through != job.clear_through:
                raise CertificateError("it is for another deadline")
            if verdict.lower_bound is not None and verdict.crane != job.crane:
                raise CertificateError("it is for another crane, or minimises something else")
        except CertificateError as error:
            return Outcome(job, None, message=f"its certificate is rejected: {error}")
        return Outcome(job, publish(scratch / "arrived", job.out), float(seconds), str(notes))


def connect(address: str, clock: Clock | None = None) -> AbstractContextManager[Any]:
    return scheduler.connect(address, clock, CONNECT_SECONDS)


def run_on_cluster(
    client: Any, jobs: list[Job], options: dict[str, Any], clock: Clock, tell: Callable[[str], None]
) -> Generator[Outcome | None, None, None]:
    """As `run_locally`. Each thread of a Dask worker takes one bay, with the whole memory cap."""
    try:
        with scheduler.Tasks(client, clock) as tasks:
            yield from _Run(tasks, jobs, options | {"jobs": 1}, tell).outcomes()
    except scheduler.SchedulerLost as error:
        raise scheduler.SchedulerLost(f"{error}; run the batch again to resume") from None


class _Run:
    def __init__(
        self,
        tasks: scheduler.Tasks,
        jobs: list[Job],
        options: dict[str, Any],
        tell: Callable[[str], None],
    ) -> None:
        self._tasks, self._options, self._tell = tasks, options, tell
        self._waiting, self._crew = deque(jobs), Crew(tasks, probe, self._call, tell)
        self._cramped: dict[Job, Proved] = {}  # each counts if no other worker does better
        self._shortage: str | None = None

    def outcomes(self) -> Generator[Outcome | None, None, None]:
        crew, tasks = self._crew, self._tasks
        while self._unfinished() and tasks.wait(briefly=bool(crew.replies)):
            try:
                crew.tick(self._next_job, to_come=len(self._waiting))
            except scheduler.SchedulerLost:
                if not tasks.halted:
                    raise
                break
            self._report_shortage()
            while crew.given_up:
                job, cause = crew.given_up.popleft()
                failure = Outcome(job, None, message=f"the workers kept failing, {cause}")
                yield self._settle_for(job) if job in self._cramped else failure
            yield self._judge(*crew.replies.popleft()) if crew.replies else None
        while crew.replies:
            yield self._judge(*crew.replies.popleft())
        yield from map(self._settle_for, list(self._cramped))

    def _unfinished(self) -> bool:
        if self._tasks.halted:
            return bool(self._crew.running)
        return bool(self._waiting or self._crew.in_hand)

    def _next_job(self) -> Job | None:
        return self._waiting.popleft() if self._waiting else None

    def _call(self, job: Job) -> Callable[[], Proved]:
        earlier = None if job.resume is None else pack(job.resume)
        return partial(prove_remotely, job.message(self._options), earlier, self._tasks.halt_name)

    def _judge(self, job: Job, reply: Proved) -> Outcome | None:
        if reply.cramped:
            self._cramped[job] = reply
            self._crew.reject(job, reply.notes)
            return None
        outcome = receive(job, reply, self._options["memory"])
        if outcome.certificate is None:
            self._crew.reject(job, outcome.message)
            return None
        self._cramped.pop(job, None)
        self._crew.accept(job)
        return outcome

    def _settle_for(self, job: Job) -> Outcome:
        return receive(job, self._cramped.pop(job), self._options["memory"])

    def _report_shortage(self) -> None:
        crew = self._crew
        if crew.running or self._tasks.halted:
            self._shortage = None
        elif (self._waiting or crew.queued) and crew.shortage not in (None, self._shortage):
            self._shortage = crew.shortage
            self._tell(f"waiting for workers: {self._shortage}")
