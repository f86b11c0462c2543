"""What the benchmarks share: running a whole process, and timing it."""

from __future__ import annotations

import json
import os
import select
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from cpmpsat import Bay, CpmpsatError, read_bay

BAYS = click.option(
    "--bays",
    "folder",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The listed files are in this folder. By default they are beside the list, or in the "
    "folder that CPMPSAT_BAYS names.",
)
WHERE_TO_GET = (
    "the public bays are in the folder Instancias of github.com/rilianx/cpmp; "
    "name it with --bays or CPMPSAT_BAYS"
)
CPMPSAT = str(Path(sys.executable).with_name("cpmpsat"))
SAMPLE_SECONDS = 0.1


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float  # the peak, summed over the process and its workers
    status: int
    out: str
    err: str

    @property
    def json(self) -> dict[str, Any]:
        if not self.out:
            raise click.ClickException(self.err.strip())
        return json.loads(self.out)


def run(*command: object, timeout: float = float("inf")) -> Run:
    """Linux only: it waits on a pidfd, and samples memory from /proc."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start, peak = time.perf_counter(), 0
        try:
            process = subprocess.Popen(list(map(str, command)), stdout=out, stderr=err)
        except OSError as error:
            raise click.ClickException(f"{command[0]} cannot be run: {error.strerror}") from None
        handle = os.pidfd_open(process.pid)
        while not select.select([handle], [], [], SAMPLE_SECONDS)[0]:
            peak = max(peak, _resident(process.pid))
            if time.perf_counter() - start > timeout:
                process.kill()
        seconds = time.perf_counter() - start
        os.close(handle)
        status = process.wait()
        out.seek(0)
        err.seek(0)
        return Run(seconds, peak / 2**20, status, out.read(), err.read())


def _resident(pid: int) -> int:
    total = 0
    with suppress(OSError, IndexError):
        total = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(_resident(int(child)) for child in children.read_text().split())
    return total


def read(path: Path, height: int | None = None) -> Bay:
    try:
        return read_bay(path, height=height)
    except CpmpsatError as error:
        raise click.ClickException(str(error)) from None


def listed_bays(listing: Path, folder: Path | None) -> list[Path]:
    """A list has a file on each line. rilianx/cpmp calls the set CV "CVS", and either will do."""
    public = filter(None, [os.environ.get("CPMPSAT_BAYS")])
    folders, paths = [folder] if folder else [listing.parent, *map(Path, public)], []
    for number, line in enumerate(listing.read_text(errors="replace").splitlines(), 1):
        if name := line.strip():
            choices = [x / y for x in folders for y in (name, name.replace("CV/", "CVS/", 1))]
            if (path := next(filter(os.path.isfile, choices), None)) is None:
                raise click.ClickException(
                    f"{listing}, line {number}: there is no file {name[:80]!r} in "
                    f"{' or '.join(map(str, folders))}; {WHERE_TO_GET}"
                )
            paths.append(path)
    if not paths:
        raise click.ClickException(f"{listing} lists no bay")
    return paths
