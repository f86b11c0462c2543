"""The bays under a list of files and folders."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats import read_bay
from cpmpsat.formats.text import NotABay

NEVER_BAYS = {".md", ".plan", ".html", ".tex", ".pdf", ".png", ".svg", ".py", ".sh", ".log"}
ALWAYS_BAYS = {".bay", ".dat"}
OUR_OUTPUT = {"certificate.json", "journal.jsonl"}


@dataclass(frozen=True)
class Found:
    """A bay, or why the file gave none. `stray` marks a file in a folder that is no bay at all."""

    path: Path
    bay: Bay | None
    message: str = ""
    stray: bool = False
    name: str = ""  # among the bays of a yard

    @property
    def title(self) -> str:
        return f"{self.path}, bay {self.name}" if self.name else str(self.path)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.path, self.bay, self.message, self.stray))


def natural(path: object) -> list[tuple[str, int]]:
    """A sort key that puts BF2 before BF10."""
    parts = re.findall(r"(\D*)(\d{0,18})", str(path))
    return [(text, int(digits or -1)) for text, digits in parts]


def find_bays(paths: Iterable[Path], skip: Path | None = None, **reading: Any) -> Iterator[Found]:
    """Each file once. `reading` goes to `read_bay`; the folder `skip` is not entered."""
    files: dict[str, tuple[Path, bool]] = {}
    for path in paths:
        if not os.path.lexists(path):
            raise InputError(f"{path}: no such file or folder")
        for file in sorted(_walk(path, skip), key=natural) if path.is_dir() else [path]:
            files.setdefault(os.path.abspath(file), (file, file != path))
    if not files:
        raise InputError("there are no bay files in " + ", ".join(map(str, paths)))
    return (_read(file, inside, reading) for file, inside in files.values())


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


def _read(path: Path, inside: bool, reading: dict[str, Any]) -> Found:
    if inside and path.exists() and not (path.is_file() or path.is_dir()):
        return Found(path, None, "not a plain file", stray=True)
    notes: list[str] = []
    try:
        return Found(path, read_bay(path, notes=notes, **reading), "; ".join(notes))
    except InputError as error:
        stray = inside and isinstance(error, NotABay) and path.suffix.lower() not in ALWAYS_BAYS
        return Found(path, None, str(error).removeprefix(f"{path}: "), stray)
