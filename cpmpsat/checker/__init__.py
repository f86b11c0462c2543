"""The trusted checker. It imports `bay` and `plan`, and nothing else of this package.

Read in this order: claim, this file, no_plan, atoms, frame, rules/, formula, then native/.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cpmpsat.bay import Bay, InputError, ranks
from cpmpsat.checker import _proofs
from cpmpsat.checker.claim import Claim, read_claim
from cpmpsat.checker.folder import CertificateError, open_file, read_file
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
    tools: Sequence[str] = (),
    memory: int = DEFAULT_MEMORY,
) -> Verdict:
    """Checks a certificate folder, and raises `CertificateError` unless all of it holds.

    With `bay`, the certificate must be for that bay and height. `tools` names further checkers
    that must accept it too: "verified", or for a SAT proof "drat-trim" and "cake_lpr". One that
    fails to give a verdict is an `InputError`. `memory` is a cap in bytes.
    """
    folder = Path(certificate)
    if not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder")
    programs = []
    if tools:
        from cpmpsat.checker import outside

        programs = [outside.locate(tool, folder) for tool in tools]
    claim = read_claim(folder)
    if bay is not None and claim.bay.stacks != bay.stacks:
        raise CertificateError("the certificate is for another bay")
    if bay is not None and claim.bay.height != bay.height:
        raise CertificateError(
            f"the certificate is for height {claim.bay.height}, not {bay.height}"
        )
    verified = [*check_plan(claim), check_bound(claim, folder, memory)]
    verified += [outside.second_opinion(program, folder, claim, memory) for program in programs]
    return Verdict(claim.bay, claim.lower_bound, claim.moves, claim.proof, tuple(verified))


def check_plan(claim: Claim) -> list[str]:
    if claim.moves is None:
        return []
    try:
        verify(claim.bay, claim.moves)
    except PlanError as error:
        raise CertificateError(f"the plan is not valid: {error}") from None
    if claim.lower_bound is None or len(claim.moves) < claim.lower_bound:
        raise CertificateError("the certificate's own plan contradicts its lower bound")
    return [f"The plan of {len(claim.moves)} moves is legal and sorts the bay."]


def check_bound(claim: Claim, folder: Path, memory: int) -> str:
    bay = claim.bay
    if claim.lower_bound is None:
        if reason := why_no_plan(bay):
            return f"No plan exists: {reason}."
        raise CertificateError("nothing shows that this bay has no plan")
    if claim.proof == "badly-placed":
        if claim.lower_bound > bay.badly_placed:
            raise CertificateError(f"only {bay.badly_placed} containers are badly placed")
        return f"Each of the {bay.badly_placed} badly placed containers must move."
    horizon = claim.lower_bound - 1
    if horizon < bay.badly_placed:
        raise CertificateError("a bound up to the badly placed count takes no such proof")
    try:
        how = _REFUTATIONS[claim.proof](bay, horizon, folder, memory)
    except _proofs.Rejection as error:
        raise CertificateError(str(error)) from None
    except MemoryError:
        raise CertificateError("the proof needs more memory than there is") from None
    return f"No plan has {horizon} moves or fewer: {how}."


def _sat_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    from cpmpsat.checker.formula import read_formula
    from cpmpsat.checker.frame import Frame

    formula = read_formula(folder, Frame(bay, horizon), memory)
    memory -= formula.memory
    with open_file(folder, "proof.lrat") as lrat, open_file(folder, "proof.drat") as drat:
        lemmas = _proofs.check_lrat(
            len(formula.atoms), formula.clauses, lrat.fileno(), drat.fileno(), memory
        )
    searched = sum(rule == "no_schedule" for rule, _ in formula.labels)
    aside = f" ({searched} of them by a search for schedules)" if searched else ""
    return (
        f"{len(formula.clauses)} clauses follow from the bay by their rules{aside}, "
        f"and an LRAT proof of {lemmas} steps refutes them"
    )


def _counting_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    _proofs.check_search(ranks(bay), bay.height, horizon, b"", memory)
    return "by counting, every order and depth of clearing the stacks costs more"


def _buffer_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    slack = horizon - bay.badly_placed
    with open_file(folder, "positions.txt") as file:
        count = _proofs.check_buffer(
            ranks(bay), list(bay.good), bay.height, slack, file.fileno(), memory
        )
    return (
        f"even with an unlimited buffer, every step from the {count} listed positions "
        "leads to another of them, or is excluded by counting"
    )


def _search_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    tree = read_file(folder, "search.bin", memory // 8)
    if not tree:
        raise CertificateError("search.bin is empty")
    count = _proofs.check_search(ranks(bay), bay.height, horizon, tree, memory)
    return (
        f"every move from the {count} listed bays leads to another of them, "
        "or is excluded by counting"
    )


_REFUTATIONS = {
    "sat": _sat_proof,
    "counting": _counting_proof,
    "buffer": _buffer_proof,
    "search": _search_proof,
}
