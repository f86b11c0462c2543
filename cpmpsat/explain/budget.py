"""Why a budget reaches no further, from a checked answer."""

from __future__ import annotations

from pathlib import Path

from cpmpsat.checker.budget import Answer, last_due, least_cost
from cpmpsat.explain import explain
from cpmpsat.explain.story import Story, listing
from cpmpsat.formats.output.budget_words import Wording


def explain_budget(answer: Answer, folder: Path, memory: int) -> Story:
    """For a yard it tells the proof of the bay that needs most, and for a curve that of its top."""
    words = Wording(answer)
    bounded = [point for point in answer.points if point.lower_bound != 0]
    point = answer.excluded if answer.budget is not None else bounded[-1] if bounded else None
    sentences = words.reasons()
    if point is None:
        done = all(x.upper_bound == 0 for x in answer.points)
        verdict = "No move is needed." if done else "The certificates prove no bound above 0."
        return Story(sentences or [verdict])
    if answer.budget is None:
        sentences += [
            "A plan serves every earlier deadline too, and a bound every later one. So each step "
            "of the curve has a certificate of its own in this folder.",
            "Run explain on one to see its argument. "
            f"This is the last, for {words.name(point.priority)} "
            f"({words.unit}: {words.bounds(point)}).",
        ]
    bounds = {
        name: max(serving, key=lambda pair: least_cost(pair[1]))
        for name, claims in answer.claims.items()
        if (serving := [x for x in claims.items() if last_due(x[1]) <= point.priority])
    }
    names = sorted(bounds, key=lambda name: -least_cost(bounds[name][1]))
    if len(answer.bays) > 1:
        shares = (
            f"{bounds[name][1].lower_bound} in bay {name}"
            for name in names
            if bounds[name][1].lower_bound
        )
        if point.lower_bound is not None:
            sentences.append(
                f"Containers stay in their bays, so the bounds add up: {listing(shares)}."
            )
        sentences.append(f"This is the argument for bay {names[0]}.")
    certificate, claim = bounds[names[0]]
    story = explain(claim, folder / certificate, memory)
    return Story(sentences + story.sentences)
