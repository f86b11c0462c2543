"""Budgets and curves, against breadth-first search on the unmerged bays."""

import csv
import errno
import pickle
import random
from itertools import chain
from pathlib import Path

import pytest
from oracle import clears, optimum, optimum_through, random_bay, tiny_bays
from samples import write
from support import HARD_BAY, KOIKE, leftovers, run, run_json, save

from cpmpsat import Bay, InputError, Unsaved, budget, budgets, check_budget, read_bay, read_yard
from cpmpsat.budgets.frontier import Frontier
from cpmpsat.checker.deadline import merged
from cpmpsat.formats.output.budget_words import Wording


def curve(bays):
    """The fewest moves for each priority of a yard, or None."""
    priorities = sorted({p for bay in bays for p in chain(*bay.stacks)})
    moves = {p: [optimum_through(bay, p) for bay in bays] for p in priorities}
    return {p: None if None in each else sum(each) for p, each in moves.items()}


def assert_every_budget(yard, name, **options):
    truth = curve(yard.values())
    for k in range(max(filter(None, truth.values()), default=0) + 2):
        latest = max((p for p, m in truth.items() if m is not None and m <= k), default=None)
        result = budget(yard, k, out=f"{name}-{k}", **options)
        assert (result.status, result.clear_through) == ("optimal", latest), (yard, k)
        assert sum(map(len, result.plans.values())) <= k
        due = [p for bay in yard.values() for p in chain(*bay.stacks) if latest and p <= latest]
        assert result.containers_cleared == len(due)
        assert all(clears(yard[x], plan, latest or 0) for x, plan in result.plans.items())
        assert check_budget(result.certificate, bays=yard).stated() == result.stated()
    result = budget(yard, out=f"{name}-curve", **options)
    for answer in (result, check_budget(result.certificate, bays=yard)):
        assert [x[::2] for x in answer.points] == list(truth.items()), yard
        assert [x.upper_bound for x in answer.points] == list(truth.values())


def test_every_budget_of_small_bays():
    bays = tiny_bays(50, seed=15)
    assert any(optimum(bay) is None and optimum_through(bay, 1) is not None for bay in bays)
    for n, bay in enumerate(bays):
        assert_every_budget({"": bay}, n, proof=("auto", "fastest")[n % 2], jobs=1)


def test_every_budget_of_small_yards():
    rng = random.Random(16)
    for n in range(8):
        yard = {str(b): random_bay(rng, 3, 3, rng.randint(0, 6), 9) for b in range(3)}
        assert_every_budget(yard, n, proof="fastest")


def test_a_budget_with_sat_proofs_alone():
    bay = Bay([[2, 7, 4], [5, 1, 8], [3, 6]], 4)
    result = budget(bay, optimum(bay) - 1, proof="sat")
    proofs = {claim.proof for claim in result.claims[""].values()}
    assert result.status == "optimal" and "sat" in proofs and proofs <= {"sat", "badly-placed"}


def test_a_frontier_starts_from_the_count_and_cuts_plans_short():
    for bay in tiny_bays(100, seed=17):
        frontier = Frontier(bay)
        for level in range(len(frontier.priorities) + 1):
            due = frontier.deadline(level)
            assert frontier.lower(level) == merged(bay, due).badly_placed
            assert (frontier.plans[level] == ()) == (optimum_through(bay, due) == 0)
    frontier = Frontier(Bay([[1, 3], [2, 4], [], []], 2))
    frontier.offer_plan(((1, 3), (2, 4)))
    assert list(map(frontier.upper, range(5))) == [0, 1, 2, 2, 2]


@pytest.mark.parametrize("flags", [["--moves", 60], []])
def test_at_the_time_limit_the_answer_has_what_is_sure(flags):
    answer = run_json("budget", save(HARD_BAY, "hard"), *flags, "--time-limit", 0, expect=3)
    assert (
        answer["status"] == run_json("check", "hard.cert", "--bay", "hard")["status"] == "bounded"
    )
    text = run("budget", "hard", *flags, "--time-limit", 0, expect=3).stdout
    assert ("still open" if flags else "only bounds") in text and leftovers() == []


def test_a_budget_that_clears_nothing_or_everything():
    nothing = run_json("budget", KOIKE, "--moves", 0)
    assert [nothing[key] for key in ("status", "clear_through", "moves")] == ["optimal", None, []]
    everything = budget(Bay([[1, 2], []], 2), 10**17)
    assert (everything.clear_through, everything.moves) == (2, ((1, 2),))
    assert everything.excluded is None and pickle.loads(pickle.dumps(everything)) == everything
    assert "the bay is empty" in run("budget", save(Bay([[]], 1), "bay"), "--moves", 1).stdout


YARD = """Height: 3
Container,Block,Bay,Row,Tier,ETD
=SUM(1),A,1,R1,1,2026-03-17 14:00
DEMO02,A,1,R1,2,2026-03-19 06:00
DEMO03,A,1,R2,1,2026-03-20 06:00
DEMO04,A,3,R1,1,2026-03-18 06:00
=1+1,A,3,R1,2,2026-03-19 06:00
DEMO06,A,3,R2,1,2026-03-20 06:00
DEMO07,A,5,R1,1,2026-03-16 06:00
"""


def test_a_yard_shares_its_moves_on_one_clock():
    text = run("budget", write(YARD, "yard.csv"), "--moves", 1, "--out", "one").stdout
    assert "nothing is rehandled through Tuesday 2026-03-17 14:00 (2 of 7 containers)" in text
    assert "Bay A/1, 1 move:\n  Move 1: 2026-03-19 06:00 from R1 to R2  DEMO02" in text
    run("check", "one", "--bay", "yard.csv")
    answer = run_json("budget", "yard.csv", "--moves", 2, "--csv", "work.csv")
    assert answer["departure"] == "2026-03-20 06:00" and answer["moves"]["A/3"] == [[1, 2]]
    with open("work.csv", newline="") as file:
        rows = [[x["bay"], x["container"], x["to_row"], x["to_tier"]] for x in csv.DictReader(file)]
    assert rows == [["A/1", "DEMO02", "R2", "2"], ["A/3", "'=1+1", "R2", "2"]]
    assert "exists" in run("budget", "yard.csv", "--csv", "work.csv", expect=2).stderr
    assert (
        run_json("budget", "yard.csv", "--moves", 0, "--select", "A/5")["containers_cleared"] == 1
    )
    assert "1 in bay A/1 and 1 in bay A/3" in run("explain", "one").stdout


def test_the_curve_as_a_table():
    text = run("budget", write(YARD, "yard.csv"), "--csv", "curve.csv").stdout
    assert "Wednesday 2026-03-18 06:00           3      2  certified" in text
    assert Path("curve.csv").read_text().splitlines()[3] == "3,2026-03-18 06:00,3,optimal,2,2"


def test_a_faulty_or_doubtful_yard_is_refused_whole():
    message = run("budget", write(YARD + "DEMO08,A,7,R1,2,2026-03-16"), expect=2).stderr
    assert "bay A/7: line 10: the container floats" in message
    write("Height: 2\nbay,row,tier,due\n1,1,1,03/04/2026\n2,1,1,04/03/2026")
    assert "--date-order" in run("budget", "bay", expect=2).stderr
    assert budget(read_yard("bay", date_order="dmy"), 0).times[1] == "04/03/2026"
    for bays, moves in (({}, 1), ({1: Bay([[1]], 1)}, 1), (Bay([[1]], 1), -1)):
        with pytest.raises(InputError):
            budget(bays, moves)


def test_a_full_disk_still_gives_the_answer(monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(budgets, "write_answer", full)
    with pytest.raises(Unsaved) as unsaved:
        budget(Bay([[1, 2], []], 2), 1, out="cert")
    assert unsaved.value.result.clear_through == 2 and not Path("cert").exists()
    assert "Move 1" in run("budget", KOIKE, "--moves", 9, expect=2).stdout


def test_a_date_among_times_of_its_day_promises_only_its_start():
    write("Height: 2\nWidth: 3\nrow,tier,due\n1,1,2026-03-17\n2,1,2026-03-17 14:00\n2,2,2026-03-18")
    assert "through Tuesday 2026-03-17 00:00 (1 of" in run("budget", "bay", "--moves", 0).stdout


def test_times_that_nobody_has_verified_are_called_so():
    run("budget", write(YARD, "yard.csv"), "--moves", 1, "--out", "all/one")
    for path in Path("all/one").glob("*/certificate.json"):
        path.write_text(path.read_text().replace("2026-03", "2027-09"))
    for command in (("check", "all"), ("check", "all/one"), ("explain", "all/one")):
        assert "not verified" in run(*command).stdout
    result = run("check", "all/one", "--bay", "yard.csv")
    assert "2026-03-17" in result.stdout and "other ids, times" in result.stderr


@pytest.mark.parametrize("name", ["-", "yard.csv", "out", "out/work.csv"])
def test_the_work_list_takes_nothing_elses_place(name):
    flags = "--out", "out", "--csv", name, "--force"
    assert "--csv" in run("budget", write(YARD, "yard.csv"), *flags, expect=2).stderr
    assert Path("yard.csv").read_text() == YARD and not Path("out").exists()


def test_a_workbook_keeps_the_users_text():
    import openpyxl

    lines = [
        "Container,Bay,Row,Tier,Priority",
        "007,1/03,1,1,1",
        "=1+1,1/03,1,2,2",
        "Süd,1/03,2,1,3",
    ]
    Path("yard.csv").write_text("\n".join([*lines, "0042,1/03,3,1,1", "0043,1/03,3,2,2"]))
    run("budget", "yard.csv", "--height", 3, "--moves", 5, "--xlsx", "list.xlsx")
    header, *rows = openpyxl.load_workbook("list.xlsx").active.iter_rows()
    assert [cell.value for cell in header[:3]] == ["bay", "move", "container"]
    assert {(row[2].value, row[2].data_type) for row in rows} == {("=1+1", "s"), ("0043", "s")}


@pytest.mark.parametrize("flag", ["--csv", "--xlsx"])
def test_an_unwritable_folder_is_found_before_the_work(flag, monkeypatch):
    monkeypatch.setattr("cpmpsat.budgets.budget", lambda *_, **__: pytest.fail("the work began"))
    assert "cannot write in /proc" in run("budget", KOIKE, flag, "/proc/list", expect=2).stderr


def test_a_bay_without_a_plan_is_named():
    yard = {"1": Bay([[1, 2], [3, 3]], 2), "5": Bay([[1, 2], []], 2)}
    assert "too little room in bay 1." in Wording(budget(yard, 5)).reasons()[0]


def test_a_curve_keeps_time_for_writing(monkeypatch):
    monkeypatch.setattr("cpmpsat.budgets.questions.WRITING_SECONDS", 3600)
    assert budget(read_bay(KOIKE), time_limit=3000).status == "bounded"
