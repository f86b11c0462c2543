from dataclasses import replace

import pytest
from tiny_yards import terminal

from cpmpsat.checker.shift.ground import COVERED, LOCKED, rehandles, survey
from cpmpsat.checker.shift.replay import Impossible, Replay
from cpmpsat.terminal import Carry, Container, Slot

YARD = terminal(
    {
        ("A", 1): [[1, 2], [], [], [], [5, 5, 5]],
        ("A", 2): [[], [1, 2], [], [3], []],
        ("A", 5): [[1], [], [], [], []],
        ("B", 1): [[1, 2], [], [], [], []],
    },
    cranes={"K": ("A",), "L": ("B",)},
    locked=["A2.4.1"],
)


def carry(name, bay, source, target, block="A"):
    return Carry(name, Slot(block, bay, *source), Slot(block, bay, *target))


@pytest.mark.parametrize(
    ("stack", "counts"),
    [([4, 5, 2, 9, 1], (1, 1)), ([2, 2, 2], (0, 0)), ([1, 9, 8], (2, 0)), ([3, 9, 8], (0, 2))],
)
def test_a_rehandle_lies_above_a_due_container_that_leaves_strictly_before_it(stack, counts):
    assert rehandles(terminal({("A", 1): [stack]}, height=5).containers, 2) == counts


def test_rows_are_closed_by_locks_and_by_other_bays():
    bays = survey(YARD)
    assert bays["A", 1].closed == {2: COVERED, 4: COVERED}
    assert bays["A", 2].closed == {1: COVERED, 4: LOCKED, 5: COVERED}
    assert bays["A", 5].closed == bays["B", 1].closed == {}


@pytest.mark.parametrize(
    ("extra", "faults"),
    [
        (Container("X", Slot("A", 5, 2, 2), 1), {(5, 2): "floats"}),
        (Container("X", Slot("A", 5, 1, 1), 1), {(5, 1): "in one slot"}),
        (Container("X", Slot("A", 1, 5, 4), 1), {(1, 5): "above the height of 3"}),
        (Container("X", Slot("A", 3, 2, 1), 1), {(2, 2): "of bay 3", (3, 2): "of bay 2"}),
        (Container("X", Slot("A", 2, 3, 1), 1), {(2, 3): "20 feet is in a bay for 40"}),
        (Container("X", Slot("A", 5, 1, 2), 1, True), {(5, 1): "40 feet is in a bay for 20"}),
        (Container("A1.1.1", Slot("A", 5, 2, 1), 1), {(1, 1): "twice", (5, 2): "twice"}),
    ],
)
def test_faulty_rows_are_found_and_closed(extra, faults):
    bays = survey(replace(YARD, containers=(*YARD.containers, extra)))
    found = {(x.bay, x.row): x.cause for bay in bays.values() for x in bay.faults}
    assert found.keys() == faults.keys()
    assert all(faults[x] in found[x] and x[1] not in bays["A", x[0]].open_rows for x in faults)


def test_a_long_container_in_an_odd_bay_closes_the_empty_ground_on_both_sides():
    stray = Container("X", Slot("A", 3, 3, 1), 1, True)
    bays = survey(replace(YARD, containers=(*YARD.containers, stray)))
    assert all(bays["A", number].closed[3] == COVERED for number in (1, 2, 5))


def test_without_long_containers_no_bays_overlap():
    yard = terminal({("A", number): [[1], [2]] for number in (1, 2, 3)})
    short = replace(yard, containers=tuple(x._replace(long=False) for x in yard.containers))
    assert all(bay.open_rows == (1, 2) for bay in survey(short).values())


def test_an_export_may_number_each_bay_anew():
    yard = terminal({("A", number): [[1, 2, 3], [1, 2], [1]] for number in (1, 3)})
    anew = [x._replace(id=x.id[3:]) for x in yard.containers]
    anew[-1] = anew[-1]._replace(id="2.1")
    bays = survey(replace(yard, containers=tuple(anew)))
    assert (bays["A", 1].open_rows, bays["A", 3].open_rows) == ((1, 2, 3), (1,))


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (carry("A1.1.1", 1, (1, 1), (3, 1)), "lies under 'A1.1.2'"),
        (carry("A1.1.1", 1, (1, 2), (3, 1)), "holds 'A1.1.2'"),
        (carry("A1.1.2", 1, (1, 3), (3, 1)), "no container is in that slot"),
        (carry("A1.1.2", 1, (1, 2), (3, 2)), "on tier 1, and not 2"),
        (carry("A1.1.2", 1, (1, 2), (5, 4)), "is full"),
        (carry("A1.1.2", 1, (1, 2), (1, 3)), "stay in its row"),
        (carry("A1.1.2", 1, (1, 2), (2, 1)), "covers its ground"),
        (carry("A1.1.2", 1, (1, 2), (0, 1)), "no row 0"),
        (carry("A2.2.2", 2, (2, 2), (4, 2)), "locked"),
        (carry("A2.4.1", 2, (4, 1), (3, 1)), "locked"),
        (carry("A1.1.2", 7, (1, 2), (3, 1)), "bay 7 holds no container"),
        (carry("B1.1.2", 1, (1, 2), (3, 1), "B"), "does not work block 'B'"),
        (Carry("A1.1.2", Slot("A", 1, 1, 2), Slot("A", 5, 2, 1)), "leave its bay"),
    ],
)
def test_impossible_moves(move, message):
    with pytest.raises(Impossible, match=message):
        Replay(YARD, survey(YARD), 5).carry("K", move)


def test_ground_stays_taken_after_its_bay_has_left_it():
    replay = Replay(YARD, survey(YARD), 5)
    assert replay.carry("K", carry("A1.1.2", 1, (1, 2), (3, 1))) == 1
    assert replay.carry("K", carry("A1.1.2", 1, (3, 1), (1, 2))) == -1
    with pytest.raises(Impossible, match="bay 1 has taken the ground of row '03'"):
        replay.carry("K", carry("A2.2.2", 2, (2, 2), (3, 1)))


def test_a_visit_costs_the_stop_and_the_gantry_and_starts_from_the_lane():
    yard = replace(YARD, cranes={"K": ("A", "B")})
    replay, times, ends = Replay(yard, survey(yard), 5), yard.blocks["A"].times, []
    for move in (
        carry("A1.1.2", 1, (1, 2), (3, 1)),
        carry("A1.5.3", 1, (5, 3), (3, 2)),
        carry("A5.1.1", 5, (1, 1), (2, 1)),
        carry("B1.1.2", 1, (1, 2), (2, 1), "B"),
    ):
        replay.carry("K", move)
        ends.append(replay.milliseconds["K"])
    first = sum(times.of_moves([2, 0, 0, 0, 3], [(1, 3), (5, 3)]))
    (second,), (third,) = (times.of_moves([size, 0], [(1, 2)]) for size in (1, 2))
    assert ends[1:] == [
        30_000 + first,
        ends[1] + 30_000 + 4 * 1_500 + second,
        ends[2] + 30_000 + 300_000 + third,
    ]
