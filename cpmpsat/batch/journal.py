"""The record of a batch: journal.jsonl, to which a line is added for each result.

The tables are made from it. A later line for a bay replaces an earlier one, or withdraws it, and a
last line that a crash has cut short is dropped.
"""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.checker.folder import FOLDER_NAME, CertificateError, open_file, read_file
from cpmpsat.formats.results_folder import (
    CERTIFICATES,
    JOURNAL,
    MAX_BYTES,
    RUNS,
    TABLES,
    TIME_COLUMNS,
)
from cpmpsat.runtime.storage import write_file

FORMAT = 1
WITHDRAWN = "withdrawn"
IN_YARD = "//"  # in a key, between the path and the name of a bay; no path has it


@dataclass(frozen=True)
class Record:
    """`status` is optimal, bounded, infeasible, error, skipped or pending."""

    key: str  # the file's path from the results folder; in a yard, then // and the bay's name
    file: str  # as the user gave it
    group: str  # its class: the folder that it is in
    status: str
    message: str = ""
    bay: str | None = None  # a digest of the stacks, the height and `clear_through`
    stacks: int | None = None
    height: int | None = None
    containers: int | None = None
    badly_placed: int | None = None
    lower_bound: int | None = None
    upper_bound: int | None = None
    proof: str | None = None
    seconds: float = 0.0  # over all runs
    certificate: str | None = None  # a folder in certificates/
    checked: str | None = None  # a digest of that folder when the checker accepted it
    deadline: str | None = None  # as the user gave it
    clear_through: int | None = None  # the priority that it comes to in this bay
    minimise: str = "moves"  # or "time", and then `status` speaks of that
    crane: str | None = None  # a digest of its tables for this bay
    seconds_lower_bound: float | None = None
    crane_seconds: float | None = None

    @property
    def path(self) -> str:
        return self.key.partition(IN_YARD)[0]

    @property
    def name(self) -> str:
        """The bay's name in its yard; empty for a file of one bay."""
        return self.key.partition(IN_YARD)[2]


class Aim(NamedTuple):
    """What a batch is for. Records of other aims stay in the file, for their own batches."""

    deadline: str | None = None
    minimise: str = "moves"


FEWEST_MOVES = Aim()


def folder_digest(folder: Path) -> str | None:
    digest = hashlib.sha256()
    try:
        for name in sorted(os.listdir(folder)):
            with open_file(folder, name) as file:
                digest.update(f"{name!a} {os.fstat(file.fileno()).st_size}\n".encode())
                while block := file.read(1 << 20):
                    digest.update(block)
    except (OSError, CertificateError):
        return None
    return digest.hexdigest()[:32]


def read_journal(folder: Path, aim: Aim = FEWEST_MOVES) -> dict[str, Record]:
    try:
        lines = read_file(folder, JOURNAL, MAX_BYTES).split(b"\n")[:-1]
    except CertificateError as error:
        raise InputError(f"{folder}: {error}") from None
    records = {}
    for number, line in enumerate(lines or [b""], 1):
        try:
            data = json.loads(line)
            if number > 1:
                record = _record(data)
                if (record.deadline, record.minimise) == aim:
                    records[record.key] = record
            elif data["format"] != FORMAT:
                raise InputError(f"{folder / JOURNAL} is in a format that this release cannot read")
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, RecursionError):
            raise InputError(
                f"{folder / JOURNAL}, line {number}: damaged; delete the line"
            ) from None
    return {key: record for key, record in records.items() if record.status != WITHDRAWN}


def _record(data: dict[str, object]) -> Record:
    record = Record(**data)  # type: ignore[arg-type]
    for field in fields(Record):
        value = getattr(record, field.name)
        kind = "None" if value is None else type(value).__name__
        if kind not in str(field.type).split(" | "):
            raise TypeError(field.name)
    if record.certificate is not None and not FOLDER_NAME.fullmatch(record.certificate):
        raise ValueError(record.certificate)
    return record


class Journal:
    def __init__(self, folder: Path, descriptor: int, aim: Aim) -> None:
        self.folder, self._descriptor, self.aim = folder, descriptor, aim
        self.records = read_journal(folder, aim)

    def add(self, record: Record) -> None:
        data = asdict(record)
        if record.deadline is None:  # a full sort's line stays as every release reads it
            del data["deadline"], data["clear_through"]
        if record.minimise == "moves":
            for name in "minimise", *TIME_COLUMNS:
                del data[name]
        line = memoryview(json.dumps(data).encode() + b"\n")
        while line:
            line = line[os.write(self._descriptor, line) :]
        self.records[record.key] = record

    def withdraw(self, key: str) -> None:
        self.add(replace(self.records[key], status=WITHDRAWN))
        del self.records[key]


@contextmanager
def open_journal(folder: Path, aim: Aim = FEWEST_MOVES) -> Iterator[Journal]:
    """Starts a results folder, or takes up one. Only one batch at a time may hold it."""
    path = folder / JOURNAL
    if not os.path.lexists(path):
        if os.path.lexists(folder) and not folder.is_dir():
            raise InputError(f"{folder} is not a folder")
        for name in (*TABLES, RUNS, CERTIFICATES):
            if os.path.lexists(folder / name):
                raise InputError(
                    f"{folder} has a {name} that no batch wrote; choose another folder"
                )
        folder.mkdir(parents=True, exist_ok=True)
        write_file(path, [json.dumps({"format": FORMAT}), "\n"], replace=False)
    descriptor = os.open(path, os.O_RDWR | os.O_APPEND | os.O_NOFOLLOW)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another batch is writing to {folder}") from None
        journal = Journal(folder, descriptor, aim)
        os.ftruncate(descriptor, path.read_bytes().rfind(b"\n") + 1)
        (folder / CERTIFICATES).mkdir(exist_ok=True)
        yield journal
    finally:
        os.close(descriptor)
