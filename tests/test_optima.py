"""The published tables, and the script that writes them."""

import os
import runpy
from pathlib import Path

import pytest
from click.testing import CliRunner
from support import HARD_BAY, ROOT, TWO_PLANS, run, save
from time_oracle import FIGURE_4
from verified_support import PROGRAM, needs_verified

from cpmpsat import read_bay
from cpmpsat.batch.plans import parse_plan, table_rows

OPTIMA = ROOT / "optima"
SCRIPT = runpy.run_path(str(OPTIMA / "update.py"))


@pytest.mark.parametrize("name, count", [("bf", 640), ("cv", 840), ("emm", 700)])
def test_each_row_is_consistent(name, count):
    rows = list(table_rows(OPTIMA / f"{name}.csv"))
    assert len(rows) == count
    for line, row in rows:
        if row["status"] != "infeasible":
            lower, upper = int(row["lower_bound"]), int(row["upper_bound"])
            assert lower <= upper == len(parse_plan(row["plan"], line) or ())
            assert row["status"] == ("optimal" if lower == upper else "bounded")


def test_the_readme_sums_the_tables_up():
    assert SCRIPT["summary"](OPTIMA) in (OPTIMA / "README.md").read_text()
    for name in ("bf", "cv", "emm"):
        statuses = [row["status"] for _, row in table_rows(OPTIMA / f"{name}.csv")]
        count, total = statuses.count("optimal"), len(statuses)
        headline = f"all {total} " if count == total else f"{count} of the {total} "
        assert headline in (ROOT / "README.md").read_text()


def update(*arguments, expect=0):
    result = CliRunner().invoke(SCRIPT["main"], ["--tables", ".", *map(str, arguments)])
    assert result.exit_code == expect, result.output
    return {row["file"]: row for _, row in table_rows(Path(f"{arguments[1]}.csv"))}, result.output


@needs_verified
def test_the_script_goes_on_and_never_makes_a_row_worse(monkeypatch):
    monkeypatch.setenv("PATH", f"{PROGRAM.parent}:{os.environ['PATH']}")
    save(read_bay(TWO_PLANS), "set/a/easy-1.bay")
    save(HARD_BAY, "set/b/hard-2.bay")
    rows, _ = update("prove", "cv", "set", "--time-limit", 1, "--jobs", 1)
    assert [row["status"] for row in rows.values()] == ["optimal", "bounded"]
    assert update("prove", "cv", "set", "--time-limit", 1) == (rows, "")
    run("batch", "set", "--out", "out", "--time-limit", 0, expect=3)
    assert update("add", "cv", "set", "out")[0] == rows
    after, said = update("prove", "cv", "set", "--time-limit", 0, "--again")
    assert "hard-2" in said and after["b/hard-2.bay"] | {"seconds": 0} == rows["b/hard-2.bay"] | {
        "seconds": 0
    }
    save(HARD_BAY, "set/a/easy-1.bay")
    assert "is not the bay that the table has" in update("prove", "cv", "set", expect=1)[1]


def test_nothing_enters_that_the_verified_checker_rejects(monkeypatch):
    Path("bin").mkdir()
    Path("bin", PROGRAM.name).write_text("#!/bin/sh\necho 'Rejected: no.' >&2; exit 1")
    Path("bin", PROGRAM.name).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").absolute()))
    save(read_bay(TWO_PLANS), "set/a/easy-1.bay")
    rows, said = update("prove", "cv", "set", expect=1)
    assert rows == {} and "does not accept" in said


@needs_verified
def test_the_table_of_times_is_written_and_confirmed_as_the_others(monkeypatch):
    monkeypatch.setenv("PATH", f"{PROGRAM.parent}:{os.environ['PATH']}")
    save(FIGURE_4, "set/a/easy-1.bay")
    Path("README.md").write_text(f"{SCRIPT['START']}{SCRIPT['END']}")
    (first,) = update("prove", "cv-time", "set", "--time-limit", 0)[0].values()
    assert first["status"] == "bounded"
    Path("quick.toml").write_text("lock_per_tier = 0")
    batch = "batch", "set", "--minimise", "time", "--out"
    run(*batch, "quick", "--crane", "quick.toml")
    rows, said = update("add", "cv-time", "set", "quick", expect=1)
    assert list(rows.values()) == [first] and "not about the default crane's time" in said
    run(*batch, "out")
    (row,) = update("add", "cv-time", "set", "out")[0].values()
    columns = "status", "seconds_lower_bound", "crane_seconds", "moves"
    assert [row[column] for column in columns] == ["optimal", "386.535", "386.535", "4"]
    assert "| all | 1 | 1 | 386.54 | 386.54 |  |" in Path("README.md").read_text()
    assert "confirmed for 1 of 1" in run(*batch, "again", "--start-from", "cv-time.csv").stderr
    assert "not about moves" in update("add", "cv", "set", "out", expect=1)[1]


def test_each_row_of_times_is_consistent_with_the_fewest_moves():
    fewest = {row["hash"]: int(row["lower_bound"]) for _, row in table_rows(OPTIMA / "cv.csv")}
    rows = list(table_rows(OPTIMA / "cv-time.csv"))
    assert len(rows) == 840
    for line, row in rows:
        lower, upper = float(row["seconds_lower_bound"]), float(row["crane_seconds"])
        assert lower <= upper and row["status"] == ("optimal" if lower == upper else "bounded")
        assert fewest[row["hash"]] <= int(row["moves"]) == len(parse_plan(row["plan"], line) or ())
