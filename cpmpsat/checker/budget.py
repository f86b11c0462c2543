"""A budget's folder: certificates for the bays of a yard, and the answer that they add up to.

The arguments are under "Budgets" in encodings/deadlines.md. One bay is a yard too.
"""

from __future__ import annotations

import hashlib
import json
import os
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from cpmpsat.bay import MAX_PRIORITY, Bay, InputError, excerpt, whole_number
from cpmpsat.checker import DEFAULT_MEMORY, check, require_bay
from cpmpsat.checker.claim import Claim, read_json
from cpmpsat.checker.deadline import later_priorities
from cpmpsat.checker.folder import FOLDER_NAME, CertificateError, sole_content
from cpmpsat.checker.packed import check_packed, read_packed
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan

FORMAT = 1
PACKED_FORMAT = 2  # the same, with some of the certificates in one file
TIME_FORMAT = 3  # of one bay, with the budget and the bounds in milliseconds of crane time
ANSWER = "budget.json"
ENDLESS = MAX_PRIORITY  # infinity: above every priority, every budget and every sum of real bounds


class Point(NamedTuple):
    """The least cost of clearing the whole yard through a priority, between two bounds.

    `lower_bound` is None if no plan exists, and `upper_bound` if none is known.
    """

    priority: int
    containers: int
    lower_bound: int | None
    upper_bound: int | None

    @property
    def status(self) -> str:
        if self.lower_bound is None:
            return "infeasible"
        return "optimal" if self.lower_bound == self.upper_bound else "bounded"


def first_later(claim: Claim) -> int:
    """The claim's plan clears its bay through every priority below this one."""
    return min(later_priorities(claim.bay, claim.clear_through), default=ENDLESS)


def last_due(claim: Claim) -> int:
    """The claim's bound holds for this priority, and for every one above it."""
    later = later_priorities(claim.bay, claim.clear_through)
    return max(set(chain(*claim.bay.stacks)) - later, default=-ENDLESS)


def least_cost(claim: Claim) -> int:
    """No plan costs less: in moves, or for a claim about time in milliseconds."""
    return _endless(claim.lower_bound if claim.crane is None else claim.time_bound)


def plan_cost(claim: Claim) -> int:
    return _endless(claim.upper_bound if claim.crane is None else claim.time_taken)


def _steps(claims: Collection[Claim], priorities: list[int]) -> Iterator[tuple[int, int, int]]:
    """Wherever a bay's bounds may change: the index of the priority, and both bounds from there."""
    bounds = [(bisect_left(priorities, last_due(x)), least_cost(x)) for x in claims]
    plans = [(bisect_left(priorities, first_later(x)), plan_cost(x)) for x in claims]
    for i in sorted({0, *(i for i, _ in bounds + plans)}):
        lower = max((cost for start, cost in bounds if start <= i), default=0)
        upper = min((cost for stop, cost in plans if i < stop), default=ENDLESS)
        yield i, lower, upper


@dataclass(frozen=True)
class Answer:
    """What follows from true `claims`, given for each bay by the name of their folders.

    With a `budget`, that is the latest priority that so many moves clear. Without, it is the curve.
    Where it is `timed`, the budget and the bounds of its points are milliseconds of crane time.
    """

    budget: int | None
    claims: Mapping[str, Mapping[str, Claim]]
    timed: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        """Costs add up and compare only if they are in one unit, and by one crane."""
        cranes = self._cranes
        if not self.timed and cranes - {None}:
            raise CertificateError("a budget of moves cannot rest on a certificate about time")
        if self.timed and (None in cranes or len(cranes) > 1 or len(self.claims) > 1):
            raise CertificateError("a budget of time needs certificates for one bay and one crane")

    @property
    def all_claims(self) -> list[Claim]:
        return [claim for claims in self.claims.values() for claim in claims.values()]

    @property
    def _cranes(self) -> set[CraneTimes | None]:
        """A claim that no plan exists holds for any crane."""
        return {claim.crane for claim in self.all_claims if claim.lower_bound is not None}

    @property
    def crane(self) -> CraneTimes | None:
        return next(iter(self._cranes), None)

    @cached_property
    def bays(self) -> dict[str, Bay]:
        return {name: next(iter(claims.values())).bay for name, claims in self.claims.items()}

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """One for each priority that the yard has, in order."""
        counts = Counter(p for bay in self.bays.values() for p in chain(*bay.stacks))
        priorities = sorted(counts)
        # The yard's sums change at a priority by as much as its bays' bounds do.
        lower_change, upper_change = Counter[int](), Counter[int]()
        for claims in self.claims.values():
            old_lower = old_upper = 0
            for i, lower, upper in _steps(claims.values(), priorities):
                lower_change[i] += lower - old_lower
                upper_change[i] += upper - old_upper
                old_lower, old_upper = lower, upper
        points, containers, lower, upper = [], 0, 0, 0
        for i, priority in enumerate(priorities):
            containers += counts[priority]
            lower, upper = lower + lower_change[i], upper + upper_change[i]
            points.append(Point(priority, containers, _finite(lower), _finite(upper)))
        return tuple(points)

    @cached_property
    def reached(self) -> Point | None:
        """The latest point whose plans fit in the budget."""
        count = bisect_right(self.points, self._limit, key=lambda x: _endless(x.upper_bound))
        return self.points[count - 1] if count else None

    @cached_property
    def excluded(self) -> Point | None:
        """The first point whose bounds exceed the budget."""
        count = bisect_right(self.points, self._limit, key=lambda x: _endless(x.lower_bound))
        return self.points[count] if count < len(self.points) else None

    @property
    def _limit(self) -> int:
        return ENDLESS - 1 if self.budget is None else self.budget

    @property
    def status(self) -> str:
        """It is "optimal" if no priority lies between those two, or no point of a curve is open."""
        if self.budget is None:
            return "bounded" if any(x.status == "bounded" for x in self.points) else "optimal"
        low = -ENDLESS if self.reached is None else self.reached.priority
        high = ENDLESS if self.excluded is None else self.excluded.priority
        return "bounded" if any(low < x.priority < high for x in self.points) else "optimal"

    def plan(self, bay: str, priority: int) -> Plan | None:
        """The cheapest of a bay's plans that clear it through a priority."""
        serving = [x for x in self.claims[bay].values() if priority < first_later(x)]
        return min(serving, key=plan_cost).moves if serving else None

    def stated(self) -> dict[str, Any]:
        """The content of budget.json."""
        fields: dict[str, Any] = {"format": FORMAT, "budget": self.budget, "status": self.status}
        if self.timed:
            fields |= {"format": TIME_FORMAT, "unit": "milliseconds"}
        if self.budget is None:
            fields["points"] = [[x.priority, x.lower_bound, x.upper_bound] for x in self.points]
        else:
            fields["clear_through"] = self.reached and self.reached.priority
            fields["impossible_from"] = self.excluded and self.excluded.priority
        fields["bays"] = {name: list(claims) for name, claims in self.claims.items()}
        # An edit may leave the answer true, and answer another question all the same.
        question = [
            [name, x.bay.height, x.bay.stacks, x.clear_through]
            for name, claims in self.claims.items()
            for x in claims.values()
        ]
        crane = [self.crane and self.crane.tables] * self.timed
        text = json.dumps([self.budget, question, *crane])
        return fields | {"checksum": hashlib.sha256(text.encode()).hexdigest()}


def _endless(cost: int | None) -> int:
    return ENDLESS if cost is None else cost


def _finite(cost: int) -> int | None:
    return None if cost >= ENDLESS else cost


def is_budget(folder: Path) -> bool:
    return sole_content(folder) == ANSWER


def check_budget(
    folder: str | os.PathLike[str],
    *,
    bays: Mapping[str, Bay] | None = None,
    tools: Sequence[str] = (),
    memory: int = DEFAULT_MEMORY,
) -> Answer:
    """Checks each certificate as `check` does, and that budget.json says what they add up to.

    With `bays`, the folder must be for just those bays, under their names.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    if tools:
        from cpmpsat.checker.outside import locate

        for tool in tools:  # nothing is run from beside the certificates either
            locate(tool, folder)
    sole_content(folder)
    fields = read_json(folder, ANSWER, _shaped)
    listed = list(chain(*fields["bays"].values()))
    with os.scandir(folder) as entries:
        present = {x.name for x in entries if x.is_dir(follow_symlinks=False) and x.name[0] != "."}
    lines = list(read_packed(folder)) if fields["format"] == PACKED_FORMAT else []
    packed = {x.name: x for x in lines}
    if len(set(listed)) < len(listed) or sorted(listed) != sorted(
        [*present, *(x.name for x in lines)]
    ):
        raise CertificateError(f"{ANSWER} must list each of the folder's certificates once")
    if bays is not None and list(bays) != list(fields["bays"]):
        raise CertificateError("the answer is for other bays than the file has")
    claims: dict[str, dict[str, Claim]] = {}
    for name, certificates in fields["bays"].items():
        bay, claims[name] = None if bays is None else bays[name], {}
        for certificate in certificates:
            try:
                if certificate in packed:
                    require_bay(packed[certificate].claim, bay)
                    verdict = check_packed(packed[certificate], folder, tools, memory)
                else:
                    verdict = check(folder / certificate, bay=bay, tools=tools, memory=memory)
            except CertificateError as error:
                raise CertificateError(f"{certificate}: {error}") from None
            bay, claims[name][certificate] = verdict.bay, verdict
    answer = Answer(fields["budget"], claims, timed=fields["format"] == TIME_FORMAT)
    stated = answer.stated() | {"format": fields["format"]}
    for key, value in stated.items():
        if json.dumps(fields.get(key, "")) == json.dumps(value):
            continue
        if key == "checksum":
            raise CertificateError("the budget, a bay or a deadline has been changed")
        raise CertificateError(f"{ANSWER}: by the certificates, '{key}' is {excerpt(value)}")
    for key in sorted(fields.keys() - stated.keys()):
        raise CertificateError(f"{ANSWER}: nothing supports {excerpt(key)}")
    return answer


def _shaped(fields: Any) -> dict[str, Any]:
    if not isinstance(fields, dict) or not {"format", "budget", "bays"} <= fields.keys():
        raise InputError("it must hold one object, with 'format', 'budget' and 'bays'")
    if whole_number(fields["format"], "the format") not in (FORMAT, PACKED_FORMAT, TIME_FORMAT):
        raise InputError(f"format {fields['format']} is unknown; this release reads 1, 2 and 3")
    if fields["budget"] is not None and whole_number(fields["budget"], "the budget") < 0:
        raise InputError("the budget cannot be negative")
    lists = list(fields["bays"].values()) if isinstance(fields["bays"], dict) else []
    if not lists or not all(
        isinstance(names, list) and names and all(map(_is_name, names)) for names in lists
    ):
        raise InputError("'bays' must name the certificates of each bay")
    return fields


def _is_name(name: object) -> bool:
    return isinstance(name, str) and FOLDER_NAME.fullmatch(name) is not None
