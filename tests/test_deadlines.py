"""Clearing a bay through a deadline, against breadth-first search on the unmerged bay."""

import datetime
import json
from itertools import chain
from pathlib import Path

import pytest
from oracle import clears, optimum_through, tiny_bays
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from samples import BAYS, write
from support import TWO_PLANS, run, run_json, save, table

from cpmpsat import Bay, CertificateError, InputError, check, prove_optimal, read_bay, solve
from cpmpsat.formats.times.deadlines import priority_of

DEPARTURES = BAYS / "departures.csv"


def test_every_deadline_of_small_bays():
    seen = set()
    for n, bay in enumerate(tiny_bays(60, seed=14)):
        for p in range(max(chain(*bay.stacks)) + 2):
            best = optimum_through(bay, p)
            proof = ("auto", "fastest")[n % 2]
            result = prove_optimal(bay, clear_through=p, out=f"{n}-{p}", proof=proof, jobs=1)
            for answer in (result, check(result.certificate, bay=bay), solve(bay, clear_through=p)):
                assert (answer.lower_bound, answer.upper_bound) == (best, best), (bay, p)
                assert answer.clear_through == p and answer.bay.stacks == bay.stacks
                assert best is None or clears(bay, answer.moves, p)
            seen.add(None if best is None else min(best, 1))
    assert seen == {None, 0, 1}


def timed(*times, **options):
    lines = [f"{row};1;{time}" for row, time in enumerate(times, 1)]
    return read_bay(write("\n".join(["Height: 2", "row;tier;due", *lines])), **options)


DAYS = ("2026-03-12 06:00", "2026-03-12 23:59:59", "2026-03-13 00:00")


@pytest.mark.parametrize(
    "times, deadline, priority",
    [
        (DAYS, "2026-03-12", 2),
        (DAYS, datetime.date(2026, 3, 12), 2),
        (DAYS, datetime.datetime(2026, 3, 12, 6), 1),
        (DAYS, "2026-03-12 05:59", 0),
        (DAYS, "2026-03-12T00:00", 0),
        (DAYS, "12 March 2026, 6 pm", 1),
        (DAYS, "13.03.26", 3),
        (DAYS, "12 Mar", 2),
        (DAYS, "2030-01-01", 3),
        (DAYS, "2", 2),
        (DAYS[:2], "14:00", 1),
        (("06:00", "18:00"), datetime.time(14), 1),
        (("12 Mar", "14 Mar"), "2026-03-13", 1),
        (("30 Dec", "31 Dec"), "2027-01-02", 2),
        (("2026-12-30", "2026-12-31"), "2 Jan", 2),
        (("2027-01-02", "2027-01-03"), "30 Dec", 0),
        (("13/03/2026", "02/04/2026"), "01/04/2026", 1),
        (("46093.25", "46094.5"), "2026-03-12", 1),
        (("46093.25", "46094.5"), "46093", 1),
        (("2026-03-12T23:30+01:00", "2026-03-13T00:30+01:00"), "2026-03-12", 1),
        (("2026-03-12T23:30+01:00", "2026-03-13T00:30+01:00"), "2026-03-12T23:30Z", 2),
        (("2026-03-28 06:00 CET", "2026-03-30 06:00 CEST"), "2026-03-30 05:30", 1),
    ],
)
def test_a_deadline_that_is_a_time(times, deadline, priority):
    assert priority_of(timed(*times), deadline) == priority


@pytest.mark.parametrize(
    "times, deadline, cause",
    [
        (DAYS, "14:00", "needs a date"),
        (("9999-12-31 24:00",), "2 Jan", "need a year"),
        (DAYS, "4", "a rank up to 3"),
        (DAYS, "soon", "must be a date or a time"),
        (DAYS, "1400", "must be a date or a time"),
        (DAYS, "12/03/2026", "depends on how the dates are read"),
        (DAYS, "2026-03-12T06:00Z", "time zone"),
        (("01/03/2026", "02/03/2026"), "2026-03-01", "--date-order"),
        (("06:00", "18:00"), "2026-03-12", "is a date, but each departure is a time of day"),
        ((1, 2), "2026-03-12", "must be a whole number"),
        ((1, 2), 1.5, "must be a whole number"),
    ],
)
def test_a_doubtful_deadline_is_refused(times, deadline, cause):
    with pytest.raises(InputError, match=cause):
        priority_of(timed(*times), deadline)


def test_the_order_of_dates_settles_the_deadline_too():
    assert priority_of(timed("01/03/2026", "02/03/2026", date_order="dmy"), "2026-03-01") == 1


def test_the_commands_speak_of_the_users_deadline():
    flags, aim = ("--clear-through", "2026-03-13"), "through the departure 2026-03-13 06:00"
    text = run("prove-optimal", DEPARTURES, *flags, "--out", "cert").stdout
    assert f"Optimal: 4 moves to clear the bay {aim}" in text
    for command in (("check", "cert"), ("explain", "cert"), ("show", DEPARTURES, *flags)):
        assert aim in run(*command).stdout
    assert run_json("check", "cert", "--bay", DEPARTURES, *flags)["clear_through"] == 3
    run("check", "cert", "--clear-through", "2026-03-14", expect=1)
    assert run_json("solve", DEPARTURES, *flags)["lower_bound"] == 4
    assert run_json("enumerate", DEPARTURES, *flags, "--count")["optimum"] == 4
    assert run_json("prove-optimal", DEPARTURES, "--clear-through", "2026-01-01")["moves"] == []


def test_an_explanation_names_the_real_priorities():
    bay = Bay([[20, 90, 40], [50, 10, 80], [30, 60], []], 4)
    prove_optimal(bay, clear_through=40, out="cert", proof="sat")
    story = run("explain", "cert").stdout
    assert "numbered 50 or more" in story and "90 in stack 1" in story


def test_a_plan_need_only_reach_the_deadline():
    bay, flags = save(Bay([[1, 3], [2, 4], []], 3), "bay"), ("--plan", write("1 3", "plan"))
    assert run_json("prove-optimal", bay, *flags, "--clear-through", 1)["moves"] == [[1, 3]]
    assert "not cleared" in run("prove-optimal", bay, *flags, "--clear-through", 2, expect=2).stderr


def test_a_certificate_is_resumed_only_under_its_own_deadline():
    bay = read_bay(TWO_PLANS)
    earlier = prove_optimal(bay, clear_through=1, out="cert")
    assert prove_optimal(bay, clear_through=1, resume="cert").moves == earlier.moves
    for deadline in (None, 2):
        with pytest.raises(CertificateError, match="another deadline"):
            prove_optimal(bay, clear_through=deadline, resume="cert")


@pytest.mark.parametrize("p", [1, 2, 4])
def test_the_formulas_are_those_of_the_deadline(p):
    best = optimum_through(read_bay(TWO_PLANS), p)

    def encoded(horizon, *flags):
        return run("encode", TWO_PLANS, "--clear-through", p, "--horizon", horizon, *flags).stdout

    for horizon in (best - 1, best):
        with Solver(bootstrap_with=CNF(from_string=encoded(horizon))) as solver:
            assert solver.solve() == (horizon == best)
    text = encoded(best + 1, "--format", "wcnf")
    with RC2(WCNF(from_string=text)) as solver:
        assert solver.compute() and f"c moves = {best - solver.cost} badly placed" in text


def test_a_batch_keeps_its_deadlines_apart():
    bay = read_bay(TWO_PLANS)
    save(bay, "in/a.bay")
    for again in (False, True):
        for p in (1, None, 2):
            text = run("batch", "in", "--out", "out", *["--clear-through", p] * bool(p)).stdout
            (row,) = table().values()
            assert ("finished before" in text) == again
            assert int(row["upper_bound"]) == optimum_through(bay, p or 99)
            assert row.get("clear_through") == (p and str(p))
            assert ("through" in Path("out/summary.md").read_text()) == bool(p)
            run("check", "out")
    results = Path("out/results.csv")
    lines = [line.rsplit(",", 4)[0] for line in results.read_text().splitlines()]
    results.write_text("\n".join(lines))
    assert "its clear_through is not the certificate's, 2" in run("check", "out", expect=1).stdout
    full = json.loads(Path("out/journal.jsonl").read_text().splitlines()[3])
    assert "deadline" not in full


def test_a_batch_has_each_bays_own_priority_for_a_date():
    lines = ["1,1,1,2026-03-02", "1,1,2,2026-03-05", "2,1,1,2026-03-04"]
    write("\n".join(["Height: 2", "Width: 2", "bay,row,tier,due", *lines]), "yard.csv")
    rows = run_json("batch", "yard.csv", "--out", "out", "--clear-through", "2026-03-03")["rows"]
    assert [(row["clear_through"], row["upper_bound"]) for row in rows] == [(1, 1), (0, 0)]
    run("check", "out")
    results = Path("out/results.csv")
    results.write_text(results.read_text().replace("2026-03-03", "2026-12-31"))
    assert "does not clear the same departures" in run("check", "out", expect=1).stdout
    failed = run("batch", TWO_PLANS, "--out", "out", "--clear-through", "2026-03-03", expect=2)
    assert "must be a whole number" in failed.stderr
