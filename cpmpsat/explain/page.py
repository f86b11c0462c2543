"""An explanation as one self-contained web page."""

from __future__ import annotations

import json
from bisect import bisect_left
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from itertools import accumulate
from string import Template
from typing import Any

from cpmpsat.bay import Bay, ranks
from cpmpsat.checker import Verdict
from cpmpsat.checker.budget import Answer, first_later, plan_cost
from cpmpsat.checker.claim import Claim
from cpmpsat.explain.story import Story
from cpmpsat.formats.output.budget_words import Wording
from cpmpsat.formats.output.writing import counted, in_own_terms, plain, row_names, seconds, shown
from cpmpsat.result import in_seconds

TITLE = "Container pre-marshalling"


def page(verdict: Verdict, story: Story, headline: str) -> str:
    bay, due = verdict.bay, verdict.clear_through
    due_ranks = None if due is None else len({p for s in bay.stacks for p in s if p <= due})
    data = _drawn(bay, ranks(bay)) | {
        "due": due_ranks,
        **_played(verdict),
        "arrows": story.arrows,
        "marked": sorted(story.containers),
    }
    facts = f"{_facts(bay)}, {verdict.goal.badly_placed} badly placed"
    verified = [in_own_terms(bay, sentence) for sentence in verdict.verified]
    question = f"Why no plan is {'faster' if verdict.crane else 'shorter'}"
    return _filled(bay.label, headline, facts, question, story, verified, data)


def budget_page(answer: Answer, story: Story) -> str:
    """The curve, where there is one, and each bay's plan for the point that is chosen."""
    words, priorities = Wording(answer), [point.priority for point in answer.points]
    bays = [
        _drawn(bay, [[bisect_left(priorities, p) for p in stack] for stack in bay.stacks])
        | {
            "name": plain(name),
            "plans": [
                {"due": bisect_left(priorities, first_later(claim)), "cost": plan_cost(claim)}
                | _played(claim)
                for claim in answer.claims[name].values()
                if claim.moves is not None
            ],
        }
        for name, bay in answer.bays.items()
    ]
    scaled = in_seconds if answer.timed else lambda moves: moves
    points = [
        {"name": words.name(x.priority), "text": words.bounds(x), "status": x.status}
        | {
            "containers": x.containers,
            "lower": scaled(x.lower_bound),
            "upper": scaled(x.upper_bound),
        }
        for x in answer.points
    ]
    reached = 0 if answer.reached is None else priorities.index(answer.reached.priority) + 1
    data = {"bays": bays, "points": points, "curve": answer.budget is None, "reached": reached}
    data["unit"] = words.unit
    one, several = next(iter(answer.bays.values())), len(bays) > 1
    count = sum(map(len, answer.claims.values()))
    verified = [
        f"It accepts the folder's {counted(count, 'certificate')}, each with its deadline.",
        "Their plans and bounds add up to the answer above.",
    ]
    facts = f"{len(bays)} bays" if several else _facts(one)
    title = None if several else one.label
    return _filled(
        title, words.headline(), facts, "Why no more can be cleared", story, verified, data
    )


def _played(claim: Claim) -> dict[str, Any]:
    """The plan, and for crane time the second at which each of its moves ends."""
    moves, crane = claim.moves or (), claim.crane
    times = crane.of_moves(list(map(len, claim.bay.stacks)), moves) if crane else []
    return {"moves": moves, "ends": list(map(seconds, accumulate(times)))}


def _facts(bay: Bay) -> str:
    return f"{len(bay.stacks)} stacks, height {bay.height}, {bay.containers} containers"


def _drawn(bay: Bay, order: list[list[int]]) -> dict[str, Any]:
    return {
        "height": bay.height,
        # As text, since JavaScript would round a long number. The ranks do the comparing.
        "stacks": shown(bay),
        "rows": row_names(bay),
        "ranks": order,
        "ids": [plain(name) for stack in bay.ids or () for name in stack],
    }


def _filled(
    title: str | None,
    headline: str,
    facts: str,
    question: str,
    story: Story,
    verified: list[str],
    data: dict[str, Any],
) -> str:
    def items(sentences: Iterable[str]) -> str:
        return "\n".join(f"<li>{escape(plain(text))}</li>" for text in sentences)

    assets = files("cpmpsat.explain")
    scripts = ["page.js", *["curve.js"] * ("bays" in data)]
    return Template((assets / "page.html").read_text("utf-8")).substitute(
        title=escape(plain(title or TITLE)),
        headline=escape(headline),
        facts=facts,
        question=question,
        sentences=items(story.sentences),
        verified=items(verified),
        data=json.dumps(data).replace("<", "\\u003c"),
        script="".join((assets / name).read_text("utf-8") for name in scripts),
    )
