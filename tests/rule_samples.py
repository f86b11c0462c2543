"""Real plans, with random arguments for each rule."""

import random
from functools import cache

from oracle import bay_with_plan

from cpmpsat.checker import atoms
from cpmpsat.checker.atoms import MEANINGS, Trace, canonical
from cpmpsat.checker.formula import kinds
from cpmpsat.checker.frame import Frame
from cpmpsat.checker.rules import RULES

PLANS = 1500


@cache
def worlds():
    rng, found = random.Random(1), []
    for _ in range(PLANS):
        bay, plan = bay_with_plan(rng)
        found.append((bay, plan, len(plan) + rng.choice([0, 0, 0, 1, 2])))
    return found


def argument(rng, world, kind):
    pool = {"Container": world.home, "Stack": world.stacks, "Slot": range(1, world.slack + 3)}
    return rng.choice(list(pool.get(kind, range(world.slack + 2))))


def distinct_arguments(rng, world, function):
    expected = kinds(function)[0]
    containers = rng.sample(list(world.home), len(world.home))
    if expected.count("Container") > len(containers):
        return None
    return [containers.pop() if k == "Container" else argument(rng, world, k) for k in expected]


def any_literal(rng, world, names=None):
    name = rng.choice(names or [name for name in MEANINGS if name != "at_least"])
    literal = canonical(name, tuple(distinct_arguments(rng, world, MEANINGS[name])))
    return ~literal if rng.random() < 0.3 else literal


def output(rng, world, members):
    """A counter's output. The members are mostly what the rule wants, and sometimes spoiled."""
    members = [x for x in members if rng.random() < 0.85]
    spoil = rng.random()
    if members and spoil < 0.15:
        members += [rng.choice(members)] * rng.randint(1, 3)
    elif members and spoil < 0.3:
        members[0] = ~members[0]
    elif spoil < 0.45:
        names = ["moved", "again", "used", "dest", "in_source", "true"]
        members += [any_literal(rng, world, names) for _ in range(rng.randint(1, 3))]
    total = atoms.at_least(world.define(members), rng.randint(0, len(members) + 1))
    return ~total if rng.random() < 0.05 else total


def counter_arguments(rng, world, name):
    s, j, c = (argument(rng, world, kind) for kind in ("Stack", "Slot", "Container"))
    if name == "height":
        return [s, output(rng, world, [atoms.dest(d, s) for d in world.home])]
    if name == "source_height":
        return [j, output(rng, world, [atoms.in_source(j, d) for d in world.home])]
    if name == "fill_stack":
        total = output(rng, world, [atoms.dest(d, s) for d in world.large(c)])
        return [c, s, rng.randint(0, world.bay.height), total]
    if name == "no_schedule":
        good = [atoms.moved(d) for d in world.home if world.depth[d]]
        return [rng.choice([x, ~x]) for x in rng.choices(good, k=rng.randint(1, 4))]
    if name == "supply":
        blockers = filter(None, (world.blocker(t, world.priority[c]) for t in world.stacks))
        lost = [~atoms.moved(d) for d in blockers for _ in range(world.bay.height - world.tier[d])]
        return [c, output(rng, world, lost)]
    if name == "budget":
        repeats = [atoms.used(i + 1) for i in range(3)], [atoms.again(d) for d in world.home]
        good = [atoms.moved(d) for d in world.home if world.depth[d] or rng.random() < 0.1]
        return [argument(rng, world, "int"), output(rng, world, good + rng.choice(repeats))]
    pool = [any_literal(rng, world, ["moved", "moved", "dest", "again"]) for _ in range(5)]
    cut = rng.randint(0, 5)
    parts = [output(rng, world, pool[:cut]), output(rng, world, pool[cut:]), *pool[:2]]
    return [output(rng, world, pool), *rng.sample(parts, rng.randint(0, 3))]


def samples(name, repeats):
    """(trace, frame, arguments), for arguments that lie within the bay but are otherwise wild."""
    rng = random.Random(name)
    for bay, plan, horizon in worlds():
        world = Frame(bay, horizon)
        trace = Trace(bay, plan, world.counters)
        for _ in range(repeats):
            if "Literal" in kinds(RULES[name])[0]:
                yield trace, world, counter_arguments(rng, world, name)
            elif (arguments := distinct_arguments(rng, world, RULES[name])) is not None:
                yield trace, world, arguments
