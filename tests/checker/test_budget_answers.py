"""The checker on a budget's folder: honest ones pass, and no edit does."""

import json
import shutil
from pathlib import Path

import pytest
from mutants import mutations
from support import CERTIFICATES, ROOT, run, save
from verified_support import PROGRAM, needs_verified

from cpmpsat import Bay, CertificateError, budget, check_budget
from cpmpsat.checker.budget import Answer
from cpmpsat.checker.claim import read_claim

BAY = Bay([[2, 7, 4], [5, 1, 8], [3, 6], []], 4)  # it needs 1, 3, 4 and 5 moves through 1 to 4
YARD = {"a": BAY, "b": Bay([[3, 9], [9]], 2)}


@pytest.fixture
def folder():
    return budget(YARD, 5, out="answer").certificate


def edit(path, **changes):
    Path(path).write_text(json.dumps(json.loads(Path(path).read_text()) | changes))


def restate(folder, moves, **changes):
    """As a forger would, who knows how the checksum is made."""
    bays = json.loads((folder / "budget.json").read_text())["bays"]
    claims = {bay: {name: read_claim(folder / name) for name in bays[bay]} for bay in bays}
    edit(folder / "budget.json", budget=moves, checksum=Answer(moves, claims).stated()["checksum"])
    edit(folder / "budget.json", **changes)


def test_the_answer_of_this_format_still_opens():
    answer = check_budget(ROOT / "tests" / "released" / "budget-1", bays=YARD)
    assert (answer.status, answer.reached.priority, answer.excluded.priority) == ("optimal", 3, 4)


@pytest.mark.parametrize(
    "moves, changes, cause",
    [
        (4, {}, "'status' is 'bounded'"),
        (6, {}, "'status' is 'bounded'"),
        (5, {"clear_through": 4}, "'clear_through' is 3"),
        (5, {"clear_through": 2}, "'clear_through' is 3"),
        (5, {"clear_through": 3.0}, "'clear_through' is 3"),
        (5, {"impossible_from": 3}, "'impossible_from' is 4"),
        (5, {"status": "bounded"}, "'status' is 'optimal'"),
        (5, {"best": 9}, "nothing supports 'best'"),
        (5, {"format": 9}, "format 9 is unknown"),
        (5, {"format": 2}, "certificates.jsonl is missing"),
        (5, {"bays": {"a": ["../answer"]}}, "must name the certificates"),
        (5, {"bays": {"a": ["1-a-through-3"]}}, "each of the folder's certificates once"),
        (None, {}, "'status' is 'bounded'"),
    ],
)
def test_a_false_answer_is_rejected(folder, moves, changes, cause):
    restate(folder, moves, **changes)
    with pytest.raises(CertificateError, match=cause):
        check_budget(folder)


def test_a_priority_between_the_plan_and_the_bound_is_noticed(folder):
    edit(
        folder / "1-a-through-3" / "certificate.json",
        clear_through=2,
        lower_bound=0,
        status="bounded",
    )
    restate(folder, 5, clear_through=2)
    with pytest.raises(CertificateError, match="'status' is 'bounded'"):
        check_budget(folder)


@pytest.mark.parametrize(
    "name, changes",
    [
        ("1-a-through-3", {"clear_through": 4}),
        ("1-a-through-4", {"clear_through": 3}),
        ("1-a-through-4", {"clear_through": 5}),
        ("1-a-through-3", {"height": 5}),
        ("2-b-through-3", {"clear_through": 4}),
        ("2-b-through-3", {"stacks": [[3, 10], [10]]}),
    ],
)
def test_a_changed_deadline_or_bay_is_rejected(folder, name, changes):
    edit(folder / name / "certificate.json", **changes)
    run("check", folder, expect=1)


def test_a_changed_budget_is_rejected_even_where_the_answer_stays_true():
    folder = budget(BAY, 1, out="answer").certificate
    edit(folder / "budget.json", budget=2)
    assert "has been changed" in run("check", folder, expect=1).stderr


def test_a_changed_curve_is_rejected():
    folder = budget(BAY, out="curve").certificate
    points = json.loads((folder / "budget.json").read_text())["points"]
    edit(folder / "budget.json", points=[[1, 2, 2], *points[1:]])
    assert "'points'" in run("check", folder, expect=1).stderr


def test_the_answer_must_be_for_the_users_bays(folder):
    for bays in ({"a": BAY}, YARD | {"b": Bay([[3, 9], [9]], 3)}):
        with pytest.raises(CertificateError, match=r"other bays|for height"):
            check_budget(folder, bays=bays)
    run("check", folder, "--bay", save(BAY, "bay"), expect=1)


def test_a_link_is_not_followed(folder):
    shutil.move(folder / "2-b-through-3", "elsewhere")
    (folder / "2-b-through-3").symlink_to(Path("elsewhere").absolute())
    run("check", folder, expect=1)


def test_a_mutated_answer_is_rejected_or_means_the_same(folder):
    stated, data = check_budget(folder).stated(), (folder / "budget.json").read_bytes()
    rejected = 0
    for mutant in mutations(data):
        (folder / "budget.json").write_bytes(mutant)
        try:
            assert check_budget(folder).stated() == stated
        except CertificateError:
            rejected += 1
    assert rejected > 200


def test_budgets_in_a_folder_of_certificates(folder):
    Path("all").mkdir()
    shutil.copytree(CERTIFICATES / "reservation", "all/reservation")
    shutil.move(folder, "all/answer")
    assert "2 certificates accepted" in run("check", "all").stdout
    edit("all/answer/budget.json", budget=9)
    assert "answer: rejected" in run("check", "all", expect=1).stdout


@needs_verified
def test_the_verified_checker_reads_each_certificate(folder, monkeypatch):
    monkeypatch.setenv("PATH", str(PROGRAM.parent))
    assert "proved correct in Coq" in run("check", folder, "--with", "verified").stdout
    Path("bin").mkdir()
    Path("bin", PROGRAM.name).write_text("#!/bin/sh\necho 'Rejected: no.' >&2; exit 1")
    Path("bin", PROGRAM.name).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").absolute()))
    run("check", folder, "--with", "verified", expect=1)
