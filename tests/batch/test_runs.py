"""What a results folder says for a paper: how it was run, and the spread of its results."""

import json
from pathlib import Path

from support import TWO_PLANS, run

from cpmpsat import __version__
from cpmpsat.batch.journal import Record
from cpmpsat.batch.tables import HEADINGS, summarise


def test_each_run_is_recorded():
    run("batch", TWO_PLANS, "--out", "out", "--time-limit", 7, "--jobs", 1)
    run("batch", TWO_PLANS, "--out", "out", "--height", 5, "--time-limit", "inf")
    first, second = map(json.loads, Path("out/runs.jsonl").read_text().splitlines())
    assert first["version"] == __version__ and first["machine"]["cores"] >= 1
    assert (first["options"]["time_limit"], first["options"]["jobs"]) == (7, 1)
    assert str(second["options"]["height"]) == "5" and "time_limit" not in second["options"]
    run("check", "out")


def test_the_summary_has_the_gap_and_the_spread_of_times():
    results = [("optimal", 5, 5, 1.0), ("bounded", 5, 8, 20.0), ("optimal", 2, 2, 3.0)]
    records = [
        Record(f"c/{i}", f"c/{i}", "c", status, lower_bound=lower, upper_bound=upper, seconds=time)
        for i, (status, lower, upper, time) in enumerate(results)
    ]
    row = dict(zip(HEADINGS, summarise(records)[0], strict=True))
    assert [row[x] for x in HEADINGS[-4:]] == ["8.00", "1.00", "3.00", "20.00"]
