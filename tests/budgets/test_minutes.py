"""A budget of crane time, and the curve of time."""

import csv
import json
import shutil
from itertools import chain
from pathlib import Path

import pytest
from oracle import clears, tiny_bays
from support import HARD_BAY, KOIKE, TWO_PLANS, run, run_json
from time_oracle import least_time, time_of, timed_bays

from cpmpsat import Bay, CertificateError, InputError, budget, check_budget, prove_optimal, read_bay
from cpmpsat.formats.cranes import Crane, crane_times


def curve_of(bay, crane):
    return {p: least_time(bay, crane, p) for p in sorted(set(chain(*bay.stacks)))}


def test_the_curve_and_each_budget_agree_with_brute_force():
    cramped = [x for x in tiny_bays(40) if len(x.stacks) == 2]
    cases = [*timed_bays(24, seed=2), *((bay, crane_times(bay)) for bay in cramped)]
    assert any(None in curve_of(*case).values() for case in cases)
    for number, (bay, crane) in enumerate(cases):
        curve = curve_of(bay, crane)
        whole = budget(bay, minimise="time", crane=crane, out=f"{number}")
        assert {x.priority: x.lower_bound for x in whole.points} == curve
        assert check_budget(whole.certificate, bays=bay, crane=crane).points == whole.points
        assert whole.status == "optimal"
        steps = {time for time in curve.values() if time}
        for limit in {0, *steps, *(time - 1 for time in steps)}:
            result = budget(bay, minutes=limit / 60_000, crane=crane, out=f"{number}-{limit}")
            fits = [p for p, time in curve.items() if time is not None and time <= limit]
            assert (result.status, result.clear_through) == ("optimal", max(fits, default=None))
            assert time_of(bay, crane, result.moves) / 1000 == result.crane_seconds <= limit / 1000
            assert not fits or clears(bay, result.moves, fits[-1])
            assert check_budget(result.certificate).reached == result.reached


def test_the_command_prints_minutes_and_a_timed_work_list():
    said = run("budget", TWO_PLANS, "--minutes", 7.6, "--csv", "list.csv", "--out", "a").stdout
    headline = "with 452.266 s of the 7.6 minutes, nothing is rehandled through priority 5"
    assert headline in said and headline in run("check", "a", "--bay", TWO_PLANS).stdout
    assert "priority 6 takes at least" in run("explain", "a").stdout
    with open("list.csv") as file:
        assert list(csv.DictReader(file))[-1]["done_after_seconds"] == "452.266"
    answer = run_json("budget", TWO_PLANS, "--minutes", 7.6)
    assert (answer["budget"], answer["minutes"], answer["crane_seconds"]) == (None, 7.6, 452.266)
    last = run_json("budget", TWO_PLANS, "--minimize", "time", "--csv", "curve.csv")["points"][-1]
    assert last["seconds_lower_bound"] == last["crane_seconds"] == 651.858
    assert Path("curve.csv").read_text().endswith("7,,7,optimal,651.858,651.858\n")


def test_a_large_bay_is_settled_and_its_curve_is_bounded_at_the_limit():
    assert budget(read_bay(KOIKE), minutes=20).clear_through == 1
    result = budget(HARD_BAY, minimise="time", time_limit=0.5, out="curve")
    assert result.status == check_budget("curve").status == "bounded"


def edited(folder, **changes):
    path = Path(folder, "budget.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    return folder


def test_units_and_cranes_cannot_be_mixed():
    bay = read_bay(TWO_PLANS)
    for name in "abcd":
        budget(bay, minutes=8, out=name)
    budget(bay, 4, out="moves")
    with pytest.raises(CertificateError, match="about another crane"):
        check_budget("a", crane=Crane(clearance=3))
    with pytest.raises(CertificateError, match="moves, not time"):
        check_budget("moves", crane=Crane())
    with pytest.raises(CertificateError, match="cannot rest on a certificate about time"):
        check_budget(edited("a", format=1))
    with pytest.raises(CertificateError, match="one bay and one crane"):
        check_budget(edited("moves", format=3, unit="milliseconds"))
    with pytest.raises(CertificateError, match="'unit' is 'milliseconds'"):
        check_budget(edited("b", unit="minutes"))
    with pytest.raises(CertificateError, match="has been changed"):
        check_budget(edited("c", budget=480_001))
    shutil.rmtree("d/through-6")
    slow = Crane(lock_per_tier=50)
    prove_optimal(bay, minimise="time", crane=slow, clear_through=6, out="d/through-6")
    with pytest.raises(CertificateError, match="one bay and one crane"):
        check_budget("d")


@pytest.mark.parametrize(
    "options, cause",
    [
        (["--minutes", 5, "--moves", 5], "in moves, or else in minutes"),
        (["--minutes", 5, "--minimise", "moves"], "in moves, or else in minutes"),
        (["--moves", 5, "--minimise", "time"], "in moves, or else in minutes"),
        (["--minutes", -1], "must be 0 to"),
        (["--minutes", "nan"], "must be 0 to"),
        (["--minutes", 5, "--proof", "sat"], "no SAT proof"),
        (["--moves", 5, "--crane", "c.toml"], "--crane matters only"),
    ],
)
def test_what_cannot_apply_gets_one_message(options, cause):
    assert cause in run("budget", TWO_PLANS, *options, expect=2).stderr


def test_a_yard_is_sent_to_shift():
    with pytest.raises(InputError, match="cpmpsat shift"):
        budget({"a": Bay([[1]], 1), "b": Bay([[1]], 1)}, minutes=5)
