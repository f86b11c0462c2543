"""The checker against the user's own files, deadlines and words."""

import datetime
import json
import shutil
from pathlib import Path

import pytest
from support import CERTIFICATES, ROOT, run, run_json, save
from verified_support import PROGRAM, needs_verified

from cpmpsat import (
    Bay,
    CertificateError,
    budget,
    check,
    check_budget,
    check_shift,
    prove_optimal,
    read_yard,
    shift,
)

YARD = ROOT / "tests" / "released" / "7473336" / "bays" / "yard.csv"
ONE, OTHER = Bay([[1, 2], [3], []], 3), Bay([[1, 3], [2], []], 3)


def test_check_takes_the_date_that_the_prover_took():
    bay, day = read_yard(YARD, height=4)["A/1"], datetime.date(2026, 3, 17)
    result = prove_optimal(bay, clear_through=day, out="cert")
    for given in (bay, None):
        assert check("cert", bay=given, clear_through=day).clear_through == result.clear_through
        with pytest.raises(CertificateError, match="not through"):
            check("cert", bay=given, clear_through="2026-03-16")


def test_check_budget_takes_the_yard_that_budget_took():
    yard = read_yard(YARD, height=4)
    result = budget(yard, 4, out="answer")
    assert check_budget("answer", bays=yard).reached == result.reached
    with pytest.raises(CertificateError, match="height"):
        check_budget("answer", bays=read_yard(YARD, height=5))


@pytest.mark.parametrize("make", [("budget", "--moves", 1), ("batch",)])
def test_a_certificate_beside_other_claims_hides_nothing(make):
    run(*make, save(ONE, "one.bay"), "--out", "out")
    shutil.copy(CERTIFICATES / "no-plan" / "certificate.json", "out")
    assert "holds both" in run_json("check", "out", expect=1)["reason"]
    for checker in (check, check_budget):
        with pytest.raises(CertificateError, match="holds both"):
            checker("out")


def test_an_edited_id_is_noticed_in_any_certificate():
    run("budget", YARD, "--height", 4, "--out", "out")
    given = "check", "out", "--bay", YARD, "--height", 4
    assert run_json(*given)["notes"] == []
    last = Path("out", json.loads(Path("out/budget.json").read_text())["bays"]["A/1"][-1])
    path = last / "certificate.json"
    path.write_text(path.read_text().replace("DEMU0000022", "DEMU0000023"))
    assert "other ids" in run(*given).stderr
    assert "other ids" in run_json(*given)["notes"][0]


@pytest.fixture
def results():
    save(ONE, "set/a/bay.bay"), save(OTHER, "set/b/bay.bay")
    run("batch", "set", "--out", "results")
    shutil.move("set", "published")


def test_a_table_is_tied_to_files_that_have_moved(results):
    save(Bay([[1]], 1), "published/more.bay")
    said = run("check", "results", "--bay", "published").stdout
    assert "2 bays that the certificates are for, and 1 with no certificate" in said


@pytest.mark.parametrize(
    "bay, objection",
    [(ONE, "for another bay than published/b"), (Bay(OTHER.stacks, 4), "its height is 3")],
)
def test_a_row_for_another_file_is_rejected(results, bay, objection):
    save(bay, "published/b/bay.bay")
    said = run("check", "results", "--bay", "published", expect=1).stdout
    assert objection in said and "1 rejected" in said


def test_a_row_without_its_file_is_rejected(results):
    save(ONE, "elsewhere/other.bay")
    assert (
        "is not among the files" in run("check", "results", "--bay", "elsewhere", expect=1).stdout
    )


def test_certificates_without_a_table_are_tied_by_their_bays(results):
    run("check", "results/certificates", "--bay", "published")
    said = run("check", "results/certificates", "--bay", "published/a", expect=1).stdout
    assert "none of the files holds its bay" in said


@needs_verified
def test_a_referee_sees_that_the_verified_checker_ran(results, monkeypatch):
    monkeypatch.setenv("PATH", str(PROGRAM.parent))
    assert "Coq" not in run("check", "results").stdout
    assert "Coq, accepts 2 certificates" in run("check", "results", "--with", "verified").stdout
    assert run_json("check", "results", "--with", "verified")["with"] == ["verified"]


def test_check_shift_takes_what_shift_took():
    export, site = (ROOT / "examples" / f"terminal.{kind}" for kind in ("csv", "toml"))
    asked = {"site": site, "minutes": 15, "until": datetime.date(2027, 3, 9)}
    result = shift(export, out="tonight", **asked)
    assert check_shift("tonight").most_saved == result.most_saved
    assert check_shift("tonight", export, **asked).saved == result.saved > 0
    Path("other.csv").write_text(export.read_text().replace("DEMU0001114", "DEMU0001115"))
    for yard, other in [
        (export, {"minutes": 16}),
        (export, {"until": "2027-03-10"}),
        ("other.csv", {}),
    ]:
        with pytest.raises(CertificateError):
            check_shift("tonight", yard, **asked | other)
