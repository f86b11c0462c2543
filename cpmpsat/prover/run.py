"""One run of a solver: its limits, clock, scratch folder, client and notes, as one value."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.result import Interrupted, Unsaved, resources
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import DISK_FAULTS, is_vacant, publish, scratch_folder, sweep

ProofChoice = Literal["auto", "sat", "fastest"]
R = TypeVar("R", bound=Any)  # a dataclass with `certificate`, `seconds` and `notes`


@dataclass(frozen=True)
class Run:
    """`clock` ends at the time limit, on request, or with `signals`, which Ctrl-C cancels.

    `client` is Dask's. The certificate is kept at `destination`, if there is one.
    """

    scratch: Path
    memory: int = DEFAULT_MEMORY
    jobs: int = 1
    proof: ProofChoice = "auto"
    clock: Clock = field(default_factory=Clock)
    signals: Clock = field(default_factory=Clock)
    client: Any = None
    destination: Path | None = None
    on_note: Callable[[str], None] | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def sat_only(self) -> bool:
        return self.proof == "sat"

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
            if self.on_note:
                self.on_note(text)

    def in_new_folder(self) -> Run:
        """The same run with a scratch folder of its own, for one of several bays."""
        (folder := self.scratch / os.urandom(6).hex()).mkdir()
        return replace(self, scratch=folder)

    @contextmanager
    def until_disk_fails(self, free_space: Callable[[], None] = lambda: None) -> Iterator[None]:
        """A full or broken disk ends the work, and what was reached by then stands."""
        try:
            yield
        except OSError as error:
            if error.errno not in DISK_FAULTS:
                raise
            self.note(f"the work ended early: {error.strerror}")
            free_space()

    def deliver(self, result: R, write: Callable[[], Path]) -> R:
        """Has `write` finish the certificate, and moves that into place, or raises `Unsaved`."""
        result = replace(result, seconds=self.signals.elapsed(), notes=tuple(self.notes))
        try:
            folder = write()
            certificate = self.destination and publish(folder, self.destination)
        except OSError as error:
            raise Unsaved(error, result) from error
        return replace(result, certificate=certificate, seconds=self.signals.elapsed())

    def unless_interrupted(self, result: R) -> R:
        """Call this after the run has ended, so that no Ctrl-C is lost."""
        if self.signals.cancelled():
            raise Interrupted(result)
        return result


@contextmanager
def start_run(
    *,
    out: str | os.PathLike[str] | None,
    time_limit: float | None,
    jobs: int | None,
    memory: int,
    proof: ProofChoice = "auto",
    scheduler: str | None = None,
    stop: Callable[[], bool] | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Iterator[Run]:
    """From the arguments of `prove_optimal`. A bad one is refused before anything is written."""
    jobs = resources(jobs, memory)
    Clock(time_limit)
    if proof not in (choices := get_args(ProofChoice)):
        raise InputError(f"proof must be one of {', '.join(choices)}, not {excerpt(proof)}")
    destination = None if out is None else Path(out)
    parent = _scratch_parent(destination)
    with (
        _connect(scheduler) as client,
        Clock().cancelled_by_signals() as signals,
        scratch_folder(parent) as scratch,
    ):
        clock = signals.within(time_limit).until(stop or (lambda: False))
        yield Run(scratch, memory, jobs, proof, clock, signals, client, destination, on_note)


def _connect(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    from cpmpsat.cluster import scheduler

    return scheduler.connect(address)


def _scratch_parent(destination: Path | None) -> Path:
    """On the certificate's own file system, so that it can be renamed into place."""
    if destination is None:
        import tempfile

        return Path(tempfile.gettempdir())
    if not is_vacant(destination):
        raise InputError(
            f"{destination} exists and is not an empty folder; remove it, or choose another"
        )
    parent = destination if destination.is_dir() else destination.parent
    sweep(parent)
    return parent
