"""Cross-validation: the SAT prover, without the search's help, against a second solver."""

from __future__ import annotations

import json
import shutil
import tempfile
from dataclasses import asdict, dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay, InputError
from cpmpsat.checker import check
from cpmpsat.formats.output.writing import count_layout, keyed_layout
from cpmpsat.prover import prove_optimal
from cpmpsat.prover.sat.fault import sat_fault
from cpmpsat.result import Result
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import new_name, publish, scratch_folder, slug
from cpmpsat.search.exact import solve
from cpmpsat.validate.external import ask, opinion_in
from cpmpsat.validate.given_file import inspect_file
from cpmpsat.validate.opinion import Opinion

GRACE = 2.0  # seconds past the time limit, for a solver that keeps that limit itself to print
MEASURES = ("answer", "lower_bound", "upper_bound", "seconds")
COLUMNS = (
    *("file", "bay", "height", "verdict"),
    *(f"{side}_{key}" for side in ("sat", "other") for key in MEASURES),
    *("wrong", "detail", "evidence"),
)


@dataclass(frozen=True)
class Row:
    """`verdict` is agree, undecided, disagree, failed (the solver), sat-failed (our SAT prover),
    unreadable or skipped."""

    file: str
    verdict: str
    detail: str = ""
    height: int | None = None
    sat: dict[str, Any] | None = None
    other: dict[str, Any] | None = None
    wrong: str | None = None  # "sat", "search" or "solver"
    evidence: str | None = None
    bay: str | None = None  # its name, in a file that holds a yard

    def cells(self) -> list[object]:
        """Under `COLUMNS`."""
        sides = [(side or {}).get(key) for side in (self.sat, self.other) for key in MEASURES]
        return [
            self.file,
            self.bay,
            self.height,
            self.verdict,
            *sides,
            self.wrong,
            self.detail,
            self.evidence,
        ]


def require_sat() -> None:
    """Without SAT, nothing would be compared. Loading it here spares each bay's time limit."""
    if fault := sat_fault():
        raise InputError(fault)
    try:
        import_module("cpmpsat.prover.horizons")
    except ImportError as error:
        raise InputError(f"the SAT prover cannot be loaded: {error}") from None


def cross_validate(
    path: Path,
    bay: Bay,
    command: list[str] | None,
    *,
    time_limit: float,
    jobs: int | None,
    memory: int,
    evidence: Path,
    name: str | None = None,
    note: str = "",
    reading: dict[str, Any] | None = None,
) -> Row:
    """Each side gets `time_limit`. On a disagreement a new folder in `evidence` keeps it all.

    `name` is the bay's, if `path` holds several; the solver then gets a file with this one alone.
    `reading` has the options of `read_bay` under which `path` was read.
    """
    require_sat()
    with scratch_folder(Path(tempfile.gettempdir())) as scratch:
        limits: dict[str, Any] = {"time_limit": time_limit, "jobs": jobs, "memory": memory}
        proved = prove_optimal(bay, out=scratch / "certificate", search=False, **limits)
        check(scratch / "certificate", bay=bay, memory=memory)
        (scratch / "bay.bay").write_text(keyed_layout(bay), encoding="utf-8")
        watch = Clock()
        if command is None:
            side, other = "search", _opinion(solve(bay, **limits))
        else:
            (scratch / "counts.txt").write_text(count_layout(bay))
            files = {"bay": scratch / "bay.bay" if name else path, "counts": scratch / "counts.txt"}
            side, other = "solver", ask(command, bay, files, Clock(time_limit + GRACE))
        sat, seconds = _opinion(proved), watch.elapsed()
        verdict, wrong, detail = judge(sat, other, side)
        own_file = not name and any("{bay}" in word for word in command or ())
        if own_file and (wrong == "solver" or (verdict == "failed" and not other.failure)):
            given = inspect_file(path, bay, reading or {})
            height = given.other_height
            if wrong == "solver" and height and _may_hold_at(height, bay, other, limits):
                verdict, wrong = "failed", None
                detail = f"the solver's answer does not hold at height {bay.height}"
            detail = "; ".join(filter(None, [detail, given.caveat()]))
        if proved.notes and proved.status == "bounded" and verdict != "disagree":
            verdict = "sat-failed"
        detail = "; ".join(filter(None, [detail, *proved.notes, note]))
        answers = _summary(sat, proved.seconds), _summary(other, seconds)
        row = Row(str(path), verdict, detail, bay.height, *answers, wrong, bay=name)
        if verdict != "disagree":
            return row
        return replace(row, evidence=str(_keep(row, other, scratch, evidence)))


def judge(sat: Opinion, other: Opinion, name: str) -> tuple[str, str | None, str]:
    """The verdict, the side that is wrong, and why. A replayed plan outweighs any claim,
    and a checked certificate outweighs an unchecked one."""
    if other.failure:
        return "failed", None, f"the {name} {other.failure}"
    found = _contradiction(sat, replace(other, fault=None), name)
    if other.caveat and found and found[0] == name:
        unclaimed = replace(other, lower=None, optimum=None, infeasible=False, caveat=None)
        verdict, wrong, detail = judge(sat, unclaimed, name)
        why = (
            f"{found[1]}; but there is no verdict, since the claim may be about something else: "
            f"{other.caveat}. To be judged, print the answer alone, or as JSON"
        )
        return (verdict, wrong, detail) if wrong else ("failed", None, why)
    doubt = f"the {name} {other.doubt}" if other.doubt else ""
    if found := _contradiction(sat, other, name):
        side, why = found
        who = "SAT prover" if side == "sat" else side
        return "disagree", side, "; ".join(filter(None, [f"the {who} is wrong: {why}", doubt]))
    if doubt:
        return "failed", None, doubt
    length = other.optimum if other.plan is None else len(other.plan)
    if (sat.infeasible and other.infeasible) or (sat.optimum is not None and sat.optimum == length):
        return "agree", None, ""
    return "undecided", None, ""


def _contradiction(sat: Opinion, other: Opinion, name: str) -> tuple[str, str] | None:
    if other.fault:
        return name, other.fault
    for side, opinion in (("sat", sat), (name, other)):
        for plan in (sat.plan, other.plan):
            if plan is not None and (opinion.infeasible or len(plan) < (opinion.lower or 0)):
                claim = "that there is none" if opinion.infeasible else f"at least {opinion.lower}"
                return side, f"it claims {claim}, but a plan of {len(plan)} moves replays"
    if other.optimum is not None and (sat.infeasible or other.optimum < (sat.lower or 0)):
        truth = "there is no plan" if sat.infeasible else f"at least {sat.lower} are needed"
        return name, f"it claims {other.optimum} moves, but the certificate shows that {truth}"
    return None


def _may_hold_at(height: int, bay: Bay, other: Opinion, limits: dict[str, Any]) -> bool:
    """Whether nothing contradicts the solver's output, as an answer for that height."""
    try:
        bay = Bay(bay.stacks, height, ids=bay.ids, times=bay.times, rows=bay.rows)
    except InputError:
        return False
    ours, theirs = _opinion(solve(bay, **limits)), opinion_in(other.output, bay)
    return _contradiction(ours, theirs, "solver") is None


def _opinion(result: Result) -> Opinion:
    optimum = result.lower_bound if result.status == "optimal" else None
    return Opinion(result.lower_bound, result.moves, optimum, result.status == "infeasible")


def _summary(opinion: Opinion, seconds: float) -> dict[str, Any]:
    return {
        "answer": str(opinion),
        "lower_bound": opinion.lower,
        "upper_bound": None if opinion.plan is None else len(opinion.plan),
        "moves": opinion.plan,
        "seconds": round(seconds, 3),
    }


def _keep(row: Row, other: Opinion, scratch: Path, evidence: Path) -> Path:
    with scratch_folder(evidence) as draft:
        shutil.copytree(scratch, draft / "kept")
        for stream, data in other.output.items():
            (draft / "kept" / f"solver-{stream}.txt").write_bytes(data)
        (draft / "kept" / "verdict.json").write_text(json.dumps(asdict(row)) + "\n")
        name = "-".join(map(slug, filter(None, [Path(row.file).stem, row.bay])))
        return publish(draft / "kept", new_name(evidence / name))
