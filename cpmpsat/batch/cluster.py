"""A batch on a Dask cluster. No disk is shared: bays go out, and certificates come back as bytes
and are checked here before they count."""

from __future__ import annotations

import logging
import os
import tempfile
import time
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import Any

from cpmpsat.batch.jobs import Job, Outcome, prove
from cpmpsat.bay import InputError
from cpmpsat.checker import check
from cpmpsat.checker.folder import CertificateError
from cpmpsat.clock import Clock
from cpmpsat.processes import describe_error
from cpmpsat.prover.ledger import PROOF_FILES
from cpmpsat.storage import publish, scratch_folder, sweep

FILES = {"certificate.json", *(name for names in PROOF_FILES.values() for name in names)}
CONNECT_SECONDS = 10
WIND_DOWN_SECONDS = 5  # for running bays to send their best after Ctrl-C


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
    from distributed import Event

    event, pause, halted = Event(halt), Clock(0.5), False

    def stop() -> bool:
        nonlocal pause, halted
        if not halted and not pause.left():
            pause, halted = Clock(0.5), event.is_set()
        return halted

    temporary = Path(tempfile.gettempdir())
    sweep(temporary)
    with scratch_folder(temporary) as scratch:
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


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install cpmpsat with the extra [cluster]"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def run_on_cluster(
    client: Any, jobs: list[Job], options: dict[str, Any], clock: Clock
) -> Generator[Outcome | None, None, None]:
    """As `run_locally`. Each thread of a Dask worker takes one bay, with the whole memory cap."""
    from distributed import Event

    halt = f"cpmpsat-halt-{os.urandom(8).hex()}"
    waiting, running = deque(jobs), dict[Any, Job]()
    wind_down = None
    try:
        while running or (waiting and not wind_down):
            window = 4 * sum(client.nthreads().values()) + 4
            while waiting and len(running) < window and not wind_down:
                job = waiting.popleft()
                task = job.message(options | {"jobs": 1}), job.resume and pack(job.resume), halt
                running[client.submit(prove_remotely, *task, pure=False)] = job
            time.sleep(0.02)
            for future in [future for future in running if future.done()]:
                job = running.pop(future)
                try:
                    reply = future.result()
                except Exception as error:
                    yield Outcome(job, None, message=f"the worker failed: {describe_error(error)}")
                else:
                    yield receive(job, reply, options["memory"])
            if clock.cancelled() and not wind_down:
                Event(halt, client=client).set()
                wind_down = Clock(WIND_DOWN_SECONDS)
            if wind_down and not wind_down.left():
                break
            yield None
    except (OSError, RuntimeError) as error:
        if isinstance(error, OSError) and error.errno and not isinstance(error, ConnectionError):
            raise
        raise InputError("the Dask scheduler has gone; run the batch again to resume") from None
    finally:
        if running and client.status == "running":
            with suppress(OSError):
                Event(halt, client=client).set()
