"""Which headings and keys say where a container stands."""

from __future__ import annotations

import re
from typing import NamedTuple

WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
KINDS = {"bay": "bay", "block": "block", "blk": "block"}
AREAS = (
    "terminal|depot|site|yard|zone|area|section|lane|slot|row|location|position|instance|scenario"
    r"|\bloc\b|\bpos\b|bay|block|blk"
)
ELSEWHERE = r"\b(target|vessel|ship|stow\w*|dest\w*|to|next|new|plan\w*|prev\w*|old|load\w*)\b"


class Place(NamedTuple):
    kind: str
    likely: bool  # a bay or a block; an area often means something else
    elsewhere: bool  # where the container goes or came from, such as a vessel's bay


def place_in(heading: str) -> Place | None:
    text = " ".join(WORD.findall(heading)).lower()
    elsewhere = re.search(ELSEWHERE, text) is not None
    for word, kind in KINDS.items():
        if re.search(rf"\b{word}s?\b", text):
            return Place(kind, not elsewhere, elsewhere)
    area = re.search(AREAS, text)
    return Place(KINDS.get(area[0], area[0]), False, elsewhere) if area else None
