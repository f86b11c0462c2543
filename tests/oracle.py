"""The plain definitions that the tests compare with. Nothing here uses a solver of ours."""

import random
from functools import cache
from itertools import combinations, pairwise

from cpmpsat import Bay


def is_sorted(stacks):
    return all(a >= b for stack in stacks for a, b in pairwise(stack))


def is_cleared(stacks, p):
    """No container of priority p or less lies anywhere under one that leaves later."""
    return not any(
        below <= p and below < above for stack in stacks for below, above in combinations(stack, 2)
    )


def successors(stacks, height):
    for s, source in enumerate(stacks):
        for t, target in enumerate(stacks):
            if source and s != t and len(target) < height:
                after = list(stacks)
                after[s], after[t] = source[:-1], (*target, source[-1])
                yield (s + 1, t + 1), tuple(after)


def played(bay, plan):
    stacks = bay.stacks
    for move in plan:
        stacks = dict(successors(stacks, bay.height))[tuple(move)]
    return stacks


def sorts(bay, plan):
    return is_sorted(played(bay, plan))


def clears(bay, plan, p):
    return is_cleared(played(bay, plan), p)


@cache
def optimum(bay):
    """By breadth-first search; None if there is no plan."""
    return _fewest_moves(bay, is_sorted)


@cache
def optimum_through(bay, p):
    """The same for clearing the bay through priority p. Nothing is merged."""
    return _fewest_moves(bay, lambda stacks: is_cleared(stacks, p))


def _fewest_moves(bay, is_done):
    layer = {tuple(sorted(bay.stacks))}
    seen, depth = set(layer), 0
    while layer:
        if any(map(is_done, layer)):
            return depth
        layer = {tuple(sorted(x)) for stacks in layer for _, x in successors(stacks, bay.height)}
        layer -= seen
        seen |= layer
        depth += 1
    return None


def plans_of_length(bay, length):
    @cache
    def plans(stacks, left):
        if Bay(stacks, bay.height).badly_placed > left:
            return []
        if left == 0:
            return [()]
        moves = successors(stacks, bay.height)
        return [(move, *rest) for move, after in moves for rest in plans(after, left - 1)]

    return plans(bay.stacks, length)


def has_bg_plan(bay):
    @cache
    def search(stacks, bad):
        return bad == 0 or any(
            Bay(after, bay.height).badly_placed < bad and search(tuple(sorted(after)), bad - 1)
            for _, after in successors(stacks, bay.height)
        )

    return search(bay.stacks, bay.badly_placed)


def random_bay(rng, width, height, count, groups):
    stacks = [[] for _ in range(width)]
    for _ in range(min(count, width * height)):
        rng.choice([s for s in stacks if len(s) < height]).append(rng.randint(1, groups))
    return Bay(stacks, height)


@cache
def tiny_bays(count, seed=0):
    """Unsorted bays, with equal priorities, empty stacks and full stacks among them."""
    rng, bays = random.Random(seed), []
    while len(bays) < count:
        width, height = rng.choice([1, 2, 3, 3, 3, 3, 4, 4, 4, 5]), rng.randint(2, 4)
        bay = random_bay(rng, width, height, rng.randint(4, 8), rng.choice([2, 3, 5, 9]))
        if bay.badly_placed:
            bays.append(bay)
    return bays


def solvable_bays(count, seed=0):
    return [(bay, optimum(bay)) for bay in tiny_bays(count, seed) if optimum(bay) is not None]


def bay_with_plan(rng):
    """A random walk away from a sorted bay, reversed: a valid plan, and often a wasteful one."""
    width, height = rng.randint(2, 4), rng.randint(2, 4)
    count = rng.randint(2, min(7, width * height - 1))
    bay = random_bay(rng, width, height, count, rng.choice([2, 4, 9]))
    stacks, plan = tuple(tuple(sorted(s, reverse=True)) for s in bay.stacks), []
    for _ in range(rng.choice([0, 1, 2, 2, 3, 3, 4, 5, 6, 9])):
        (source, target), stacks = rng.choice(list(successors(stacks, height)))
        plan.insert(0, (target, source))
    return Bay(stacks, height), plan
