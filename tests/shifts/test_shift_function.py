import datetime
import errno
import json
import os
import pickle
import random
import signal
from dataclasses import replace
from pathlib import Path

import pytest
from tiny_yards import terminal

from cpmpsat import Bay, InputError, Interrupted, Unsaved, shifts
from cpmpsat.checker.shift import check_shift
from cpmpsat.shifts import planning, shift
from cpmpsat.terminal import Container, Slot

EXAMPLES = Path(__file__).parents[2] / "examples"
TWO_CRANES = {"K": ("A",), "L": ("B",)}


def busy_yard():
    rng = random.Random(1)
    bays = {
        (block, bay): [[rng.randint(1, 9) for _ in range(rng.randint(2, 4))] for _ in range(5)]
        for block in "AB"
        for bay in range(1, 12, 2)
    }
    return terminal(bays, 4, cranes=TWO_CRANES)


def dated():
    yard = terminal({("A", 1): [[1, 4], [2, 4], [3, 4], [], []]})
    times = {1: "2027-01-12 08:00", 2: "2027-01-12 23:59:30", 3: "2027-01-13 00:00", 4: ""}
    containers = tuple(x._replace(departure=times[x.priority]) for x in yard.containers)
    return replace(yard, containers=containers)


def test_an_export_is_planned_from_its_site_file():
    result = shift(EXAMPLES / "terminal.csv", site=EXAMPLES / "terminal.toml", minutes=20, out="s")
    assert 0 < result.saved == result.most_saved == check_shift(result.certificate).saved
    assert all(crane.seconds <= 1200 for crane in result.cranes)


def test_the_parts_of_a_result_add_up():
    result = shift(busy_yard(), minutes=25, until=4)
    assert result.saved == sum(move.saved for crane in result.cranes for move in crane.moves) > 0
    assert sum(bay.moves for bay in result.bays) == sum(len(x.moves) for x in result.cranes)
    for crane in result.cranes:
        assert [x.start for x in crane.moves] == [0, *(x.end for x in crane.moves[:-1])]
        assert crane.moves[-1].end == crane.seconds
    assert max(saved for minutes, saved in result.curve if minutes <= 25) == result.saved
    assert result.curve[0] == (0, 0) and 25 < result.curve[-1][0] <= 50
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_result_does_not_depend_on_the_number_of_jobs():
    one, two = (shift(busy_yard(), minutes=60, until=6, jobs=jobs) for jobs in (1, 2))
    assert one.cranes == two.cranes


def test_json_has_rows_as_numbers_where_their_names_are():
    yard = terminal({("A", 1): [[1, 2], []]})
    yard = replace(yard, blocks={"A": replace(yard.blocks["A"], rows=("07", "B"))})
    found = json.loads(json.dumps(shift(yard, minutes=5).to_json()))
    assert [found[x] for x in ("rehandles_before", "rehandles_after", "most_saved")] == [1, 0, 1]
    (move,) = found["cranes"][0]["moves"]
    keys = "container", "block", "bay", "from_row", "from_tier", "to_row", "to_tier", "minute"
    assert [move[key] for key in keys] == ["A1.1.2", "A", 1, 7, 2, "B", 1, 0]


@pytest.mark.parametrize(
    ("until", "before", "stated"),
    [
        (None, 3, None),
        ("2027-01-12", 2, "2027-01-12"),
        (datetime.date(2027, 1, 12), 2, "2027-01-12"),
        ("2027-01-12T23:59", 1, "2027-01-12 23:59"),
        (datetime.datetime(2027, 1, 12, 8), 1, "2027-01-12 08:00"),
        (datetime.datetime(2027, 1, 12), 0, "2027-01-12 00:00"),
        (2, 2, None),
    ],
)
def test_until(until, before, stated):
    result = shift(dated(), minutes=30, until=until, out="s")
    assert (result.rehandles_before, result.later_before) == (before, 3 - before)
    assert result.until == check_shift("s", until=until).until == stated
    assert bool(result.cranes[0].moves) == bool(before)


def test_a_single_bay_has_one_crane_and_no_gantry():
    Path("bay.json").write_text('{"stacks": [[2, 2, 2, 4], [5], []]}')
    result = shift("bay.json", height=5, minutes=5, until="2")
    ((name, seconds, saved, _, (move,), _),) = result.cranes
    assert (name, saved, move.container, move.target.row) == ("crane", 1, "R1T4", 2)
    assert seconds == pytest.approx(3.827 + 47.446 + 6.343 + 52.992)


def test_a_bay_with_departures_takes_a_date():
    times = [["2027-01-12 06:00", "2027-01-14 06:00"], ["2027-01-13 06:00", "2027-01-14 06:00"], []]
    bay = Bay([[1, 3], [2, 3], []], 3, times=times)
    assert shift(bay, minutes=30, until="2027-01-12").rehandles_before == 1
    assert shift(bay, minutes=30).rehandles_before == 2


def test_why_containers_stay_buried():
    bays = {
        ("A", 1): [[1, 2], [], []],
        ("A", 3): [[1, 2, 2], [1, 2, 2], [1, 2, 2]],
        ("A", 5): [[1, 2], [3], []],
        ("A", 7): [[1, 2], [], []],
        ("A", 9): [[1, 2], [], []],
        ("B", 1): [[1, 2], [], []],
    }
    yard = terminal(bays, cranes=TWO_CRANES, locked=["A1.1.1"])
    yard = replace(yard, containers=(*yard.containers, Container("X", Slot("A", 9, 1, 1), 1)))
    result = shift(yard, minutes=3, cranes=["K"])
    assert [(x.block, x.bay, *x.reasons) for x in result.buried] == [
        ("A", 1, "locked"),
        ("A", 3, "no room"),
        ("A", 7, "no time"),
        ("A", 9, "faulty"),
        ("B", 1, "no crane"),
    ]
    assert [(x.bay, x.row, x.cause) for x in result.faults] == [
        (9, 1, "two containers are in one slot")
    ]
    assert [crane.name for crane in result.cranes] == ["K"]


def test_a_bay_that_is_too_hard_for_the_beam_is_still_cleared():
    rng = random.Random(1)
    bay = Bay([[rng.randint(1, 999) for _ in range(9)] for _ in range(8)], 11)
    assert shift(bay, minutes=5000).rehandles_after == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"minutes": -1}, "minutes must be 0 to"),
        ({"minutes": float("nan")}, "minutes must be 0 to"),
        ({"minutes": "90"}, "minutes must be a number"),
        ({"until": "tomorrow"}, "'tomorrow' is no time"),
        ({"until": "2027-02-30"}, "is no time"),
        ({"until": 1.5}, "must be a whole number"),
        ({"cranes": ["M"]}, "no crane 'M'; the cranes are K"),
        ({"cranes": []}, "no crane is on duty"),
        ({"height": 4}, "'height' says how to read a file"),
        ({"jobs": 0}, "number of jobs"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(options, message):
    with pytest.raises(InputError, match=message):
        shift(dated(), **{"minutes": 5, "out": "s", **options})
    assert not os.path.exists("s")


def test_nothing_is_overwritten():
    shift(dated(), minutes=5, out="s")
    written = Path("s/shift.json").read_bytes()
    with pytest.raises(InputError, match="not an empty folder"):
        shift(dated(), minutes=9, out="s")
    assert Path("s/shift.json").read_bytes() == written


@pytest.mark.parametrize("turns", [0, 3, 9, 14, 20, 30])
def test_work_that_is_stopped_anywhere_has_a_checked_bound(turns, monkeypatch):
    monkeypatch.setattr(planning, "TURN", 0.0)
    seen = []
    options = {"stop": lambda: len(seen) >= turns, "progress": lambda *now: seen.append(now)}
    result = shift(busy_yard(), minutes=40, out="s", **options)
    whole = shift(busy_yard(), minutes=40)
    assert result.saved <= whole.most_saved <= result.most_saved == check_shift("s").most_saved
    assert (result.saved > 0) == (turns > 0)
    assert "ended early" in result.notes[0] and not whole.notes


def test_ctrl_c_keeps_the_best_lists(monkeypatch):
    monkeypatch.setattr(planning, "TURN", 0.0)

    def progress(saved, _):
        if saved:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        shift(busy_yard(), minutes=40, out="s", progress=progress)
    assert check_shift("s").saved == caught.value.result.saved > 0


def test_a_full_disk_keeps_the_result(monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shifts, "write_shift", full)
    with pytest.raises(Unsaved) as caught:
        shift(dated(), minutes=30, out="s")
    assert caught.value.result.saved == 3 and os.listdir() == ["tmp"]
