"""The trusted checker. It imports `bay`, `plan` and `crane`, and nothing else of this package.

Read in this order: deadline, claim, this file, no_plan, kinds, atoms, frame, rules/, formula,
native/.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from cpmpsat.bay import Bay, InputError, ranks, whole_number
from cpmpsat.checker import _proofs
from cpmpsat.checker.claim import TIME_PROOF, Claim, read_claim, require_valid_plan
from cpmpsat.checker.deadline import later_priorities
from cpmpsat.checker.folder import CertificateError, read_file, sole_content
from cpmpsat.checker.kinds import KINDS
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.crane import CraneTimes

DEFAULT_MEMORY = 2 << 30


@dataclass(frozen=True)
class Verdict(Claim):
    """A claim that the checker has accepted. `verified` says how, a sentence for each step."""

    verified: tuple[str, ...]


def check(
    certificate: str | os.PathLike[str],
    *,
    bay: Bay | None = None,
    clear_through: int | None = None,
    crane: CraneTimes | None = None,
    tools: Sequence[str] = (),
    memory: int = DEFAULT_MEMORY,
) -> Verdict:
    """Checks a certificate folder, and raises `CertificateError` unless all of it holds.

    With `bay`, the certificate must be for that bay and height. With `clear_through`, it must
    clear the same containers as that deadline; without, read its deadline from the verdict.
    With `crane`, it must be about that crane's time; without, it is about time if the verdict has
    a `crane`, and its `status` then speaks of time.
    `tools` names further checkers that must accept it too: "verified", or for a SAT proof
    "drat-trim" and "cake_lpr". One that fails to give a verdict is an `InputError`. `memory` is a
    cap in bytes.
    """
    if clear_through is not None:
        clear_through = whole_number(clear_through, "the deadline")
    folder = Path(certificate)
    if not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder")
    if sole_content(folder) == "budget.json":
        raise CertificateError("this is a budget's folder, which check_budget checks")
    programs = []
    if tools:
        from cpmpsat.checker import outside

        programs = [outside.locate(tool, folder) for tool in tools]
    claim = read_claim(folder)
    require_bay(claim, bay)
    if clear_through is not None:
        _check_deadline(claim, clear_through)
    if crane is not None and claim.lower_bound is not None and claim.crane != crane:
        about = "moves, not time" if claim.crane is None else "another crane"
        raise CertificateError(f"the certificate is about {about}")
    verified = [*check_plan(claim), *_check_bounds(claim, folder, memory)]
    verified += [outside.second_opinion(program, folder, claim, memory) for program in programs]
    return Verdict(
        claim.bay,
        claim.lower_bound,
        claim.moves,
        claim.proof,
        tuple(verified),
        clear_through=claim.clear_through,
        crane=claim.crane,
        time_bound=claim.time_bound,
    )


def require_bay(claim: Claim, bay: Bay | None) -> None:
    if bay is not None and claim.bay.stacks != bay.stacks:
        raise CertificateError("the certificate is for another bay")
    if bay is not None and claim.bay.height != bay.height:
        raise CertificateError(
            f"the certificate is for height {claim.bay.height}, not {bay.height}"
        )


def _check_deadline(claim: Claim, wanted: int) -> None:
    if later_priorities(claim.bay, claim.clear_through) != later_priorities(claim.bay, wanted):
        stated = "a full sort" if claim.clear_through is None else f"clearing {_through(claim)}"
        raise CertificateError(f"the certificate is for {stated}, not through priority {wanted}")


def _through(claim: Claim) -> str:
    return f"through priority {claim.clear_through}"


def check_plan(claim: Claim) -> list[str]:
    if claim.moves is None:
        return []
    require_valid_plan(claim)
    if claim.lower_bound is None or len(claim.moves) < claim.lower_bound:
        raise CertificateError("the certificate's own plan contradicts its lower bound")
    does = "sorts the bay" if claim.clear_through is None else f"clears the bay {_through(claim)}"
    sentence = f"The plan of {len(claim.moves)} moves is legal and {does}."
    if claim.time_taken is None or claim.time_bound is None:
        return [sentence]
    if claim.time_taken < claim.time_bound:
        raise CertificateError("the certificate's own plan contradicts its bound on time")
    return [f"{sentence} It takes {claim.crane_seconds:.3f} s."]


def check_bound(claim: Claim, folder: Path, memory: int) -> str:
    """Checks the bound on moves, and the bound on time if there is one."""
    return " ".join(_check_bounds(claim, folder, memory))


def _check_bounds(claim: Claim, folder: Path, memory: int) -> list[str]:
    checks = [_check_moves] if claim.crane is None else [_check_moves, check_time]
    return [each(claim, folder, memory) for each in checks]


def check_time(claim: Claim, folder: Path, memory: int) -> str:
    """Checks the bound on time, on the assumption that the bound on moves holds."""
    crane, bay = claim.crane, claim.goal
    if crane is None or claim.time_bound is None or claim.lower_bound is None:
        raise CertificateError("the certificate is about moves, not time")
    proof = read_file(folder, TIME_PROOF, memory // 8)
    tables = crane.start, crane.empty, crane.loaded, crane.pick, crane.drop
    with _rejections():
        count = _proofs.check_time(
            ranks(bay), bay.height, *tables, claim.lower_bound, claim.time_bound, proof, memory
        )
    how = "by counting, every depth of clearing the stacks takes at least that"
    if count:
        how = (
            f"every move from the {count} listed bay{'s' * (count != 1)} leads to another of them, "
            "or is excluded by counting"
        )
    return f"No {_plan(claim)} takes less than {claim.seconds_lower_bound:.3f} s: {how}."


def _plan(claim: Claim) -> str:
    return "plan" if claim.clear_through is None else f"plan that clears the bay {_through(claim)}"


@contextmanager
def _rejections() -> Iterator[None]:
    try:
        yield
    except _proofs.Rejection as error:
        raise CertificateError(str(error)) from None
    except MemoryError:
        raise CertificateError("the proof needs more memory than there is") from None


def _check_moves(claim: Claim, folder: Path, memory: int) -> str:
    bay, plan = claim.goal, _plan(claim)
    aim = "" if claim.clear_through is None else " for this deadline"
    if claim.lower_bound is None:
        if reason := why_no_plan(claim.bay, claim.clear_through):
            return f"No {plan} exists: {reason}."
        raise CertificateError(f"nothing shows that this bay has no plan{aim}")
    if (refute := KINDS[claim.proof].refute) is None:
        if claim.lower_bound > bay.badly_placed:
            raise CertificateError(f"only {bay.badly_placed} containers are badly placed{aim}")
        return f"Each of the {bay.badly_placed} badly placed containers{aim} must move."
    horizon = claim.lower_bound - 1
    if horizon < bay.badly_placed:
        raise CertificateError("a bound up to the badly placed count takes no such proof")
    with _rejections():
        how = refute(bay, horizon, folder, memory)
    return f"No {plan} has {horizon} moves or fewer: {how}."
