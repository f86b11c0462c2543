"""Ends a cube proof: every choice of keeps has been refuted, or has no schedule."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.encodings.formula import FALSE, Formula
from cpmpsat.plan import numbered
from cpmpsat.prover.sat.cadical import Solver
from cpmpsat.prover.sat.pieces import Piece, cut_piece
from cpmpsat.prover.sat.proof import BORROWED, SatProof


class _Cover(Formula):
    """Clauses about keeps and closing orders, given by the names of their literals."""

    def __init__(self, bay: Bay, slack: int) -> None:
        super().__init__()
        self._bay, self._numbers = bay, dict[str, int]()
        self._fixed: set[int] = set()
        for stack, good in zip(numbered(bay), bay.good, strict=True):
            fixed = max(0, good - slack)
            self._fixed.update(stack[:fixed])
            for c, d in pairwise(stack[fixed:good]):
                self.add_spelled(f"uncover {c} {d}", [f"-moved({c})", f"moved({d})"])

    def add_spelled(self, label: str, clause: Iterable[str]) -> None:
        self.add_one(label, list(map(self._literal, clause)) or [FALSE])

    def add_unscheduled(self, box: Box) -> None:
        sides = [(c, moves) for c, moves in box.sides(self._bay) if c not in self._fixed]
        clause = [self._literal(f"{'-' if moves else ''}moved({c})") for c, moves in sides]
        self.add_one(" ".join(["no_schedule", *(self.name(-x) for x in clause)]), clause)

    def _literal(self, text: str) -> int:
        if text.startswith("-"):
            return -self._literal(text[1:])
        if text not in self._numbers:
            name, _, arguments = text.rstrip(")").partition("(")
            (self._numbers[text],) = self.named(name, [arguments.split(",")])
        return self._numbers[text]


def write_cube_proof(
    bay: Bay, length: int, pieces: Iterable[Path], unscheduled: Iterable[Box], folder: Path
) -> None:
    """Joins those of the pieces that are needed, with a last one that shows them to be enough."""
    cover, paths = _Cover(bay, length - bay.badly_placed), {path.name: path for path in pieces}
    proof = SatProof()
    for name, path in paths.items():
        conclusions = Piece.conclusions_in(path)
        if [] in conclusions:  # it needs no cover
            proof.add(Piece.load(path))
            return proof.write(folder)
        for i, conclusion in enumerate(conclusions):
            cover.add_spelled(f"{BORROWED} {name} {i}", conclusion)
    for box in unscheduled:
        cover.add_unscheduled(box)
    with tempfile.TemporaryFile(dir=folder) as log, Solver(cover, log) as solver:
        if solver.solve():
            raise RuntimeError("a cube has been left out")
        last = cut_piece(solver, [], folder / "cover")
    needed = {label.split()[1] for label in last.labels if label.startswith(BORROWED)}
    for name in sorted(needed):
        proof.add(Piece.load(paths[name]))
    proof.add(last)
    proof.write(folder)
    return last.path.unlink()
