"""What the solvers return."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay, InputError, whole_number
from cpmpsat.checker.claim import Bounds, Claim
from cpmpsat.checker.deadline import merged
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan
from cpmpsat.runtime.cores import usable_cores

MIN_MEMORY = 128 << 20
MAX_JOBS = 256


@dataclass(frozen=True)
class Result(Bounds):
    """Bounds on the shortest plan of a bay. Stacks in `moves` count from 1.

    `proof` is the kind of proof that the checker accepted for `lower_bound`, and None if the bound
    is uncertified. `search_bound` is a higher bound that only the search vouches for. With
    `clear_through`, a plan need only clear the bay through that priority.
    With `crane`, the plan is the fastest that was found, no plan takes fewer milliseconds than
    `time_bound`, and `status` says whether those two meet. The other bounds are still on moves.
    """

    bay: Bay
    lower_bound: int | None
    moves: Plan | None
    seconds: float
    proof: str | None = None
    certificate: Path | None = None
    search_bound: int | None = None
    notes: tuple[str, ...] = ()
    clear_through: int | None = None
    crane: CraneTimes | None = None
    time_bound: int | None = None

    @property
    def goal(self) -> Bay:
        """The bay with the priorities after the deadline merged: the one that the plan sorts."""
        return merged(self.bay, self.clear_through)

    @property
    def certified(self) -> bool:
        return self.proof is not None

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "status": self.status,
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            **(time_fields(self) if self.crane else {}),
            "moves": None if self.moves is None else [list(move) for move in self.moves],
            "badly_placed": self.goal.badly_placed,
            "height": self.bay.height,
            "height_source": self.bay.height_source,
            "rows": None if self.bay.rows is None else list(self.bay.rows),
            "seconds": round(self.seconds, 3),
            "certified": self.certified,
            "proof": self.proof,
            "certificate": None if self.certificate is None else str(self.certificate),
            "search_bound": self.search_bound,
            "notes": list(self.notes),
            "clear_through": self.clear_through,
            "reading": self.bay.reading,
        }


def in_seconds(milliseconds: int | None) -> float | None:
    return None if milliseconds is None else milliseconds / 1000


def time_fields(answer: Result | Claim) -> dict[str, float | None]:
    """What JSON and tables have more where time is minimised."""
    return {
        "crane_seconds": answer.crane_seconds,
        "seconds_lower_bound": answer.seconds_lower_bound,
    }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended the work. `result` is the best that it had reached.

    It is a `Result`, or from `budget` a `BudgetResult`.
    """

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,), vars(self)


class Unsaved(OSError):
    """The certificate could not be written, as on a full disk. `result` is what it would show."""

    def __init__(self, cause: OSError, result: Any) -> None:
        super().__init__(cause.errno, cause.strerror or str(cause), cause.filename)
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (OSError(self.errno, self.strerror, self.filename), self.result)


def resources(jobs: int | None, memory: int) -> int:
    """Checks the two limits, and returns the number of jobs: by default, the usable cores."""
    if whole_number(memory, "the memory cap") < MIN_MEMORY:
        raise InputError(f"the memory cap must be at least {MIN_MEMORY >> 20} MiB")
    if jobs is None:
        return min(usable_cores(), MAX_JOBS)
    if not 1 <= whole_number(jobs, "the number of jobs") <= MAX_JOBS:
        raise InputError(f"the number of jobs must be 1 to {MAX_JOBS}, not {jobs}")
    return jobs
