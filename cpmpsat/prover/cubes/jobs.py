"""What a worker for cubes is asked to do, and what it answers. Both travel as JSON."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, get_args

from cpmpsat.plan import Plan, as_plan
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.runtime.processes import Message


@dataclass(frozen=True)
class ListJob:
    """Lists the cases of a length."""

    length: int
    plain: bool  # the boxes without a schedule are to be listed too
    patience: int  # a factor on the limits of the listing


@dataclass(frozen=True)
class Listed:
    cases: Sequence[Case]
    complete: bool = False
    plain: bool = False


@dataclass(frozen=True)
class AttemptJob:
    """Gives a family of cases to one solver."""

    length: int
    cases: Sequence[Case]
    exact: bool  # the formula is
    proving: bool  # a piece of proof is to be kept
    conflicts: int  # for each case
    seconds: float  # for all
    hunting: bool = False  # the cases are a race's leaders, so a model is likely


@dataclass(frozen=True)
class Attempted:
    """`tried` and `modelled` are cases by their place: left open, and satisfied by a relaxation."""

    plan: Plan | None = None
    excluded: Sequence[Case] = ()
    tried: Sequence[int] = ()
    modelled: Sequence[int] = ()
    too_large: bool = False
    piece: str | None = None  # the name of the file that proves `excluded`


@dataclass(frozen=True)
class RaceJob:
    """Races for a plan of this length, which is one move less than `plan` has."""

    length: int
    plan: Plan
    leaders: Sequence[Sequence[int]]  # the keeps of the cubes that have done best so far
    excluded: Sequence[Case]
    seed: int
    steps: int


@dataclass(frozen=True)
class Raced:
    plan: Plan | None = None
    leaders: Sequence[Sequence[int]] = ()


@dataclass(frozen=True)
class AdmitJob:
    """Has the checker judge a piece from another machine."""

    length: int
    piece: str


@dataclass(frozen=True)
class Admitted:
    excluded: Sequence[Case]


@dataclass(frozen=True)
class Rejected:
    cause: str


@dataclass(frozen=True)
class BoxJob:
    """Lists the boxes without a schedule ahead of the cover, which would otherwise do so itself."""

    length: int


@dataclass(frozen=True)
class Boxed:
    """They are in the scratch folder."""


@dataclass(frozen=True)
class CoverJob:
    """Joins the pieces into the proof of a bound."""

    length: int
    plain: bool  # the pieces refute the boxes without a schedule too
    pieces: Sequence[str]


@dataclass(frozen=True)
class Covered:
    """The bound has been reported."""


@dataclass(frozen=True)
class Unfinished:
    """Any job may end so: its worker was lost, or it was cut short. It is still to be done."""


Job: TypeAlias = ListJob | AttemptJob | RaceJob | AdmitJob | BoxJob | CoverJob
Outcome: TypeAlias = Listed | Attempted | Raced | Admitted | Rejected | Boxed | Covered | Unfinished


def to_message(value: Job | Outcome) -> Message:
    return {"kind": type(value).__name__, **vars(value)}


def read_job(message: Message) -> Job:
    job: Job = _read(message, get_args(Job))
    return job


def read_outcome(message: Message) -> Outcome:
    outcome: Outcome = _read(message, get_args(Outcome))
    return outcome


def _cases(cases: Any) -> list[Case]:
    return list(map(Case.from_json, cases))


# The fields whose types JSON loses.
_RESTORE: dict[str, Callable[[Any], object]] = {
    "cases": _cases,
    "excluded": _cases,
    "plan": lambda moves: None if moves is None else as_plan(moves),
}


def _read(message: Message, kinds: Sequence[type]) -> Any:
    fields = {name: _RESTORE[name](x) if name in _RESTORE else x for name, x in message.items()}
    del fields["kind"]
    return {kind.__name__: kind for kind in kinds}[message["kind"]](**fields)
