"""Follows a scheduler's workers as they come and go, and probes each."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial

from cpmpsat.cluster import scheduler
from cpmpsat.cluster.crew.calls import Reply, as_task
from cpmpsat.cluster.crew.roster import Roster
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.processes import describe_error

PROBE_SECONDS = 10.0  # for which a probe's answer is worth waiting for
REPROBE_SECONDS = 10.0  # after which an unfit worker is probed again


class Errand:
    """One call on one worker, so that its failure has a name. Dask moves it nowhere else."""

    def __init__(self, tasks: scheduler.Tasks, member: Member, call: Callable[[], object]) -> None:
        self.member, self.clock = member, Clock()
        self._future = tasks.submit(member.worker.address, *as_task(call))
        self._value: Future[tuple[str | None, object]] = scheduler.fetch(self._future)

    def reply(self) -> Reply | None:
        """None while it is under way. Raises `SchedulerLost`."""
        if not self._value.done():
            return None
        try:
            return Reply(*self._value.result())
        except scheduler.SchedulerLost:
            raise
        except Exception as error:  # Dask's own
            return Reply(describe_error(error), None)

    def cancel(self) -> None:
        scheduler.cancel(self._future)


class Probe:
    """Asks for a worker's version of Dask, and makes the call there only if that is ours."""

    def __init__(self, tasks: scheduler.Tasks, member: Member, call: Callable[[], object]) -> None:
        self.clock = Clock()
        self._mismatch = tasks.mismatch(member.worker.address)
        self._send = partial(Errand, tasks, member, call)
        self._errand: Errand | None = None

    def reply(self) -> Reply | None:
        """None while it is under way. Raises `SchedulerLost`."""
        if not self._mismatch.done():
            return None
        if fault := self._mismatch.result():
            return Reply(fault, None)
        self._errand = self._errand or self._send()
        return self._errand.reply()

    def cancel(self) -> None:
        if self._errand:
            self._errand.cancel()


@dataclass(eq=False)
class Member:
    """One process of a worker. After a restart there is another."""

    worker: scheduler.Worker
    fit: bool = False  # it has passed a probe since it came, and since it last failed
    fault: str | None = None  # that its last probe found
    probing: Probe | None = None
    next_probe: Clock = field(default_factory=lambda: Clock(0))
    unpaused: Clock = field(default_factory=Clock)  # since it was last seen running
    quick: bool = False  # its last job was done well, and in a moment
    gone: bool = False

    @property
    def expected(self) -> bool:
        """It is likely to be found fit in a moment."""
        overdue = self.probing and self.probing.clock.elapsed() > PROBE_SECONDS
        return not (self.fit or self.fault or overdue or self.worker.paused)


class Members:
    """`tell` gets a sentence for the user about each worker that is unfit."""

    def __init__(
        self,
        tasks: scheduler.Tasks,
        roster: Roster,
        probe: Callable[[], object],
        tell: Callable[[str], None],
    ) -> None:
        self._tasks, self._roster, self._probe, self._tell = tasks, roster, probe, tell
        self._all: dict[tuple[str, str], Member] = {}

    def serving(self) -> list[Member]:
        """Those that are not retired."""
        return [m for m in self._all.values() if not self._roster.retired(m.worker.post)]

    def refresh(self) -> None:
        present = {(worker.address, worker.directory): worker for worker in self._tasks.workers}
        for key in self._all.keys() - present.keys():
            member = self._all.pop(key)
            member.gone = True
            if member.probing:
                member.probing.cancel()
        for key, worker in present.items():
            if key not in self._all:
                self._all[key] = Member(worker)
                self._roster.restarted(worker.post)
            self._all[key].worker = worker
            if not worker.paused:
                self._all[key].unpaused = Clock()
        for member in self.serving():
            if not member.fit and not self._tasks.halted:
                self._examine(member)

    def _examine(self, member: Member) -> None:
        if member.probing is None:
            if not member.next_probe.left():
                member.probing = Probe(self._tasks, member, self._probe)
        elif reply := member.probing.reply():
            name = f"the Dask worker {member.worker.title}"
            if reply.fault and reply.fault != member.fault:
                self._tell(f"{name} is unfit, and gets no work: {reply.fault}")
            elif member.fault and not reply.fault:
                self._tell(f"{name} is fit again")
            member.probing, member.fault, member.fit = None, reply.fault, not reply.fault
            member.next_probe = Clock(REPROBE_SECONDS if reply.fault else 0)
