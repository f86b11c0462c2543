import json
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from support import HARD_BAY, INSTANCES, SHARED, TWO_PLANS, needs_shared, run, run_json, save

from cpmpsat import check, validate
from cpmpsat.validate.external import Opinion

BEST = "(3, 2) (1, 3) (1, 3) (2, 1) (2, 1) (2, 1)"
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


def test_a_replayed_plan_outweighs_even_our_certificate():
    verdict = validate.judge(Opinion(lower=7), Opinion(plan=((1, 2),) * 6), "solver")
    assert verdict[:2] == ("disagree", "sat")


@needs_shared
@pytest.mark.parametrize("program, status", [("pmp", 0), ("pmp-published", 1)])
def test_the_published_reference_solver_is_caught(program, status):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not on PATH")
    bay, command = SHARED / "cases" / "jin-yu.txt", f"{program} -T {{height}} -t 30 {{bay}}"
    arguments = "cross-validate", bay, "--height", 16, "--solver", command, "--time-limit", 60
    assert run_json(*arguments, expect=status)["rows"][0]["sat"]["answer"] == "20"
