"""The checker's search and its choice among bays, at prices that no planner would give."""

import random
from itertools import accumulate

from tiny_yards import best_list, random_terminal, random_times, terminal

from cpmpsat.checker.shift.bound import Bound, Round
from cpmpsat.checker.shift.floors import Floors, FloorSearch, movable
from cpmpsat.checker.shift.ground import survey
from cpmpsat.crane import CraneTimes
from cpmpsat.terminal import Gantry

LONG = 10**7


def any_prices(rng, ranks):
    lists = []
    for _ in range(rng.randint(1, 12)):
        rises = [rng.choice([0, 0, 10_000, 40_000]) for _ in range(ranks)]
        prices = list(accumulate(rises)) if rng.random() < 0.7 else rises
        lists.append((rng.choice([60_000, 130_000, 250_000, 10**6]), *prices))
    return tuple(lists)


def exact_floors(yard, due, rng, longest):
    bays = survey(yard)
    for bay in bays.values():
        if movable(bay, due):
            revisit = Round.of(yard, bays, "K").revisit
            search = FloorSearch(bay, (), yard.blocks[bay.block].times, due, revisit)
            prices = any_prices(rng, search.ranks)
            least, _ = search.confirm([0] + [longest] * search.rehandles, prices, 10**9)
            assert all(
                min(a, longest) <= b for a, b in zip(search.at_once(prices), least, strict=True)
            )
            yield Floors(bay.block, bay.number, frozenset(), tuple(least), prices)


def test_at_any_prices_the_search_finds_the_least_times_to_the_millisecond():
    compared = 0
    for rng in map(random.Random, range(1000)):
        stacks = [[rng.randint(1, 4) for _ in range(rng.randint(1, 3))] for _ in range(3)]
        times = random_times(rng, 3, 3) if rng.random() < 0.6 else None
        yard, due = terminal({("A", 1): stacks}, gantry=Gantry(), times=times), rng.randint(1, 4)
        for floors in exact_floors(yard, due, rng, LONG):
            for k, floor in enumerate(floors.least[1:], 1):
                assert floor == 0 or best_list(yard, due, floor - 1)[0] < k
                assert floor == LONG or best_list(yard, due, floor)[0] >= k
                compared += floor < LONG
    assert compared > 500


def test_the_highest_floors_that_pass_still_bound_every_list():
    tight = 0
    for rng in map(random.Random, range(400)):
        yard, due, time = random_terminal(rng, True), rng.randint(1, 5), rng.choice([1, 2]) * 60_000
        floors = list(exact_floors(yard, due, rng, time + 1))
        bound = Bound(yard, survey(yard), due, floors, {}).most_saved("K", time)
        most = best_list(yard, due, time)[0]
        assert most <= bound
        tight += 0 < most == bound
    assert tight > 80


def test_the_bound_allows_for_a_second_visit_that_beats_the_way_along_the_bay():
    far = [[10**6 * (s != t) for t in range(3)] for s in range(3)]
    times = CraneTimes([0] * 3, far, [[0] * 3] * 3, [1000] * 3, [1000] * 3)
    bays = {("A", 1): [[1, 2, 2], [], []], ("A", 3): [[1, 2], [], []]}
    yard = terminal(bays, gantry=Gantry(1000, 0, 0), times=times)
    floors = list(exact_floors(yard, 1, random.Random(0), LONG))
    assert (
        best_list(yard, 1, 9000)[0]
        == Bound(yard, survey(yard), 1, floors, {}).most_saved("K", 9000)
        == 3
    )


def test_the_bound_allows_for_a_detour_that_beats_the_way_along_the_block():
    times = CraneTimes([0] * 2, [[0] * 2] * 2, [[0] * 2] * 2, [1000] * 3, [1000] * 3)
    bays = {place: [[1, 2], []] for place in [("A", 1), ("A", 99), ("B", 1)]}
    yard = terminal(bays, gantry=Gantry(0, 1000, 1000), times=times)
    bound = Bound(yard, survey(yard), 1, [], {})
    for time, most in [(8000, 3), (7999, 2)]:
        assert best_list(yard, 1, time)[0] == bound.most_saved("K", time) == most
