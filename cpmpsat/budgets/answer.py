"""From what is known of the bays to the folder of certificates that shows it."""

from __future__ import annotations

import json
from pathlib import Path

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
            bound, folder = frontier.own[level], f"{prefix}through-{deadline}"
            lower = None if bound.moves == ENDLESS else bound.moves
            plan = frontier.plans[level]
            claim = Claim(frontier.bay, lower, plan, bound.proof, clear_through=deadline)
            check_plan(claim)
            if not KINDS[bound.proof].refute or claim.goal != frontier.goal(level):
                check_bound(claim, bound.folder or run.scratch, run.memory)
            if bound.folder is not None:
                proofs[folder] = bound.folder
            claims[name][folder] = claim
    return Answer(question.moves, claims), proofs


def write_answer(answer: Answer, proofs: dict[str, Path], scratch: Path) -> Path:
    (folder := scratch / "answer").mkdir()
    stated, bays = answer.stated(), answer.claims.values()
    packing = answer.budget is None and sum(map(len, bays)) > MOST_FOLDERS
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
