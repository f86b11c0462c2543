"""Tells a cube proof: how deep the stacks could be dug, and what goes wrong in each case."""

from __future__ import annotations

from collections import Counter

from cpmpsat.checker.atoms import Literal
from cpmpsat.checker.formula import Formula
from cpmpsat.explain.story import Story, container, listing, real, sentence
from cpmpsat.formats.output.writing import at_least, counted


def tell_cubes(formula: Formula, story: Story) -> None:
    """Puts the split into cases before the story's sentences, and the count of fill after them."""
    frame, opening = formula.frame, []
    unscheduled = [literals for rule, literals in formula.labels if rule == "no_schedule"]
    boxes = _named_boxes(formula)
    if unscheduled or boxes:
        opening.append(
            "The proof goes through every choice of how deep to dig into the well-placed "
            "containers of each stack."
        )
    if unscheduled:
        opening.append(
            f"Counting rules out {counted(len(unscheduled), 'group')} of choices: whichever "
            "order the stacks are cleared in, they leave too few slots or cost too many moves."
        )
    if boxes:
        opening.append(
            f"The {'other ' * bool(unscheduled)}choices are refuted case by case, "
            "by following where the containers could go."
        )
    decided = Counter(x.arguments[0] for box in boxes for x in box if x.name == "moved")
    if leading := [c for c, _ in decided.most_common(3)]:
        story.containers.update(leading)
        names = listing((container(frame, c) for c in leading), "or")
        opening.append(sentence(f"the cases turn most on whether to move {names}"))
    story.sentences[:0] = opening

    filled = {frame.priority[arguments[0]] for rule, arguments in formula.labels if rule == "fill"}
    if filled:
        g = max(filled)
        count = sum(priority >= g for priority in frame.priority.values())
        story.sentences.append(
            f"Slots are scarce for the {counted(count, 'container')} {at_least(real(frame), g)}"
            f"{f', and from {len(filled) - 1} more of the priorities on' * (len(filled) > 1)}: "
            "a stack that is open to them must be nearly filled with them."
        )


def _named_boxes(formula: Formula) -> list[list[Literal]]:
    """A proof names each case, and each family of cases, by a `split` of its conditions."""
    return [
        list(arguments[1:])
        for rule, arguments in formula.labels
        if rule == "split"
        and len(arguments) > 1
        and all(part.name in ("moved", "before") for part in arguments[1:])
    ]
