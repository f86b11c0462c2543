"""One bay of a batch, on its way to a worker and back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from cpmpsat.bay import DESCRIPTIONS, Bay
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan
from cpmpsat.prover import prove_optimal
from cpmpsat.result import Interrupted, Result


@dataclass(frozen=True, eq=False)
class Job:
    key: str
    bay: Bay
    out: Path  # where its certificate is to be
    resume: Path | None  # an earlier certificate to go on from
    clear_through: int | None = None
    plan: Plan | None = None  # to start from
    crane: CraneTimes | None = None  # whose time is to be minimised
    stop_at_bound: float | None = None

    def message(self, options: dict[str, Any]) -> dict[str, Any]:
        described = [name for name in DESCRIPTIONS if getattr(self.bay, name) is not None]
        fields = {name: getattr(self.bay, name) for name in ("stacks", "height", *described)}
        own = {
            "clear_through": self.clear_through,
            "plan": self.plan,
            "stop_at_bound": self.stop_at_bound,
        }
        return {"bay": fields, "crane": self.crane and self.crane.tables, "options": options | own}


@dataclass(frozen=True)
class Outcome:
    """A certificate that the checker has accepted on this machine, or why there is none."""

    job: Job
    certificate: Path | None
    seconds: float = 0.0
    message: str = ""


def prove(
    message: dict[str, Any], out: Path, resume: Path | None, stop: Callable[[], bool] | None = None
) -> Result:
    try:
        bay = Bay(**message["bay"])
        options = message["options"] | {"out": out, "resume": resume, "stop": stop}
        if message["crane"]:
            options |= {"minimise": "time", "crane": CraneTimes(**message["crane"])}
        return prove_optimal(bay, **options)
    except Interrupted as interrupted:
        return cast(Result, interrupted.result)
