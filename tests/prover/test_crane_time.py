"""The least crane time, through the commands and the Python functions."""

import json
import os
import pickle
import signal
from pathlib import Path

import pytest
from oracle import optimum, optimum_through
from support import (
    HARD_BAY,
    INSTANCES,
    TWO_PLANS,
    leftovers,
    needs_linux,
    run,
    run_json,
    save,
    start,
    wait_for,
)
from time_oracle import FIGURE_4, SITE, crane_file, least_time, site_export, time_of, timed_bays

from cpmpsat import (
    Bay,
    CertificateError,
    InputError,
    Unsaved,
    check,
    prove_optimal,
    read_bay,
    solve,
)
from cpmpsat.formats.cranes import Crane, crane_times
from cpmpsat.generate import cv_style
from cpmpsat.prover import timed
from cpmpsat.search.timed import turns
from cpmpsat.search.timed.exact import TimedSearch

TIME = "--minimise", "time"


def test_the_optimum_is_that_of_brute_force():
    for number, (bay, crane) in enumerate(timed_bays(90, seed=1)):
        due = max(bay.stacks, key=len)[0] if number % 3 == 0 else None
        aim = {"minimise": "time", "crane": crane, "clear_through": due, "jobs": 1 + number % 2}
        result, least = prove_optimal(bay, out=f"{number}", **aim), least_time(bay, crane, due)
        assert (result.status, result.notes) == ("optimal", ()), (bay, due)
        assert result.time_bound == time_of(bay, crane, result.moves) == least, (bay, due)
        assert result.lower_bound <= (optimum(bay) if due is None else optimum_through(bay, due))
        verdict = check(result.certificate, bay=bay, crane=crane, clear_through=due)
        assert verdict.crane_seconds == verdict.seconds_lower_bound == least / 1000
        searched = solve(bay, **aim)
        assert (searched.status, searched.time_taken, searched.certified) == (
            "optimal",
            least,
            False,
        )


def test_the_fastest_plan_may_have_a_move_more_than_the_shortest():
    file = save(FIGURE_4, "bay")
    answer = run_json("prove-optimal", file, "--minimize", "time")
    assert (answer["status"], answer["lower_bound"], answer["upper_bound"]) == ("optimal", 3, 4)
    assert answer["crane_seconds"] == answer["seconds_lower_bound"] == 386.535
    checked = run_json("check", answer["certificate"], "--bay", file)
    assert all(checked[key] == answer[key] for key in checked.keys() & answer.keys() - {"notes"})
    assert checked["crane_seconds"] == 386.535
    headline = "Optimal: 386.535 s (6.4 minutes) of crane time, in 4 moves."
    for command in ["solve", file, *TIME], ["check", "bay.cert"], ["explain", "bay.cert"]:
        assert headline in run(*command).stdout
    assert "crane_seconds" not in run_json("prove-optimal", file, "--minimise", "moves")


def test_a_sorted_bay_takes_no_time_and_a_full_one_has_no_plan():
    done = prove_optimal(Bay([[2, 1], []], 2), minimize="time", out="sorted")
    assert (done.status, done.crane_seconds, check("sorted").time_bound) == ("optimal", 0, 0)
    for command in "prove-optimal", "solve":
        answer = run_json(command, INSTANCES / "no-plan.bay", *TIME, expect=4)
        assert answer["crane_seconds"] is answer["seconds_lower_bound"] is None
    assert check("no-plan.cert", crane=Crane()).status == "infeasible"


def test_an_open_bay_gets_a_plan_and_a_bound_and_goes_on_from_them(monkeypatch):
    monkeypatch.setattr(turns, "TRIAL", 0.05)
    seen, limits = [], {"minimise": "time", "time_limit": 1}
    first = prove_optimal(HARD_BAY, out="1", progress=lambda *x: seen.append(x), **limits)
    assert first.status == check("1").status == "bounded"
    assert 0 < first.seconds_lower_bound < first.crane_seconds <= seen[-1][1] + 1
    again = prove_optimal(HARD_BAY, minimise="time", resume="1", time_limit=0, out="2")
    assert again.time_bound >= first.time_bound and again.time_taken <= first.time_taken
    assert check("2").time_bound == again.time_bound
    faster = Crane(lock_per_tier=0)
    other = prove_optimal(HARD_BAY, minimise="time", crane=faster, resume="1", time_limit=0)
    assert other.time_bound < first.time_bound and other.lower_bound >= first.lower_bound
    assert prove_optimal(HARD_BAY, resume="1", time_limit=0).upper_bound <= first.upper_bound


def test_a_given_plan_is_kept_unless_a_faster_one_is_found():
    file = save(FIGURE_4, "bay")
    Path("ours.txt").write_text(run("prove-optimal", file, *TIME).stdout)
    answer = run_json(
        "prove-optimal", file, *TIME, "--plan", "ours.txt", "--time-limit", 0, expect=3
    )
    assert (answer["upper_bound"], answer["crane_seconds"]) == (4, 386.535)
    with pytest.raises(InputError, match="unsorted"):
        prove_optimal(FIGURE_4, minimise="time", plan=[(2, 3)] + [(1, 6), (6, 1)] * 9)


def test_a_search_that_has_used_up_its_memory_ends_with_a_note(monkeypatch):
    def cramped(*given, **named):
        return TimedSearch(*given, **named | {"memory": 1 << 16})

    monkeypatch.setattr(turns, "TimedSearch", cramped)
    for solver in prove_optimal, solve:
        result = solver(cv_style(5, 4, 6, seed=1), minimise="time")
        assert (result.status, result.notes) == ("bounded", (turns.OUT_OF_MEMORY,))


def test_a_bound_that_the_checker_rejects_is_not_reported(monkeypatch):
    proof = TimedSearch.proof
    monkeypatch.setattr(TimedSearch, "proof", lambda self, bound: proof(self, 0))
    result = prove_optimal(cv_style(4, 4, 6, seed=1), minimise="time", out="cert")
    assert result.status == check("cert").status == "bounded"
    assert "not accepted" in result.notes[0]


def test_a_full_disk_costs_no_plan(monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(timed, "certify_time", full)
    with pytest.raises(Unsaved) as raised:
        prove_optimal(FIGURE_4, minimise="time", out="cert")
    result = pickle.loads(pickle.dumps(raised.value)).result
    assert (result.status, result.crane_seconds, result.time_bound) == ("bounded", 386.535, 0)
    assert os.listdir() == ["tmp"]


@needs_linux
@pytest.mark.parametrize("command", ["prove-optimal", "solve"])
def test_ctrl_c_keeps_the_best_result(command):
    process = start(command, save(HARD_BAY, "hard"), *TIME, "--json", "--jobs", 2)
    wait_for(lambda: len(os.listdir(f"/proc/{process.pid}/task")) > 1)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=60)
    answer = json.loads(out)
    assert (process.returncode, answer["status"]) == (130, "bounded") and "Traceback" not in err
    if answer["certificate"]:
        assert check(answer["certificate"]).crane_seconds == answer["crane_seconds"]
    assert leftovers() == []


def test_check_ties_the_tables_to_a_crane():
    Path("slow.toml").write_text("lock_per_tier = 9")
    same = crane_file(crane_times(read_bay(TWO_PLANS), "slow.toml"), "tables.toml")
    run("prove-optimal", TWO_PLANS, *TIME, "--crane", "slow.toml", "--out", "slow")
    run("prove-optimal", TWO_PLANS, *TIME, "--out", "usual")
    run("prove-optimal", TWO_PLANS, "--out", "moves")
    assert "the crane in tables.toml" in run("check", "slow", "--crane", same).stdout
    assert "not the default crane's" in run("check", "slow", "--bay", TWO_PLANS).stdout
    assert "those of the default crane" in run("check", "usual").stdout
    assert "another crane" in run("check", "usual", "--crane", same, expect=1).stderr
    with pytest.raises(CertificateError, match="moves, not time"):
        check("moves", crane="slow.toml")


def test_a_site_gives_the_crane_and_a_row_that_is_left_out_counts():
    reading = site_export()
    answer = run_json("prove-optimal", *reading, *TIME, "--out", "cert")
    crane = Crane(lock_per_tier=1).times([1, 3], 2)
    assert answer["crane_seconds"] == time_of(Bay([[1, 2], []], 2), crane, [(1, 2)]) / 1000
    assert "the site's crane" in run("check", "cert", "--bay", *reading).stdout
    Path("site.toml").write_text(SITE.replace("lock_per_tier = 1", "lock_per_tier = 2"))
    assert "than the site's" in run("check", "cert", "--bay", *reading, expect=1).stderr


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["prove-optimal", *TIME, "--proof", "sat"], "leave out --proof sat"),
        (["batch", *TIME, "--proof", "sat", "--out", "out"], "leave out --proof sat"),
        (["prove-optimal", "--crane", "c.toml"], "add --minimise time"),
        (["solve", "--crane", "c.toml"], "add --minimise time"),
        (["solve", *TIME, "--crane", "c.toml"], "c.toml"),
        (["batch", *TIME, "--crane", "c.toml", "--out", "out"], "c.toml"),
        (["solve", "--minimise", "cost"], "not one of"),
    ],
)
def test_what_cannot_apply_gets_one_message(arguments, cause):
    assert cause in run(*arguments, TWO_PLANS, expect=2).stderr
    assert os.listdir() == ["tmp"]


@pytest.mark.parametrize(
    "arguments",
    [
        {"minimise": "time", "minimize": "moves"},
        {"minimise": "seconds"},
        {"crane": Crane()},
        {"minimise": "time", "crane": 3},
        {"minimise": "time", "proof": "sat"},
        {"minimise": "time", "search": False},
    ],
)
def test_python_refuses_it_too(arguments):
    with pytest.raises(InputError):
        prove_optimal(FIGURE_4, **arguments)
