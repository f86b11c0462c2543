"""The portfolio's processes.

There are more of them than cores. At any moment `jobs` of them run and the others are paused, so
that each gets time in proportion to its share. Killing them is what keeps the time limit in every
phase, inside CaDiCaL too.
"""

from __future__ import annotations

import select
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan, as_plan
from cpmpsat.prover.board import Board
from cpmpsat.prover.cubes.jobs import Job, Outcome, Unfinished, read_outcome, to_message
from cpmpsat.prover.ledger import Accepted, Ledger
from cpmpsat.runtime.processes import Channel, Child, Message

RESERVE = 48 << 20  # of the memory cap, for the calling process
LIVES = 3  # processes that a worker for jobs may lose
Lead = Callable[[int, list[list[int]]], None]


@dataclass(eq=False)
class Worker:
    """One that `takes_jobs` runs only while it has one."""

    engine: str
    task: Message
    share: float
    takes_jobs: bool = False
    cores: int = 1  # that it takes while it runs
    used: float = 0.0  # seconds over its share: the one with the least runs next
    child: Child | None = None
    losses: int = 0
    job: Job | None = None  # until it is sent
    on_outcome: Callable[[Outcome], None] | None = None

    @property
    def idle(self) -> bool:
        return self.takes_jobs and self.on_outcome is None

    def end_process(self) -> str:
        """Says how it ended. The next turn starts another."""
        child, self.child = self.child, None
        return child.end() if child else ""

    def conclude(self, outcome: Outcome) -> None:
        report, self.on_outcome, self.job = self.on_outcome, None, None
        if report:
            report(outcome)


def work(task: Message, channel: Channel) -> None:
    """The body of a worker process."""
    bay = Bay(task["stacks"], task["height"])
    board = Board(bay, Path(task["scratch"]), task["memory"], channel.send, channel, task)
    import_module(f"cpmpsat.prover.{task['module']}").run(board, task["seed"])


class Workers:
    """`lead(length, cubes)` is told of the leaders of each race."""

    def __init__(self, ledger: Ledger, jobs: int, lead: Lead) -> None:
        self._ledger, self._jobs, self._lead = ledger, jobs, lead
        self._all: list[Worker] = []
        self._seeds = 0
        self.parts: tuple[int, list[Plan]] = 0, []  # that the search over the game offers

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._all:
            worker.end_process()

    def __iter__(self) -> Iterator[Worker]:
        return iter(list(self._all))

    def add(self, module: str, share: float, memory: int, **settings: object) -> Worker:
        """`module` is the engine's, in this package."""
        ledger, self._seeds = self._ledger, self._seeds + 1
        task = {
            "module": module,
            "seed": self._seeds,
            "stacks": ledger.bay.stacks,
            "height": ledger.bay.height,
            "scratch": str(ledger.scratch.absolute()),
            "memory": memory,
            **settings,
        }
        worker = Worker(module.partition(".")[0], task, share, used=self._least_used())
        self._all.append(worker)
        return worker

    def assign(self, worker: Worker, job: Job, on_outcome: Callable[[Outcome], None]) -> None:
        """The outcome is `Unfinished` if the worker is lost. Time spent idle earns it nothing."""
        worker.used = max(worker.used, self._least_used())
        worker.job, worker.on_outcome = job, on_outcome

    def reshare(self, worker: Worker, share: float) -> None:
        """With a share of 0 it waits, which earns it nothing either."""
        if not worker.share:
            worker.used = max(worker.used, self._least_used())
        worker.share = share

    def end(self, worker: Worker) -> str:
        """Says how its process ended. A worker for jobs stays, unless that keeps happening."""
        worker.losses += 1
        if not worker.takes_jobs or worker.losses == LIVES:
            self._all.remove(worker)
        ending = worker.end_process()
        worker.conclude(Unfinished())
        return ending

    def tick(self, seconds: float) -> None:
        """Runs those whose turn it is, until one has something to say."""
        running = self._due()
        poller = select.poll()
        for worker in self._all:
            if worker in running and not worker.child:
                worker.child = Child(f"{__name__}:work", worker.task)
            if worker.child:
                worker.child.pause(worker not in running)
                poller.register(worker.child, select.POLLIN)
                if worker.job and worker in running:
                    worker.child.send(to_message(worker.job))
                    worker.job = None
        start = time.monotonic()
        ready = {descriptor for descriptor, _ in poller.poll(1000 * seconds)}
        for worker in running:
            worker.used += worker.cores * (time.monotonic() - start) / worker.share
        for worker in self:
            if worker.child and worker.child.fileno() in ready:
                self._listen(worker, worker.child)
        self._keep_memory_cap()

    def _due(self) -> list[Worker]:
        """Those that are furthest behind their shares, as far as the cores go."""
        busy = (worker for worker in self._all if not worker.idle and worker.share)
        running, free = [], self._jobs
        for worker in sorted(busy, key=lambda worker: worker.used):
            if worker.cores <= free:
                running.append(worker)
                free -= worker.cores
        return running

    def _least_used(self) -> float:
        return min((w.used for w in self._all if not w.idle and w.share), default=0.0)

    def _listen(self, worker: Worker, child: Child) -> None:
        ledger, messages = self._ledger, child.receive()
        if messages is None:
            ending = self.end(worker)
            if child.exit_code not in (0, 1):
                ledger.note(f"the worker for {worker.engine} {ending}")
        for message in messages or ():
            match message:
                case {"plan": moves}:
                    ledger.offer_plan(as_plan(moves))
                case {"bound": bound}:
                    ledger.offer_bound(Accepted(*bound))
                case {"search_bound": bound}:
                    ledger.search_bound = max(ledger.search_bound, bound)
                case {"leaders": cubes, "length": length}:
                    self._lead(length, cubes)
                case {"parts": paths, "length": length}:
                    self.parts = length, [as_plan(path) for path in paths]
                case {"share": share, "cores": cores}:
                    worker.share, worker.cores = share, cores
                case {"note": text}:
                    ledger.note(text)
                case {"outcome": outcome}:
                    worker.conclude(read_outcome(outcome))
                case {"error": cause}:
                    ledger.note(f"the worker for {worker.engine} stopped: {cause}")

    def _keep_memory_cap(self) -> None:
        """The engines plan within their parts. Should they outgrow the whole, the idle give up
        their processes, and after them the largest goes."""
        sizes = {worker: worker.child.memory() for worker in self._all if worker.child}
        if sum(sizes.values()) > 0.9 * (self._ledger.memory - RESERVE):
            worker = max(sizes, key=lambda worker: (worker.idle, sizes[worker]))
            if worker.idle:
                worker.end_process()
            else:
                self.end(worker)
                self._ledger.note(f"the worker for {worker.engine} was stopped at the memory cap")
