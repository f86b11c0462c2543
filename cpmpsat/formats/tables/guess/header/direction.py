"""Remarks in headings that may turn the tiers or the priorities round."""

from __future__ import annotations

import re

from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.header import Header

# A remark in a heading that speaks of a direction must state the usual one.
TURNED = r"top|last|down|revers|desc|(high|larg|bigg|great)(er|est)\b.*(first|earl|soon)|oben|haut"
DIRECTED = rf"{TURNED}|[=:<>]|\d.*\w\w|\w\w.*\d|first"
FROM_ONE = (
    r"[01]-based|(counted )?from [01]|[01] ?(-|\.\.|to) ?\w+|asc\w*|(utc|gmt).*|.*(yy|hh|24).*"
)
IS = r"[01] ?(=|:|is|ist) ?(the |on the |at the |leaves |loaded |goes )?"
USUAL = {
    "tier": rf"{FROM_ONE}|({IS}|from (the )?)(ground|bottom|floor|lowest|unten|boden|sol|bas|suelo"
    r"|abajo|chao|terra|onder|низ|底).*|(ground|bottom) ?(= ?[01]|first|up)",
    "priority": rf"{FROM_ONE}|{IS}(first|earl|next|soon|high|top|most|zuerst|erste|prem|prim|eerst"
    r"|перв|最先).*|(low|small)\w* ?(numbers?|values?)? ?(=|leaves?)? ?(first|earl|soon)\w*",
}
MEANINGS = {
    "tier": ("the tiers count up from the ground", "the tiers count from the top"),
    "priority": ("a smaller number leaves earlier", "a larger number leaves earlier"),
}


def counts_down(role: str, column: int, header: Header, options: Options) -> bool:
    """Do the tiers count from the top, or does the largest priority leave first?"""
    remark = words.remark(header.headings[column])
    if role in options.reverse or column not in header.free or not re.search(DIRECTED, remark):
        return role in options.reverse
    if re.fullmatch(USUAL[role], remark.strip()):
        return False
    usual, other = MEANINGS[role]
    choices = [f"{header.option(role, column)} if {usual}", f"--reverse {role} if {other}"]
    raise header.error(
        f"the heading {header.name(column)} may turn the usual direction round; give "
        + ", or ".join(reversed(choices) if re.search(TURNED, remark) else choices)
    )
