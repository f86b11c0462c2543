"""Writes the files of a SAT proof, from its pieces: the clauses, their rules, LRAT and DRAT."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from cpmpsat.prover._trim import Joiner
from cpmpsat.prover.sat.pieces import COUNTER, Goal, Piece, cut_piece

if TYPE_CHECKING:
    from cpmpsat.prover.sat.cadical import Solver

BORROWED = "borrowed"  # the label "borrowed P I": conclusion I of the piece that was added as P
LEFT_OUT = 0  # in place of the id of a clause that has a literal and its negation


def write_sat_proof(solver: Solver, k: int, selector: int, folder: Path) -> None:
    """The solver has refuted the budget k, whose selector is assumed or committed."""
    piece = cut_piece(solver, [Goal([selector], f"horizon {k}")], folder / "lemmas")
    proof = SatProof()
    proof.add(piece)
    proof.write(folder)
    piece.path.unlink()


class SatProof:
    """Pieces that have a counter, an atom or a clause in common share it.

    Counters with the same members are one counter here, even within a piece. So a clause may come
    to name an atom twice, which not every checker reads, and such repeats are dropped.
    """

    def __init__(self) -> None:
        self._counters: dict[str, str] = {}
        self._atoms: dict[str, int] = {}
        self._clauses: dict[tuple[int, ...], int] = {}
        self._labels: list[str] = []
        # Of each piece: its file, variables, clauses, the borrowed among them, and its conclusions.
        self._pieces: dict[str, tuple[Path, list[int], list[int], dict[int, str], int]] = {}

    def add(self, piece: Piece) -> list[int]:
        """A piece goes after those that it borrows from. Returns the new names of its literals."""
        counters = {
            number: self._counters.setdefault(members, str(len(self._counters) + 1))
            for number, members in piece.counters.items()
        }

        def renamed(texts: list[str]) -> list[str]:
            return COUNTER.sub(lambda number: counters[number[0]], "\n".join(texts)).splitlines()

        atoms, known = self._atoms, self._clauses
        names = [0, *(atoms.setdefault(atom, len(atoms) + 1) for atom in renamed(piece.atoms))]
        names += [-name for name in names[:0:-1]]
        ids, borrowed = [0], {}
        for clause, label in zip(piece.clauses, renamed(piece.labels), strict=True):
            literals = dict.fromkeys(map(names.__getitem__, clause))
            if label.startswith(BORROWED):
                borrowed[len(ids)] = label
                ids.append(LEFT_OUT)  # until that conclusion is written
            elif len(set(map(abs, literals))) < len(literals):
                ids.append(LEFT_OUT)
            else:
                ids.append(known.setdefault(tuple(literals), len(known) + 1))
            if len(known) > len(self._labels):
                self._labels.append(label)
        self._pieces[piece.path.name] = piece.path, names, ids, borrowed, len(piece.conclusions)
        return names

    def write(self, folder: Path) -> None:
        self.write_formula(folder)
        with self.write_lemmas(folder):
            pass

    def write_formula(self, folder: Path) -> None:
        with open(folder / "rules.txt", "w") as file:
            file.writelines(f"counter {n} {members}\n" for members, n in self._counters.items())
            file.writelines(f"atom {number} {atom}\n" for atom, number in self._atoms.items())
            file.writelines(f"clause {label}\n" for label in self._labels)
        with open(folder / "formula.cnf", "w") as file:
            file.write(f"p cnf {len(self._atoms)} {len(self._clauses)}\n")
            file.writelines(f"{' '.join(map(str, clause))} 0\n" for clause in self._clauses)

    @contextmanager
    def write_lemmas(
        self, folder: Path, more: Sequence[Sequence[int]] = ()
    ) -> Iterator[tuple[Joiner, list[int]]]:
        """Yields the open proof, and the ids of the pieces' conclusions. The formula has `more`
        clauses at its end."""
        with open(folder / "proof.lrat", "wb") as lrat, open(folder / "proof.drat", "wb") as drat:
            joiner = Joiner(lrat.fileno(), drat.fileno(), [*self._clauses, *more])
            concluded: dict[str, int] = {}
            for name, (path, names, ids, borrowed, count) in self._pieces.items():
                for place, label in borrowed.items():
                    ids[place] = concluded[label]
                with open(path, "rb") as file:
                    lemmas = joiner.append(file.fileno(), names, ids, count)
                concluded |= {f"{BORROWED} {name} {i}": lemma for i, lemma in enumerate(lemmas)}
            yield joiner, list(concluded.values())
            joiner.flush()
