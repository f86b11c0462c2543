"""Every rule, evaluated on real plans. The same samples show that each of its literals and side
conditions is needed: without it, some plan makes the clause false."""

import inspect
import random
import re
from collections import defaultdict

import pytest
from rule_samples import (
    any_literal,
    distinct_arguments,
    samples,
    worlds,
)
from support import ROOT

from cpmpsat import Bay, CertificateError
from cpmpsat.checker import atoms
from cpmpsat.checker.atoms import MEANINGS, Trace, canonical
from cpmpsat.checker.formula import Parser
from cpmpsat.checker.frame import Frame
from cpmpsat.checker.rules import RULES, counters, cubes, order, re_moves

# The length of these clauses depends on the bay or on the arguments.
OPEN_ENDED = {"some_dest", "some_mover", "some_slot", "some_source", "some_stop", "tally"}
OPEN_ENDED |= {"no_schedule", "split", "fill_stack", "slot_or_later"}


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
