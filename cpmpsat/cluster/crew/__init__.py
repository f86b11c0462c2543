"""Runs jobs on those of a Dask scheduler's workers that are fit, and survives the others.

`members` follows the workers and sends each a probe, `calls` packs a call so that it harms no
worker, and `roster` decides who is to blame for a failure. `Crew` puts them together:

    while crew.in_hand and tasks.wait():
        crew.tick(next_job)
        while crew.replies:
            job, value = crew.replies.popleft()
            crew.accept(job)  # or reject
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from cpmpsat.cluster.crew.calls import Reply
from cpmpsat.cluster.crew.members import Errand, Member, Members
from cpmpsat.cluster.crew.roster import STRIKES, Roster
from cpmpsat.cluster.scheduler import Tasks

J = TypeVar("J", bound=Hashable)

PAUSED_SECONDS = 60.0  # that a job stays with a worker that Dask has paused, if another is ready
QUICK_SECONDS = 1.0  # for a job, below which the way to the worker and back is worth saving
DEPTH = 4  # jobs that a thread may then hold


class Crew(Generic[J]):
    """A worker is fit if `probe()` raises nothing there. `call(job)` is what it is then to call.

    `tell` gets sentences for the user, as they arise.
    A job is in hand until it is accepted, dropped, or taken from `given_up`.
    """

    def __init__(
        self,
        tasks: Tasks,
        probe: Callable[[], object],
        call: Callable[[J], Callable[[], object]],
        tell: Callable[[str], None],
    ) -> None:
        self._tasks, self._call, self._tell = tasks, call, tell
        self._roster = Roster()
        self._members = Members(tasks, self._roster, probe, tell)
        self.queued: list[J] = []  # they wait for another try
        self.running: dict[J, Errand] = {}
        self.replies: deque[tuple[J, Any]] = deque()
        self.given_up: deque[tuple[J, str]] = deque()  # with the last failure, and its worker
        self._judged: dict[J, Member] = {}  # whose replies are yet to be accepted
        self._titles: dict[str, str] = {}  # of the workers that have failed, by their posts
        self._named: set[str] = set()
        self._depth = 1

    @property
    def in_hand(self) -> int:
        return len(self.queued) + len(self.running) + len(self._judged) + len(self.given_up)

    @property
    def threads(self) -> int:
        return sum(member.worker.threads for member in self._ready())

    @property
    def shortage(self) -> str | None:
        """Why no job can be handed out. None if a worker is ready, or is likely to be soon."""
        serving = self._members.serving()
        if not self._tasks.answered or self._ready() or any(m.expected for m in serving):
            return None
        if not self._tasks.workers:
            return "the Dask scheduler has no workers"
        if any(not member.fault for member in serving):
            return "the Dask workers that may be fit are busy, paused or silent"
        return "every Dask worker is unfit or retired"

    def tick(self, next_job: Callable[[], J | None], to_come: int = 0) -> None:
        """Collects what is done, and fills the free threads. Raises `SchedulerLost`.

        While many jobs are `to_come`, a quick worker gets some in advance. The last ones never
        wait behind another, since they could not move to a worker that falls idle.
        """
        self._members.refresh()
        held = Counter[Member]()
        for job, errand in list(self.running.items()):
            member, reply = errand.member, errand.reply()
            self._collect(job, reply, begun=held[member] < member.worker.threads)
            held[member] += reply is None
        self._depth = DEPTH if to_come > DEPTH * self.threads and not self.queued else 1
        if not self._tasks.halted:
            self._hand_out(next_job)

    def accept(self, job: J) -> None:
        """Its reply is good."""
        for failure in self._roster.succeeded(job, self._judged.pop(job).worker.post):
            self._tell(
                f"the Dask worker {self._titles[failure.post]} is retired, and gets no more work: "
                f"it failed {STRIKES} jobs in a row that others could do; the last: {failure.cause}"
            )

    def reject(self, job: J, cause: str) -> None:
        """Its reply is no good, so it is tried again."""
        self._failed(job, self._judged.pop(job), cause)

    def drop(self, job: J) -> None:
        """A job that is queued, running or being judged is no longer wanted."""
        if errand := self.running.pop(job, None):
            errand.cancel()
        if job in self.queued:
            self.queued.remove(job)
        self._judged.pop(job, None)
        self._roster.forget(job)

    def _ready(self) -> list[Member]:
        return [m for m in self._members.serving() if m.fit and not m.worker.paused]

    def _collect(self, job: J, reply: Reply | None, begun: bool) -> None:
        errand = self.running[job]
        member = errand.member
        stalled = member.unpaused.elapsed() > PAUSED_SECONDS and member.worker.paused
        if reply is None and not member.gone and not (stalled and self._ready()):
            return
        del self.running[job]
        if reply is None:
            errand.cancel()
            cause = "it died" if member.gone else "Dask has paused it for lack of memory"
            if begun:
                self._failed(job, member, cause, died=member.gone)
            else:
                self.queued.append(job)
        elif reply.fault:
            self._failed(job, member, reply.fault)
        else:
            member.quick = errand.clock.elapsed() < QUICK_SECONDS
            self._judged[job] = member
            self.replies.append((job, reply.value))

    def _failed(self, job: J, member: Member, cause: str, died: bool = False) -> None:
        """Workers come and go on a cluster, so a single death is not worth a word."""
        worker, member.fit, member.quick = member.worker, False, False
        if not died and worker.post not in self._named:
            self._named.add(worker.post)
            self._tell(f"the Dask worker {worker.title} failed a job: {cause}")
        self._titles[worker.post] = worker.title
        self._roster.failed(job, worker.post, cause, died)
        self.queued.append(job)

    def _free_threads(self, ready: list[Member]) -> list[Member]:
        """A member for each job that it has room for, those of the least busy first."""
        taken = Counter(errand.member for errand in self.running.values())
        room = {m: m.worker.threads * (self._depth if m.quick else 1) for m in ready}
        idle = [(n, m) for m in ready for n in range(taken[m], room[m])]
        return [member for _, member in sorted(idle, key=lambda thread: thread[0])]

    def _hand_out(self, next_job: Callable[[], J | None]) -> None:
        """Jobs that have failed go first. New ones wait while replies pile up unjudged."""
        roster, ready = self._roster, self._ready()
        free = self._free_threads(ready)
        coming = [member for member in self._members.serving() if member.expected]
        posts = {member.worker.post for member in (*ready, *coming)}
        for job in list(self.queued):
            if failure := roster.hopeless(job, posts):
                self.drop(job)
                cause = f"the last time on {self._titles[failure.post]}: {failure.cause}"
                self.given_up.append((job, cause))
                continue
            wanted = roster.next_for(job, posts)
            if member := next((m for m in free if m.worker.post in wanted), None):
                self.running[job] = Errand(self._tasks, member, self._call(job))
                self.queued.remove(job)
                free.remove(member)
        most = 2 * self._depth * self.threads
        for member in free:
            if roster.trusted(member.worker.post):
                if len(self._judged) >= most or (new := next_job()) is None:
                    break
                self.queued.append(new)  # so that it is in hand, should the scheduler have gone
                self.running[new] = Errand(self._tasks, member, self._call(new))
                self.queued.pop()
