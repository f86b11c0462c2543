"""A batch on a Dask cluster. No disk is shared: bays go out, and certificates come back as bytes
and are checked here before they count."""

from __future__ import annotations

import os
import tempfile
from collections import deque
from collections.abc import Generator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from cpmpsat import scheduler
from cpmpsat.batch.jobs import Job, Outcome, prove
from cpmpsat.checker import check
from cpmpsat.checker.folder import CertificateError
from cpmpsat.clock import Clock
from cpmpsat.processes import describe_error
from cpmpsat.prover.ledger import PROOF_FILES
from cpmpsat.storage import publish, scratch_folder, sweep

FILES = {"certificate.json", *(name for names in PROOF_FILES.values() for name in names)}
CONNECT_SECONDS = scheduler.CONNECT_SECONDS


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


def prove_remotely(message: dict[str, Any], earlier: dict[str, bytes] | None, halt: str) -> Any:
    """The task that a Dask worker runs. `halt` names the event by which the batch stops it."""
    temporary = Path(tempfile.gettempdir())
    sweep(temporary)
    with scheduler.halting(halt) as stop, scratch_folder(temporary) as scratch:
        resume = None if earlier is None else unpack(earlier, scratch / "earlier")
        result = prove(message, scratch / "new", resume, stop)
        return pack(scratch / "new"), result.seconds, "; ".join(result.notes)


def receive(job: Job, reply: Any, memory: int) -> Outcome:
    files, seconds, notes = reply
    with scratch_folder(job.out.parent) as scratch:
        try:
            check(unpack(files, scratch / "arrived"), bay=job.bay, memory=memory)
        except CertificateError as error:
            return Outcome(job, None, message=f"the worker's certificate is rejected: {error}")
        return Outcome(job, publish(scratch / "arrived", job.out), float(seconds), str(notes))


def connect(address: str, clock: Clock | None = None) -> AbstractContextManager[Any]:
    return scheduler.connect(address, clock, CONNECT_SECONDS)


def run_on_cluster(
    client: Any, jobs: list[Job], options: dict[str, Any], clock: Clock
) -> Generator[Outcome | None, None, None]:
    """As `run_locally`. Each thread of a Dask worker takes one bay, with the whole memory cap."""
    waiting, running = deque(jobs), dict[Any, Job]()
    options = options | {"jobs": 1}
    try:
        with scheduler.Tasks(client, clock) as tasks:
            while (running or (waiting and not tasks.halted)) and tasks.wait():
                while waiting and len(running) < 4 * tasks.threads + 4 and not tasks.halted:
                    job = waiting.popleft()
                    task = job.message(options), job.resume and pack(job.resume), tasks.halt_name
                    running[tasks.submit(prove_remotely, *task)] = job
                for future in [future for future in running if future.done()]:
                    yield _collect(tasks, future, running.pop(future), options["memory"])
                yield None
    except scheduler.SchedulerLost as error:
        raise scheduler.SchedulerLost(f"{error}; run the batch again to resume") from None


def _collect(tasks: scheduler.Tasks, future: Any, job: Job, memory: int) -> Outcome | None:
    try:
        reply = tasks.result(future)
    except scheduler.SchedulerLost:
        raise
    except Exception as error:
        return Outcome(job, None, message=f"the worker failed: {describe_error(error)}")
    return None if reply is None else receive(job, reply, memory)
