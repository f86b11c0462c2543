import csv
import json
import os
import shlex
import shutil
import signal
import sys
import threading
from pathlib import Path

import pysolvers
import pytest
from support import (
    HARD_BAY,
    INSTANCES,
    JIN_YU,
    ROOT,
    TWO_PLANS,
    needs_linux,
    require_program,
    run,
    run_json,
    save,
)

from cpmpsat import Bay, check, read_bay, solve, validate
from cpmpsat.formats.output.writing import count_layout, keyed_layout
from cpmpsat.prover import horizons
from cpmpsat.prover.sat.fault import sat_fault
from cpmpsat.validate.external import Opinion

BEST = "(3, 2) (1, 3) (1, 3) (2, 1) (2, 1) (2, 1)"
BAYS = ROOT / "tests" / "bays"
LONGER = "(1, 3) (3, 1) " + BEST


def solver(code):
    Path("solver.py").write_text(f"import os, sys, time\n{code}\n")
    return f"{shlex.quote(sys.executable)} solver.py {{bay}} {{height}} {{counts}}"


def test_the_prover_and_the_search_agree_on_the_examples():
    result = run("cross-validate", INSTANCES, "--time-limit", 60)
    assert result.stdout.endswith("6 agree.\n") and not Path("disagreements").exists()


def test_an_open_bay_is_undecided_and_a_bad_file_is_a_row():
    save(HARD_BAY, "in/hard.bay")
    assert "consistent but undecided" in run("cross-validate", "in", "--time-limit", 0.2).stdout
    Path("in/bad.bay").write_text("?")
    answer = run_json("cross-validate", "in", "--time-limit", 0, expect=2)
    assert answer["counts"] == {"unreadable": 1, "undecided": 1}


@pytest.mark.parametrize(
    "code, verdict, detail",
    [
        (f"print('optimum: 6'); print('{BEST}')", "agree", ""),
        (f"print('searching 3 stacks'); print('{BEST}', file=sys.stderr)", "agree", ""),
        ("print('opt=6'); sys.exit(10)", "agree", ""),
        (f"print('{LONGER}')", "undecided", ""),
        (f"print('opt=8'); print('{LONGER}')", "disagree", "a plan of 6 moves replays"),
        (f"print('optimal'); print('{LONGER}')", "disagree", "a plan of 6 moves replays"),
        ("print('opt=5')", "disagree", "at least 6 are needed"),
        (f"print('opt=5'); print('{BEST}')", "disagree", "its plan has 6"),
        ("print('infeasible')", "disagree", "there is none"),
        ("print('opt=1'); print('(1, 2)')", "disagree", "plan is not valid"),
        ("""print('{"status": "bounded", "lower_bound": 7}')""", "disagree", "at least 7"),
        (rf"print('\x1b[32m{BEST}\x1b[0m')", "agree", ""),
        ("print(6, 0)", "failed", "line 1, '6 0'"),
        ("os.write(1, b'\\xff\\xfe\\x00')", "failed", "no plan and no claim"),
        ("os.abort()", "failed", "killed by signal 6"),
        ("raise SystemExit(9)", "failed", "status 9"),
        ("print('hello')", "failed", "no plan and no claim"),
        ("time.sleep(600)", "failed", "timed out"),
        ("while True: print('x' * 99999)", "failed", "printed more"),
    ],
)
def test_someone_elses_solver(code, verdict, detail):
    status = {"disagree": 1, "failed": 3}.get(verdict, 0)
    limit = 0.1 if "sleep" in code else 60
    arguments = "cross-validate", TWO_PLANS, "--solver", solver(code), "--time-limit", limit
    (row,) = run_json(*arguments, expect=status)["rows"]
    assert row["verdict"] == verdict and detail in row["detail"]
    if verdict == "disagree":
        kept = Path(row["evidence"])
        assert row["wrong"] == json.loads((kept / "verdict.json").read_text())["wrong"] == "solver"
        assert check(kept / "certificate").lower_bound == 6
        assert (kept / "solver-stdout.txt").read_text()


def test_our_own_json_is_understood():
    command = (
        f"{shlex.quote(sys.executable)} -m cpmpsat solve {{counts}} --height {{height}} --json"
    )
    paths = TWO_PLANS, INSTANCES / "no-plan.bay", INSTANCES / "yard-list.csv"
    assert run_json("cross-validate", *paths, "--solver", command)["counts"] == {"agree": 3}


def test_no_shell_sees_a_file_name():
    name = shutil.copy(TWO_PLANS, "a b; touch ran $(touch ran) {height}.bay")
    command = solver("assert 'Stack' in open(sys.argv[1]).read(); print('opt=6')")
    run("cross-validate", name, "--solver", command)
    assert not Path("ran").exists()


@pytest.mark.parametrize("command", ["no-such-solver {bay}", "true", "'{bay}", ""])
def test_a_bad_command_is_refused(command):
    assert "--solver" in run("cross-validate", TWO_PLANS, "--solver", command, expect=2).stderr


def test_nothing_is_validated_without_python_sat(monkeypatch):
    monkeypatch.delattr(pysolvers, "flushpr")
    sat_fault.cache_clear()
    try:
        result = run("cross-validate", TWO_PLANS, expect=2)
    finally:
        sat_fault.cache_clear()
    assert "python-sat" in result.stderr and not result.stdout


@needs_linux
def test_a_dead_sat_engine_is_no_success(monkeypatch):
    monkeypatch.setattr(threading, "active_count", lambda: 1)  # so that workers are forked
    monkeypatch.setattr(horizons, "run", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    (row,) = run_json("cross-validate", TWO_PLANS, expect=2)["rows"]
    assert row["verdict"] == "sat-failed" and "killed by signal 9" in row["detail"]


def test_a_solver_is_given_one_bay_of_a_yard():
    bays = [f"A,{bay},{place}" for bay in (1, 2) for place in ("1,1,1", "1,2,2", "2,1,3")]
    Path("yard.csv").write_text("\n".join(["block,bay,stack,tier,priority", *bays]))
    command = solver("assert 'Containers: 3' in open(sys.argv[1]).read(); print('opt=2')")
    arguments = "cross-validate", "yard.csv", "--height", 3, "--solver", command
    rows = run_json(*arguments, expect=1)["rows"]
    assert [(row["bay"], Path(row["evidence"]).name) for row in rows] == [
        ("A/1", "yard-A_1"),
        ("A/2", "yard-A_2"),
    ]


def test_an_answer_for_the_files_own_height_is_no_disagreement():
    def row(claim, expect, placeholder="{bay}"):
        command = f"sh -c 'echo opt={claim}' {placeholder}"
        arguments = BAYS / "emm-tiers.bay", "--height", "file+2", "--solver", command
        return run_json("cross-validate", *arguments, expect=expect)["rows"][0]

    at_its_height = solve(read_bay(BAYS / "emm-tiers.bay")).lower_bound
    assert "states the height 4" in row(at_its_height, expect=3)["detail"]
    assert not Path("disagreements").exists()
    assert "the file" not in row(at_its_height, expect=1, placeholder="{counts}")["detail"]
    assert "states the height 4" in row(99, expect=1)["detail"]  # false at both


@pytest.mark.parametrize("name", ["three-number-header.txt", "lee-lee.txt", "bay.json"])
def test_a_disagreement_on_a_rare_layout_points_to_counts(name):
    def detail(path, placeholder):
        command = f"sh -c 'echo opt=2' {placeholder}"
        arguments = "cross-validate", path, "--height", 4, "--solver", command
        return run_json(*arguments, expect=1)["rows"][0]["detail"]

    assert "may not read; {counts}" in detail(BAYS / name, "{bay}")
    assert "layout" not in detail(BAYS / name, "{counts}")
    for layout in (count_layout, keyed_layout):
        Path("copy").write_text(layout(read_bay(BAYS / name)))
        assert "layout" not in detail("copy", "{bay}")


def test_a_replayed_plan_outweighs_even_our_certificate():
    verdict = validate.judge(Opinion(lower=7), Opinion(plan=((1, 2),) * 6), "solver")
    assert verdict[:2] == ("disagree", "sat")


@pytest.mark.parametrize("program, status", [("pmp", 0), ("pmp-published", 1)])
def test_the_published_reference_solver_is_caught(program, status):
    require_program(program)
    bay, command = save(JIN_YU, "jin-yu.bay"), f"{program} -T {{height}} -t 30 {{bay}}"
    arguments = "cross-validate", bay, "--height", 15, "--solver", command, "--time-limit", 60
    assert run_json(*arguments, expect=status)["rows"][0]["sat"]["answer"] == "19"


def test_a_crash_is_quoted():
    command = f"{sys.executable} -c 'import sys; sys.argv[2]' {{counts}}"
    (row,) = run_json("cross-validate", TWO_PLANS, "--solver", command, expect=3)["rows"]
    assert "exited with status 1; its last words were 'IndexError" in row["detail"]


def test_each_solvers_time_is_shown_and_written():
    save(Bay([[1, 2], []], 2), "=in/one.bay")
    Path("=in/bad.bay").write_text("Stack 1: x")
    slow = "sh -c 'sleep 0.3; echo opt=1' {counts}"
    shown = run("cross-validate", "=in", "--solver", slow, "--csv", "t.csv", expect=2).stdout
    bad, good = csv.DictReader(Path("t.csv").read_text().splitlines())
    assert (bad["verdict"], bad["sat_seconds"], good["file"]) == ("unreadable", "", "'=in/one.bay")
    assert (good["verdict"], good["sat_answer"], good["other_answer"]) == ("agree", "1", "1")
    assert float(good["other_seconds"]) >= 0.3 and float(shown.splitlines()[-2].split()[4]) >= 0.3
    assert "t.csv exists" in run("cross-validate", "=in", "--csv", "t.csv", expect=2).stderr
