"""The trusted checker. It imports `bay` and `plan`, and nothing else of this package.

Read in this order: deadline, claim, this file, no_plan, kinds, atoms, frame, rules/, formula,
native/.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cpmpsat.bay import Bay, InputError, whole_number
from cpmpsat.checker import _proofs
from cpmpsat.checker.claim import Claim, read_claim
from cpmpsat.checker.deadline import later_priorities
from cpmpsat.checker.folder import CertificateError, sole_content
from cpmpsat.checker.kinds import KINDS
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.plan import PlanError, verify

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
    tools: Sequence[str] = (),
    memory: int = DEFAULT_MEMORY,
) -> Verdict:
    """Checks a certificate folder, and raises `CertificateError` unless all of it holds.

    With `bay`, the certificate must be for that bay and height. With `clear_through`, it must
    clear the same containers as that deadline; without, read its deadline from the verdict.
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
    verified = [*check_plan(claim), check_bound(claim, folder, memory)]
    verified += [outside.second_opinion(program, folder, claim, memory) for program in programs]
    return Verdict(
        claim.bay,
        claim.lower_bound,
        claim.moves,
        claim.proof,
        tuple(verified),
        clear_through=claim.clear_through,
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
    try:
        verify(claim.goal, claim.moves)
    except PlanError as error:
        fault = str(error)
        if claim.clear_through is not None:
            fault = fault.replace("unsorted", f"not cleared {_through(claim)}")
        raise CertificateError(f"the plan is not valid: {fault}") from None
    if claim.lower_bound is None or len(claim.moves) < claim.lower_bound:
        raise CertificateError("the certificate's own plan contradicts its lower bound")
    does = "sorts the bay" if claim.clear_through is None else f"clears the bay {_through(claim)}"
    return [f"The plan of {len(claim.moves)} moves is legal and {does}."]


def check_bound(claim: Claim, folder: Path, memory: int) -> str:
    bay = claim.goal
    plan, aim = "plan", ""
    if claim.clear_through is not None:
        plan, aim = f"plan that clears the bay {_through(claim)}", " for this deadline"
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
    try:
        how = refute(bay, horizon, folder, memory)
    except _proofs.Rejection as error:
        raise CertificateError(str(error)) from None
    except MemoryError:
        raise CertificateError("the proof needs more memory than there is") from None
    return f"No {plan} has {horizon} moves or fewer: {how}."
