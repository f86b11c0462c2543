"""The shift's checker, put to the user's own export and deadline."""

from __future__ import annotations

import os
from collections.abc import Collection
from typing import Any

from cpmpsat.bay import InputError
from cpmpsat.checker import DEFAULT_MEMORY, shift
from cpmpsat.checker.shift.due import Until
from cpmpsat.result import resources
from cpmpsat.shifts.question import Yard, ask


def check_shift(
    certificate: str | os.PathLike[str],
    yard: Yard | None = None,
    *,
    site: str | os.PathLike[str] | None = None,
    minutes: float | None = None,
    until: Until | None = None,
    cranes: Collection[str] | None = None,
    jobs: int | None = None,
    **reading: Any,
) -> shift.ShiftVerdict:
    """Checks a shift's folder, and raises `CertificateError` unless all of it holds.

    The folder must be for each of `yard`, `minutes`, `until` and `cranes` that is given, as `shift`
    takes them. Read the others from the verdict.
    """
    terminal = None
    if yard is not None:
        question = ask(yard, site, 0, until, None, reading, [])
        terminal, until = question.terminal, None if until is None else question.due
    elif site is not None or reading:
        raise InputError("the site file and the options for reading describe `yard`; give that too")
    return shift.check_shift(
        certificate,
        terminal=terminal,
        minutes=minutes,
        until=until,
        cranes=cranes,
        jobs=resources(jobs, DEFAULT_MEMORY),
    )
