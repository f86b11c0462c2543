"""The checker, put to users' own files and words. It loads no solver.

`check` and `check_budget` take deadlines and yards as the solvers do. `results` checks a whole
results folder, and `sources` ties its rows to the files of the bays.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cpmpsat import checker
from cpmpsat.audit.cranes import require_crane
from cpmpsat.bay import Bay
from cpmpsat.checker.claim import read_claim
from cpmpsat.checker.folder import CertificateError, sole_content
from cpmpsat.formats.times.deadlines import Deadline, priority_of

if TYPE_CHECKING:
    from cpmpsat.checker.budget import Answer
    from cpmpsat.formats.objective import GivenCrane


def check(
    certificate: str | os.PathLike[str],
    *,
    bay: Bay | None = None,
    clear_through: Deadline | None = None,
    crane: GivenCrane | None = None,
    tools: Sequence[str] = (),
    memory: int = checker.DEFAULT_MEMORY,
) -> checker.Verdict:
    """Checks a certificate folder, and raises `CertificateError` unless all of it holds.

    With `bay`, the certificate must be for that bay and height. With `clear_through`, a priority or
    a time, it must clear the same containers as that deadline. A time is compared with the
    departures of `bay`, or else with the certificate's own, which are not verified.
    With `crane`, it must be about that crane's time. Without, it is about time if the verdict has a
    `crane`, and its `status` then speaks of time.
    `tools` names further checkers that must accept it too: "verified", or for a SAT proof
    "drat-trim" and "cake_lpr". One that fails to give a verdict is an `InputError`. `memory` is a
    cap in bytes.
    """
    folder, due = Path(certificate), None
    if clear_through is not None and sole_content(folder) == "certificate.json":
        due = priority_of(bay or read_claim(folder).bay, clear_through)
    verdict = checker.check(folder, bay=bay, clear_through=due, tools=tools, memory=memory)
    require_crane([verdict], bay or verdict.bay, crane)
    return verdict


def check_budget(
    folder: str | os.PathLike[str],
    *,
    bays: Bay | Mapping[str, Bay] | None = None,
    crane: GivenCrane | None = None,
    tools: Sequence[str] = (),
    memory: int = checker.DEFAULT_MEMORY,
) -> Answer:
    """Checks each certificate as `check` does, and that budget.json says what they add up to.

    With `bays`, as `budget` took them, the folder must be for just those bays, under their names.
    `crane` is as for `check`.
    """
    from cpmpsat.audit.ground import ground_clash
    from cpmpsat.checker import budget
    from cpmpsat.formats.times.scale import on_one_scale

    yard = None if bays is None else on_one_scale({"": bays} if isinstance(bays, Bay) else bays)
    answer = budget.check_budget(folder, bays=yard, tools=tools, memory=memory)
    require_crane(answer.all_claims, next(iter((yard or answer.bays).values())), crane)
    if cause := ground_clash(answer, yard or {}):
        raise CertificateError(cause)
    return answer
