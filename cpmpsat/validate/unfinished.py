"""Signs that a solver stopped early, or printed only a part of its plan."""

from __future__ import annotations

import re
from typing import Any

from cpmpsat.formats.plans.moves import Written

# Not the setting `timeout=10`, or `timeout: false`.
STOPPED = re.compile(
    r"(?i)\b(?:time[d_ -]{0,2}out|time[_ -]?limit|out of (?:time|memory)|interrupted|aborted"
    r"|gave up|giving up|limit (?:reached|exceeded|hit))\b"
    r"(?![\"' \t=:]*(?:is |of |set to |\(\w+\)[ =:]*)?(?:\d|false\b|no\b|not\b|none\b))"
)
PARTIAL = re.compile(
    r"(?i)\b(?:partial|incomplete|unfinished|first \d+ (?:moves|steps|relocations|of))\b"
)
UNSOLVED = re.compile(r"(?i)\b(?:unsolved|not (?:solved|sorted)|no (?:plan|solution))\b")
DOTS = r"(?:\.\.\.|\. \. \.|[\u2026\u22ee\u22ef])"
ELISION = re.compile(
    rf"(?i)\W*{DOTS}"
    r"|.*\b(?:\d+ (?:more|further)|more moves|truncated|omitted|not shown|and so on)\b|\W*etc\W*$"
)
FINISHED = {"none", "optimal", "bounded", "feasible", "solved", "ok", "success", "done", "sat"}
SUCCESS_KEYS = ("solved", "sorted", "success", "complete", "finished", "feasible", "found")


def has_gap(moves: list[Written], text: str) -> bool:
    """Whether a line among the moves, or next to them, says that some are left out."""
    numbers = [move.line.number for move in moves if move.line]
    lines = text.split("\n")
    first, last = min(numbers) - 1, max(numbers)
    before, after = (list(filter(str.strip, part)) for part in (lines[:first], lines[last:]))
    near = before[-1:] + lines[first:last] + after[:1]
    return any(map(ELISION.match, near)) or bool(re.search(DOTS, lines[last - 1]))


def may_go_on(moves: list[Written], text: str) -> bool:
    """Whether the moves may be only the start of a plan."""
    last = max(move.line.number for move in moves if move.line)
    later = text.split("\n")[last:]
    if STOPPED.search(text) or PARTIAL.search(text):
        return True
    return any(ELISION.match(line) or UNSOLVED.search(line) for line in later)


def json_may_go_on(data: dict[str, Any]) -> bool:
    """The same of a JSON object, by its status, its flags and its messages."""
    said = [key for key, value in data.items() if value is True]
    said += [value for value in data.values() if isinstance(value, str)]
    return (
        str(data.get("status")).lower() not in FINISHED
        or any(data.get(key) is False for key in SUCCESS_KEYS)
        or any(sign.search(words) for sign in (STOPPED, PARTIAL, UNSOLVED) for words in said)
    )
