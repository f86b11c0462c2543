"""What a certificate claims: the content of certificate.json, not yet believed."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from cpmpsat.bay import DESCRIPTIONS, Bay, InputError, excerpt, whole_number
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.folder import CertificateError, read_file
from cpmpsat.checker.kinds import KINDS
from cpmpsat.plan import Plan, as_plan

FORMAT = 1  # of a full sort
DEADLINE_FORMAT = 2
MAX_BYTES = 16 << 20
MAX_BOUND = 1_000_000

T = TypeVar("T")


class Bounds:
    """What a lower bound (None: no plan exists) and a plan amount to."""

    lower_bound: int | None
    moves: Plan | None

    @property
    def upper_bound(self) -> int | None:
        return None if self.moves is None else len(self.moves)

    @property
    def status(self) -> str:
        """One of "optimal", "bounded" and "infeasible"."""
        if self.lower_bound is None:
            return "infeasible"
        return "optimal" if self.upper_bound == self.lower_bound else "bounded"


@dataclass(frozen=True)
class Claim(Bounds):
    """No plan for `bay` is shorter than `lower_bound`, or none exists; `moves` is a plan.

    A plan sorts the bay. With `clear_through` it need only clear the bay through that priority.
    """

    bay: Bay
    lower_bound: int | None
    moves: Plan | None
    proof: str
    clear_through: int | None = field(default=None, kw_only=True)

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


def _deadline(fields: dict[str, Any]) -> int | None:
    if "format" not in fields:
        raise InputError("'format' is missing")
    number = whole_number(fields["format"], "the format")
    if number == FORMAT:
        if "clear_through" in fields:
            raise InputError(f"format {FORMAT} is a full sort, and has no 'clear_through'")
        return None
    if number != DEADLINE_FORMAT:
        raise InputError(
            f"format {number} is unknown; this release reads {FORMAT} and {DEADLINE_FORMAT}"
        )
    if "clear_through" not in fields:
        raise InputError("'clear_through' is missing")
    return whole_number(fields["clear_through"], "'clear_through'")


def claim_of(fields: Any) -> Claim:
    if not isinstance(fields, dict):
        raise InputError("it must hold one object")
    clear_through = _deadline(fields)
    for key in ("height", "stacks", "status", "lower_bound", "moves"):
        if key not in fields:
            raise InputError(f"'{key}' is missing")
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
    if fields["status"] != claim.status:
        raise InputError(
            f"the status is {excerpt(fields['status'])}, but its lower bound ({bound}) and plan "
            f"({claim.upper_bound} moves) make it '{claim.status}'"
        )
    return claim
