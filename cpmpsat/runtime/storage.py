"""Writing results so that none is lost, and none is ever seen half written."""

from __future__ import annotations

import errno
import fcntl
import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from cpmpsat.bay import InputError

SCRATCH = ".cpmpsat-partial-"
STALE_SECONDS = 60
DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EIO)


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A hidden folder that goes away afterwards. It is locked, so that `sweep` passes it by."""
    folder = parent / f"{SCRATCH}{os.urandom(6).hex()}"
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise InputError(f"cannot write in {parent}: {error.strerror}") from None
    lock = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # not every file system has locks
            fcntl.flock(lock, fcntl.LOCK_SH)
        yield folder
    finally:
        remove(folder)
        os.close(lock)


def sweep(parent: Path, older_than: float = STALE_SECONDS) -> None:
    """Removes the scratch folders that killed runs have left."""
    for folder in parent.glob(f"{SCRATCH}*"):
        with suppress(OSError):
            lock = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            try:
                if time.time() - os.fstat(lock).st_mtime >= older_than:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    remove(folder)
            finally:
                os.close(lock)


def remove(folder: Path) -> None:
    try:
        folder.rmdir()
    except OSError:
        import shutil

        shutil.rmtree(folder, ignore_errors=True)


def is_vacant(folder: Path) -> bool:
    """Absent, or a folder with nothing in it but scratch."""
    if not os.path.lexists(folder):
        return True
    return folder.is_dir() and all(name.startswith(SCRATCH) for name in os.listdir(folder))


def new_name(path: Path) -> Path:
    """The first of `path`, `path-2`, `path-3`, ... that does not exist."""
    base = path if path.name not in ("", "..") else path.resolve()
    names = (base if n == 1 else base.with_name(f"{base.name}-{n}") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def publish(finished: Path, destination: Path) -> Path:
    """Moves a certificate into place. If that has been taken meanwhile, it gets the next name."""
    if destination.is_dir() and is_vacant(destination):
        # The user's own folder stays the same folder. It is a certificate once the claim is in.
        for name in sorted(os.listdir(finished), key=lambda name: name.endswith(".json")):
            os.rename(finished / name, destination / name)
        return destination
    while True:
        place = new_name(destination)
        try:
            os.rename(finished, place)
        except OSError:
            if not os.path.lexists(place):
                raise
        else:
            return place


def check_writable(path: Path, *, replace: bool) -> None:
    """Tries the folder too. Without `replace`, an existing file is an error."""
    if not replace and os.path.lexists(path):
        raise InputError(f"{path} exists; give another name, or --force to replace it")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise InputError(f"cannot write {path}: it is not a plain file")
    with scratch_folder(path.parent):
        pass


def write_file(path: Path, content: bytes | Iterable[str], *, replace: bool) -> None:
    """Writes a whole file or nothing."""
    check_writable(path, replace=replace)
    with scratch_folder(path.parent) as scratch:
        part = scratch / "part"
        if isinstance(content, bytes):
            part.write_bytes(content)
        else:
            with open(part, "w", encoding="utf-8", errors="replace", newline="") as file:
                file.writelines(content)
        os.replace(part, path)


def slug(text: str) -> str:
    """A short name that is safe in any file system, shell and spreadsheet."""
    return re.sub(r"[^A-Za-z0-9_.-]+", "_", text).strip("_.-")[:60] or "bay"
