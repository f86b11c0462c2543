"""A piece is what one solver contributes to a SAT proof: the clauses that it used, with their
rules, and its trimmed lemmas. The last of those are its conclusions. Pieces name their atoms, so
that those of different formulas can be joined."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cpmpsat.prover._trim import Trimmer

if TYPE_CHECKING:
    from cpmpsat.prover.sat.cadical import Solver

COUNTER = re.compile(r"(?<=at_least\()\d+")


class Goal(NamedTuple):
    """A unit that the solver has derived. The clause `reason`, under the rule `label`, has its
    negation first; the other literals of that clause are the conclusion."""

    reason: list[int]
    label: str


@dataclass(frozen=True)
class Piece:
    """Its lemmas are in the file `path`, and the other fields beside it."""

    path: Path
    counters: dict[str, str]  # the members of each, by its number in the atoms and the labels
    atoms: list[str]
    clauses: list[list[int]]
    labels: list[str]
    conclusions: list[list[int]]

    @staticmethod
    def files(path: Path) -> tuple[Path, Path]:
        return path, path.with_suffix(".json")

    @staticmethod
    def discard(path: Path) -> None:
        for file in Piece.files(path):
            file.unlink(missing_ok=True)

    @staticmethod
    def load(path: Path) -> Piece:
        return Piece(path, **json.loads(Piece.files(path)[1].read_bytes().splitlines()[1]))

    @staticmethod
    def conclusions_in(path: Path) -> list[list[str]]:
        """They are spelled out on a line of their own, so that the rest need not be read."""
        with open(Piece.files(path)[1]) as file:
            return list(json.loads(file.readline()))

    def save(self) -> None:
        fields = {name: value for name, value in vars(self).items() if name != "path"}
        lines = list(map(self.spelled, self.conclusions)), fields
        text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
        self.files(self.path)[1].write_text(text)

    def spelled(self, clause: list[int]) -> list[str]:
        return [self.atoms[x - 1] if x > 0 else f"-{self.atoms[-x - 1]}" for x in clause]


def cut_piece(
    solver: Solver, goals: Sequence[Goal], path: Path, unless: Goal | None = None
) -> Piece:
    """The solver has derived the goals, or the empty clause. If its formula has a supposed unit,
    `unless` is the goal for that unit's negation, and its literals join every conclusion."""
    formula = solver.formula
    supposed = 0 if formula.supposed is None else formula.supposed + 1
    trimmer = Trimmer(solver.flush(), [-goal.reason[0] for goal in goals], supposed)
    used = [solver.input_clause(position) for position in trimmer.inputs]
    shared = [unless] if unless else []
    steps = [shared] if trimmer.refuted else [[*shared, goal] for goal in goals]
    reasons = [*shared, *(() if trimmer.refuted else goals)]
    clauses = [*map(formula.clause, used), *(goal.reason for goal in reasons)]
    labels = [*map(formula.label, used), *(goal.label for goal in reasons)]

    variables = sorted({abs(x) for clause in clauses for x in clause}.union(trimmer.variables))
    names = [0] * (2 * formula.variables + 1)  # by literal
    for new, old in enumerate(variables, 1):
        names[old], names[-old] = new, -new
    conclusions = [sorted({names[x] for goal in step for x in goal.reason[1:]}) for step in steps]
    last_steps = [
        (conclusion, [len(used) + 1 + reasons.index(goal) for goal in step])
        for conclusion, step in zip(conclusions, steps, strict=True)
        if step
    ]
    with open(path, "wb") as file:
        otherwise = -names[unless.reason[0]] if unless else 0
        trimmer.write(file.fileno(), names, len(clauses), otherwise, last_steps)

    atoms = list(map(formula.name, variables))
    counters = {n: " ".join(formula.members(int(n))) for n in {*COUNTER.findall(" ".join(atoms))}}
    clauses = [[names[x] for x in clause] for clause in clauses]
    return Piece(path, counters, atoms, clauses, labels, conclusions)
