"""The untrusted encoder against breadth-first search, and against the checker's rules."""

import random
from itertools import takewhile
from pathlib import Path

import pytest
from oracle import optimum, solvable_bays, sorts, tiny_bays
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Glucose4
from support import KOIKE, TWO_PLANS, run, save

from cpmpsat import Bay, read_bay
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.checker.formula import read_formula
from cpmpsat.checker.frame import Frame
from cpmpsat.checker.rules import RULES, cubes
from cpmpsat.encodings import dimacs
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.encodings.size import clause_estimate
from cpmpsat.prover.ledger import certify
from cpmpsat.prover.sat.cadical import Solver
from cpmpsat.prover.sat.proof import write_sat_proof


def exact(bay, slack):
    return ExactEncoding(bay, slack) if slack else OrderEncoding(bay, 0)


def test_the_exact_encoding_agrees_with_breadth_first_search():
    """One solver climbs through the budgets, and the checker takes its last refutation."""
    proofs = 0
    for bay in tiny_bays(2000):
        best = optimum(bay)
        slack = 3 if best is None else best - bay.badly_placed
        if slack > 6:
            continue
        encoding = exact(bay, slack)
        with open("log", "w+b") as log, Solver(encoding, log) as solver:
            for k in range(slack + 1):
                selector = encoding.within(k)
                assert solver.solve([selector]) == (bay.badly_placed + k == best), (bay, k)
                if k == slack - 1 and proofs < 300:
                    proofs += 1

                    def write(folder, solver=solver, k=k, selector=selector):
                        write_sat_proof(solver, k, selector, folder)

                    certify(bay, bay.badly_placed + k + 1, "sat", Path(), DEFAULT_MEMORY, write)
            if best is not None:
                plan = encoding.plan(solver.model())
                assert len(plan) == best and sorts(bay, plan)
    assert proofs == 300


def test_relaxed_encodings_and_sub_bays_never_exclude_the_optimum():
    rng, plans = random.Random(0), 0
    for bay, best in solvable_bays(2000)[:500]:
        subset = rng.choice([None, rng.sample(range(bay.containers), bay.containers // 2)])
        encoding = OrderEncoding(bay, best - bay.badly_placed, subset)
        with Solver(encoding) as solver:
            assert solver.solve([encoding.within(encoding.slack)])
            if (plan := encoding.plan(solver.model())) is not None:
                plans += 1
                assert len(plan) == best and sorts(bay, plan)
    assert plans > 100


def test_the_checker_derives_every_clause_that_the_encoder_makes():
    rules = set()
    for i, bay in enumerate(tiny_bays(2000)[:90]):
        slack = i % 4
        formula = exact(bay, slack) if i % 3 else OrderEncoding(bay, slack, range(0, 8, 2))
        formula.commit(slack, formula.within(slack))
        numbers = range(1, len(formula.counters) + 1)
        lines = [" ".join([f"counter {n}", *formula.members(n)]) for n in numbers]
        lines += [f"atom {v} {formula.name(v)}" for v in range(1, formula.variables + 1)]
        lines += [f"clause {formula.label(index)}" for index in range(formula.clauses)]
        Path("rules.txt").write_text("\n".join(lines))
        CNF(from_clauses=[c for chunk in formula.chunks() for c in chunk]).to_file("body")
        body = Path("body").read_text().partition("\n")[2]
        Path("formula.cnf").write_text(f"p cnf {formula.variables} {formula.clauses}\n{body}")
        checked = read_formula(Path(), Frame(bay, bay.badly_placed + slack), DEFAULT_MEMORY)
        rules.update(rule for rule, _ in checked.labels)
    assert rules == {name for name, rule in RULES.items() if rule.__module__ != cubes.__name__}


@pytest.mark.parametrize("slack", [0, 1, 3])
def test_the_size_estimate_is_from_above_and_near(slack):
    bay = read_bay(KOIKE)
    clauses = exact(bay, slack).clauses
    assert clauses <= clause_estimate(bay, slack, exact=True) <= 3 * clauses


@pytest.mark.parametrize("horizon", range(2, 9))
def test_encode_writes_dimacs_for_another_solver(horizon):
    text = run("encode", TWO_PLANS, "--horizon", horizon).stdout
    cnf = CNF(from_string=text)
    assert f"p cnf {cnf.nv} {len(cnf.clauses)}\n" in text
    assert sum(line.startswith("c atom ") for line in cnf.comments) == cnf.nv
    with Glucose4(bootstrap_with=cnf.clauses) as solver:
        assert solver.solve() == (horizon >= 6)


def test_wcnf_costs_the_slack():
    for bay, best in [*solvable_bays(2000)[:25], (Bay([[], []], 1), 0), (Bay([[2, 1], []], 2), 0)]:
        arguments = "encode", save(bay, "bay"), "--horizon", best + 1, "--format", "wcnf"
        with RC2(WCNF(from_string=run(*arguments).stdout)) as solver:
            assert solver.compute() is not None and bay.badly_placed + solver.cost == best
        with RC2(WCNF(from_string=run(*arguments, "--relaxed").stdout)) as solver:
            assert solver.compute() is not None and bay.badly_placed + solver.cost <= best


def test_the_wcnf_of_2022_has_the_same_clauses_and_no_header():
    for bay, best in [*solvable_bays(2000)[:8], (Bay([[], []], 1), 0)]:
        arguments = "encode", save(bay, "bay"), "--horizon", best + 1, "--format"
        old, new = run(*arguments, "wcnf"), run(*arguments, "wcnf2022")
        assert "wcnf2022" in old.stderr and not new.stderr and "\np wcnf " in old.stdout
        assert {line.split()[0] for line in new.stdout.splitlines()} <= {"c", "h", "1"}
        earlier, formula = WCNF(from_string=old.stdout), WCNF(from_string=new.stdout)
        assert (formula.hard, formula.soft) == (earlier.hard, earlier.soft)
        with RC2(formula) as solver:
            assert solver.compute() is not None and bay.badly_placed + solver.cost == best


def test_a_long_comment_is_continued(monkeypatch):
    def comments():
        pieces = dimacs.encode(read_bay(KOIKE), 73, weighted=False, relaxed=True, memory=1 << 30)
        lines = list(takewhile(lambda piece: piece.startswith("c "), pieces))
        counters = [line.split() for line in lines if line.startswith("c counter")]
        return max(map(len, lines)), [(words[2], atom) for words in counters for atom in words[3:]]

    width, members = comments()
    monkeypatch.setattr(dimacs, "COMMENT_WIDTH", 1 << 20)
    whole_width, whole_members = comments()
    assert width < 1000 < whole_width and members == whole_members


def test_encode_refuses_a_huge_formula_and_an_existing_file():
    assert "memory cap" in run("encode", KOIKE, "--horizon", 5000, expect=2).stderr
    Path("mine.cnf").write_text("mine")
    assert "exists" in run("encode", TWO_PLANS, "--horizon", 6, "-o", "mine.cnf", expect=2).stderr
    assert Path("mine.cnf").read_text() == "mine"
    run("encode", TWO_PLANS, "--horizon", 6, "-o", "mine.cnf", "--force")
    assert "c atom 1 true()" in Path("mine.cnf").read_text()
