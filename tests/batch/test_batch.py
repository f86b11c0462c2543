import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from support import (
    HARD_BAY,
    INSTANCES,
    ROOT,
    TWO_PLANS,
    alive,
    children,
    descendants,
    leftovers,
    needs_linux,
    run,
    save,
    start,
    table,
    wait_for,
)

from cpmpsat import Bay, check, read_bay
from cpmpsat.batch.journal import open_journal
from cpmpsat.generate import cv_style


@pytest.fixture
def bays():
    save(read_bay(TWO_PLANS), "in/a/same.bay")
    save(read_bay(INSTANCES / "reservation.bay"), "in/b/same.bay")
    shutil.copy(INSTANCES / "no-plan.bay", "in/b")


def test_a_batch_has_a_row_and_a_certificate_for_each_bay(bays):
    Path("in/broken.bay").write_text("2 3\n1 1\n1 x\n")
    Path("in/notes.txt").write_text("no bay")
    assert "line 3" in run("batch", "in", "--out", "out", expect=2).stderr
    rows = table()
    assert {file: (row["status"], row["upper_bound"]) for file, row in rows.items()} == {
        "in/a/same.bay": ("optimal", "6"),
        "in/b/same.bay": ("optimal", "4"),
        "in/b/no-plan.bay": ("infeasible", ""),
        "in/broken.bay": ("error", ""),
        "in/notes.txt": ("skipped", ""),
    }
    for file, row in rows.items():
        assert not row["certificate"] or check(Path("out", row["certificate"]), bay=read_bay(file))
    assert "line 3" in rows["in/broken.bay"]["message"]
    assert "| b | 2 | 1 | 1 | 0 | 0 | 4.00 | 4.00 |" in Path("out/summary.md").read_text()
    assert "All & 4 & 2 & 1 & 0 & 1 & 5.00 & 5.00" in Path("out/summary.tex").read_text()
    assert "3 certificates accepted" in run("check", "out").stdout and leftovers() == []


def test_a_second_run_skips_what_is_finished_and_notices_changes(bays):
    run("batch", "in", "--out", "out")
    first = table()
    assert "3 of them were finished" in run("batch", "in", "in/a", "--out", "out").stdout
    assert table() == first
    save(Bay([[1, 2], []], 2), "in/a/same.bay")
    shutil.rmtree(Path("out", first["in/b/same.bay"]["certificate"]))
    assert "1 of them was finished" in run("batch", "in", "--out", "out").stdout
    assert table()["in/a/same.bay"]["upper_bound"] == "1"
    assert check(Path("out", first["in/a/same.bay"]["certificate"])).upper_bound == 6
    run("batch", "in/b", "--out", "out", "--height", 6)
    assert table()["in/b/no-plan.bay"]["status"] == "optimal" and len(table()) == 3
    run("check", "out")


def test_open_bays_go_on_from_their_bounds():
    run("batch", save(HARD_BAY, "hard"), "--out", "out", "--time-limit", 1, expect=3)
    first = table()["hard"]
    run("batch", "hard", "--out", "out", "--time-limit", 0, expect=3)
    second = table()["hard"]
    assert [first[k] for k in ("lower_bound", "upper_bound")] == [
        second[k] for k in ("lower_bound", "upper_bound")
    ]
    assert len(os.listdir("out/certificates")) == 1
    run("check", "out")


def test_released_results_open_and_resume():
    shutil.copytree(ROOT / "tests" / "released", ".", dirs_exist_ok=True)
    assert "3 certificates accepted" in run("check", "batch-1").stdout
    before = table("batch-1")
    result = run("batch", "bays", "--out", "batch-1", "--time-limit", 0, expect=3)
    assert "2 of them were finished" in result.stdout
    assert [row["upper_bound"] for row in table("batch-1").values()] == [
        row["upper_bound"] for row in before.values()
    ]


def test_check_notices_a_false_table_and_a_false_certificate(bays):
    run("batch", "in", "--out", "out")
    path, rows = Path("out/results.csv"), table()
    honest = path.read_text()
    path.write_text(honest.replace("optimal,6,6", "optimal,7,7"))
    assert "its lower_bound is not" in run("check", "out", expect=1).stdout
    path.write_text(honest.replace("certificates/", "../"))
    assert "certificate is missing" in run("check", "out", expect=1).stdout
    path.write_text(honest.replace("optimal,6,6", "Optimal,6,6"))
    assert "its status is not" in run("check", "out", expect=1).stdout
    path.write_text(honest.replace("seconds", "lower_bound"))
    assert "repeats" in run("check", "out", expect=1).stderr
    path.write_text(honest)
    Path("out", rows["in/a/same.bay"]["certificate"], "proof.lrat").write_text("")
    assert "2 certificates accepted, 1 rejected" in run("check", "out", expect=1).stdout


def test_names_stay_text():
    for name in ("=cmd|x/@SUM(1).bay", "a_b&c%{\\}<i>/x;=1.bay", "d\x1b[2J/\udcff\n.bay"):
        save(Bay([[1, 2], []], 2), name)
        run("batch", name, "--out", "out")
    text = Path("out/results.csv").read_text()
    assert "\x1b" not in text and "x;'=1" in text
    assert not any(
        cell.startswith(tuple("=+-@")) for row in table().values() for cell in row.values()
    )
    assert r"a\_b\&c\%\{\textbackslash{}\}\textless{}i" in Path("out/summary.tex").read_text()
    markdown = Path("out/summary.md").read_text()
    assert r"=cmd\|x" in markdown and "<i>" not in markdown


def test_other_peoples_files_and_other_batches_are_respected(bays):
    Path("mine").mkdir()
    Path("mine/results.csv").write_text("mine")
    assert "no batch wrote" in run("batch", "in", "--out", "mine", expect=2).stderr
    assert Path("mine/results.csv").read_text() == "mine"
    with open_journal(Path("out")):
        assert "another batch" in run("batch", "in", "--out", "out", expect=2).stderr
    assert "no such file" in run("batch", "absent", "--out", "new", expect=2).stderr
    for _ in range(2):
        assert run("batch", "in", "--out", "in/results").stdout.startswith("3 files")


def test_a_torn_journal_line_is_dropped_and_a_damaged_one_is_named(bays):
    run("batch", "in/a", "--out", "out")
    with open("out/journal.jsonl", "a") as file:
        file.write('{"key": "cut sh')
    assert "1 of them was finished" in run("batch", "in", "--out", "out").stdout
    with open("out/journal.jsonl", "a") as file:
        record = {"key": "k", "file": "f", "group": "", "status": "optimal", "certificate": "../.."}
        file.write(json.dumps(record) + "\n")
    assert "line 8: damaged" in run("batch", "in", "--out", "out", expect=2).stderr


def hard_batch():
    save(read_bay(TWO_PLANS), "in/1.bay")
    save(HARD_BAY, "in/2.bay")
    save(cv_style(3, 2, 4, seed=1), "in/3.bay")
    process = start("batch", "in", "--out", "out", "--jobs", 1, "--time-limit", 600)
    journal = Path("out/journal.jsonl")
    wait_for(lambda: journal.exists() and '"optimal"' in journal.read_text())
    return process, wait_for(lambda: len(found := descendants(process.pid)) > 1 and found)


@needs_linux
def test_a_dead_worker_is_a_row():
    process, _ = hard_batch()
    os.kill(children(process.pid)[0], signal.SIGKILL)
    process.communicate(timeout=60)
    assert [row["status"] for row in table().values()] == ["optimal", "error", "optimal"]
    assert "killed by signal 9" in table()["in/2.bay"]["message"]


@needs_linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_batch_keeps_the_best_of_its_running_bays(number):
    process, workers = hard_batch()
    process.send_signal(number)
    process.communicate(timeout=60)
    assert process.returncode == 130 and not any(map(alive, workers)) and leftovers() == []
    assert [row["status"] for row in table().values()] == ["optimal", "bounded", "pending"]
    run("check", "out")


@needs_linux
def test_a_killed_batch_resumes():
    process, workers = hard_batch()
    process.kill()
    process.communicate()
    wait_for(lambda: not any(map(alive, workers)))
    assert table()["in/2.bay"]["status"] == "pending"
    run("check", "out")
    result = run("batch", "in", "--out", "out", "--time-limit", 0.3, expect=3)
    assert "1 of them was finished" in result.stdout and leftovers() == []
