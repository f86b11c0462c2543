"""Real bays with independent answers. The public sets are other people's, and may be absent."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import BAYS, INSTANCES, JIN_YU, ROOT, needs_bays, public_bay

from cpmpsat import check, prove_optimal, read_bay
from cpmpsat.batch.plans import parse_plan, table_rows
from cpmpsat.formats.results_folder import bay_digest
from cpmpsat.plan import verify
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.heuristic import first_plan

FEWEST = 300  # of each set, that must be there for a test of them to mean something


def published(name):
    """The rows of a table of optima whose bays are at hand, by their files."""
    rows = {f"{name}/{row['file']}": (line, row) for line, row in optima(name)}
    present = {file: entry for file, entry in rows.items() if public_bay(file).exists()}
    assert len(present) >= FEWEST, f"CPMPSAT_BAYS={BAYS} has only {len(present)} bays of {name}"
    return present


def optima(name):
    return table_rows(ROOT / "optima" / f"{name.lower()}.csv")


@pytest.mark.parametrize(
    "name, height, best",
    [
        ("koike-fig1.bay", 8, 73),
        ("two-plans.bay", 4, 6),
        ("zero-based.bay", 4, 6),
        ("reservation.bay", 4, 4),
        ("no-plan.bay", 3, None),
    ],
)
def test_each_case_has_its_stated_optimum(name, height, best):
    bay = read_bay(INSTANCES / name, height=height)
    verdict = check(prove_optimal(bay, out="cert").certificate, bay=bay)
    assert verdict.lower_bound == verdict.upper_bound == best


def test_the_bay_of_jin_and_yu_has_its_corrected_optimum():
    verdict = check(prove_optimal(JIN_YU, out="cert").certificate, bay=JIN_YU)
    assert verdict.lower_bound == verdict.upper_bound == 19


@needs_bays
@pytest.mark.parametrize("name", ["BF", "CV"])
def test_the_published_plans_replay_and_the_first_bounds_and_plans_fit_them(name):
    for file, (line, row) in published(name).items():
        bay = read_bay(public_bay(file))
        assert bay_digest(bay) == row["hash"] and bay.height == int(row["height"]), file
        verify(bay, parse_plan(row["plan"], line) or ())
        verify(bay, plan := first_plan(bay, Clock()))
        assert int(row["lower_bound"]) <= len(plan), file
        assert digging_bound(bay, Clock()) <= int(row["upper_bound"]), file


@needs_bays
def test_all_of_bf28_is_certified():
    rows = {file: row for file, (_, row) in published("BF").items() if "/BF28/" in file}
    assert len(rows) == 20
    for file, row in rows.items():
        result = prove_optimal(read_bay(public_bay(file)))
        assert result.status == "optimal" and result.lower_bound == int(row["lower_bound"]), file
        assert not result.notes


@pytest.mark.skipif(
    not (BAYS and Path(BAYS, "reference.csv").exists()),
    reason="needs another solver's bounds in $CPMPSAT_BAYS/reference.csv (see docs/development.md)",
)
@pytest.mark.parametrize("name", ["BF", "CV"])
def test_the_published_bounds_fit_another_solvers(name):
    with open(Path(BAYS, "reference.csv")) as file:
        reference = {row["file"]: row for row in csv.DictReader(file)}
    compared = 0
    for _, row in optima(name):
        if known := reference.get(file := f"{name}/{row['file']}"):
            compared += 1
            optimum = known.get("sketch_optimum")
            lower = max(int(known["lower"]), int(optimum or 0))
            upper = min(int(known["upper"] or 10**6), int(optimum or 10**6))
            assert known["height"] == row["height"], file
            assert lower <= int(row["upper_bound"]) and int(row["lower_bound"]) <= upper, file
    assert compared >= FEWEST, f"reference.csv has only {compared} bays of {name}"


def test_the_tests_above_fail_on_a_folder_with_no_bays_and_an_empty_reference():
    Path("reference.csv").write_text("file,height,lower,upper\n")
    command = [sys.executable, "-m", "pytest", "-qp", "no:cacheprovider", __file__]
    done = subprocess.run(
        [*command, "-k", "published or bf28"],
        env=os.environ | {"CPMPSAT_BAYS": os.getcwd()},
        capture_output=True,
        text=True,
    )
    assert done.stdout.splitlines()[-1].startswith("5 failed, "), done.stdout
