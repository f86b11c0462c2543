"""The rule `no_schedule`, against the definition of a schedule in encodings/search.md."""

import math
import random
from itertools import permutations, product

import pytest
from oracle import random_bay

from cpmpsat import Bay, CertificateError
from cpmpsat.checker.atoms import again, moved, true
from cpmpsat.checker.frame import Frame
from cpmpsat.checker.rules.cubes import no_schedule


def skips(leaving, levels):
    """The fewest to skip, so that the others can be dealt onto the levels from the top down."""
    if not leaving:
        return 0
    *rest, top = leaving
    dealt = [[*levels[:i], top, *levels[i + 1 :]] for i, level in enumerate(levels) if level >= top]
    return min([1 + skips(rest, levels), *(skips(rest, after) for after in dealt)])


def cost(bay, keeps):
    """Of the cheapest schedule with these keeps, over every order of the stacks."""
    closings = [
        (stack[keep:], stack[keep - 1] if keep else math.inf, bay.height - keep)
        for stack, keep in zip(bay.stacks, keeps, strict=True)
    ]
    demand = [p for leaving, _, _ in closings for p in leaving]
    for g in demand:
        if sum(p >= g for p in demand) > sum(room for _, level, room in closings if level >= g):
            return math.inf

    def repeats(order):
        total, free, levels = 0, 0, []
        for leaving, level, room in order:
            count = max(skips(leaving, levels), len(leaving) - free)
            total, free = total + count, free + room - len(leaving) + count
            levels += [level] if room else []
        return total

    return sum(bay.good) - sum(keeps) + min(map(repeats, permutations(closings)))


def allowed(frame, literals):
    try:
        assert no_schedule(frame, *literals) == [~x for x in literals]
    except CertificateError:
        return False
    return True


def test_a_box_is_excluded_just_when_its_cheapest_schedule_exceeds_the_slack():
    rng, least_costs = random.Random(0), set()
    for _ in range(600):
        width, height = rng.randint(2, 4), rng.randint(2, 4)
        bay = random_bay(rng, width, height, rng.randint(3, 10), rng.choice([3, 5, 12]))
        frame = Frame(bay, bay.badly_placed)
        good = [c for c in frame.home if frame.depth[c]]
        box = [(c, rng.random() < 0.5) for c in rng.choices(good, k=rng.randint(1, 3))]
        cubes = [
            keeps
            for keeps in product(*(range(most + 1) for most in bay.good))
            if all((frame.tier[c] >= keeps[frame.home[c] - 1]) == moves for c, moves in box)
        ]
        least = min((cost(bay, keeps) for keeps in cubes), default=math.inf)
        least_costs.add(least)
        literals = [moved(c) if moves else ~moved(c) for c, moves in box]
        for slack in (*range(9), 100):
            excluded = allowed(Frame(bay, bay.badly_placed + slack), literals)
            assert excluded == (least > slack), (bay, box, slack)
    assert least_costs >= {0, 1, 2, 3, 4, 5, math.inf}


@pytest.mark.parametrize("literal", [moved(2), ~moved(2), again(1), true()])
def test_a_box_is_only_about_the_moving_of_good_containers(literal):
    with pytest.raises(CertificateError, match="not about the moving of a good container"):
        no_schedule(Frame(Bay([[1, 2], [3]], 2), 1), ~moved(1), literal)
