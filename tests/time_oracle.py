"""Crane time by its plain definition, and the least time by Dijkstra's search over every move."""

import heapq
import random
from functools import cache
from pathlib import Path

from oracle import is_cleared, is_sorted, solvable_bays, successors

from cpmpsat import Bay
from cpmpsat.crane import CraneTimes
from cpmpsat.formats.cranes import crane_times

# Figure 4 of Parreño-Torres and others. In whole milliseconds for each part of a move, three moves
# take 393.696 s, and four take 386.535 s.
FIGURE_4 = Bay(
    [[2, 2, 2, 4, 5, 5], [5, 5, 5, 2], [4, 3, 3, 3, 2], [5, 3, 3, 2, 1], [4, 3, 3, 2, 1, 1], []], 6
)
SITE = """format = 1
[export]
id = "Id"
position = { column = "Slot", pattern = "{block}.{bay}.{row}.{tier}" }
locked = [{ column = "Held", yes = ["Y"], no = ["N"] }]
departure = { columns = ["Out"], format = "%Y-%m-%d" }
[crane]
lock_per_tier = 1
[[blocks]]
names = ["A"]
rows = 3
height = 2
"""


def site_export():
    """Writes a bay whose middle row is locked, and returns the arguments that read it."""
    lines = ["a,A.1.1.1,N,2027-01-01", "b,A.1.1.2,N,2027-01-02", "c,A.1.2.1,Y,2027-01-03"]
    Path("export.csv").write_text("\n".join(["Id,Slot,Held,Out", *lines]))
    Path("site.toml").write_text(SITE)
    return "export.csv", "--site", "site.toml"


def move_time(crane, stacks, over, move):
    s, t = move[0] - 1, move[1] - 1
    travel = (crane.start if over is None else crane.empty[over - 1])[s] + crane.loaded[s][t]
    return travel + crane.pick[len(stacks[s]) - 1] + crane.drop[len(stacks[t])]


def time_of(bay, crane, plan):
    stacks, over, total = bay.stacks, None, 0
    for move in plan:
        total += move_time(crane, stacks, over, move)
        stacks, over = dict(successors(stacks, bay.height))[tuple(move)], move[1]
    return total


@cache
def least_time(bay, crane, through=None, horizon=None):
    """In milliseconds, within `horizon` moves if that is given. None if there is no such plan."""
    queue, seen = [(0, 0, bay.stacks, 0)], set()
    while queue:
        time, made, stacks, over = heapq.heappop(queue)
        if is_sorted(stacks) if through is None else is_cleared(stacks, through):
            return time
        if (made, stacks, over) in seen or made == horizon:
            continue
        seen.add((made, stacks, over))
        for move, after in successors(stacks, bay.height):
            later = time + move_time(crane, stacks, over or None, move)
            heapq.heappush(queue, (later, 0 if horizon is None else made + 1, after, move[1]))
    return None


def random_crane(rng, bay):
    """Tables with no order or symmetry in them, and with times of 0."""

    def times(count):
        return [rng.choice([0, 1, 1, 1]) * rng.randrange(9000) for _ in range(count)]

    width = len(bay.stacks)
    empty, loaded = ([times(width) for _ in range(width)] for _ in range(2))
    return CraneTimes(times(width), empty, loaded, times(bay.height), times(bay.height))


@cache
def timed_bays(count, seed=0):
    """Tiny bays that have a plan: every other with the default crane, the rest with random ones."""
    rng = random.Random(seed)
    bays = [x for x, _ in solvable_bays(3 * count, seed) if len(x.stacks) * x.containers <= 24]
    return [
        (bay, random_crane(rng, bay) if i % 2 else crane_times(bay))
        for i, bay in enumerate(bays[:count])
    ]


def crane_file(crane, path):
    """Writes the tables as a crane's file, which has them in seconds."""

    def seconds(table):
        return table / 1000 if isinstance(table, int) else list(map(seconds, table))

    with open(path, "w") as file:
        file.writelines(f"{name} = {seconds(table)}\n" for name, table in vars(crane).items())
    return path
