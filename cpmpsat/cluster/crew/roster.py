"""Tells a bad worker from a bad job, by where each job has failed and where it has succeeded.

A failure alone shows neither. It is held against the worker once the job has succeeded elsewhere,
and forgotten if the job fails everywhere. So no number of bad jobs retires a good worker.
Workers are known by their `post`, which outlasts a restart.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

STRIKES = 3  # jobs in a row that a worker fails and others do, after which it is retired
TRIES = 3  # that a job has before it is given up


class Failure(NamedTuple):
    post: str
    cause: str
    died: bool
    telling: bool  # it speaks against the job: the worker died of it, or had done its last job well


@dataclass
class _Record:
    """What has happened since a worker's last success."""

    sound: bool = False  # it has had one, and no failure since
    doubts: set[Hashable] = field(default_factory=set)  # jobs that it failed, and are still open
    strikes: list[Failure] = field(default_factory=list)


class Roster:
    def __init__(self) -> None:
        self._records = defaultdict[str, _Record](_Record)
        self._failures: dict[Hashable, list[Failure]] = {}

    def retired(self, post: str) -> bool:
        return len(self._records[post].strikes) >= STRIKES

    def trusted(self, post: str) -> bool:
        """It may have a new job. Otherwise its failures are first tried elsewhere."""
        record = self._records[post]
        return len(record.strikes) + len(record.doubts) < STRIKES

    def restarted(self, post: str) -> None:
        """A restart may have mended anything, except a habit of dying."""
        record = self._records[post]
        record.strikes = [failure for failure in record.strikes if failure.died]

    def failed(self, job: Hashable, post: str, cause: str, died: bool = False) -> None:
        record = self._records[post]
        self._failures.setdefault(job, []).append(Failure(post, cause, died, died or record.sound))
        record.sound = False
        record.doubts.add(job)

    def succeeded(self, job: Hashable, post: str) -> list[Failure]:
        """The failures for which workers are hereby retired."""
        if not self.retired(post):
            self._records[post] = _Record(sound=True)
        last = []
        for failure in reversed(self._failures.get(job, [])):
            record = self._records[failure.post]
            if job in record.doubts and not self.retired(failure.post):
                record.doubts.remove(job)
                record.strikes.append(failure)
                last += [failure] * self.retired(failure.post)
        self.forget(job)
        return last

    def forget(self, job: Hashable) -> None:
        for failure in self._failures.pop(job, ()):
            self._records[failure.post].doubts.discard(job)

    def next_for(self, job: Hashable, posts: Collection[str]) -> Collection[str]:
        """Where to try a job again: where it has not failed, and best on a sound worker."""
        untried = self._untried(job, posts)
        return [post for post in untried if self._records[post].sound] or untried or posts

    def hopeless(self, job: Hashable, posts: Collection[str]) -> Failure | None:
        """The job's last failure, if it is to be given up. Without workers, it waits for some."""
        failures = self._failures.get(job, [])
        everywhere = bool(posts) and not self._untried(job, posts)
        tries = sum(everywhere or failure.telling for failure in failures)
        return failures[-1] if tries >= TRIES else None

    def _untried(self, job: Hashable, posts: Collection[str]) -> list[str]:
        tried = {failure.post for failure in self._failures.get(job, [])}
        return [post for post in posts if post not in tried]
