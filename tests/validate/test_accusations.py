"""What may be held against a solver, and right solvers' logs that may not."""

import json
import random
import shlex
from pathlib import Path

import pytest
from support import ROOT, run_json, save

from cpmpsat import Bay
from cpmpsat.validate import judge
from cpmpsat.validate.opinion import Opinion, read_opinion

BAY = Bay([[2, 7, 4], [5, 1, 8], [3, 6], []], 4)
PLAN = ((2, 4), (3, 4), (1, 4), (3, 4), (1, 3))
ILLEGAL = (*PLAN[:4], (1, 4))
LONGER = (*PLAN, (1, 2), (2, 1))


def verdict(out, err=""):
    opinion = Opinion()
    read_opinion(BAY, [out, err], opinion)
    return judge(Opinion(5, PLAN, 5), opinion, "solver")[::2]


def arrows(plan):
    return "\n".join(f"{a} -> {b}" for a, b in plan)


@pytest.mark.parametrize(
    "name, expected",
    [
        ("json-horizon", "failed"),
        ("json-t", "agree"),
        ("lp-status", "failed"),
        ("period-column", "agree"),
    ],
)
def test_the_fields_right_solvers(name, expected):
    output = Path(ROOT, "tests", "plans", f"xv-{name}.out")
    command = shlex.join(["sh", "-c", 'cat "$0"', str(output), "{bay}"])
    arguments = "cross-validate", save(BAY, "bay"), "--solver", command
    (row,) = run_json(*arguments, expect=0 if expected == "agree" else 3)["rows"]
    assert row["verdict"] == expected


CONTEXTS = [
    *("LP relaxation", "# root LP", "=== Phase 1 ===", "Subproblem 2:", "horizon 4", "T=4"),
    *("Teilproblem", "Relaxation lin\u00e9aire", "\u677e\u5f1b\u95ee\u9898", "stack 1", "3 stacks"),
    *("height 3", "solving with 6 moves", "[master]", '{"stage": "presolve"}', "5 containers"),
    *("time step 4", "bay 2 of 3", "\u0413\u043e\u0440\u0438\u0437\u043e\u043d\u0442 4", "k = 3"),
]
OF_SOMETHING_ELSE = [
    *("infeasible", "Status: INFEASIBLE", "no plan exists", "optimum: 3", "opt=8", "cub=7"),
    "status: optimal\n" + arrows(LONGER),
    "optimum: 4\n" + arrows(PLAN),
    arrows(PLAN[:4]),
    "from,to\n2,4\n3,4",
    "Move 1: 8 from 2 to 4",
    '{"status": "infeasible"}',
    '{"status": "optimal", "lower_bound": 3}',
    json.dumps({"status": "optimal", "moves": LONGER}),
    json.dumps({"moves": PLAN[:3]}),
]


@pytest.mark.parametrize("statement", OF_SOMETHING_ELSE)
def test_a_statement_accuses_alone_but_not_beside_a_line_that_we_do_not_understand(statement):
    assert verdict(statement)[0] == verdict("", statement)[0] == "disagree"
    for context in CONTEXTS:
        for text in (f"{context}\n{statement}", f"{statement}\n{context}"):
            assert verdict(text)[0] == verdict("", text)[0] == "failed", text
        if "lower_bound" not in statement:
            assert verdict(statement, context)[0] == "failed", context


@pytest.mark.parametrize("statement", OF_SOMETHING_ELSE)
def test_progress_and_statistics_excuse_nothing(statement):
    before = "Solver v1.2\nreading /tmp/x/counts.txt\n4 stacks, 8 containers, height 4\nsolving..."
    assert verdict(f"{before}\n{statement}", "nodes=12 time=0.01s\ndone.")[0] == "disagree"


@pytest.mark.parametrize(
    "output",
    [
        *("4\ninfeasible", "depth 4\ninfeasible", "infeasible\ninfeasible", "moves: 4\ninfeasible"),
        "depth 7\noptimal\n" + arrows(LONGER),
        "optimal\noptimal\n" + arrows(LONGER),
        "optimum: 3 (relaxed)",
        "opt=3 horizon=3",
        "opt=7\n" + arrows(LONGER) + "\nTime limit reached",
        "Ohne H\u00f6hengrenze:\n" + arrows(ILLEGAL),
        "2 -> 4 # second\n1 -> 4 # first\n3 -> 4\n3 -> 4",
        '{"status": "infeasible"}\n{"status": "infeasible"}',
        '{"status": "infeasible", "T": 4}',
        '{"model": "lp", "status": "optimal", "lower_bound": 3}',
        '{"iter": 1, "lower_bound": 2}\n{"status": "optimal", "lower_bound": 3}',
        json.dumps({"status": "optimal", "horizon": 7, "moves": LONGER}),
        json.dumps({"status": "Zeitlimit", "moves": PLAN[:2]}),
        "when,from,to\nlast,1,3\nthen,1,4\nfirst,2,4\nthen,3,4\nthen,3,4",
    ],
)
def test_other_output_of_right_solvers(output):
    assert verdict(output)[0] == "failed"


@pytest.mark.parametrize(
    "head, row",
    [
        ("t,from,to\n", "{t},{a},{b}"),
        ("from;to;Zeitpunkt\n", "{a};{b};0{t}:30"),
        ("\u65f6\u95f4,from,to\n", "T{t},{a},{b}"),
        ("rank from to\n", "{t} {a} {b}"),
        ("step,start,from,to\n", "{n},{t}.5,{a},{b}"),
        ("", '{{"periode": {t}, "from": {a}, "to": {b}}}'),
        ("", "{{'t': {t}, 'from': {a}, 'to': {b}}}"),
        ("", "{t}: {a} -> {b}"),
        ("", "{t}0: {a} -> {b}"),
        ("", "Step {t}: {a} -> {b}"),
        ("", "{t}. ({a}, {b})"),
        ("", "t={t}: {a} -> {b}"),
        ("", "{a} -> {b} @ {t}"),
        ("", "({t}, {a}, {b})"),
        ("", "({a}, {b}, {t})"),
        ("", "x[{a},{b},{t}] = 1"),
        ("", "Move {t}: 1 from {a} to {b}"),
        ("", "{a} {b} {t}"),
    ],
)
def test_moves_with_a_time_may_come_in_any_order(head, row):
    rng, timed = random.Random(1), list(enumerate(PLAN, 1))
    for _ in range(20):
        rng.shuffle(timed)
        rows = (row.format(n=n, t=t, a=a, b=b) for n, (t, (a, b)) in enumerate(timed, 1))
        text = head + "\n".join(rows)
        for output in (text, text + "\nopt=5"):
            assert verdict(output)[0] in (("agree",) if head else ("agree", "failed")), output


@pytest.mark.parametrize(
    "out, err",
    [
        ("Branch and bound, by A. N. Other\nopt=7\n" + arrows(LONGER), ""),
        (arrows(LONGER) + "\nOptimal: 7 moves.\nTime: 0.00 s", ""),
        ("7\n" + arrows(LONGER) + "\noptimal", ""),
        (arrows(ILLEGAL) + "\nGoodbye", "any log"),
        ("t,from,to\n" + "\n".join(f"{t},{a},{b}" for t, (a, b) in enumerate(ILLEGAL)), ""),
        ("\n".join(json.dumps({"from": a, "to": b}) for a, b in ILLEGAL), ""),
        ('{"status": "infeasible", "solve_time": 0.1}', ""),
        ('{"status": "bounded", "lower_bound": 6}', "any log"),
        ("any log\n" + json.dumps({"status": "optimal", "lower_bound": 7, "moves": LONGER}), ""),
    ],
)
def test_wrong_solvers(out, err):
    assert verdict(out, err)[0] == "disagree"


def test_the_line_that_spares_a_solver_is_quoted_with_the_conflict():
    detail = verdict("opt=4", "\nroot LP")[1]
    assert "standard error has, on line 2, 'root LP'" in detail and "at least 5 are" in detail
