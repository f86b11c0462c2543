"""The bays under a list of files and folders."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.bay_file import BayFile
from cpmpsat.formats.bays.listing import Account
from cpmpsat.formats.results_folder import JOURNAL
from cpmpsat.formats.tables.yards.selection import selected
from cpmpsat.formats.text import NotABay, natural

NEVER_BAYS = {
    ".toml",
    ".md",
    ".plan",
    ".html",
    ".tex",
    ".pdf",
    ".png",
    ".svg",
    ".py",
    ".sh",
    ".log",
}
ALWAYS_BAYS = {".bay", ".dat", ".xls", ".xlsb", ".ods"}
OUR_OUTPUT = {"certificate.json", JOURNAL}


@dataclass(frozen=True)
class Found:
    """A bay, or why the file gave none. `stray` marks a file in a folder that is no bay at all."""

    path: Path
    bay: Bay | None
    message: str = ""
    stray: bool = False
    name: str = ""  # among the bays of a yard
    file_notes: tuple[str, ...] = ()  # which all bays of the file share, in `message` too
    account: Account | None = None  # of how a table was read

    @property
    def title(self) -> str:
        return f"{self.path}, bay {self.name}" if self.name else str(self.path)


def find_bays(paths: Iterable[Path], skip: Path | None = None, **reading: Any) -> Iterator[Found]:
    """Each bay once. `reading` is as for `read_bay`; the folder `skip` is not entered."""
    files: dict[str, tuple[Path, bool]] = {}
    for path in paths:
        if not os.path.lexists(path):
            raise InputError(f"{path}: no such file or folder")
        for file in sorted(_walk(path, skip), key=natural) if path.is_dir() else [path]:
            files.setdefault(os.path.abspath(file), (file, file != path))
    if not files:
        raise InputError("there are no bay files in " + ", ".join(map(str, paths)))
    return (found for file, inside in files.values() for found in _read(file, inside, **reading))


def _walk(folder: Path, skip: Path | None) -> Iterator[Path]:
    unreadable: list[OSError] = []
    seen = set() if skip is None else {os.path.realpath(skip)} - {os.path.realpath(folder)}
    for parent, folders, names in os.walk(folder, onerror=unreadable.append, followlinks=True):
        if os.path.realpath(parent) in seen or OUR_OUTPUT.intersection(names):
            folders.clear()
            continue
        seen.add(os.path.realpath(parent))
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in names:
            if not name.startswith(".") and Path(name).suffix.lower() not in NEVER_BAYS:
                yield Path(parent, name)
    yield from (Path(error.filename) for error in unreadable)


def _read(path: Path, inside: bool, select: str | None = None, **reading: Any) -> Iterator[Found]:
    if inside and path.exists() and not (path.is_file() or path.is_dir()):
        yield Found(path, None, "not a plain file", stray=True)
        return
    try:
        file = BayFile(path, **reading)
        listings = file.listings if select is None else [selected(file.listings, select)]
    except InputError as error:
        stray = inside and isinstance(error, NotABay) and path.suffix.lower() not in ALWAYS_BAYS
        yield Found(path, None, str(error), stray)
        return
    for listing in listings:
        notes, name = list(file.notes), file.name(listing)
        try:
            bay = file.bay(listing, notes)
        except InputError as error:
            yield Found(path, None, str(error), False, name, tuple(file.notes), file.account)
        else:
            yield Found(path, bay, "; ".join(notes), False, name, tuple(file.notes), file.account)
