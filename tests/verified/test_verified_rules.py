"""The verified checker knows the atoms and rules that ours does, and judges each clause alike."""

import random
from itertools import islice
from pathlib import Path

import pytest
from rule_samples import any_literal, samples
from verified_support import FUZZ, needs_verified, run_verified

from cpmpsat import CertificateError
from cpmpsat.checker.atoms import MEANINGS, Literal, true
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.formula import kinds, read_formula
from cpmpsat.checker.frame import Frame
from cpmpsat.checker.rules import RULES, counters, cubes, order, re_moves
from cpmpsat.formats.output.certificate import write_claim

pytestmark = needs_verified

# A formula that passes is followed by its proof, which is empty here.
PASSED = "Rejected: proof.lrat: the proof ends without the empty clause.\n"


def signature(function):
    expected, repeats = kinds(function)
    return [*expected[:-1], expected[-1] + "..."] if repeats else list(expected)


def test_both_checkers_have_the_same_atoms_and_rules():
    ours = [["atom", name, *signature(meaning)] for name, meaning in MEANINGS.items()]
    ours += [["rule", name, *signature(rule)] for name, rule in RULES.items()]
    assert sorted(map(str.split, run_verified("--rules").stdout.splitlines())) == sorted(ours)


def both_pass(world, name, arguments, clause):
    """Whether a formula of this one clause passes. The test fails if the checkers differ."""
    folder, horizon = Path(), world.bay.badly_placed + world.slack
    write_claim(Claim(world.bay, horizon + 1, None, "sat"), folder)
    entries = [
        *(["counter", number, *members] for number, members in world.counters.items()),
        *(["atom", number, ~x] for number, x in enumerate(clause, 1)),
        ["clause", name, *arguments],
    ]
    text = "".join(" ".join(map(str, entry)) + "\n" for entry in entries)
    numbers = " ".join(str(-number) for number in range(1, len(clause) + 1))
    Path("rules.txt").write_text(text)
    Path("formula.cnf").write_text(f"p cnf {len(clause)} 1\n{numbers} 0\n")
    Path("proof.lrat").touch()
    Path("proof.drat").touch()
    theirs = run_verified(folder)
    assert theirs.returncode == 1, theirs.stderr
    try:
        read_formula(folder, Frame(world.bay, horizon), 1 << 30)
    except CertificateError as error:
        assert theirs.stderr != PASSED, (str(error), world.bay, horizon, text)
        return False
    assert theirs.stderr == PASSED, (world.bay, horizon, text)
    return True


def altered(rng, world, arguments, clause):
    arguments, clause = list(arguments), list(clause)
    match rng.randrange(4):
        case 0:
            clause = [x for x in clause if world.known(x) is not False]
        case 1:
            del clause[rng.randrange(len(clause))]
        case 2:
            clause.append(rng.choice([~true(), true(), any_literal(rng, world)]))
        case 3 if arguments:
            arguments[rng.randrange(len(arguments))] = rng.choice([0, 1, 2, 99, 10_001, true()])
    rng.shuffle(clause)
    return arguments, clause


def cases(name, allowed):
    """Arguments that meet the rule's conditions, or that do not, with the clause they ask for."""
    met = []
    for _, world, arguments in islice(samples(name, 1), 300 * FUZZ):
        met.clear()
        with pytest.MonkeyPatch.context() as patch:
            for module in (counters, cubes, order, re_moves):
                patch.setattr(module, "require", lambda holds, _: met.append(holds))
            clause = RULES[name](world, *arguments)
        if all(met) == allowed:
            yield world, arguments, clause


@pytest.mark.parametrize("name", RULES)
def test_both_checkers_judge_a_rule_alike(name):
    rng, count = random.Random(name), FUZZ * (10 if "Literal" in kinds(RULES[name])[0] else 3)
    for world, arguments, clause in islice(cases(name, allowed=True), count):
        assert both_pass(world, name, arguments, clause)
        both_pass(world, name, *altered(rng, world, arguments, clause))
    for world, arguments, clause in islice(cases(name, allowed=False), count):
        assert not both_pass(world, name, arguments, clause)


def test_both_checkers_know_the_same_facts():
    """`tally total x` needs no part to reach 0, so its clause may leave out just the false -x."""
    rng, verdicts = random.Random(1), set()
    for _, world, _ in islice(samples("truth", 1), 100 * FUZZ):
        total = Literal("at_least", (world.define([]), 0))
        names = ["true", "moved", "again", "left", "who", "used", "before", "dest", "dest"]
        part = any_literal(rng, world, rng.choice([names, names, None]))
        part = rng.choice([part, ~part])
        passed = both_pass(world, "tally", [total, part], [total])
        assert passed == (world.known(part) is True)
        verdicts.add(passed)
    assert verdicts == {True, False}
