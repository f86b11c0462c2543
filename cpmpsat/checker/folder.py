"""A certificate is a stranger's folder: only plain files directly inside it are ever opened."""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from cpmpsat.bay import CpmpsatError

CONTENTS = ("certificate.json", "budget.json", "shift.json", "journal.jsonl")
MAX_LINE = 1 << 20
FOLDER_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,200}")  # it cannot lead out of a folder


class CertificateError(CpmpsatError):
    """The certificate is rejected. The message says why."""


def sole_content(folder: Path) -> str | None:
    """Which of `CONTENTS` the folder holds. One beside another would seem to be checked too."""
    found = [name for name in CONTENTS if os.path.lexists(folder / name)]
    if len(found) > 1:
        raise CertificateError(f"the folder holds both {found[0]} and {found[1]}; remove one")
    return found[0] if found else None


def open_file(folder: Path, name: str) -> BinaryIO:
    path = folder / name
    try:
        if not stat.S_ISREG(path.lstat().st_mode):
            raise CertificateError(f"{name} is not a plain file")
        return os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK), "rb")
    except FileNotFoundError:
        raise CertificateError(f"{name} is missing") from None
    except OSError as error:
        raise CertificateError(f"{name} cannot be read: {error.strerror}") from None


def read_file(folder: Path, name: str, limit: int) -> bytes:
    with open_file(folder, name) as file:
        size = os.fstat(file.fileno()).st_size
        if size > limit:
            raise CertificateError(f"{name} is larger than {limit >> 20} MiB")
        return file.read(size)


def read_words(folder: Path, name: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that has any."""
    with open_file(folder, name) as file:
        for number, line in enumerate(iter(lambda: file.readline(MAX_LINE), b""), 1):
            if len(line) == MAX_LINE or not line.isascii():
                raise CertificateError(f"{name}, line {number}: too long, or not ASCII")
            if words := line.decode().split():
                yield number, words
