"""An explanation as one self-contained web page."""

from __future__ import annotations

import json
from html import escape
from importlib.resources import files
from string import Template

from cpmpsat.bay import ranks
from cpmpsat.checker import Verdict
from cpmpsat.explain.story import Story
from cpmpsat.formats.writing import in_own_terms, plain, row_names, shown


def page(verdict: Verdict, story: Story, headline: str) -> str:
    bay = verdict.bay
    data = {
        "height": bay.height,
        # As text, since JavaScript would round a long number. The ranks do the comparing.
        "stacks": shown(bay),
        "rows": row_names(bay),
        "ranks": ranks(bay),
        "ids": [plain(name) for stack in bay.ids or () for name in stack],
        "moves": verdict.moves or (),
        "arrows": story.arrows,
        "marked": sorted(story.containers),
    }
    assets = files("cpmpsat.explain")
    return Template((assets / "page.html").read_text("utf-8")).substitute(
        title=escape(plain(bay.label or "Container pre-marshalling")),
        headline=escape(headline),
        facts=f"{len(bay.stacks)} stacks, height {bay.height}, {bay.containers} containers, "
        f"{bay.badly_placed} badly placed",
        sentences="\n".join(f"<li>{escape(plain(text))}</li>" for text in story.sentences),
        verified="\n".join(f"<li>{escape(in_own_terms(bay, x))}</li>" for x in verdict.verified),
        data=json.dumps(data).replace("<", "\\u003c"),
        script=(assets / "page.js").read_text("utf-8"),
    )
