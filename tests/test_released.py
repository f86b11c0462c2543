"""What earlier releases wrote still opens, whole, and is still for the same files."""

import json
import shutil
from pathlib import Path

import pytest
from support import ROOT, run, run_json, table

YARD = ("bays/yard.csv", "--height", 4)


@pytest.fixture(autouse=True)
def released(own_folder):
    for release in "7473336", "2b25056":
        shutil.copytree(ROOT / "tests" / "released" / release, ".", dirs_exist_ok=True)


@pytest.mark.parametrize(
    "folder, given",
    [
        ("batch", ("bays", "--height", 4)),
        ("batch-deadline", (*YARD, "--clear-through", "2026-03-17")),
        ("batch-time", ("bays", "--height", 4, "--minimise", "time")),
    ],
)
def test_a_batch_is_accepted_and_taken_up(folder, given):
    checked = run_json("check", folder, "--bay", *given[:3])
    assert checked["accepted"] and len(checked["certificates"]) >= 2
    before = table(folder)
    result = run("batch", *given, "--out", folder, "--time-limit", 0)
    assert f"{len(checked['certificates'])} of them were finished" in result.stdout
    assert table(folder) == before


def test_a_yards_budget_is_accepted():
    answer = run_json("check", "budget-yard", "--bay", *YARD)
    assert (answer["status"], answer["budget"], answer["notes"]) == ("optimal", 4, [])
    assert "takes at least 5 moves" in run("explain", "budget-yard").stdout


def test_a_budget_of_minutes_is_accepted():
    assert json.loads(Path("minutes/budget.json").read_text())["format"] == 3
    answer = run_json("check", "minutes", "--bay", "bays/small.bay")
    assert answer["status"] == "optimal" and "default crane" in answer["notes"][0]


def test_a_curve_is_accepted():
    answer = run_json("check", "curve", "--bay", "bays/small.bay")
    assert answer["status"] == "optimal" and answer["points"][-1] == [6, 4, 4]


def test_a_certificate_with_departures_is_accepted():
    given = "--bay", *YARD, "--select", "A/1", "--clear-through", "2026-03-17 06:00"
    verdict = run_json("check", "departures", *given)
    assert (verdict["status"], verdict["lower_bound"], verdict["notes"]) == ("optimal", 3, [])
