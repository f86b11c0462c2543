import doctest
import json
import os
import threading
from itertools import takewhile
from pathlib import Path

import pytest
from oracle import optimum, sorts, tiny_bays
from support import (
    CERTIFICATES,
    HARD_BAY,
    INSTANCES,
    KOIKE,
    ROOT,
    TWO_PLANS,
    leave_out,
    leftovers,
    run,
    run_json,
    save,
    wait_for_sat_proofs,
)

import cpmpsat
from cpmpsat import Bay, CertificateError, InputError, check, prove_optimal, read_bay, solve
from cpmpsat.generate import bf_style, cv_style
from cpmpsat.prover import opening, portfolio
from cpmpsat.prover.board import Board, post
from cpmpsat.prover.game import engine
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.run import Run


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    wait_for_sat_proofs(monkeypatch)


def agrees(bay, result):
    assert result.lower_bound == result.upper_bound == optimum(bay), bay
    assert result.moves is None or sorts(bay, result.moves)
    assert result.certified and not result.notes


def test_optima_and_infeasibility_agree_with_breadth_first_search():
    for bay in tiny_bays(2000):
        agrees(bay, prove_optimal(bay, proof="fastest", jobs=2))


def test_the_searches_give_every_kind_of_proof_but_sat(monkeypatch):
    leave_out(monkeypatch, "horizons", "cubes")
    missing = {"badly-placed", "counting", "game", "no-plan"}
    for bay in takewhile(lambda _: missing, tiny_bays(2000)):
        result = prove_optimal(bay, proof="fastest", jobs=2)
        agrees(bay, result)
        missing.discard(result.proof)
    assert not missing


def test_the_sat_prover_alone_agrees_too():
    for bay in tiny_bays(2000)[:120]:
        if (optimum(bay) or 0) <= bay.badly_placed + 5:
            result = prove_optimal(bay, search=False, jobs=1)
            agrees(bay, result)
            assert result.proof in ("sat", "badly-placed", "no-plan")


def test_koikes_bay():
    answer = run_json("prove-optimal", KOIKE)
    expected = {"status": "optimal", "lower_bound": 73, "upper_bound": 73, "badly_placed": 72}
    assert answer.items() >= (expected | {"height": 8, "certificate": "koike-fig1.cert"}).items()
    assert sorts(read_bay(KOIKE), answer["moves"]) and answer["proof"] == "sat"
    assert check("koike-fig1.cert", bay=read_bay(KOIKE)).status == "optimal"
    assert leftovers() == []


def test_koikes_procedure_gives_a_small_proof(monkeypatch):
    leave_out(monkeypatch, "cubes")
    assert prove_optimal(read_bay(KOIKE), out="cert", proof="sat").lower_bound == 73
    assert sum(file.stat().st_size for file in Path("cert").iterdir()) < 100 << 10


@pytest.mark.parametrize("name, best", [("two-plans", 6), ("zero-based", 6), ("reservation", 4)])
def test_the_examples(name, best):
    result = run("prove-optimal", INSTANCES / f"{name}.bay")
    assert f"Optimal: {best} moves." in result.stdout and f"{name}.cert" in result.stdout
    assert result.stderr == ""


def test_no_plan_and_nothing_to_do():
    answer = run_json("prove-optimal", INSTANCES / "no-plan.bay", expect=4)
    assert [answer[key] for key in ("lower_bound", "upper_bound", "moves")] == [None] * 3
    assert check(answer["certificate"]).status == answer["status"] == "infeasible"
    for bay in (Bay([[3, 3, 1], [2]], 3), Bay([[]], 1)):
        answer = run_json("prove-optimal", save(bay, "sorted.bay"))
        assert answer["moves"] == [] and check(answer["certificate"]).lower_bound == 0


@pytest.mark.parametrize("limit", [0, 0.5])
def test_the_time_limit_leaves_a_plan_and_a_certified_bound(limit):
    answer = run_json("prove-optimal", save(HARD_BAY, "hard"), "--time-limit", limit, expect=3)
    verdict = check(answer["certificate"], bay=HARD_BAY)
    assert HARD_BAY.badly_placed <= verdict.lower_bound == answer["lower_bound"]
    assert verdict.lower_bound < verdict.upper_bound == answer["upper_bound"]
    assert leftovers() == [] and answer["notes"] == []


def test_a_bay_of_1200_containers_within_a_small_cap():
    bay = bf_style(150, 10, 1200, 240, 720, seed=1)
    result = prove_optimal(bay, out="big", time_limit=1.5, memory=256 << 20)
    assert 720 <= check("big", bay=bay).lower_bound <= result.upper_bound and not result.notes


def test_a_bound_from_search_alone_is_never_optimal(monkeypatch):
    leave_out(monkeypatch, "plans", "horizons", "cubes")
    bay = cv_style(5, 5, 7, seed=3)
    quick = solve(bay, heuristic=True, time_limit=0)
    result = prove_optimal(bay, proof="sat")
    assert (
        result.status == "bounded" and result.search_bound >= quick.lower_bound > result.lower_bound
    )


def test_an_easy_bay_gets_its_sat_proof_without_any_worker(monkeypatch):
    monkeypatch.setattr(opening, "OPENING_SECONDS", 600)
    monkeypatch.setattr(portfolio, "run_portfolio", lambda *_: pytest.fail("workers were started"))
    result = prove_optimal(bf_style(16, 5, 48, 20, 29, seed=5))
    assert (result.status, result.lower_bound, result.proof) == ("optimal", 30, "sat")


def test_a_bound_that_the_checker_rejects_is_never_reported(monkeypatch):
    monkeypatch.setattr(opening, "digging_bound", lambda *_: 7)
    with pytest.raises(CertificateError):
        prove_optimal(read_bay(TWO_PLANS), out="wrong")
    assert not Path("wrong").exists() and leftovers() == []


def test_a_buffer_game_lost_at_its_root_is_a_counting_proof(monkeypatch):
    """That happens when the engine's own counting runs out of time, as it may while paused."""
    bay, messages = read_bay(TWO_PLANS), []
    ledger = Ledger(bay, Run(Path(), 1 << 28))
    ledger.offer_plan(solve(bay).moves)
    post(ledger)
    monkeypatch.setattr(engine, "digging_bound", lambda *_: bay.badly_placed)
    task = {"cores": 1, "spread": False}
    engine.run(Board(bay, Path(), 1 << 28, messages.append, task=task), seed=1)
    bounds = [message["bound"] for message in messages if "bound" in message]
    assert bounds[0].proof == "counting" and bounds[-1].lower == 6


def test_an_earlier_certificate_is_never_lost():
    names = [run_json("prove-optimal", TWO_PLANS)["certificate"] for _ in range(3)]
    assert names == ["two-plans.cert", "two-plans.cert-2", "two-plans.cert-3"]
    assert "not an empty folder" in run("prove-optimal", KOIKE, "--out", names[0], expect=2).stderr
    assert check(names[0]).lower_bound == 6
    os.mkdir("empty")
    for out in ("empty", "new/deep/folder"):
        assert check(run_json("prove-optimal", TWO_PLANS, "--out", out)["certificate"])
    run("prove-optimal", TWO_PLANS, "--out", f"{names[0]}/formula.cnf/x", expect=2)
    assert leftovers() == []


def test_a_folder_taken_during_the_run_is_left_alone():
    def intrude(*_):
        Path("out").mkdir(exist_ok=True)
        Path("out/mine").write_text("mine")

    result = prove_optimal(HARD_BAY, out="out", progress=intrude, stop=Path("out/mine").exists)
    assert result.certificate == Path("out-2") and os.listdir("out") == ["mine"]


@pytest.mark.parametrize("name", ["koike-fig1", "buffer", "search", "game", "counting"])
def test_resuming_keeps_the_bound_and_the_plan(name):
    earlier = check(CERTIFICATES / name)
    prove_optimal(earlier.bay, resume=CERTIFICATES / name, time_limit=0, out="next")
    later = check("next")
    assert later.lower_bound >= earlier.lower_bound and later.upper_bound <= earlier.upper_bound
    with pytest.raises(CertificateError, match="another bay"):
        prove_optimal(read_bay(TWO_PLANS), resume=CERTIFICATES / name)


def test_it_runs_from_a_thread():
    """There the workers are new interpreters, not forks."""
    results = []
    thread = threading.Thread(target=lambda: results.append(prove_optimal(read_bay(KOIKE))))
    thread.start()
    thread.join()
    assert results[0].lower_bound == 73 and not results[0].notes


@pytest.mark.parametrize(
    "options",
    [
        {"plan": [(1, 2)]},
        {"plan": "12"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"jobs": 0},
        {"memory": 1},
        {"proof": "none"},
    ],
)
def test_bad_arguments_raise_input_errors(options):
    with pytest.raises(InputError):
        prove_optimal(read_bay(TWO_PLANS), **options)


def test_the_public_interface():
    assert all(getattr(cpmpsat, name).__doc__ for name in cpmpsat.__all__)
    assert not hasattr(cpmpsat, "Ledger")
    assert json.dumps(solve(read_bay(TWO_PLANS)).to_json())
    for module in (cpmpsat.bay, cpmpsat.prover, cpmpsat.search.exact):
        outcome = doctest.testmod(module)
        assert outcome.attempted and not outcome.failed


def test_the_manuals_python_examples():
    for name in ("instances", "examples"):
        Path(name).symlink_to(ROOT / name)
    outcome = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False)
    assert outcome.attempted and not outcome.failed
