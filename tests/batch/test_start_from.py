"""A batch that starts from a table of plans."""

import hashlib
from pathlib import Path

import pytest
from support import HARD_BAY, TWO_PLANS, run, save, table

from cpmpsat import read_bay, solve
from cpmpsat.formats.results_folder import bay_digest, plan_text


def listing(bay, plan, lower=""):
    Path("table.csv").write_text(f"Hash;Lower_bound;Plan\n{bay_digest(bay)};{lower};{plan}\n")
    return "--start-from", "table.csv"


def test_the_hash_is_as_documented():
    text = b"[[[2, 3], [1, 4, 5], [6, 7]], 4]"
    assert bay_digest(read_bay(TWO_PLANS)) == hashlib.sha256(text).hexdigest()[:32]


def test_a_batchs_own_table_gives_another_its_plans():
    plan = plan_text(solve(HARD_BAY, heuristic=True, time_limit=0.3).moves)
    flags = "--time-limit", 0
    run("batch", save(HARD_BAY, "a"), "--out", "one", *flags, *listing(HARD_BAY, plan), expect=3)
    first = table("one")["a"]
    assert int(first["upper_bound"]) <= len(plan.split())
    flags += "--start-from", "one/results.csv"
    said = run("batch", save(HARD_BAY, "b"), TWO_PLANS, "--out", "two", *flags, expect=3).stderr
    assert table("two")["b"]["plan"] == first["plan"] and "for 1 of 1 bay; 1 more" in said


def test_no_bound_is_believed():
    bay, flags = save(HARD_BAY, "hard"), ("--out", "out", "--time-limit", 0)
    plan = solve(HARD_BAY, heuristic=True, time_limit=0).moves
    said = run(
        "batch", bay, *flags, *listing(HARD_BAY, plan_text(plan), len(plan)), expect=3
    ).stderr
    assert table()["hard"]["status"] == "bounded" and "for 0 of 1" in said
    said = run("batch", TWO_PLANS, "--out", "two", *listing(read_bay(TWO_PLANS), "", 7)).stderr
    assert "table.csv, line 2: its lower bound 7 is wrong: 6 moves do" in said


def test_a_plan_is_replayed():
    said = run("batch", TWO_PLANS, "--out", "out", *listing(read_bay(TWO_PLANS), "1>3")).stderr
    assert "the plan in table.csv, line 2 was not used" in said and "for 0 of 1" in said
    assert table()[str(TWO_PLANS)]["upper_bound"] == "6"


@pytest.mark.parametrize(
    "text, cause",
    [
        ("file,plan\na,1>2", "needs one column 'hash'"),
        ("hash,plan\nab,1>2\ncd,1-2", "line 3: a plan"),
    ],
)
def test_a_faulty_table_is_refused_before_anything_is_written(text, cause):
    Path("table.csv").write_text(text)
    result = run("batch", TWO_PLANS, "--out", "out", "--start-from", "table.csv", expect=2)
    assert cause in result.stderr and not Path("out").exists()


def test_check_compares_the_plan_with_the_certificate():
    run("batch", TWO_PLANS, "--out", "out")
    results = Path("out/results.csv")
    results.write_text(results.read_text().replace(table()[str(TWO_PLANS)]["plan"], "1>2"))
    assert "its plan is not the certificate's" in run("check", "out", expect=1).stdout


@pytest.mark.parametrize("minimise", ["moves", "time"])
def test_a_batch_can_stop_at_the_tables_bound(minimise):
    given = "batch", save(HARD_BAY, "hard"), "--minimise", minimise, "--proof", "fastest"
    run(*given, "--out", "one", "--time-limit", 0.3, expect=3)
    flags = "--start-from", "one/results.csv", "--stop-at-bound", "--time-limit", "inf"
    assert "confirmed for 1 of 1" in run(*given, "--out", "two", *flags, expect=3).stderr


def test_stopping_at_a_bound_needs_a_table():
    assert (
        "--start-from"
        in run("batch", TWO_PLANS, "--out", "out", "--stop-at-bound", expect=2).stderr
    )
