"""The lines of a solver's output that we do not understand.

Any of them may change what a claim or a plan means: "LP relaxation", "horizon 4", "Teilplan". No
list of such lines can be complete, so this module lists the harmless ones instead.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.formats.plans import JSON_KEYS

Place = tuple[int, int]  # the stream, and the line's number

STREAMS = ("standard output", "standard error")
MAX_LINE = 300

MEASURES = (
    "time limit|timeout|time|runtime|elapsed|cpu|seconds?|secs?|ms|s|nodes|states|expanded|memory"
    "|iterations|mb|seed|threads|version|v"
)
PROGRESS = (
    "solving|searching|reading|loading|starting|running|read|loaded|done|finished|found|solved"
    "|proved|proven|solver|search|bay|instance|file|input|plan|solution|moves|relocations|result"
    "|best|final|total|explored|a|the|in|from|to|of|with|after"
)
NUMBER = r"\d+(?:\.\d+)*(?:e-?\d+)?"
STATISTIC = re.compile(
    r"(?<!\S)(?:/[^\s/]*/\S+|[\w./-]+\.(?:txt|bay|dat|json|csv)\b)"
    rf"|\b(?:{MEASURES})[ =:]*{NUMBER}(?: ?(?:ms|s|secs?|seconds?|mb))?\b"
    rf"|\b{NUMBER} ?(?:{MEASURES})\b"
)
HARMLESS = re.compile(rf"\b(?:{PROGRESS})\b(?:\.\.\.|\u2026)?")
PUNCTUATION = re.compile(r"(?!.*\. ?\.)[-\s=*_+|`#:,;.!()\[\]]*")  # but not an ellipsis
COUNTED = "moves|relocations|steps|containers|stacks|height|badly placed"
COUNT = re.compile(rf"\b({COUNTED})[ =:]+(\d{{1,9}})\b(?!\.\d)|\b(\d{{1,9}}) ({COUNTED})\b")
# The bay as pmp draws it, and what our own commands say under an answer.
FAMILIAR = re.compile(
    r"initial configuration|\d+:[<\[ ]*[<\[][<\[\d >\]]*"
    r"|(?:this \w+ is uncertified|lower bound, checked|certificate): .*"
)
# What a search says on its way, if it says no more than lengths.
ON_THE_WAY = re.compile(
    r"\b(?:trying|depth|initial|c?ub|lb|(?:lower|upper) bound)\b|\d+(?:\.\.\.|: no solution\b)?"
)
KEYS = {"status", "lower_bound", "upper_bound", "notes", *JSON_KEYS}


class Remark(NamedTuple):
    """A line that is neither a claim, nor a part of the plan, nor harmless."""

    place: Place
    text: str
    numeric: bool  # it gives only numbers, which may be lengths that were tried

    def __str__(self) -> str:
        return f"its {STREAMS[self.place[0]]} has, on line {self.place[1]}, {self.text[:60]!r}"


def placed_lines(texts: list[str]) -> list[tuple[Place, str]]:
    lines = (enumerate(map(str.strip, text.split("\n")), 1) for text in texts)
    return [((stream, n), line) for stream, part in enumerate(lines) for n, line in part if line]


def remarks_in(bay: Bay, texts: list[str], rests: dict[Place, str], length: int) -> list[Remark]:
    """`rests` has what is left of the lines with claims or moves. `length` is the answer's.

    A count is harmless only if it is true: "3 stacks" may be a part of the bay, and "4 moves" a
    horizon.
    """
    facts = {"containers": bay.containers, "stacks": len(bay.stacks), "height": bay.height}
    facts["badly placed"] = bay.badly_placed
    true = str(length), " ".join(str(s + 1) for s in range(len(bay.stacks)))

    def unless_true(count: re.Match[str]) -> str:
        return " " if int(count[2] or count[3]) == facts.get(count[1] or count[4], length) else "?"

    remarks = []
    for place, line in placed_lines(texts):
        rest = " ".join(rests.get(place, line).lower().split())
        if len(rest) > MAX_LINE:
            remarks.append(Remark(place, line, numeric=False))
        elif rest not in true and not FAMILIAR.fullmatch(rest):
            rest = STATISTIC.sub(" ", COUNT.sub(unless_true, rest))
            if not PUNCTUATION.fullmatch(HARMLESS.sub(" ", rest)):
                numeric = PUNCTUATION.fullmatch(ON_THE_WAY.sub(" ", rest)) is not None
                remarks.append(Remark(place, line, numeric))
    return remarks


def strange_keys(data: dict[str, Any]) -> list[str]:
    """The same of the fields of a JSON object, unless it is our own."""
    harmless = re.compile(f"(?:(?:{MEASURES}|limit|solver?|instance|file|total)(?:[ _]|$))+")
    ours = "certified" in data and "badly_placed" in data
    return [key for key in data if not (ours or key in KEYS or harmless.fullmatch(key))]
