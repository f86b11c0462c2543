"""Other people's plans, as files and among a solver's output. tests/plans/ has their layouts."""

import json
import pprint
import random
from pathlib import Path

import numpy as np
import pytest
from samples import EXPORTS
from support import ROOT

from cpmpsat import Bay, InputError, read_bay, read_plan, solve
from cpmpsat.formats.output.writing import plan_lines
from cpmpsat.formats.plans import fit, parse_moves
from cpmpsat.validate import judge
from cpmpsat.validate.opinion import Opinion, read_opinion

FILES = ROOT / "tests" / "plans"
BAY = Bay([[2, 7, 4], [5, 1, 8], [3, 6], []], 4)
PLAN = ((2, 4), (3, 4), (1, 4), (3, 4), (1, 3))
ILLEGAL = ((2, 4), (3, 4), (1, 4), (3, 4), (1, 4))
LONGER = ((1, 4), (4, 1), *PLAN)
TAKEN = (8, 6, 4, 3, 7)


def each(pattern, between="\n", head="", tail="", first=1):
    """A layout, as a function of the plan. Step n takes priority p from stack a to stack b."""

    def layout(plan):
        moves = zip((4,) * (len(plan) - 5) + TAKEN, plan, strict=False)
        items = (
            pattern.format(n=n, p=p, a=a + first - 1, b=b + first - 1)
            for n, (p, (a, b)) in enumerate(moves, 1)
        )
        return head + between.join(items) + tail

    return layout


PLAIN_LAYOUTS = [
    str,
    lambda plan: str(list(plan)),
    lambda plan: f"moves = {plan}",
    lambda plan: pprint.pformat(plan, width=10),
    lambda plan: str(np.array(plan)),
    lambda plan: str([tuple(row) for row in np.array(plan)]),
    lambda plan: json.dumps(plan, indent=1),
    lambda plan: json.dumps({"Plan": [{"from": a, "to": b} for a, b in plan]}),
    lambda plan: json.dumps([{"toStack": b, "fromStack": a} for a, b in plan]),
    lambda plan: str([{"src": a, "dst": b} for a, b in plan]),
    each("[{p}, {a}, {b}]", ", ", "[", "]"),
    each("({p}: {a} -> {b})", ", ", "[", "]", first=0),
    each("({p}:{a}->{b})", " "),
    each("({p}: {a} \u2192 {b})"),
    each("{p}: {a} => {b}"),
    each("{n}: {a} -> {b}"),
    each("{n}. ({a}, {b})"),
    each("Step {n}: {a} --> {b}", first=0),
    each("{a}->{b}", ", ", "Solution: "),
    each("Move container {p} from stack {a} to stack {b}."),
    each("Move {n}: container {p} from stack {a} to stack {b}"),
    each("Move(source={a}, target={b})"),
    each("{a},{b}", head="from,to\n"),
    each("{b};{a};{p}", "\r\n", "Plan for Monday;;\r\nTo;From;Priority\r\n", "\r\n;;\r\n"),
    each('"{n}","{a}.0","{b}.0","a, #b"', head='"#","Source Stack","Destination Stack","why"\n'),
    each("{n}\t3\t{a}\t1\t{b}", head="move\tfrom_tier\tsrc\tto_tier\tdst\n", first=0),
    each("{n},1{n},{a},{b}", head=",container_id,origin_row,dest_row\n"),
    each("{n} {p} {a} {b}", head="step box From stack To stack\n"),
    each("| {a} | {b} |", head="```\n| from | to |\n|---|---|\n", tail="\n```"),
    each("{a},{b}", head="From (1-based),To (1-based)\n"),
    each("{a} {b}", head="src [0-indexed] dst [0-indexed]\n", first=0),
    each("{a};{b}", head="From stack (1..4);To stack (as painted)\n"),
    each("{a},{b}", head="from_pos,to_pos\n"),
    each("9,{a},9,{b}", head="from_pos,from,to_pos,to\n"),
    each("{n}0,{a},{b}", head="seq,source location,target location\n"),
    each('#N/A,"two\nlines",{a},{b}', head="cost,remark,from,to\n"),
]
BARE_LAYOUTS = [
    each("{a} {b}", head="# from to\n"),
    each("{a},{b}", head="5\n", first=0),
    each("{a}-{b}", " "),
    each("{p} {a} {b}"),
    each("{n} {a} {b}"),
]


def read(text, bay=BAY):
    notes = []
    Path("plan").write_bytes(text.encode())
    return read_plan("plan", bay, notes=notes), " ".join(notes)


def verdict(out, err="", bay=BAY):
    opinion = Opinion()
    read_opinion(bay, [out.replace("\r", ""), err], opinion)
    answer, _, detail = judge(Opinion(5, PLAN, 5), opinion, "solver")
    return answer, detail


@pytest.mark.parametrize("name", ["plan-jin.txt", "plan-moves.csv", "plan-python.txt"])
def test_the_fields_plan_files(name):
    assert read_plan(FILES / name, BAY) == PLAN
    assert verdict((FILES / name).read_text()) == ("agree", "")


def test_the_fields_outputs_accuse_nobody():
    with pytest.raises(InputError, match="line 2"):
        read_plan(FILES / "plan-six-fields.txt", BAY)
    for name, expected, line in [
        ("plan-six-fields.txt", "failed", "line 3, '[1, 6, 1, 3, 2, 0]'"),
        ("output-count-and-time.txt", "failed", "line 1, '5\\t0'"),
        ("output-count-then-plan.txt", "agree", ""),
    ]:
        answer, detail = verdict((FILES / name).read_text())
        assert answer == expected and line in detail


@pytest.mark.parametrize("layout", PLAIN_LAYOUTS + BARE_LAYOUTS)
def test_a_layout_is_read_and_only_a_plain_one_accuses(layout):
    assert read(layout(PLAN))[0] == PLAN
    with pytest.raises(InputError, match=r"move 5 .* above the height"):
        read(layout(ILLEGAL))
    assert verdict(layout(PLAN))[0] == verdict("", layout(PLAN))[0] == "agree"
    assert verdict(layout(ILLEGAL))[0] == ("disagree" if layout in PLAIN_LAYOUTS else "failed")


def test_what_python_prints_of_a_result():
    result = solve(BAY)
    assert read(str(result))[0] == read(str(result.moves))[0] == result.moves
    assert read("((2, 1),)", Bay([[], [1, 2]], 2))[0] == ((2, 1),)
    assert read("()", Bay([[1]], 1))[0] == ()


def test_a_table_is_taken_in_the_order_of_its_steps():
    rows = each("{n},{a},{b}")(PLAN).split("\n")
    assert read("\n".join(["step,from,to", *reversed(rows)]))[0] == PLAN


@pytest.mark.parametrize("heading", ["move", "order"])
def test_a_column_that_is_no_step_leaves_the_rows_in_their_order(heading):
    layout = each("{p},{a},{b}", head=f"{heading},from,to\n")
    plan, note = read(layout(PLAN))
    assert plan == PLAN and "order of its rows" in note
    with pytest.raises(InputError, match=r"line 6: move 5 .* above the height"):
        read(layout(ILLEGAL))
    records = [{heading: p, "from": a, "to": b} for p, (a, b) in zip(TAKEN, PLAN, strict=True)]
    assert verdict(layout(PLAN)) == verdict(json.dumps(records)) == ("agree", "")


@pytest.mark.parametrize(
    "text, cause",
    [
        ("from,to\n2,4\n3\n", "line 3: the header on line 1 has 2 columns"),
        ("from,to\n2,four\n", "line 2: a stack must be a whole number, not 'four'"),
        ("from,to,priority\n2,4,7\n", "line 2: move 1 names '7', but takes a 8"),
        ("from,from,to\n2,2,4\n", "line 1"),
        ("[(7: 1 -> 3)]", "move 1 names '7', but takes a"),
        ("here,there\n2,4\n", 'line 1: .* a header needs the columns "from" and "to"'),
        ("2 -> 4 -> 1", "line 1: expected"),
        ("4\n2 4\n", "line 1: expected a move, or the number of moves"),
        ('[{"from": 2}]', "move 1 must be a pair"),
        ('[{"from": 2, "to": 1.5}]', "move 1: a stack must be"),
    ],
)
def test_a_faulty_plan_names_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("rows", ["0123", "4567", "ABCD", ["02", "04", "06", "08"], "2341"])
def test_plans_in_a_yards_own_rows(rows):
    times = [[f"{p} Mar 2026 6:00 PM" for p in stack] for stack in BAY.stacks]
    bay = Bay(BAY.stacks, 4, rows=list(rows), times=times)
    named = [(rows[a - 1], rows[b - 1]) for a, b in PLAN]
    for text in (
        "\n".join(plan_lines(bay, PLAN)),
        " ".join(f"({a}, {b})" for a, b in named),
        "from row,to row\n" + "".join(f"{a},{b}\n" for a, b in named).lower(),
        json.dumps({"moves": PLAN}),
        str(PLAN),
    ):
        assert read(text, bay) == (PLAN, "") and verdict(text, bay=bay)[0] == "agree"
    plan, note = read(each("Move {n}: {p} from {a} to {b}")(PLAN), bay)
    assert plan == PLAN and "only with stacks counted from 1" in note
    with pytest.raises(InputError, match=rf"line 1: move 1 \({rows[3].lstrip('0')} -> .* empty"):
        read(f"{rows[3]} {rows[1]}", bay)


def test_a_plan_that_fits_both_rows_and_positions_gets_a_note():
    bay = Bay([[], [1, 2], [], []], 2, rows=["3", "2", "1", "0"])
    plan, note = read("2 1", bay)
    assert plan == ((2, 3),) and "counted from 1 too" in note
    assert read("[[2, 1]]", bay)[0] == ((2, 1),)


@pytest.mark.parametrize("wrapping", ["```json\n{}\n```\n", "// exported on Monday\n{}"])
def test_fences_and_comments_around_a_plan(wrapping):
    for plan in (json.dumps({"moves": PLAN}), each("{a} -> {b}")(PLAN)):
        assert read(wrapping.format(plan)) == (PLAN, "")


def test_a_plan_with_its_total():
    assert read_plan(FILES / "plan-with-total.txt", BAY) == PLAN


@pytest.mark.parametrize(
    "total",
    [
        *("Total moves: {}", "{} moves", "moves={}", "({} relocations)", "Total,{}", "Total;;{}"),
        *("Gesamt: {} Z\u00fcge", "Nombre de mouvements : {}", "\u5171{}\u6b65", "TOTAL\t{}.0"),
        *("\u0412\u0441\u0435\u0433\u043e: {}.", "-----\nSum {}", "{} moves in 0.25 s", "{}"),
    ],
)
@pytest.mark.parametrize(
    "layout", [str, json.dumps, each("{n}: {a} -> {b}"), each("{n},{a},{b}", head="step,from,to\n")]
)
def test_a_last_line_may_count_the_moves(layout, total):
    assert read(f"{layout(PLAN)}\n{total.format(5)}\n") == (PLAN, "")
    text = f"{layout(PLAN)}\n{total.format(6)}"
    with pytest.raises(InputError, match=f"line {len(text.splitlines())}: "):
        read(text)


@pytest.mark.parametrize(
    "layout", [each("{a} {b}"), each("Move {n}: {p} from {a} to {b}"), each("({p}: {a} -> {b})")]
)
def test_a_wrong_total_is_named(layout):
    assert read(layout(PLAN) + "\nTotal moves: 5")[0] == PLAN
    with pytest.raises(InputError, match=r"line 6: .* which is 5, not 'Total moves: 6'"):
        read(layout(PLAN) + "\nTotal moves: 6")


def test_a_plan_need_only_sort_its_goal():
    ids = [[f"C{p}" for p in stack] for stack in BAY.stacks]
    bay = Bay(BAY.stacks, 4, ids=ids, rows=list("ABCD"))
    goal = Bay([[min(p, 2) for p in stack] for stack in BAY.stacks], 4)

    def fitted(text, goal=goal):
        return fit(bay, parse_moves(text, bay=bay), [], goal)

    assert fitted("8: B -> D") == fitted("C8: B -> D") == ((2, 4),)
    assert fitted("1: A -> D\n2: B -> D") == ((1, 4), (2, 4))
    for text, cause in [
        ("2: B -> D", "names '2', but takes a 8"),
        ("A -> D", "after its 1 moves, row B is not cleared$"),
        ("[[1, 4]]", "stack 2 is not cleared$"),
        ("D -> A", "takes from an empty stack"),
    ]:
        with pytest.raises(InputError, match=cause):
            fitted(text)
    with pytest.raises(InputError, match="leaves row A unsorted"):
        fitted("8: B -> D", None)
    with pytest.raises(InputError, match="stack 2 is not cleared"):
        fit(BAY, [], [], goal)


pairs, arrows, bare = each("({a}, {b})"), each("{a} -> {b}"), each("{a} {b}")
in_a_row = each("({a}, {b})", " ")


@pytest.mark.parametrize(
    "output",
    [
        "5 1\n" + bare(PLAN),
        bare(PLAN) + "\n5 2",
        "5 0 17\n" + bare(PLAN),
        "(5, 0)\n" + pairs(PLAN),
        "4 8\nsolving\n" + bare(PLAN) + "\ndone\n12 0",
        "bay (4, 4)\n" + pairs(PLAN) + "\nbound 4 -> 5",
        f"{in_a_row(LONGER)}\n{in_a_row(PLAN)}\noptimal",
        f"found:\n{arrows(LONGER)}\nfound:\n{arrows(PLAN)}\nopt=5",
        each("{a} -> {b}\n2 7 4\n5 1 8")(PLAN),
        each("do ({a}, {b}) now")(PLAN),
        each("({p}0: {a} -> {b})")(PLAN),
        "reading from file to memory\n" + each("{a},{b}", head="from,to\n")(PLAN) + "\ntime 0.1",
        "infeasible\ninfeasible\nopt=5",
        "infeasible nodes: 12\nno plan exists within 4 moves\n" + pairs(PLAN),
        "optimal: 1\nopt 0.03\n" + pairs(PLAN),
        "opt=7\nopt=5\n" + pairs(PLAN),
        "opt=5 time=0.1\n5 0",
        "optimum: 5 moves\n[1, 6, 1, 3, 2, 0]",
        "opt=1\n" + arrows(PLAN),
        "opt=0\n" + pairs(PLAN),
        "timeout=10\nopt=5 timed_out=False",
        "iter from to\n1 2 3\n" + arrows(PLAN),
        "L=4\ninfeasible\nL=5\n" + arrows(PLAN),
        json.dumps({"status": "optimal", "lower_bound": 3, "moves": PLAN}),
        json.dumps({"status": "timeout", "moves": PLAN}),
    ],
)
def test_a_right_answer_is_found_among_chatter(output):
    assert verdict(output) == ("agree", "")


@pytest.mark.parametrize(
    "output",
    [
        *("5 0", "5,1", "5;0;120", "(5, 0)", "[5, 1]", "4 4", "7 -> 5", "ub: 7 -> 5", "5 0\n6 1"),
        *("(0, 5)", "(5, 0)\n(4, 0)", "[4, 1]\n[4, 2]", "(1, 2)\n(2, 300)"),
        *("optimal", "optimal: 1", "opt 0.03", "opt: 12 ms", "optimal 9/10", "opt=7\nopt=6"),
        *("infeasible: 0", "Infeasible at depth 4", "size (4, 4)", "(7, 10)\n(6, 12)\n(5, 90)"),
        *('{"moves": 5}', '{"status": "timeout", "moves": []}', '{"moves": [[1, 2, 3, 4]]}'),
        "optimal\n" + (FILES / "plan-six-fields.txt").read_text(),
        each("({b}, {a})")(PLAN),
        each("({p}, {b})")(PLAN),
        each("{p} -> {b}")(PLAN),
        each("({a}, {b}, {p})")(PLAN),
        "opt=5\n" + each("{b} {a}")(PLAN),
        pairs(PLAN[::-1]),
        "(2, 4)\n(3, 4)\n...",
        "2 -> 4\n3 -> 4\n1 -> 4 (forced)\n3 -> 4\n1 -> 3 x\n2 -> 2",
        "from,to\n2,4\n3,?\n1,4",
        each("{a},{b}", head="from,to\n", tail="\n5,0")(PLAN),
        each("{n},{a},{b}", head="step,from,to\n", tail="\n5,1,1")(PLAN),
        "Move 1: 8 from 2 to 4\nMove 3: 4 from 1 to 4",
        "opt=5\n" + pairs(LONGER),
        pairs(PLAN) + "\ninfeasible",
        # Numbers that are not two stacks.
        '{"moves": [[8, 4], [6, 4], [4, 4], [3, 4], [7, 3]]}',
        '{"solution": [[5, 1], [7, 2], [8, 6], [4, 3]]}',
        json.dumps({"moves": [move[::-1] for move in PLAN]}),
        "iter from to\n1 9 7\n2 7 5\nopt=5",
        "source target\n4 8\nopt=5",
        arrows(PLAN) + "\niter from to\n1 2 3",
        arrows(PLAN * 2),
        # A part of a plan.
        "Move 1: 8 from 2 to 4\nMove 2: 6 from 3 to 4\n... 3 more\nopt=5",
        "Move 1: 8 from 2 to 4\nMove 2: 6 from 3 to 4 ...",
        "Move 1: 8 from 2 to 4\nMove 2: 6 from 3 to 4\nThen: 4 from 1 to 4",
        "from,to\n2,4\n3,4\n...\nopt=5",
        "from,to\n2,4\n3,4\n# (3 more)",
        "step,from,to\n1,2,4\n2,3,4\n5,1,3",
        "Partial plan:\n" + arrows(PLAN[:4]),
        arrows(PLAN[:4]) + "\nTime limit reached",
        '{"status": "timeout", "moves": [[2, 4], [3, 4]]}',
        '{"solved": false, "moves": [{"from": 2, "to": 4}]}',
        # Claims that may be of something else.
        "L=3\nINFEASIBLE\nL=4\nINFEASIBLE\nTime limit reached",
        "L=4\nStatus: Infeasible\nL=5\nMoves: 5",
        *("depth 4\ninfeasible", "infeasible\nfeasible", "infeasible\ninterrupted"),
        *("opt=1 moves=5", "opt=0 moves=7", "n=7\nopt: 0", "opt=7 status=timeout"),
        *("Optimum: 3 (lower bound)", "optimum: 0 (not found)"),
    ],
)
def test_doubtful_output_is_a_failure(output):
    assert verdict(output)[0] == "failed"


@pytest.mark.parametrize(
    "output, why",
    [
        ("opt=4\n5 0", "at least 5 are needed"),
        ("opt=6\n" + bare(ILLEGAL), "a plan of 5 moves replays"),
        ("opt=5\n" + bare(ILLEGAL), "line 6: move 5 (1 -> 4) goes above"),
        ("searching\n5 0\n" + arrows(ILLEGAL) + "\ntime: 0.1", "line 7: move 5"),
        ("(1, 1)", "stays on one stack"),
        (pairs(PLAN[:4]), "leaves stack 1 unsorted"),
        (pairs(((2, 2), *PLAN)), "stays on one stack"),
        (pairs((*PLAN[:4], (1, 9))), "does not have"),
        ('{"status": "optimal", "moves": []}', "unsorted"),
        ("status: infeasible", "there is none"),
        ("time limit: 10\n8 containers\ninfeasible\nmoves: 0\ntime 0.1", "there is none"),
        ("depth 4\ninfeasible instance", "there is none"),
        ("opt=1", "at least 5 are needed"),
        ("opt=0 time=0.2", "at least 5 are needed"),
        ("heuristic timed out\nopt=4 moves=4", "at least 5 are needed"),
        ("opt=1\n" + arrows(ILLEGAL), "goes above"),
        ("trying depth 5...\n" + arrows(ILLEGAL), "goes above"),
        ("depth 3: no solution\n" + arrows(PLAN[:4]), "unsorted"),
        (arrows(ILLEGAL) + "\ntime limit reached", "goes above"),
        ("from,to\n2,4\n3,4\nopt=5", "unsorted"),
        ("from,to\n2,4\n3,9", "does not have"),
        ("Move 1: 8 from 2 to 9\nopt=5", "does not have"),
        (json.dumps({"moves": ILLEGAL}), "goes above"),
        (json.dumps({"moves": PLAN[:2]}), "unsorted"),
        (json.dumps({"status": "timeout", "moves": ILLEGAL}), "goes above"),
        (json.dumps({"status": "optimal", "lower_bound": 5, "moves": LONGER}), "at least 7"),
    ],
)
def test_evidence_still_accuses(output, why):
    answer, detail = verdict(output)
    assert answer == "disagree" and why in detail


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("length", [5, 3])
@pytest.mark.parametrize(
    "pattern",
    ["(({0}, {1}), ({2}, {3}))", "[[{0}, {1}], [{2}, {3}]]", "({1}, {0}) ({3}, {2})"],
)
def test_slots_are_not_taken_for_moves(pattern, length, first):
    slots = [(2, 3, 4, 1), (3, 2, 4, 2), (1, 3, 4, 3), (3, 1, 4, 4), (1, 2, 3, 1)][:length]
    lines = [pattern.format(*(n + first - 1 for n in slot)) for slot in slots]
    answer, detail = verdict("\n".join(lines))
    assert answer == "failed" and lines[0] in detail


def test_small_priorities_are_not_taken_for_stacks():
    def fault(moves):
        opinion = Opinion()
        read_opinion(Bay([[3, 2], [1, 2], [3, 3]], 3), [json.dumps({"plan": moves})], opinion)
        return opinion.fault

    assert fault([[1, 1]])
    assert not fault([[2, 2], [2, 1], [2, 3]])  # priorities, of which two are 2, and new stacks
    assert not fault([[3, 2], [2, 1], [3, 3]])  # the bay, sorted


def test_the_drawing_of_a_sorted_bay_is_no_plan():
    opinion = Opinion()
    read_opinion(Bay([[2, 1], []], 3), ["opt=0\n 2:[ 1]\n 1:[ 2]\n     1   2", ""], opinion)
    assert (opinion.optimum, opinion.plan, opinion.doubt) == (0, (), None)


def test_infeasible_is_beyond_doubt_where_there_is_no_plan():
    opinion = Opinion()
    read_opinion(Bay([[1, 2], [3, 4]], 2), ["L=3\nINFEASIBLE\nL=4\nINFEASIBLE", ""], opinion)
    assert opinion.infeasible and not opinion.doubt


def test_lines_of_numbers_around_a_right_plan_never_accuse():
    rng = random.Random(1)

    def noise():
        rows = ([rng.randrange(7) for _ in range(rng.randint(1, 6))] for _ in range(2))
        return [rng.choice(" ,\t").join(map(str, row)) for row in rows][: rng.randint(0, 2)]

    for layout in (PLAIN_LAYOUTS + BARE_LAYOUTS) * 10:
        text = "\n".join([*noise(), layout(PLAN), "done", *noise()])
        assert verdict(text, "\n".join(noise()))[0] != "disagree", text


@pytest.mark.parametrize(
    "header, line, cause",
    [
        ("container,from,to", "{n},{a},{b}", "move 1 names '1', but takes a 8"),
        (
            "container,priority,from,to",
            "DEMO1,{p},{a},{b}",
            "move 1 names 'DEMO1', but takes DEMO8",
        ),
        ("container id,priority,from,to", "DEMO{p},{n},{a},{b}", "move 1 names '1', but takes a 8"),
        ("container,priority,from,to", "demo {p},{p},{a},{b}", None),
    ],
)
def test_each_column_that_names_the_container_must_be_right(header, line, cause):
    bay = Bay(BAY.stacks, BAY.height, ids=[[f"DEMO{p}" for p in stack] for stack in BAY.stacks])
    moves = enumerate(zip((8, 6, 4, 3, 7), PLAN, strict=True), 1)
    lines = [line.format(n=n, p=p, a=a, b=b) for n, (p, (a, b)) in moves]
    Path("plan").write_text("\n".join([header, *lines]))
    if cause is None:
        assert read_plan("plan", bay) == PLAN
        return
    with pytest.raises(InputError, match=f"line 2: {cause}"):
        read_plan("plan", bay)


def test_a_plan_whose_lines_all_start_with_hashes():
    bay = read_bay(EXPORTS / "bare-stack-numbers.bay")
    assert read_plan(EXPORTS / "hash-plan.txt", bay) == ((2, 3), (1, 3), (1, 3), (2, 1))
    text = "".join(f"### Move {n}: ({a - 1},{b - 1})\n" for n, (a, b) in enumerate(PLAN, 1))
    assert verdict(f"seed 1\n### Moves: 5\n{text}")[0] == "agree"
    assert read(f"# Move 1: (1,2)\n{PLAN}")[0] == PLAN
    with pytest.raises(InputError, match="the number of moves, which is 5"):
        read(f"### Moves: 6\n{text}")
