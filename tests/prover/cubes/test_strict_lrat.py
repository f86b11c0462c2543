"""Our proofs are in the form that the strictest LRAT checkers ask for."""

import shutil
import subprocess
from pathlib import Path

import pytest
from test_cubes import refute

from cpmpsat.generate import bf_style
from cpmpsat.prover._trim import Joiner


def literals_of(words):
    clause = list(map(int, words))
    assert len({abs(x) for x in clause}) == len(clause), f"{clause} has a variable twice"
    return clause


def read_strictly(folder):
    """Each hint but the last must force a new literal, and the last must be false."""
    lines = (folder / "formula.cnf").read_text().splitlines()[1:]
    clauses = {number: literals_of(line.split()[:-1]) for number, line in enumerate(lines, 1)}
    for line in (folder / "proof.drat").read_text().splitlines():
        literals_of(line.removeprefix("d ").split()[:-1])
    for line in (folder / "proof.lrat").read_text().splitlines():
        number, *words, _ = line.split()
        if words[0] == "d":
            for old in words[1:]:
                del clauses[int(old)]
            continue
        lemma = literals_of(words[: words.index("0")])
        *units, conflict = (clauses[int(hint)] for hint in words[len(lemma) + 1 :])
        false = set(lemma)
        for clause in units:
            assert not any(-x in false for x in clause), f"lemma {number} has a satisfied hint"
            left = set(clause) - false
            assert len(left) == 1, f"lemma {number} has a hint that is no unit"
            false.add(-left.pop())
        assert false.issuperset(conflict), f"lemma {number} ends in no conflict"
        clauses[int(number)] = lemma
    assert lemma == []


@pytest.mark.parametrize(
    "seed, length, plain", [(8, 29, True), (6, 29, True), (12, 29, True), (1, 29, False)]
)
def test_a_cube_proof_repeats_no_literal_and_has_no_satisfied_hint(seed, length, plain):
    """In these proofs, counters that the solver keeps apart have the same members."""
    assert refute(bf_style(9, 6, 42, 16, 25, seed=seed), length, plain)[1].lower_bound == length + 1
    read_strictly(Path("proof"))
    if shutil.which("cake_lpr"):
        said = subprocess.check_output(["cake_lpr", "formula.cnf", "proof.lrat"], cwd="proof")
        assert said == b"s VERIFIED UNSAT\n"


def written(lemma, hints):
    with open("lrat", "wb") as lrat, open("drat", "wb") as drat:
        joiner = Joiner(lrat.fileno(), drat.fileno(), [[1, 2], [-1, 3], [1, -2], [1, 4, 5]])
        joiner.add(lemma, hints)
        joiner.flush()
    return Path("lrat").read_text(), Path("drat").read_text()


def test_a_lemma_is_written_without_what_it_does_not_need():
    assert written([1, 3, 1], [2, 1, 1, 3, 4]) == ("5 1 3 0 1 3 0\n", "1 3 0\n")
    assert written([1, 3, -1], [1]) == ("", "")


@pytest.mark.parametrize("hints", [[], [1], [4, 1, 3]])
def test_a_lemma_that_does_not_follow_is_not_written(hints):
    with pytest.raises(RuntimeError, match="does not follow"):
        written([1], hints)
