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

BAYS = click.option(
    "--bays",
    "folder",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The listed files are in this folder; by default they are beside the list.",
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
        process = subprocess.Popen(list(map(str, command)), stdout=out, stderr=err)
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


def listed_bays(listing: Path, folder: Path | None) -> list[Path]:
    """A list has a file on each line, within the folder, or else beside the list.

    The folder may be Instancias in rilianx/cpmp, which calls the set CV "CVS".
    """
    folder, paths = folder or listing.parent, []
    for line in filter(None, map(str.strip, listing.read_text().splitlines())):
        choices = folder / line, folder / line.replace("CV/", "CVS/", 1)
        if (path := next(filter(Path.is_file, choices), None)) is None:
            raise click.ClickException(f"there is no {choices[0]}; give the sets' folder as --bays")
        paths.append(path)
    return paths
