"""From what is known of the bays to the folder of certificates that shows it."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path

from cpmpsat.budgets.frontier import Frontier
from cpmpsat.budgets.questions import Question
from cpmpsat.checker import check_bound, check_plan
from cpmpsat.checker.budget import ANSWER, ENDLESS, PACKED_FORMAT, Answer
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.folder import CertificateError
from cpmpsat.checker.kinds import KINDS
from cpmpsat.checker.packed import PACKED, read_packed
from cpmpsat.formats.output.certificate import write_packed
from cpmpsat.prover.ledger import seal
from cpmpsat.prover.run import Run
from cpmpsat.runtime.storage import slug

MOST_FOLDERS = 1000  # of a curve; with more, writing them takes longer than finding them


def chosen_claims(question: Question, run: Run) -> tuple[Answer, dict[str, Path]]:
    """The answer, and the folders that hold its proofs. The checker accepts every claim in it.

    A proof is not checked twice: it was accepted for this very level and bound.
    """
    claims: dict[str, dict[str, Claim]] = {}
    proofs: dict[str, Path] = {}
    for number, (name, frontier) in enumerate(question.frontiers.items(), 1):
        prefix = f"{number}-{slug(name)}-" * (len(question.frontiers) > 1)
        claims[name] = {}
        for level, deadline in question.needed(frontier):
            folder = f"{prefix}through-{deadline}"
            claims[name][folder], proof = _claim(frontier, level, deadline, run)
            if proof is not None:
                proofs[folder] = proof
    timed = any(frontier.crane for frontier in question.frontiers.values())
    return Answer(question.budget, claims, timed=timed), proofs


def _claim(frontier: Frontier, level: int, deadline: int, run: Run) -> tuple[Claim, Path | None]:
    bound, plan, crane = frontier.own[level], frontier.plans[level], frontier.crane
    lower = None if bound.cost == ENDLESS else bound.cost
    claim = Claim(frontier.bay, lower, plan, bound.proof, clear_through=deadline)
    if crane and lower is not None:
        claim = replace(claim, lower_bound=bound.least_moves, crane=crane, time_bound=lower)
    check_plan(claim)
    accepted = bound.folder or KINDS[bound.proof].refute
    if claim.time_bound != 0 and not (accepted and claim.goal == frontier.goal(level)):
        check_bound(claim, bound.folder or run.scratch, run.memory)
    return claim, bound.folder


def write_answer(answer: Answer, proofs: dict[str, Path], run: Run) -> Path:
    (folder := run.scratch / "answer").mkdir()
    stated, bays = answer.stated(), answer.claims.values()
    packing = answer.budget is None and not answer.timed and sum(map(len, bays)) > MOST_FOLDERS
    if packing:
        stated["format"] = PACKED_FORMAT
        _pack(
            [{name: x for name, x in claims.items() if name not in proofs} for claims in bays],
            folder,
        )
    for claims in bays:
        for name, claim in claims.items():
            if name in proofs:
                proofs[name].rename(folder / name)
            elif claim.crane:
                from cpmpsat.prover.timed import proof_of_zero

                proof_of_zero(claim, run).rename(folder / name)
            elif packing:
                continue
            else:
                (folder / name).mkdir()
            seal(claim, folder / name)
    lines = (f' "{key}": {json.dumps(value)}' for key, value in stated.items())
    (folder / ANSWER).write_text("{\n" + ",\n".join(lines) + "\n}\n")
    return folder


def _pack(bays: list[dict[str, Claim]], folder: Path) -> None:
    write_packed(bays, folder / PACKED)
    if [x[:2] for x in read_packed(folder)] != [x for claims in bays for x in claims.items()]:
        raise CertificateError(f"{PACKED} does not read back as it was written")
