"""Runs the engines side by side, each in a process, and shares their bounds and plans.

There are more engines than cores. At any moment `jobs` of them run and the others are paused,
so that each gets time in proportion to the share that it claims. Killing them is what keeps the
time limit in every phase, inside CaDiCaL too.
"""

from __future__ import annotations

import select
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from cpmpsat.bay import Bay
from cpmpsat.clock import Clock
from cpmpsat.plan import as_plan
from cpmpsat.processes import Channel, Child, Message
from cpmpsat.prover.board import Board, post
from cpmpsat.prover.ledger import Accepted, Ledger
from cpmpsat.prover.sat_probe import sat_fault

TICK = 0.05
SEALING = 4e-6  # seconds that writing and checking a plan take, for each move
RESERVE = 48 << 20  # of the memory cap, for the calling process

# Each engine's module in this package, its first share of the time, and its part of the memory.
ENGINES = {
    "plans": (2.0, 0.15),
    "horizons": (1.0, 0.35),
    "refutations": (1.0, 0.5),
    "neighbourhoods": (0.15, 0.25),
}
SAT_ENGINES = {"horizons", "neighbourhoods"}


@dataclass
class Worker:
    engine: str
    task: Message
    share: float
    used: float = 0.0  # seconds over its share: the one with the least runs next
    child: Child | None = None


def work(task: Message, channel: Channel) -> None:
    """The body of a worker process."""
    bay = Bay(task["stacks"], task["height"])
    board = Board(bay, Path(task["scratch"]), task["memory"], channel.send)
    import_module(f"cpmpsat.prover.{task['engine']}").run(board, task["seed"])


def run_portfolio(
    ledger: Ledger,
    clock: Clock,
    jobs: int,
    search: bool,
    sat_only: bool,
    progress: Callable[[int, int | None], None] | None,
) -> None:
    engines = list(ENGINES) if search else ["horizons"]
    if search and sat_only:
        engines.remove("refutations")
    if fault := sat_fault():
        ledger.note(fault)
        engines = [name for name in engines if name not in SAT_ENGINES]
    if search:
        engines += ["plans"] * min(jobs - len(engines), ledger.memory >> 28)
    workers = [_worker(ledger, name, seed, engines) for seed, name in enumerate(engines)]
    post(ledger)
    try:
        while workers and not ledger.closed and clock.left() > SEALING * (ledger.upper or 0):
            _tick(workers, ledger, clock, jobs)
            if progress:
                progress(ledger.lower, ledger.upper)
    finally:
        for worker in workers:
            if worker.child:
                worker.child.end()


def _worker(ledger: Ledger, engine: str, seed: int, engines: list[str]) -> Worker:
    share, part = ENGINES[engine]
    part /= engines.count(engine) * min(1, sum(ENGINES[name][1] for name in set(engines)))
    task = {
        "engine": engine,
        "seed": seed + 1,
        "stacks": ledger.bay.stacks,
        "height": ledger.bay.height,
        "scratch": str(ledger.scratch.absolute()),
        "memory": int((ledger.memory - RESERVE) * part),
    }
    # The engine of last resort waits a little, since most bays are settled without it.
    return Worker(engine, task, share, used=2.0 if engine == "neighbourhoods" else 0.0)


def _tick(workers: list[Worker], ledger: Ledger, clock: Clock, jobs: int) -> None:
    running = sorted(workers, key=lambda worker: worker.used)[:jobs]
    poller = select.poll()
    for worker in workers:
        if worker in running and not worker.child:
            worker.child = Child(f"{__name__}:work", worker.task)
        if worker.child:
            worker.child.pause(worker not in running)
            poller.register(worker.child, select.POLLIN)
    start = time.monotonic()
    ready = {descriptor for descriptor, _ in poller.poll(1000 * min(TICK, clock.left()))}
    for worker in running:
        worker.used += (time.monotonic() - start) / worker.share
    before = ledger.lower, ledger.upper, ledger.search_bound
    for worker in list(workers):
        if worker.child and worker.child.fileno() in ready and not _listen(worker, ledger):
            workers.remove(worker)
    if before != (ledger.lower, ledger.upper, ledger.search_bound):
        post(ledger)
    _keep_memory_cap(workers, ledger)


def _listen(worker: Worker, ledger: Ledger) -> bool:
    """Takes in a worker's reports. False when it has ended."""
    assert worker.child
    messages = worker.child.receive()
    if messages is None:
        ending = worker.child.end()
        if worker.child.exit_code not in (0, 1):
            ledger.notes.append(f"the worker for {worker.engine} {ending}")
        return False
    for message in messages:
        match message:
            case {"plan": moves}:
                ledger.offer_plan(as_plan(moves))
            case {"bound": bound}:
                ledger.offer_bound(Accepted(*bound))
            case {"search_bound": bound}:
                ledger.search_bound = max(ledger.search_bound, bound)
            case {"share": share}:
                worker.share = share
            case {"error": cause}:
                ledger.notes.append(f"the worker for {worker.engine} stopped: {cause}")
    return True


def _keep_memory_cap(workers: list[Worker], ledger: Ledger) -> None:
    """The engines plan within their parts. Should they outgrow the whole, the largest goes."""
    sizes = [worker.child.memory() if worker.child else 0 for worker in workers]
    if sum(sizes) > 0.9 * (ledger.memory - RESERVE):
        worker = workers.pop(sizes.index(max(sizes)))
        assert worker.child
        worker.child.end()
        ledger.notes.append(f"the worker for {worker.engine} was stopped at the memory cap")
