"""A long curve keeps its certificates in one file, which is checked as their folders would be."""

import json
import os
from pathlib import Path

import pytest
from support import ROOT
from verified_support import PROGRAM, needs_verified

from cpmpsat import Bay, CertificateError, budget, check_budget

YARD = {
    "a": Bay([[2, 7, 4], [5, 1, 8], [3, 6], []], 4, rows=["A", "B", "C", "D"]),
    "b": Bay([[3, 9], [9]], 2),
}
PACKED = Path("curve/certificates.jsonl")


@pytest.fixture
def curve(monkeypatch):
    monkeypatch.setattr("cpmpsat.budgets.answer.MOST_FOLDERS", 2)
    return budget(YARD, out="curve", proof="fastest")


def test_it_gives_the_same_answer(curve):
    assert sorted(os.listdir("curve")) == ["budget.json", PACKED.name]
    answer = check_budget("curve", bays=YARD)
    assert answer.points == curve.points and answer.status == "optimal"
    assert {claim.bay.rows for claim in answer.claims["a"].values()} == {YARD["a"].rows}


def test_the_released_one_opens():
    answer = check_budget(ROOT / "tests" / "released" / "budget-2", bays=YARD)
    assert answer.status == "optimal" and answer.points[-1].lower_bound == 6


@needs_verified
def test_the_verified_checker_sees_each_claim(curve, monkeypatch):
    monkeypatch.setenv("PATH", str(PROGRAM.parent))
    assert check_budget("curve", tools=["verified"]).status == "optimal"
    Path("bin").mkdir()
    Path("bin", PROGRAM.name).write_text("#!/bin/sh\necho 'Rejected: no' >&2; exit 1\n")
    Path("bin", PROGRAM.name).chmod(0o755)
    monkeypatch.setenv("PATH", os.path.abspath("bin"))
    with pytest.raises(CertificateError, match="does not accept"):
        check_budget("curve", tools=["verified"])


@pytest.mark.parametrize(
    "forged, objection",
    [
        ({"lower_bound": 9, "moves": None, "status": "bounded"}, "badly placed|counting|schedule"),
        ({"moves": [[1, 4]] * 9, "status": "bounded"}, "not valid"),
        ({"proof": "sat"}, "folder of its own"),
        ({"stacks": [[1]]}, "for the bay and for one of its claims"),
    ],
)
def test_a_forged_claim_is_rejected(curve, forged, objection):
    first, second = map(json.loads, PACKED.read_text().splitlines())
    list(first["claims"].values())[-1].update(forged)
    PACKED.write_text(f"{json.dumps(first)}\n{json.dumps(second)}\n")
    with pytest.raises(CertificateError, match=objection):
        check_budget("curve")


@pytest.mark.parametrize("lines", [(0,), (0, 1, 1)])
def test_each_claim_stands_once(curve, lines):
    texts = PACKED.read_text().splitlines(keepends=True)
    PACKED.write_text("".join(texts[i] for i in lines))
    with pytest.raises(CertificateError, match="once"):
        check_budget("curve")


def test_it_is_tied_to_its_bays(curve):
    with pytest.raises(CertificateError, match="another bay"):
        check_budget("curve", bays=YARD | {"b": Bay([[3, 8], [9]], 2)})
