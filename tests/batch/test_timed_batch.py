"""Batches for crane time."""

import json
from pathlib import Path

import pytest
from clusters import running_dask
from support import HARD_BAY, INSTANCES, TWO_PLANS, needs_dask, run, run_json, save, table
from time_oracle import FIGURE_4, SITE, crane_file

from cpmpsat import prove_optimal, read_bay
from cpmpsat.batch import cluster
from cpmpsat.batch.jobs import Job
from cpmpsat.formats.cranes import Crane, crane_times

TIME = "batch", "in", "--out", "out", "--minimise", "time"


@pytest.fixture(autouse=True)
def bays(own_folder):
    save(FIGURE_4, "in/four.bay")
    save(read_bay(TWO_PLANS), "in/two.bay")
    save(read_bay(INSTANCES / "no-plan.bay"), "in/none.bay")


def cells(file, *columns, folder="out"):
    return [table(folder)[f"in/{file}.bay"][column] for column in columns]


def test_the_tables_speak_of_time_and_check_audits_them():
    assert "for crane time: 2 optimal, 1 infeasible" in run(*TIME).stdout
    columns = "status", "lower_bound", "upper_bound", "seconds_lower_bound", "crane_seconds"
    assert cells("four", *columns) == ["optimal", "3", "4", "386.535", "386.535"]
    summary = Path("out/summary.md").read_text()
    assert "Mean crane time (s)" in summary and "| 519.20 | 519.20 |" in summary
    assert "3 certificates accepted" in run("check", "out", "--bay", "in").stdout
    Path("slow.toml").write_text("clearance = 3")
    for more in [], ["--bay", "in"]:
        assert (
            "another crane" in run("check", "out", "--crane", "slow.toml", *more, expect=1).stdout
        )
    results = Path("out/results.csv")
    honest = results.read_text()
    for old, new, column in [
        ("386.535,386.535", "386.535,380.000", "crane_seconds"),
        (cells("four", "crane")[0], "0" * 32, "crane"),
        (",seconds_lower_bound,crane_seconds,crane", ",a,b,c", "seconds_lower_bound"),
    ]:
        results.write_text(honest.replace(old, new))
        assert f"its {column} is not" in run("check", "out", expect=1).stdout


def test_moves_and_time_have_their_own_results_and_a_new_crane_proves_again():
    run("batch", "in", "--out", "out")
    journal, results = (Path("out", x).read_text() for x in ("journal.jsonl", "results.csv"))
    assert "crane" not in journal + results and "minimise" not in journal
    assert "finished before" not in run(*TIME).stdout
    assert "3 of them were finished before" in run(*TIME).stdout
    Path("slow.toml").write_text("clearance = 3")
    assert "the crane has changed" in run(*TIME, "--crane", "slow.toml").stderr
    assert float(cells("four", "crane_seconds")[0]) > 386.535
    for more in [], ["--bay", "in"]:
        said = run("check", "out", "--crane", "slow.toml", *more).stdout
        assert (said.count("accepted, height"), said.count("No row cites it")) == (9, 6)
    assert "3 of them were finished before" in run("batch", "in", "--out", "out").stdout
    assert Path("out/results.csv").read_text() == results


def test_an_open_bay_goes_on_and_tables_that_do_not_fit_are_an_error():
    save(HARD_BAY, "in/hard.bay")
    run(*TIME, "--time-limit", 0.5, expect=3)
    before = list(map(float, cells("hard", "seconds_lower_bound", "crane_seconds")))
    run(*TIME, "--time-limit", 0, expect=3)
    lower, upper = map(float, cells("hard", "seconds_lower_bound", "crane_seconds"))
    assert before[0] <= lower < upper <= before[1]
    run("check", "out")
    rows = run_json(*TIME, "--crane", crane_file(crane_times(FIGURE_4), "c.toml"), expect=2)["rows"]
    assert [row["status"] for row in rows] == ["optimal", "error", "error", "error"]


def test_it_starts_from_the_fastest_plan_of_the_tables_and_confirms_their_bounds():
    run("batch", "in", "--out", "moves")
    run(*TIME)
    again = "batch", "in", "--minimise", "time", "--start-from", "moves/results.csv"
    again += "--start-from", "out/results.csv"
    assert "for 1 of 3" in run(*again, "--out", "a", "--time-limit", 0, expect=3).stderr
    assert cells("four", "crane_seconds", folder="a") == ["386.535"]
    assert "confirmed for 3 of 3" in run(*again, "--out", "b").stderr
    results = Path("out/results.csv")
    results.write_text(results.read_text().replace("386.535,386.535", "390,390"))
    assert "bound 390.0 is wrong: 386.535 seconds do" in run(*again, "--out", "c").stderr


def test_a_column_that_may_matter_is_named_beside_the_results():
    lines = "Row,Tier,Priority,Weight class", "1,1,1,H", "1,2,2,L", "2,1,3,L"
    Path("list.csv").write_text("\n".join(lines))
    command = "batch", "list.csv", "--height", 3, "--out", "out"
    (note,) = run_json(*command)["notes"]
    assert "'Weight class'" in note and note in run(*command).stdout
    assert "'Weight class'" in Path("out/summary.md").read_text()


def test_bays_that_share_ground_get_a_warning():
    sizes = 'size = { column = "Feet", 20 = ["20"], 40 = ["40"] }\n[crane]'
    Path("site.toml").write_text(SITE.replace("[crane]", sizes))
    lines = "a,A.1.1.1,N,2027-01-01,20", "b,A.2.2.1,N,2027-01-02,40"
    Path("export.csv").write_text("\n".join(["Id,Slot,Held,Out,Feet", *lines]))
    reading = "export.csv", "--site", "site.toml"
    assert "same empty ground" in run("batch", *reading, "--out", "out").stdout
    assert "same empty ground" in run("check", "out", "--bay", *reading).stdout


@needs_dask
def test_what_arrives_must_be_about_the_jobs_crane():
    crane = crane_times(FIGURE_4)
    aims = {"moves": {}, "slow": {"minimise": "time", "crane": Crane(clearance=3)}}
    for name, aim in (aims | {"time": {"minimise": "time"}}).items():
        reply = cluster.Proved(
            cluster.pack(prove_optimal(FIGURE_4, out=name, **aim).certificate), 0, ""
        )
        for wanted, tables in ("moves", None), ("time", crane):
            job = Job("key", FIGURE_4, Path(f"{name}-{wanted}"), None, crane=tables)
            assert (cluster.receive(job, reply, 1 << 30).certificate is not None) == (
                name == wanted
            )


@needs_dask
def test_a_batch_for_time_runs_on_dask():
    Path("quick.toml").write_text("lock_per_tier = 0")
    with running_dask() as dask:
        dask.worker()
        run(*TIME, "--crane", "quick.toml", "--scheduler", dask.address)
    expected = prove_optimal(FIGURE_4, minimise="time", crane="quick.toml").crane_seconds
    assert json.loads(cells("four", "crane_seconds")[0]) == expected
    run("check", "out", "--crane", "quick.toml")
