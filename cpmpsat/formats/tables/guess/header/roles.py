"""Which role a heading claims: the stack, the tier, the id or the order."""

from __future__ import annotations

import re
from functools import lru_cache

from cpmpsat.formats.tables.given import ORDER_ROLES
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.header import Header
from cpmpsat.formats.tables.yards.position import fields_of
from cpmpsat.formats.text import fold

# Words that may stand around the one that matters, as in "Planned departure time (UTC)".
AROUND = (
    "(?:date|day|time|stamp|at|on|of|by|estimated|est|expected|planned|scheduled|sched|vessel"
    "|container|utc|gmt|local|iso|dt|ts|in|days|hours?|minutes?){0,5}"
)
DEPARTURE = "departure|departs?|departing|dep|etd|due|deadline|pickup|retrieval|leaves?|leaving"

# What a heading says of the order in which containers leave, the surest first.
CLAIMS = ("plain priority", "priority", "group", "plain departure", "sequence", "departure")


def column_for(role: str, header: Header) -> int | None:
    """The user's column for the stack, the tier or the id; else the only one headed so."""
    if given := header.columns(role):
        return given[0]
    names = {i: words.english(header.headings[i]) for i in header.free}
    plain = ([i for i in names if names[i] == heading] for heading in words.PLAIN[role])
    known = {"stack": words.STACK, "tier": words.TIER, "id": words.ID}[role]
    others = [i for i in names if words.bare(header.headings[i]) in known]
    others = others or [i for i in _prefixed(header.headings).get(role, ()) if i in names]
    return next(iter(next(filter(None, plain), others)), None)


@lru_cache(maxsize=words.CACHED)
def _prefixed(headings: tuple[str, ...]) -> dict[str, list[int]]:
    """The only stack and tier whose headings are otherwise the same: slot_row and slot_tier."""
    stacks, tiers = (
        [words.without(x, role) for x in headings] for role in (words.STACK, words.TIER)
    )
    pairs = [(s, tiers.index(x)) for s, x in enumerate(stacks) if x and x in tiers]
    if len(pairs) != 1 or re.search(words.ELSEWHERE + "|max|from", stacks[pairs[0][0]] or ""):
        return {}
    return {"stack": [pairs[0][0]], "tier": [pairs[0][1]]}


def check_single(role: str, column: int, header: Header) -> None:
    """Refuses a guess for which another column has as good a claim."""
    if column not in header.free:
        return
    name = words.english(header.headings[column])
    for i in header.free:
        heading = header.headings[i]
        if name in words.PLAIN[role]:
            rival = words.english(heading) == name
        else:
            known = {"stack": words.STACK, "tier": words.TIER}.get(role, ())
            rival = words.bare(heading) in known
        if rival and i != column:
            raise header.error(
                f"there are two columns for the {role}; "
                f"give {header.option(role, column)} or {header.option(role, i)}"
            )


@lru_cache(maxsize=words.CACHED)
def claim_of(heading: str) -> str | None:
    """Which of `CLAIMS` a heading makes."""
    if not words.tokens(heading):
        return None
    text = words.bare(heading)
    if words.english(heading) in words.PLAIN["priority"]:
        return "plain priority"
    if text in words.PRIORITY:
        return "priority"
    if words.english(heading) == "group" or text in words.GROUP:
        return "group"
    unremarked = words.english(re.sub(r"\(.*\)|\[.*\]", "", heading[:200]))[:60]
    if re.fullmatch(f"{AROUND}(?:{DEPARTURE}){AROUND}", unremarked):
        return "plain departure"
    if re.search("unload|discharg|descarga|entlad", fold(heading)):
        return None
    leaving = words.LEAVING.occur_in(text)
    ordered = words.SEQUENCE.occur_in(text) or words.PRIORITY.occur_in(text)
    if words.LOADING_ORDER.occur_in(text) or (leaving and ordered):
        return "sequence"
    timed = any(kind.occur_in(text) for kind in words.TIME_WORDS.values())
    if leaving and (timed or len(words.tokens(text)) == 1 or "window" in text or "gate" in text):
        return "departure"
    return None


def missing_roles(header: Header, position: str | None = None) -> list[str]:
    coded = fields_of(position) if position else []
    missing = [x for x in ("stack", "tier") if x not in coded and column_for(x, header) is None]
    ordered = header.columns(*ORDER_ROLES) or any(claim_of(header.headings[i]) for i in header.free)
    return missing + ["priority"] * (not ordered)


def unknown_columns(header: Header) -> set[int]:
    """The columns that may hold anything, so that only their cells can clear them.

    In English, a heading that has none of our words is about something else. In another
    language, it may be a word that we lack.
    """
    english = any(words.ENGLISH.occur_in(x) for x in header.headings if not x.startswith("{"))
    headed = [] if english or not header.line else header.free
    return {i for i in headed if not words.is_known(header.headings[i])}
