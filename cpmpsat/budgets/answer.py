"""From what is known of the bays to the folder of certificates that shows it."""

from __future__ import annotations

import json
from pathlib import Path

from cpmpsat.budgets.questions import Question
from cpmpsat.checker import check_bound, check_plan
from cpmpsat.checker.budget import ANSWER, ENDLESS, Answer
from cpmpsat.checker.claim import Claim
from cpmpsat.prover.ledger import seal
from cpmpsat.prover.run import Run
from cpmpsat.runtime.storage import slug


def chosen_claims(question: Question, run: Run) -> tuple[Answer, dict[str, Path]]:
    """The answer, and the folders that hold its proofs. The checker accepts every claim in it.

    A proof with files is not checked twice: it was accepted for this very level and bound.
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
            if bound.folder is not None and claim.goal == frontier.goal(level):
                proofs[folder] = bound.folder
            else:
                check_bound(claim, run.scratch, run.memory)
            claims[name][folder] = claim
    return Answer(question.moves, claims), proofs


def write_answer(answer: Answer, proofs: dict[str, Path], scratch: Path) -> Path:
    (folder := scratch / "answer").mkdir()
    for claims in answer.claims.values():
        for name, claim in claims.items():
            if name in proofs:
                proofs[name].rename(folder / name)
            else:
                (folder / name).mkdir()
            seal(claim, folder / name)
    lines = (f' "{key}": {json.dumps(value)}' for key, value in answer.stated().items())
    (folder / ANSWER).write_text("{\n" + ",\n".join(lines) + "\n}\n")
    return folder
