"""What a Dask worker with our version must show before it gets a job."""

from __future__ import annotations

import os
import select
from importlib import import_module

from cpmpsat.cluster.crew.calls import local_directory
from cpmpsat.prover.sat.fault import sat_fault
from cpmpsat.runtime.processes import Channel, Child, Message, describe_error
from cpmpsat.runtime.storage import scratch_folder

ROOM = 1 << 20  # bytes that it must be able to write
SOLVER_SECONDS = 60.0


def probe() -> None:
    """On the worker. Raises unless it can write, start a process, and use the SAT solver."""
    directory = local_directory()
    with scratch_folder(directory) as scratch:
        try:
            (scratch / "room").write_bytes(os.urandom(ROOM))
        except OSError as error:
            raise RuntimeError(f"cannot write in {directory}: {error.strerror}") from None
    child = Child(f"{__name__}:_try_solver", {})  # a broken library may crash its process
    try:
        answers: list[Message] | None = []
        while answers == [] and select.select([child], [], [], SOLVER_SECONDS)[0]:
            answers = child.receive()
    finally:
        ending = child.end()
    if not answers:
        raise RuntimeError(f"the test of its SAT solver {ending}")
    if answers[0]["error"]:
        raise RuntimeError(answers[0]["error"])


def _try_solver(_: Message, channel: Channel) -> None:
    if not (fault := sat_fault()):
        try:
            import_module("cpmpsat.prover.cubes.attempt")  # numpy, and our compiled modules
        except ImportError as error:
            fault = f"its cpmpsat does not load ({describe_error(error)})"
    channel.send({"error": fault})
