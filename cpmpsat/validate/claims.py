"""The claims in a solver's output: an optimum, a bound, or that there is no plan."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import product
from typing import Any, Literal, NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.formats.plans import JSON_KEYS, JSON_START, json_moves
from cpmpsat.formats.text import parse_json
from cpmpsat.validate.remarks import Place, placed_lines

Kind = Literal["optimum", "optimal", "infeasible", "bound"]

STATUSES = ("optimal", "bounded", "infeasible")
STATUS = r"(?i)\s*(?:status[=: \t]+)?"
FORMS: dict[Kind, re.Pattern[str]] = {
    # Not `opt 0.03`, `optimal 9/10` or `opt: 12 ms`. And `optimal: 1` is as likely to mean yes.
    "optimum": re.compile(
        r"(?i)\s*(?:opt|optimum|optimal(?![\s=:]*[01]\b))(?:\s*[=:]\s*|\s+)(\d{1,9})(?:\.0+)?"
        r"(?=\.?\s*$|[,;]\s*[^\d\s]"
        r"|\s+(?:[(\[#]|\w+[=:]|(?:moves?|relocations?|found|proved|proven|in|after|time)\b))"
    ),
    "optimal": re.compile(STATUS + r"optimal[\s.]*$"),
    "infeasible": re.compile(
        STATUS + r"(?:infeasible(?: bay| instance| problem)?"
        r"(?:: no plan (?:sorts this bay|exists))?|no plan exists)[\s.!]*$"
    ),
    "bound": re.compile(r"(?:initial lb|cub)=(\d{1,9})\b(?!\.\d)"),  # pmp's
}


class Claim(NamedTuple):
    place: Place
    kind: Kind
    length: int  # 0 if it names none
    rest: str  # of its line
    explicit: bool  # its line names the bay, or gives its length as a number of moves too


def claims_in(texts: list[str]) -> list[Claim]:
    claims = []
    for (place, line), (kind, form) in product(placed_lines(texts), FORMS.items()):
        if match := form.match(line):
            length, rest = int(match[1]) if form.groups else 0, line[match.end() :]
            counted = re.search(rf"(?i)\bmoves[=: ]+{length}\b", rest)
            named = re.search(r"(?i)bay|instance", match[0])
            claims.append(Claim(place, kind, length, rest, bool(counted or named)))
    return claims


class Answer(NamedTuple):
    """A JSON object that fills a stream, or ends one."""

    data: dict[str, Any]
    status: str
    lists: list[list[Any]]  # that may be its plan
    around: list[str]  # the streams without it
    stream: int


def find_answer(texts: list[str]) -> Answer | None:
    for stream, text in enumerate(texts):
        log, _, last = text.rstrip().rpartition("\n")
        records = "[" + ",".join(filter(str.strip, text.split("\n"))) + "]"  # a move on each line
        comments = re.sub(r"(?m)^(?![ \t]*#).*", "", text)
        for rest, part in ((comments, text), (log, last), ("", records)):
            with suppress(InputError):
                data: Any = parse_json(part) if JSON_START.match(part.lstrip()) else None
                if isinstance(data, list) and data and all(isinstance(m, dict) for m in data):
                    data = {"moves": data}
                if not isinstance(data, dict) or (part is records and not json_moves(data)):
                    continue
                status = str(data.get("status")).lower()
                lists = [data[key] for key in JSON_KEYS if isinstance(data.get(key), list)]
                if lists or "moves" in data or status in STATUSES:
                    around = [*texts[:stream], rest, *texts[stream + 1 :]]
                    return Answer(data, status, lists, around, stream)
    return None
