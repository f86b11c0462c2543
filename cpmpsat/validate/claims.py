"""The claims in a solver's text: an optimum, a bound, or that there is no plan."""

from __future__ import annotations

import re
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.validate.unfinished import STOPPED

STATUS = r"(?im)^[ \t]*(?:status[=: \t]+)?"
# Not `opt 0.03`, `optimal 9/10` or `opt: 12 ms`.
OPTIMUM = re.compile(
    r"(?im)^[ \t]*(opt|optimum|optimal)[ \t]*[=: ][ \t]*(\d{1,9})(?:\.0+)?"
    r"(?=\.?[ \t]*$|[,;][ \t]*[^\d \t]"
    r"|[ \t]+(?:[(\[#]|\w+[=:]|(?:moves?|relocations?|found|proved|proven|in|after|time)\b))"
)
# Not `infeasible nodes: 12`, or `no plan exists within 4 moves`.
INFEASIBLE = re.compile(
    STATUS + r"(?:infeasible(?: bay| instance| problem)?(?:: no plan (?:sorts this bay|exists))?"
    r"|no plan exists)[ \t.!]*$"
)
OPTIMAL = re.compile(STATUS + r"optimal[ \t.]*$")
PMP_BOUND = re.compile(r"(?m)^(?:initial lb|cub)=(\d{1,9})\b(?!\.\d)")

WHOLE = r"(?<![\w.-])(\d{1,9})(?:\.0+)?(?!\w|\.\d)"
MOVES = "moves|steps|relocations"
# A plan's length, or the one that is being tried: `moves=5`, `L = 3`, `depth 4`, `5 moves`.
LENGTH = re.compile(
    rf"(?i)(?<![a-z])(?:{MOVES}|l|k|len|length|depth|horizon|cost|obj|objective|best|ub|trying)"
    rf"[ \t=:<\u2264]+{WHOLE}|{WHOLE} (?:{MOVES})\b"
)
FEASIBLE = re.compile(r"(?i)(?<!no )(?<!not )\b(?:feasible|sat|satisfiable)\b(?![ \t=:]+(?:0|f|n))")
HEDGE = re.compile(r"(?i)[ \t]*[(\[](?:not |unknown|unprove|estimate|(?:lower|upper) bound[)\]])")


class Claim(NamedTuple):
    """`doubt` quotes the line, and says what else it may mean."""

    length: int | None  # None if there is no plan
    doubt: str | None


def last_optimum(text: str) -> int | None:
    return next((int(match[2]) for match in reversed(_optima(text))), None)


def claimed_optima(bay: Bay, text: str, planned: int | None) -> list[Claim]:
    """`planned` is the length of the solver's plan, if that replays."""
    matches, claims = _optima(text), []
    stopped = max((match.start() for match in STOPPED.finditer(text)), default=-1)
    flags = {n for n in {int(m[2]) for m in matches} & {0, 1} if _is_flag(bay, n, text, planned)}
    for match in matches:
        length, why = int(match[2]), None
        if length in flags:
            why = "may mean yes or no"
        elif stopped > match.start() or HEDGE.match(text, match.end()):
            why = "may be only a bound"
        claims.append(Claim(length, why and f"{_quote(match)} {why}"))
    return claims


def claimed_infeasible(bay: Bay, texts: list[str]) -> Claim | None:
    """A solver that tries one length after another says "infeasible" of each. For a bay without
    a plan, that is true whichever way it was meant."""
    found = [list(INFEASIBLE.finditer(text)) for text in texts]
    if not any(found):
        return None
    last, text = next(filter(None, found))[-1], "\n".join(texts)
    of_a_length = (
        max(map(len, found)) > 1
        or any(_lengths(text))
        or STOPPED.search(text)
        or FEASIBLE.search(last.string, last.end())
    )
    if of_a_length and not re.search(r"(?i)bay|instance", last[0]) and why_no_plan(bay) is None:
        return Claim(None, f"{_quote(last)} may be said of one length only")
    return Claim(None, None)


def _optima(text: str) -> list[re.Match[str]]:
    """`optimal: 1` and `optimal: 0` are as likely to mean yes and no."""
    return [m for m in OPTIMUM.finditer(text) if m[1].lower() != "optimal" or int(m[2]) > 1]


def _is_flag(bay: Bay, number: int, text: str, planned: int | None) -> bool:
    """So are `opt=1` and `opt=0`, where something else may be the length."""
    if planned is not None:
        return planned != number
    hopeless = number < bay.badly_placed
    lengths = list(map(int, re.findall(WHOLE, text))) if hopeless else _lengths(text)
    return any(length > number for length in lengths)


def _lengths(text: str) -> list[int]:
    return [int(after or before) for after, before in LENGTH.findall(text)]


def _quote(match: re.Match[str]) -> str:
    line = match.string[match.start() : match.start() + 60].partition("\n")[0]
    return f"its line {line.strip()!r}"
