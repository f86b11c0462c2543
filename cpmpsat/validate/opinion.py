"""What a solver's output says of a bay. Only what is beyond doubt is taken as a claim."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.plans import JSON_KEYS, JSON_START, json_moves
from cpmpsat.formats.text import parse_json
from cpmpsat.plan import Plan
from cpmpsat.validate.claims import (
    INFEASIBLE,
    OPTIMAL,
    PMP_BOUND,
    claimed_infeasible,
    claimed_optima,
    last_optimum,
)
from cpmpsat.validate.printed_plans import Passage, Reading, read_printed_plan, weigh
from cpmpsat.validate.unfinished import json_may_go_on

STREAMS = ("standard output", "standard error")


@dataclass
class Opinion:
    """What one side says of a bay. A plan here has been replayed."""

    lower: int | None = None
    plan: Plan | None = None
    optimum: int | None = None
    infeasible: bool = False
    fault: str | None = None  # its plan, read without doubt, does not sort the bay
    failure: str | None = None  # it crashed, hung, or said nothing that can be read
    output: dict[str, bytes] = field(default_factory=dict)
    doubt: str | None = None  # a part of what it printed cannot be made out

    def __str__(self) -> str:
        if self.infeasible:
            return "no plan"
        if self.optimum is not None:
            return str(self.optimum)
        if self.lower is None and self.plan is None:
            return "-"
        return f"{self.lower or ''}..{'' if self.plan is None else len(self.plan)}"


def read_opinion(bay: Bay, texts: list[str], opinion: Opinion) -> None:
    """Fills in what the texts claim. An exit status other than 0 is no failure if they do."""
    reading, optimal = _read_json(bay, texts, opinion) or _read_text(bay, texts, opinion)
    claims = opinion.infeasible or opinion.optimum is not None or opinion.lower is not None
    if reading.fault or (reading.doubt and not (reading.slight and claims)):
        if opinion.failure:
            return  # the plan may have been cut off
        opinion.fault = reading.fault and f"its plan is not valid: {reading.fault}"
        opinion.doubt = reading.doubt and f"printed what cannot be made out: {reading.doubt}"
    opinion.plan = reading.plan
    if claims or opinion.plan is not None:
        opinion.failure = None
    elif not (opinion.failure or opinion.fault or opinion.doubt) and bay.badly_placed:
        opinion.failure = f"printed no plan and no claim that can be read{_sample(texts)}"
    if opinion.plan is None and not bay.badly_placed and not (reading.fault or opinion.failure):
        opinion.plan = ()
    if optimal and opinion.optimum is None and opinion.plan is not None:
        opinion.optimum = len(opinion.plan)
    if opinion.optimum is not None:
        opinion.lower = opinion.optimum
        if opinion.plan is not None and len(opinion.plan) != opinion.optimum:
            opinion.doubt = f"claims {opinion.optimum}, but its plan has {len(opinion.plan)} moves"


def _sample(texts: list[str]) -> str:
    """The first line that may have been meant as a move; failing that, the last line."""
    for stream, text in zip(STREAMS, texts, strict=False):
        lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
        numeric = (line for line in lines if len(re.findall(r"\d+", line[1][:200])) > 1)
        if lines:
            number, line = next(numeric, lines[-1])
            return f": its {stream} has, on line {number}, {line[:60]!r}"
    return ""


def _read_json(bay: Bay, texts: list[str], opinion: Opinion) -> tuple[Reading, bool] | None:
    candidates = (part for text in texts for part in (text, *text.strip().split("\n")[-1:]))
    for candidate in candidates:
        try:
            data: Any = parse_json(candidate) if JSON_START.match(candidate.lstrip()) else None
        except InputError:
            continue
        if isinstance(data, list) and data and all(isinstance(move, dict) for move in data):
            data = {"moves": data}
        if not isinstance(data, dict):
            continue
        lists = [data[key] for key in JSON_KEYS if isinstance(data.get(key), list)]
        status, bound = str(data.get("status")).lower(), data.get("lower_bound")
        if not (lists or "moves" in data or status in ("optimal", "bounded", "infeasible")):
            continue
        opinion.lower = bound if type(bound) is int and bound >= 0 else None
        opinion.infeasible, optimal = status == "infeasible", status == "optimal"
        if optimal and opinion.lower is not None:  # which may be the bound that it started from
            lengths = (data.get(key) for key in ("lower_bound", "upper_bound", "moves"))
            opinion.optimum = max(length for length in lengths if type(length) is int)
        if not (any(lists) or (lists and optimal)):
            return Reading(), optimal
        reading = _json_plan(bay, data, opinion.optimum)
        if reading.plan is not None and len(reading.plan) > (opinion.optimum or 0):
            opinion.optimum = None  # "optimal" is said of the plan
        return reading, optimal
    return None


def _json_plan(bay: Bay, data: dict[str, Any], claimed: int | None) -> Reading:
    try:
        moves = json_moves(data, bay)
    except InputError as error:
        return Reading(doubt=f"in its JSON, {error}")
    passage = Passage("listed" if any(move.positional for move in moves) else "named", [moves])
    return weigh(bay, passage, claimed, alone=True, whole=not json_may_go_on(data))


def _read_text(bay: Bay, texts: list[str], opinion: Opinion) -> tuple[Reading, bool]:
    text = "\n".join(texts)
    stated = last_optimum(text)
    # A sorted bay needs no plan, and the numbers under its drawing would pass for one.
    reading = Reading(()) if stated == 0 and not bay.badly_placed else _best(bay, texts, stated)
    planned = None if reading.plan is None else len(reading.plan)
    claims = claimed_optima(bay, text, planned)
    optima = [claim.length for claim in claims if claim.length is not None and not claim.doubt]
    claimed = optima[-1] if optima else None
    if len(set(optima)) > 1 and planned != claimed:
        doubt = f"it gives several optima, such as {min(optima)} and {max(optima)}"
        return reading if reading.fault else Reading(reading.plan, doubt=doubt), False
    opinion.optimum = claimed
    opinion.lower = max(map(int, PMP_BOUND.findall(text)), default=None)
    optimal, answered = OPTIMAL.search(text) is not None, bool(optima) or planned is not None
    if no_plan := claimed_infeasible(bay, texts):
        # Before a plan or an optimum, it was said of a shorter length.
        last = (part.strip().rpartition("\n")[2] for part in texts)
        if not (answered or optimal or claims or (reading.doubt and not reading.slight)):
            opinion.infeasible = not no_plan.doubt
            claims = [no_plan]
        elif not reading.fault and any(map(INFEASIBLE.match, last)):
            reading = Reading(reading.plan, doubt="it gives an answer, and then says 'infeasible'")
    if claims and claims[-1].doubt and not (answered or reading.fault):
        reading = Reading(doubt=claims[-1].doubt)
    return reading, optimal


def _best(bay: Bay, texts: list[str], claimed: int | None) -> Reading:
    """Of the two streams, the one that says most. A log's stray numbers say least."""
    readings = []
    for stream, text in zip(STREAMS, texts, strict=False):
        reading = read_printed_plan(bay, text, claimed)
        readings.append(
            replace(reading, doubt=reading.doubt and f"in its {stream}, {reading.doubt}")
        )
    plans = [reading.plan for reading in readings if reading.plan is not None]
    faults = [reading for reading in readings if reading.fault]
    doubts = [reading for reading in readings if reading.doubt]
    if readings[0].fault and not readings[0].slight and claimed not in [len(p) for p in plans]:
        return readings[0]  # and not an earlier plan from the log
    if plans:
        return Reading(min(plans, key=lambda plan: (len(plan) != claimed, len(plan))))
    if len(faults) > 1 and all(reading.slight for reading in faults):
        return Reading(doubt="it has moves on both standard output and standard error")
    weighty = [reading for reading in doubts if not reading.slight]
    return next(iter(weighty + faults + doubts), Reading())
