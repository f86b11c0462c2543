"""What a solver's output says of a bay, and whether that may be held against the solver.

Only output that we understand may accuse. A claim or a faulty plan must be the only one of its
kind, and no `Remark` may stand where it could qualify it:

- A claim that says what it is about, by a plan or a count of its length or by naming the bay, can
  only be taken back, by a remark after it.
- An illegal move can only be announced as something else, by a remark before it.
- Everything else is qualified by a remark anywhere.

Whatever is qualified may still agree with the certificate.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.plans import json_moves
from cpmpsat.formats.plans.printed import Passage, find_passages
from cpmpsat.plan import Plan
from cpmpsat.validate.claims import STATUSES, Answer, Claim, claims_in, find_answer
from cpmpsat.validate.printed_plans import Reading, weigh
from cpmpsat.validate.remarks import STREAMS, Place, Remark, placed_lines, remarks_in, strange_keys

INDENTED_LIST = re.compile(r"\s*\[\n[\s\d,\[\]]*")  # JSON, with a number on each line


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
    caveat: str | None = None  # why its claim may be about something else than the bay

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
    texts = [" ".join(text.split()) if INDENTED_LIST.fullmatch(text) else text for text in texts]
    answer = find_answer(texts)
    reading, optimal = (
        _read_json(bay, answer, opinion) if answer else _read_text(bay, texts, opinion)
    )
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
    lines = [Remark(place, line, numeric=False) for place, line in placed_lines(texts)]
    numeric = [line for line in lines if len(re.findall(r"\d+", line.text[:200])) > 1]
    return "".join(f": {line}" for line in numeric[:1] or lines[-1:])


def _read_json(bay: Bay, answer: Answer, opinion: Opinion) -> tuple[Reading, bool]:
    data, status = answer.data, answer.status
    bound, optimal = data.get("lower_bound"), status == "optimal"
    opinion.lower = bound if type(bound) is int and bound >= 0 else None
    opinion.infeasible = status == "infeasible"
    if optimal and opinion.lower is not None:  # which may be the bound that it started from
        lengths = (data.get(key) for key in ("lower_bound", "upper_bound", "moves"))
        opinion.optimum = max(length for length in lengths if type(length) is int)
    reading = Reading([])
    if any(answer.lists) or (answer.lists and optimal):
        try:
            moves = json_moves(data, bay)
            style = "bracketed" if any(move.positional for move in moves) else "named"
            reading = weigh(bay, [Passage(style, [moves], {})], opinion.optimum)._replace(
                slight=False
            )
        except InputError as error:
            reading = Reading([], doubt=f"in its JSON, {error}")
    if reading.plan is not None and len(reading.plan) > (opinion.optimum or 0):
        opinion.optimum = None  # "optimal" is said of the plan
    whys = [f"its JSON has the field {key[:60]!r}" for key in strange_keys(data)]
    # With a bound it is our own format, which no log elsewhere qualifies.
    own = "lower_bound" in data and answer.stream == 0
    if not own or (answer.around[0].strip() and reading.plan is None):
        rests = {claim.place: claim.rest for claim in claims_in(answer.around)}
        whys += map(str, remarks_in(bay, answer.around, rests, len(reading.moves))[:1])
    opinion.caveat = next(iter(whys), None)
    if _falls_short(reading) and "status" in data and status not in STATUSES:
        whys.append(f"its status is {status[:60]!r}")
    return _qualified(reading, whys), optimal


def _read_text(bay: Bay, texts: list[str], opinion: Opinion) -> tuple[Reading, bool]:
    claims = claims_in(texts)
    optima, optimal, no_plan, bounds = (
        [claim for claim in claims if claim.kind == kind]
        for kind in ("optimum", "optimal", "infeasible", "bound")
    )
    reading, rests = _best(bay, texts, optima[-1].length if optima else None)
    planned = None if reading.plan is None else len(reading.plan)
    # Beside a plan of another length, `opt=1` and `opt=0` mean yes and no.
    optima = [claim for claim in optima if claim.length > 1 or planned in (None, claim.length)]
    opinion.optimum = optima[-1].length if optima else None
    opinion.lower = max((claim.length for claim in bounds), default=None)
    answered = optima or optimal or planned is not None or not reading.slight
    opinion.infeasible = bool(no_plan) and not answered

    understood = rests | {claim.place: claim.rest for claim in claims}
    remarks = remarks_in(
        bay, texts, understood, optima[-1].length if optima else len(reading.moves)
    )
    if last := optima or optimal or (no_plan if opinion.infeasible else bounds):
        opinion.caveat = _caveat(last, remarks, planned)
    if reading.fault:
        around = (r for r in remarks if r.place <= max(rests) or _falls_short(reading))
        reading = _qualified(
            reading, [str(r) for r in around if not r.numeric or r.place > min(rests)]
        )
    elif answered and no_plan and no_plan[-1].place == max(understood):
        reading = Reading([], reading.plan, doubt="it gives an answer, and then says 'infeasible'")
    return reading, bool(optimal)


def _caveat(claims: list[Claim], remarks: list[Remark], planned: int | None) -> str | None:
    """What qualifies the last of the claims, which are of one kind."""
    claim = claims[-1]
    numbered = claim.kind == "bound" or claim.length > 1
    if claim.explicit or (claim.kind == "optimum" and planned == claim.length):
        remarks = [remark for remark in remarks if remark.place >= claim.place]
    elif claim.kind != "bound" and any(
        c.length != claim.length or not numbered for c in claims[:-1]
    ):
        return "it makes several such claims"
    found = (r for r in remarks if not (r.numeric and numbered and r.place != claim.place))
    return next(map(str, found), None)


def _falls_short(reading: Reading) -> bool:
    return (reading.fault or "").endswith("unsorted")


def _qualified(reading: Reading, whys: list[str]) -> Reading:
    if not (reading.fault and whys):
        return reading
    doubt = f"{whys[0]}, so its moves may not be its plan; if they are, {reading.fault}"
    return reading._replace(fault=None, doubt=doubt)


def _best(bay: Bay, texts: list[str], claimed: int | None) -> tuple[Reading, dict[Place, str]]:
    """The reading of the stream that says most, and what its lines say besides the moves."""
    if claimed == 0 == bay.badly_placed:  # the numbers under its drawing would pass for a plan
        return Reading([], ()), {}
    found = []
    for stream, text in enumerate(texts):
        try:
            passages = find_passages(bay, text)
            reading = weigh(bay, passages, claimed)
        except InputError as error:
            passages, reading = [], Reading([], doubt=str(error))
        lines = {move.line for move in reading.moves}
        own = (p for p in passages if any(move.line in lines for move in p.moves))
        rests = {(stream, n): rest for passage in own for n, rest in passage.rests.items()}
        doubt = reading.doubt and f"in its {STREAMS[stream]}, {reading.doubt}"
        found.append((reading._replace(doubt=doubt), rests))
    plans = [item for item in found if item[0].plan is not None]
    # A faulty plan on standard output is not made good by an earlier one in the log.
    final = found[0][0].fault and not found[0][0].slight
    if plans and (not final or claimed == len(plans[0][0].moves)):
        return min(plans, key=lambda item: (len(item[0].moves) != claimed, len(item[0].moves)))
    if all(reading.fault and reading.slight for reading, _ in found) and len(found) > 1:
        return Reading([], doubt="it has moves on both of its streams"), {}
    return min(found, key=lambda item: (item[0].slight, not item[0].fault, not item[0].doubt))
