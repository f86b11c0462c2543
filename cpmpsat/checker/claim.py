"""What a certificate claims: the content of certificate.json, not yet believed."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from cpmpsat.bay import DESCRIPTIONS, Bay, InputError, excerpt, whole_number
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.folder import CertificateError, read_file
from cpmpsat.checker.kinds import KINDS
from cpmpsat.crane import TABLES, CraneTimes
from cpmpsat.plan import Plan, PlanError, as_plan, verify

FORMAT = 1  # of a full sort
DEADLINE_FORMAT = 2
TIME_FORMAT = 3
TIME_PROOF = "time.bin"
MAX_BYTES = 16 << 20
MAX_BOUND = 1_000_000
MAX_TIME_BOUND = 10**12

T = TypeVar("T")


class Bounds:
    """What a lower bound (None: no plan exists) and a plan amount to, in moves or in time."""

    bay: Bay
    lower_bound: int | None
    moves: Plan | None
    crane: CraneTimes | None
    time_bound: int | None

    @property
    def upper_bound(self) -> int | None:
        return None if self.moves is None else len(self.moves)

    @property
    def status(self) -> str:
        """One of "optimal", "bounded" and "infeasible"."""
        if self.lower_bound is None:
            return "infeasible"
        if self.time_bound is not None:
            return "optimal" if self.time_taken == self.time_bound else "bounded"
        return "optimal" if self.upper_bound == self.lower_bound else "bounded"

    @property
    def time_taken(self) -> int | None:
        """The milliseconds of `moves`, which must be legal."""
        if self.crane is None or self.moves is None:
            return None
        return self.crane.of_plan(self.bay, self.moves)

    @property
    def crane_seconds(self) -> float | None:
        return None if (taken := self.time_taken) is None else taken / 1000

    @property
    def seconds_lower_bound(self) -> float | None:
        return None if self.time_bound is None else self.time_bound / 1000


@dataclass(frozen=True)
class Claim(Bounds):
    """No plan for `bay` is shorter than `lower_bound`, or none exists; `moves` is a plan.

    A plan sorts the bay. With `clear_through` it need only clear the bay through that priority.
    With `crane` the claim is about time: no plan takes fewer milliseconds than `time_bound`, and
    `status` says whether `moves` takes just that. The other bounds are still on moves.
    """

    bay: Bay
    lower_bound: int | None
    moves: Plan | None
    proof: str
    clear_through: int | None = field(default=None, kw_only=True)
    crane: CraneTimes | None = field(default=None, kw_only=True)
    time_bound: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if (self.crane is None) != (self.time_bound is None):
            raise InputError("a claim about time needs both a crane and a bound on time")
        if self.crane is not None:
            self.crane.require_fit(self.bay)
            if self.lower_bound is None:
                raise InputError("a claim about time needs a lower bound on moves")

    @cached_property
    def goal(self) -> Bay:
        """The bay that a plan must sort, and that the proof files speak of."""
        return merged(self.bay, self.clear_through)


def read_claim(folder: Path) -> Claim:
    return read_json(folder, "certificate.json", claim_of)


def read_json(folder: Path, name: str, interpret: Callable[[Any], T]) -> T:
    return parse_json(read_file(folder, name, MAX_BYTES), name, interpret)


def parse_json(data: bytes, name: str, interpret: Callable[[Any], T]) -> T:
    try:
        return interpret(json.loads(data, object_pairs_hook=_unique))
    except InputError as error:
        raise CertificateError(f"{name}: {error}") from None
    except json.JSONDecodeError as error:
        raise CertificateError(f"{name}, line {error.lineno}: {error.msg}") from None
    except RecursionError:
        raise CertificateError(f"{name} is nested too deeply") from None
    except ValueError:
        raise CertificateError(f"{name} is not UTF-8, or has an absurd number") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # A reader's eye and this parser might otherwise take different values.
    if len(dict(pairs)) < len(pairs):
        raise InputError("a key is given twice")
    return dict(pairs)


def _require(fields: dict[str, Any], *keys: str) -> None:
    for key in keys:
        if key not in fields:
            raise InputError(f"'{key}' is missing")


def _deadline(fields: dict[str, Any], number: int) -> int | None:
    if number == FORMAT:
        if "clear_through" in fields:
            raise InputError(f"format {FORMAT} is a full sort, and has no 'clear_through'")
        return None
    if number == TIME_FORMAT and "clear_through" not in fields:
        return None
    _require(fields, "clear_through")
    return whole_number(fields["clear_through"], "'clear_through'")


def claim_of(fields: Any) -> Claim:
    if not isinstance(fields, dict):
        raise InputError("it must hold one object")
    _require(fields, "format")
    number = whole_number(fields["format"], "the format")
    if not FORMAT <= number <= TIME_FORMAT:
        raise InputError(f"format {number} is unknown; this release reads 1, 2 and 3")
    clear_through = _deadline(fields, number)
    _require(fields, "height", "stacks", "status", "lower_bound", "moves")
    bay = Bay(fields["stacks"], fields["height"], **{key: fields.get(key) for key in DESCRIPTIONS})
    moves = None if fields["moves"] is None else as_plan(fields["moves"])
    bound, usual = fields["lower_bound"], "no-plan"
    if bound is not None:
        if not 0 <= whole_number(bound, "the lower bound") <= MAX_BOUND:
            raise InputError(f"the lower bound must be 0 to {MAX_BOUND}")
        usual = "badly-placed" if bound <= merged(bay, clear_through).badly_placed else "sat"
    claim = Claim(bay, bound, moves, fields.get("proof", usual), clear_through=clear_through)
    if not isinstance(claim.proof, str) or claim.proof not in KINDS:
        raise InputError(f"the kind of proof {excerpt(claim.proof)} is unknown")
    if (claim.proof == "no-plan") != (bound is None):
        raise InputError("the lower bound must be null for a 'no-plan' proof, and only then")
    if number == TIME_FORMAT:
        return _timed(claim, fields)
    if "milliseconds_lower_bound" in fields:
        raise InputError(f"format {number} is about moves, and has no 'milliseconds_lower_bound'")
    if fields["status"] != claim.status:
        raise InputError(
            f"the status is {excerpt(fields['status'])}, but its lower bound ({bound}) and plan "
            f"({claim.upper_bound} moves) make it '{claim.status}'"
        )
    return claim


def _timed(on_moves: Claim, fields: dict[str, Any]) -> Claim:
    _require(fields, "crane", "milliseconds", "milliseconds_lower_bound")
    tables = fields["crane"]
    if not isinstance(tables, dict) or tables.keys() != set(TABLES):
        raise InputError(f"'crane' must hold just the tables {', '.join(TABLES)}")
    bound = whole_number(fields["milliseconds_lower_bound"], "the bound on time")
    if not 0 <= bound <= MAX_TIME_BOUND:
        raise InputError(f"the bound on time must be 0 to {MAX_TIME_BOUND} milliseconds")
    claim = replace(on_moves, crane=CraneTimes(**tables), time_bound=bound)
    require_valid_plan(claim)
    stated, taken = fields["milliseconds"], claim.time_taken
    if (None if stated is None else whole_number(stated, "'milliseconds'")) != taken:
        truth = "there is no plan" if taken is None else f"the plan takes {taken}"
        raise InputError(f"'milliseconds' is {json.dumps(stated)}, but {truth}")
    if fields["status"] != claim.status:
        raise InputError(
            f"the status is {excerpt(fields['status'])}, but its bound on time and its plan make "
            f"it '{claim.status}'"
        )
    return claim


def require_valid_plan(claim: Claim) -> None:
    try:
        if claim.moves is not None:
            verify(claim.goal, claim.moves)
    except PlanError as error:
        fault = str(error)
        if claim.clear_through is not None:
            fault = fault.replace("unsorted", f"not cleared through priority {claim.clear_through}")
        raise CertificateError(f"the plan is not valid: {fault}") from None
