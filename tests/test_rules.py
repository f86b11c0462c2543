"""Every rule, evaluated on real plans. The same samples show that each of its literals and side
conditions is needed: without it, some plan makes the clause false."""

import inspect
import random
import re
from collections import defaultdict
from functools import cache

import pytest
from oracle import bay_with_plan
from support import ROOT

from cpmpsat import Bay, CertificateError
from cpmpsat.checker import atoms
from cpmpsat.checker.atoms import MEANINGS, Trace, canonical
from cpmpsat.checker.formula import Parser, kinds
from cpmpsat.checker.frame import Frame
from cpmpsat.checker.rules import RULES, counters, cubes, order, re_moves

PLANS = 1500
# The length of these clauses depends on the bay or on the arguments.
OPEN_ENDED = {"some_dest", "some_mover", "some_slot", "some_source", "some_stop", "tally"}
OPEN_ENDED |= {"no_schedule", "split", "fill_stack", "slot_or_later"}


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


@pytest.mark.parametrize("name", RULES)
def test_rule_holds_on_real_plans_and_needs_every_literal(name):
    needed, lengths = set(), set()
    for trace, world, arguments in samples(name, 10):
        try:
            clause = RULES[name](world, *arguments)
        except CertificateError:
            continue
        true = [i for i, literal in enumerate(clause) if trace.holds(literal)]
        assert true, (world.bay, trace.moves, world.slack, arguments, world.counters)
        lengths.add(len(clause))
        if len(true) == 1:
            needed.add(true[0])
    assert needed >= set(range(min(max(lengths), 3) if name in OPEN_ENDED else max(lengths)))


def conditions(name):
    """The messages of the side conditions in the rule's own text."""
    return set(re.findall(r'"([^"]+ [^"]+)",?\s*\)', inspect.getsource(RULES[name])))


@pytest.mark.parametrize("name", [name for name in RULES if conditions(name)])
def test_every_side_condition_refuses_something_false(name, monkeypatch):
    failed = []
    for module in (counters, cubes, order, re_moves):
        monkeypatch.setattr(module, "require", lambda holds, why: holds or failed.append(why))
    shared = {"the counter repeats a member"} if name in ("budget", "height") else set()
    unseen, witnesses = conditions(name) | shared, defaultdict(list)
    for trace, world, arguments in samples(name, 20):
        failed.clear()
        world.tallies.clear()
        clause = RULES[name](world, *arguments)
        if len(failed) == 1 and not any(map(trace.holds, clause)):
            witnesses[failed[0]] = [world, *arguments]
            unseen.discard(failed[0])
        if not unseen:
            break
    assert not unseen
    monkeypatch.undo()
    for why, (world, *arguments) in witnesses.items():
        world.tallies.clear()
        with pytest.raises(CertificateError, match=re.escape(why)):
            RULES[name](world, *arguments)


@pytest.mark.parametrize("s, t, u", [(2, 1, 3), (1, 2, 2), (1, 3, 2)])
def test_fill_halves_must_be_in_order(s, t, u):
    with pytest.raises(CertificateError, match="not in order"):
        cubes.fill_halves(Frame(Bay([[1, 2], [], []], 2), 1), 1, s, t, u, 1, 1, 1)


def test_every_side_condition_is_found_by_that_test():
    for name, function in RULES.items():
        assert inspect.getsource(function).count("require(") == len(conditions(name)), name


def test_facts_hold_on_real_plans():
    rng, decided = random.Random(2), set()
    for bay, plan, horizon in worlds():
        world = Frame(bay, horizon)
        trace = Trace(bay, plan, {})
        for _ in range(60):
            literal = any_literal(rng, world)
            if (value := world.known(literal)) is not None:
                assert trace.holds(literal) == value, (bay, plan, literal)
                decided.add(literal.name)
    assert decided == {"true", "moved", "again", "left", "who", "used", "before", "dest"}


@pytest.mark.parametrize("name", ["before", "newer", "together"])
def test_spellings_of_one_atom_mean_the_same(name):
    rng = random.Random(3)
    for bay, plan, horizon in worlds():
        arguments = distinct_arguments(rng, Frame(bay, horizon), MEANINGS[name])
        trace = Trace(bay, plan, {})
        assert trace.holds(canonical(name, tuple(arguments))) == MEANINGS[name](trace, *arguments)


@pytest.mark.parametrize(
    "rule, words",
    [
        ("some_dest", ["0"]),
        ("some_dest", ["99"]),
        ("some_dest", ["-1"]),
        ("some_dest", ["1", "2"]),
        ("some_dest", []),
        ("one_dest", ["1", "1", "9"]),
        ("transitive", ["1", "2", "1"]),
        ("some_mover", ["0"]),
        ("horizon", ["-1"]),
        ("horizon", ["9" * 30]),
        ("tally", ["at_least(1,1)"]),
        ("tally", ["moved(1,1)"]),
        ("tally", ["before(1,1)"]),
        ("tally", ["__class__()"]),
        ("tally", ["moved(1)"] * 6),
        ("split", ["moved(1)"] * 1001),
        ("no_schedule", ["moved(1)"] * 1001),
        ("no_schedule", []),
    ],
)
def test_arguments_outside_the_bay_are_refused(rule, words):
    bay, _, horizon = worlds()[0]
    with pytest.raises(CertificateError):
        Parser(Frame(bay, horizon)).arguments(RULES[rule], words)


def test_a_counter_cannot_count_counters():
    bay, _, horizon = worlds()[0]
    with pytest.raises(CertificateError, match="may not count counters"):
        Frame(bay, horizon).define([atoms.at_least(1, 1)])


def test_every_rule_and_atom_is_specified():
    text = "".join(page.read_text() for page in (ROOT / "encodings").glob("*.md"))
    assert [name for name in RULES if not re.search(rf"(\| |## )`{name}[ `]", text)] == []
    assert [name for name in MEANINGS if f"`{name}(" not in text] == []
    assert not (ROOT / "encodings" / "__init__.py").exists()
