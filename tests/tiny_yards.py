"""Tiny terminals, and every list that their cranes could carry out. It uses none of the checker."""

import heapq
from itertools import count, permutations

from cpmpsat.crane import CraneTimes
from cpmpsat.formats.cranes import Crane
from cpmpsat.terminal import Block, Container, Gantry, Slot, Terminal

GANTRY = Gantry(30_000, 1_500, 300_000)


def terminal(bays, height=3, gantry=GANTRY, cranes=None, times=None, locked=()):
    """`bays` has the stacks of each (block, number). Even bays hold containers of 40 feet."""
    width = len(next(iter(bays.values())))
    rows = tuple(f"{row:02}" for row in range(1, width + 1))
    block = Block(rows, height, times or Crane().times(range(1, width + 1), height))
    containers = tuple(
        Container(name, Slot(*place, row, tier), priority, place[1] % 2 == 0, name in locked)
        for place, stacks in bays.items()
        for row, stack in enumerate(stacks, 1)
        for tier, priority in enumerate(stack, 1)
        for name in [f"{place[0]}{place[1]}.{row}.{tier}"]
    )
    blocks = {name: block for name, _ in bays}
    return Terminal(blocks, containers, cranes or {"K": tuple(blocks)}, gantry)


def random_times(rng, width, height):
    """Tables that obey no triangle inequality, and may have zeros."""

    def some(length):
        return [rng.choice([0, 5, 20, 40, 60]) * 1000 for _ in range(length)]

    def square():
        return [some(width) for _ in range(width)]

    return CraneTimes(some(width), square(), square(), some(height), some(height))


def random_terminal(rng, odd_times=False):
    """Both sizes, with ground that they contest, a locked row or two, and at times two blocks."""
    width, height = rng.choice([(3, 2), (3, 3), (4, 2), (4, 3)])
    numbers = rng.choice([(1, 2), (1, 2, 3), (2, 3, 4), (2, 7), (1, 41)])
    bays = {("A", number): [[] for _ in range(width)] for number in numbers}
    for row in range(width):
        taken = []
        for number in rng.sample(numbers, len(numbers)):
            reach = [2 - number % 2 - other % 2 for other in taken]
            if rng.random() < 0.55 and all(
                abs(number - x) > r for x, r in zip(taken, reach, strict=True)
            ):
                taken.append(number)
                bays["A", number][row] = [rng.randint(1, 5) for _ in range(rng.randint(2, height))]
    if len(numbers) < 3 and rng.random() < 0.6:
        bays["B", 1] = [[1, rng.randint(2, 5)], [rng.randint(1, 5)], *[[]] * (width - 2)]
    gantry, times = GANTRY, None
    if odd_times:
        gantry = Gantry(*(rng.choice(x) for x in ([0, 9000], [0, 2000], [0, 10_000, 90_000])))
        times = random_times(rng, width, height)
    names = [x.id for x in terminal(bays, height).containers]
    return terminal(
        bays, height, gantry, times=times, locked=[x for x in names if rng.random() < 0.04]
    )


def blocking(stacks, due):
    """The rehandles, and those for later days."""
    now = later = 0
    for stack in stacks:
        for tier, priority in enumerate(stack):
            earlier = [x for x in stack[:tier] if x < priority]
            if any(x <= due for x in earlier):
                now += 1
            elif earlier:
                later += 1
    return now, later


def best_list(yard, due, milliseconds):
    """The most that the crane can save, then the fewest for later days, then the least time."""
    sized = {x.slot.block for x in yard.containers if x.long}

    def ground(block, bay, row):
        halves = (bay - 1, bay + 1) if block in sized and bay % 2 == 0 else (bay,)
        return {(block, half, row) for half in halves}

    places = sorted({x.slot[:2] for x in yard.containers})
    rows = [
        (*place, row)
        for place in places
        for row in range(1, len(yard.blocks[place[0]].rows) + 1)
        if not any(
            x.locked if x.slot[:3] == (*place, row) else ground(*x.slot[:3]) & ground(*place, row)
            for x in yard.containers
        )
    ]
    ordered = sorted(yard.containers, key=lambda x: x.slot)
    first = tuple(tuple(x.priority for x in ordered if x.slot[:3] == row) for row in rows)
    rivals = [
        {j for j, other in enumerate(rows) if j != i and ground(*row) & ground(*other)}
        for i, row in enumerate(rows)
    ]
    moves = [(s, t) for s, t in permutations(range(len(rows)), 2) if rows[s][:2] == rows[t][:2]]
    before, tick = blocking(first, due), count()
    queue, seen, best = [(0, 0, first, None, frozenset())], set(), (0, 0, 0)
    while queue:
        time, _, stacks, over, taken = heapq.heappop(queue)
        if (stacks, over, taken) in seen:
            continue
        seen.add((stacks, over, taken))
        now, later = blocking(stacks, due)
        best = min(best, (now - before[0], later - before[1], time))
        for s, t in moves:
            block = yard.blocks[rows[s][0]]
            if stacks[s] and len(stacks[t]) < block.height and not rivals[t] & taken:
                end = time + _travel(yard, over, rows[s]) + block.times.pick[len(stacks[s]) - 1]
                end += block.times.loaded[rows[s][2] - 1][rows[t][2] - 1]
                end += block.times.drop[len(stacks[t])]
                if end <= milliseconds:
                    after = list(stacks)
                    after[s], after[t] = stacks[s][:-1], stacks[t] + stacks[s][-1:]
                    now_taken = taken | {t} if rivals[t] else taken
                    heapq.heappush(queue, (end, next(tick), tuple(after), rows[t], now_taken))
    return -best[0], best[1], best[2]


def _travel(yard, over, row):
    times, gantry = yard.blocks[row[0]].times, yard.gantry
    if over and over[:2] == row[:2]:
        return times.empty[over[2] - 1][row[2] - 1]
    way = 0
    if over:
        way = gantry.per_bay * abs(over[1] - row[1]) if over[0] == row[0] else gantry.change_block
    return way + gantry.stop + times.start[row[2] - 1]
