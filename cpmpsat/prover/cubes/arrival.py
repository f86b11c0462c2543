"""Has the checker judge a piece of proof from another machine, before any cube counts as done."""

from __future__ import annotations

from pathlib import Path

from cpmpsat.bay import Bay
from cpmpsat.checker import _proofs
from cpmpsat.checker.formula import read_formula
from cpmpsat.checker.frame import Frame
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.jobs import Admitted, Rejected
from cpmpsat.prover.sat.pieces import Piece
from cpmpsat.prover.sat.proof import SatProof
from cpmpsat.runtime.processes import describe_error
from cpmpsat.runtime.storage import scratch_folder


def admit(bay: Bay, length: int, path: Path, memory: int) -> Admitted | Rejected:
    """The cases that the piece is shown to exclude, or why it is rejected. A fault of this
    machine's disk is raised."""
    with scratch_folder(path.parent) as folder:
        try:
            piece = Piece.load(path)
            _confirm(Frame(bay, length), piece, folder, memory)
            excluded = [Case.excluded_by(bay, piece.spelled(c)) for c in piece.conclusions]
        except OSError:
            raise
        except Exception as error:  # a stranger's piece may be wrong in any way
            return Rejected(describe_error(error))
    piece.save()  # so that the conclusions at its head are those that were checked
    return Admitted(excluded)


def _confirm(frame: Frame, piece: Piece, folder: Path, memory: int) -> None:
    """The checker knows only refutations. So the formula gets clauses that say that one of the
    conclusions is false, with a new variable for each, and the proof goes on to refute them."""
    if not piece.conclusions:
        raise ValueError("it concludes nothing")
    proof = SatProof()
    names = proof.add(piece)
    proof.write_formula(folder)
    formula = read_formula(folder, frame, memory // 2)
    given, variables = len(formula.clauses), len(formula.atoms)
    failing = range(variables + 1, variables + 1 + len(piece.conclusions))
    clauses, denials = list(formula.clauses), []
    for fails, conclusion in zip(failing, piece.conclusions, strict=True):
        denials.append(range(len(clauses) + 1, len(clauses) + 1 + len(conclusion)))
        clauses += [[-fails, -names[literal]] for literal in conclusion]
    clauses.append(list(failing))
    with proof.write_lemmas(folder, more=clauses[given:]) as (joiner, lemmas):
        if piece.conclusions != [[]]:
            steps = zip(failing, denials, lemmas, strict=True)
            units = [joiner.add([-fails], [*denial, lemma]) for fails, denial, lemma in steps]
            joiner.add([], [*units, len(clauses)])
    with open(folder / "proof.lrat", "rb") as lrat, open(folder / "proof.drat", "rb") as drat:
        _proofs.check_lrat(failing.stop - 1, clauses, lrat.fileno(), drat.fileno(), memory // 2)
