"""Sums up a long SAT proof: the containers, stacks and counts that its clauses are about."""

from __future__ import annotations

from collections import Counter

from cpmpsat.checker.formula import Formula, kinds
from cpmpsat.checker.rules import RULES
from cpmpsat.explain.cubes import tell_cubes
from cpmpsat.explain.story import (
    MOST_NAMED,
    Arrow,
    Story,
    container,
    either,
    listing,
    real,
    sentence,
    stacks,
)
from cpmpsat.formats.output.writing import at_least, counted

HEIGHT_RULES = {"height", "source_height", "supply", "no_schedule"}
FEW_DESTINATIONS = 3


def uses_height(formula: Formula) -> bool:
    return any(rule in HEIGHT_RULES for rule, _ in formula.labels)


def sum_up(formula: Formula) -> Story:
    frame, story = formula.frame, Story()
    mentions = Counter[int]()
    by_rule: dict[str, list[int]] = {rule: [] for rule in RULES}
    for (rule, arguments), clause in zip(formula.labels, formula.clauses, strict=True):
        expected = kinds(RULES[rule])[0]
        mentions.update(
            x for kind, x in zip(expected, arguments, strict=False) if kind == "Container"
        )
        by_rule[rule] += arguments[:1]
        if (
            rule == "some_dest"
            and len(clause) <= FEW_DESTINATIONS
            and not frame.depth[arguments[0]]
        ):
            options = [formula.atoms[x - 1].arguments for x in clause if x > 0]
            story.arrows += [Arrow(c, s, "may") for c, s in options if s != frame.home[c]]
    del story.arrows[2 * MOST_NAMED :]

    say = story.sentences.append
    if mentions:
        leading = [c for c, _ in mentions.most_common(5)]
        homes = stacks(frame, (frame.home[c] for c in mentions))
        story.containers.update(c for c, _ in mentions.most_common(2 * MOST_NAMED))
        say(
            f"The proof's {counted(len(formula.clauses), 'clause')} are about "
            f"{counted(len(mentions), 'container')} in {homes}."
        )
        say(sentence(f"it rests most on {listing(container(frame, c) for c in leading)}"))
    if by_rule["supply"]:
        numbers = sorted({frame.priority[c] for c in by_rule["supply"]}, reverse=True)
        counts = (
            f"the {sum(p >= g for p in frame.priority.values())} {at_least(real(frame), g)}"
            for g in numbers
        )
        say(
            f"It counts the slots that are open to {listing(counts)}: "
            f"none may lie on {either(frame, 'a smaller number', 'an earlier one')}."
        )
    if by_rule["height"]:
        limited = stacks(frame, by_rule["height"])
        say(f"It uses that {limited} can hold only {frame.bay.height} containers.")
    if by_rule["cleared"] or by_rule["larger_first"]:
        say(
            "A container that moves just once must wait until its new stack has been cleared, "
            f"and until the {either(frame, 'larger numbers', 'later departures')} "
            "bound for that stack have arrived."
        )
    if by_rule["who_left"] or by_rule["some_slot"] or by_rule["slot_or_later"]:
        say("It also follows where the containers that move again can wait in the meantime.")
    tell_cubes(formula, story)
    return story
