"""Checks a results folder: every certificate in it, and that its table says what they prove."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cpmpsat.audit import check_budget
from cpmpsat.audit.cranes import require_crane
from cpmpsat.bay import Bay, InputError
from cpmpsat.checker import Verdict, check
from cpmpsat.checker.budget import Answer, is_budget
from cpmpsat.checker.folder import CONTENTS, CertificateError, read_file, sole_content
from cpmpsat.formats.results_folder import (
    CERTIFICATES,
    DEADLINE_COLUMNS,
    JOURNAL,
    MAX_BYTES,
    NO_CLAIMS,
    RESULTS,
    TIME_COLUMNS,
    bay_digest,
    crane_digest,
    plan_text,
    seconds_text,
)
from cpmpsat.formats.text import DATE_ORDERS, natural

if TYPE_CHECKING:
    from cpmpsat.audit.sources import Sources
    from cpmpsat.checker.shift import ShiftVerdict
    from cpmpsat.formats.objective import GivenCrane

MARKS = (JOURNAL, RESULTS)
LATER = ("hash", "plan")  # columns that the tables of the first release lack
OPTIONAL = DEADLINE_COLUMNS + TIME_COLUMNS
BOUNDS = ("lower_bound", "upper_bound", "seconds_lower_bound", "crane_seconds")


def holds_several(folder: Path) -> bool:
    """A batch's folder, or any folder of certificates, as against one certificate."""
    if not folder.is_dir():
        return False
    if (content := sole_content(folder)) not in (None, JOURNAL):
        if all(os.path.lexists(folder / name) for name in (RESULTS, CERTIFICATES)):
            raise CertificateError(f"the folder holds both {content} and {RESULTS}; remove one")
        return False
    places = [folder / name / file for name in _subfolders(folder) for file in CONTENTS]
    return any(map(os.path.lexists, [*(folder / name for name in MARKS), *places]))


def uncited(folder: Path) -> set[str]:
    """A batch's certificates that no row cites: those of earlier runs, for other bays or aims."""
    if any(os.path.lexists(folder / name) for name in MARKS):
        with suppress(CertificateError):  # which `audit` reports
            cited = {row["certificate"] for _, row in _table(folder)}
            return {f"{CERTIFICATES}/{x}" for x in _subfolders(folder / CERTIFICATES)} - cited
    return set()


def audit(
    folder: Path,
    tools: Sequence[str],
    memory: int,
    sources: Sources | None = None,
    crane: GivenCrane | None = None,
) -> Iterator[tuple[str, Verdict | Answer | ShiftVerdict | str]]:
    """For each certificate and each faulty row: its name, and the verdict or the objection.

    With `sources`, each row must be for the file that it names. Where there is no table, each
    certificate must be for one of the files. `crane` is as for `check`. Neither binds a batch's
    certificate that no row cites.
    """
    batch = any(os.path.lexists(folder / name) for name in MARKS)
    prefix = f"{CERTIFICATES}/" if batch else ""
    if batch and (folder / CERTIFICATES).is_symlink():
        raise CertificateError(f"{CERTIFICATES} is a link, which is not followed")
    verdicts: dict[str, Verdict | None] = {}
    for name in (prefix + name for name in _subfolders(folder / prefix)):
        try:
            if (folder / name).is_symlink():
                raise CertificateError("it is a link, which is not followed")
            if is_budget(folder / name) and not batch:
                if sources:
                    raise InputError(f"{name} is a budget; with --bay, check it by itself")
                yield name, check_budget(folder / name, crane=crane, tools=tools, memory=memory)
                continue
            if sole_content(folder / name) == "shift.json" and not batch:
                if sources or crane:
                    raise InputError(
                        f"{name} is a shift; with --bay or --crane, check it by itself"
                    )
                from cpmpsat.checker.shift import check_shift

                yield name, check_shift(folder / name)
                continue
            verdict = check(folder / name, tools=tools, memory=memory)
            if sources and not batch:
                if isinstance(file := sources.holding(verdict.bay), str):
                    raise CertificateError(file)
                require_crane([verdict], file.bay or verdict.bay, crane)
            elif not batch:
                require_crane([verdict], verdict.bay, crane)
        except CertificateError as error:
            verdicts[name] = None
            yield name, str(error)
        else:
            verdicts[name] = verdict
            yield name, verdict
    for line, row in _table(folder) if batch else ():
        where = f"{RESULTS}, line {line}"
        if row["status"] in NO_CLAIMS and not any(map(row.get, BOUNDS)):
            continue
        if row["certificate"] not in verdicts:
            yield where, "its certificate is missing, or is another row's"
        elif cited := verdicts.pop(row["certificate"]):
            yield from ((where, objection) for objection in _objections(row, cited, sources, crane))


def _objections(
    row: dict[str, str], verdict: Verdict, sources: Sources | None, crane: GivenCrane | None
) -> Iterator[str]:
    bay = verdict.bay
    if sources:
        file = sources.of_row(row.get("file") or "", row.get("bay") or "", bay)
        if isinstance(file, str):
            yield file
        else:
            bay = file.bay or bay
    try:
        require_crane([verdict], bay, crane)
    except CertificateError as error:
        yield str(error)
    timed = bay.times is not None and verdict.clear_through is not None
    if timed and not _means(row.get("deadline") or "", bay, verdict.clear_through):
        yield "its deadline does not clear the same departures as its certificate"
    columns = _columns(verdict)
    if verdict.lower_bound is None:  # which holds for any crane
        del columns["crane"]
    for column, value in columns.items():
        absent = "" if column in OPTIONAL else value if column in LATER else None
        if row.get(column, absent) != value:
            yield f"its {column} is not the certificate's, {value[:60] or 'which has none'}"


def _means(deadline: str, bay: Bay, clear_through: int | None) -> bool:
    """A certificate keeps no order of day and month, so for its own times any order will do."""
    from cpmpsat.formats.times.deadlines import priority_of

    for reading in [bay.reading] if bay.reading else [{"date_orders": [x]} for x in DATE_ORDERS]:
        with suppress(InputError):
            if priority_of(replace(bay, reading=reading), deadline) == clear_through:
                return True
    return False


def _subfolders(folder: Path) -> list[str]:
    if not folder.is_dir():
        return []
    with os.scandir(folder) as entries:
        names = [e.name for e in entries if e.is_symlink() or e.is_dir(follow_symlinks=False)]
    return sorted((name for name in names if not name.startswith(".")), key=natural)


def _columns(verdict: Verdict) -> dict[str, str]:
    bay = verdict.bay
    values = {
        "status": verdict.status,
        "proof": verdict.proof,
        "lower_bound": verdict.lower_bound,
        "upper_bound": verdict.upper_bound,
        "badly_placed": verdict.goal.badly_placed,
        "clear_through": verdict.clear_through,
        "stacks": len(bay.stacks),
        "height": bay.height,
        "containers": bay.containers,
        "hash": bay_digest(bay, verdict.clear_through),
        "plan": plan_text(verdict.moves),
        "seconds_lower_bound": seconds_text(verdict.seconds_lower_bound),
        "crane_seconds": seconds_text(verdict.crane_seconds),
        "crane": verdict.crane and crane_digest(verdict.crane),
    }
    if bay.times is None:
        values["deadline"] = verdict.clear_through
    return {column: "" if value is None else str(value) for column, value in values.items()}


def _table(folder: Path) -> Iterator[tuple[int, dict[str, str]]]:
    text = read_file(folder, RESULTS, MAX_BYTES).decode("utf-8-sig", errors="replace")
    reader = csv.DictReader(io.StringIO(text, newline=""))
    try:
        columns = reader.fieldnames or ()
        if not {"status", "certificate"} <= set(columns) or len(set(columns)) < len(columns):
            raise CertificateError(
                f"{RESULTS} lacks a status or certificate column, or repeats one"
            )
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise CertificateError(f"{RESULTS}, line {reader.line_num}: {error}") from None
