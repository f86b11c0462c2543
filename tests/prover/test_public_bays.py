"""Real bays with independent answers. The public sets are other people's, and may be absent."""

import csv

import pytest
from support import INSTANCES, JIN_YU, SHARED, needs_shared

from cpmpsat import check, prove_optimal, read_bay
from cpmpsat.plan import verify
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.heuristic import first_plan


def reference():
    with open(SHARED / "bays" / "reference.csv") as file:
        for row in csv.DictReader(file):
            known = [int(row[key]) for key in ("upper", "sketch_optimum") if row[key]]
            lower = max(int(row["lower"]), int(row["sketch_optimum"] or 0))
            yield row["file"], int(row["height"]), lower, min(known, default=10**6)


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


@needs_shared
def test_heights_bounds_and_plans_fit_the_reference_on_every_bay():
    for file, height, lower, upper in reference():
        bay = read_bay(SHARED / "bays" / file)
        plan = first_plan(bay, Clock())
        verify(bay, plan)
        assert bay.height == height and lower <= len(plan), file
        assert digging_bound(bay, Clock()) <= min(upper, len(plan)), file


@needs_shared
def test_all_of_bf28_is_certified():
    rows = [row for row in reference() if "/BF28/" in row[0]]
    assert len(rows) == 20
    for file, _, lower, upper in rows:
        result = prove_optimal(read_bay(SHARED / "bays" / file))
        assert result.status == "optimal" and lower <= result.lower_bound <= upper, file
        assert not result.notes
