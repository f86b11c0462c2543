"""Paths, and ways to run the command line."""

import csv
import json
import os
import shutil
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import pytest
from click.testing import CliRunner

from cpmpsat import Bay
from cpmpsat.cli import main
from cpmpsat.formats.output.writing import keyed_layout
from cpmpsat.generate import bf_style, cv_style
from cpmpsat.prover.workers import Workers

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT / "instances"
CERTIFICATES = ROOT / "certificates"
BAYS = os.environ.get("CPMPSAT_BAYS")
KOIKE = INSTANCES / "koike-fig1.bay"
TWO_PLANS = INSTANCES / "two-plans.bay"
COMMAND = [sys.executable, "-m", "cpmpsat"]
HARD_BAY = cv_style(stacks=8, tiers=7, height=9, seed=1)  # nothing closes its gap in a test's time
NINE_CUBES = bf_style(7, 5, 28, 10, 16, seed=4)  # at 20 moves; its optimum is 21

# Made after the example of Jin and Yu, EJOR 293(2), 2021, and a tier lower than theirs.
# Its optimum is 19, where pmp 1.01 as published reports 20.
JIN_YU = Bay([[1, 10, 9, 9, 10, 9, 10, 9, 6, 7, 8, 2, 5, 4, 3], [], [], [1] * 14, [5, 5]], 15)

needs_bays = pytest.mark.skipif(
    not BAYS,
    reason="needs the public bays: clone github.com/rilianx/cpmp, and set CPMPSAT_BAYS to the full "
    "path of its folder Instancias",
)
needs_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="runs on Linux only, since it reads /proc"
)
needs_dask = pytest.mark.skipif(
    not find_spec("distributed"), reason='needs Dask: pip install ".[cluster]"'
)

SOURCES = {
    "drat-trim": "build it from github.com/marijnheule/drat-trim",
    "cake_lpr": "build it from github.com/tanyongkiam/cake_lpr",
    "pmp": "build pmp-1.01-fix from github.com/jinboszu/cpmp-rule",
    "pmp-published": "build pmp 1.01 as Tanaka and Tierney published it, and give it that name",
}


def public_bay(file):
    """The path of BF/... or CV/..., which may be absent. rilianx/cpmp calls the second set CVS."""
    path = Path(BAYS, file)
    return path if path.exists() else Path(BAYS, file.replace("CV/", "CVS/", 1))


def require_program(name):
    """Skips the test unless the program is on PATH, and says where to get it."""
    if shutil.which(name) is None:
        pytest.skip(f"needs {name} on PATH: {SOURCES[name]}")


def leave_out(monkeypatch, *engines):
    """The portfolio runs without these engines, so that the others win no race against them."""
    add = Workers.add

    def add_and_remove(self, module, *given, **named):
        worker = add(self, module, *given, **named)
        if worker.engine in engines:
            self._all.remove(worker)
        return worker

    monkeypatch.setattr(Workers, "add", add_and_remove)


def wait_for_sat_proofs(monkeypatch):
    """`--proof auto` then adds its SAT proof however slow the machine is."""
    monkeypatch.setattr("cpmpsat.prover.SAT_PROOF_SECONDS", 600)


def run(*arguments, expect=0, stdin=None):
    """Runs a command in this process. Any traceback fails the test."""
    result = CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)
    assert result.exit_code == expect, result.output
    return result


def run_json(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def save(bay, path):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(keyed_layout(bay))
    return path


def wait_for(condition, seconds=60):
    """The limit is only there so that a broken test ends."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def children(pid):
    tasks = Path(f"/proc/{pid}/task").glob("*/children")
    try:
        return [int(child) for task in tasks for child in task.read_text().split()]
    except OSError:
        return []


def descendants(pid):
    return [found for child in children(pid) for found in (child, *descendants(child))]


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] not in "ZX"
    except OSError:
        return False


def leftovers(folder="."):
    return [name for _, names, _ in os.walk(folder) for name in names if name.startswith(".")]


def table(folder="out"):
    with open(Path(folder, "results.csv"), newline="", encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file)}
