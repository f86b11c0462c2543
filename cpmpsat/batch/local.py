"""A batch on this machine: a few long-lived workers, so that an easy bay costs no process."""

from __future__ import annotations

import select
import signal
from collections import deque
from collections.abc import Generator
from pathlib import Path
from typing import Any

from cpmpsat.batch.jobs import Job, Outcome, prove
from cpmpsat.result import MIN_MEMORY
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.processes import Channel, Child, Message, describe_error

TICK_MILLISECONDS = 100


def serve(_: Message, channel: Channel) -> None:
    """The body of a worker process."""
    for message in channel:
        try:
            result = prove(
                message, Path(message["out"]), message["resume"] and Path(message["resume"])
            )
        except Exception as error:
            channel.send({"error": describe_error(error)})
        else:
            reply = {"seconds": result.seconds, "notes": "; ".join(result.notes)}
            channel.send({"certificate": str(result.certificate), **reply})


def run_locally(
    jobs: list[Job], options: dict[str, Any], clock: Clock
) -> Generator[Outcome | None, None, None]:
    """Outcomes as they come, and None now and then. The cores and the memory cap are shared."""
    size = max(1, min(options["jobs"], len(jobs), options["memory"] // MIN_MEMORY))
    options = options | {"jobs": options["jobs"] // size, "memory": options["memory"] // size}
    waiting, idle = deque(jobs), list[Child]()
    busy: dict[Child, Job] = {}
    try:
        while busy or (waiting and not clock.cancelled()):
            while waiting and len(busy) < size and not clock.cancelled():
                job = waiting.popleft()
                child = idle.pop() if idle else Child(f"{__name__}:serve", {})
                busy[child] = job
                paths = {"out": str(job.out), "resume": job.resume and str(job.resume)}
                child.send(job.message(options) | paths)
            poller = select.poll()
            for child in busy:
                poller.register(child, select.POLLIN)
                if clock.cancelled():
                    child.signal(signal.SIGTERM)  # again each time: between bays it is ignored
            ready = {descriptor for descriptor, _ in poller.poll(TICK_MILLISECONDS)}
            for child in [child for child in busy if child.fileno() in ready]:
                replies = child.receive()
                if replies is None:
                    yield Outcome(busy.pop(child), None, message=f"the worker {child.end()}")
                elif replies:
                    idle.append(child)
                    yield _outcome(busy.pop(child), replies[0])
            yield None
    finally:
        for child in (*idle, *busy):
            child.end()


def _outcome(job: Job, reply: Message) -> Outcome:
    if "error" in reply:
        return Outcome(job, None, message=reply["error"])
    return Outcome(job, Path(reply["certificate"]), reply["seconds"], reply["notes"])
