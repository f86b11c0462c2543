"""Paths, and ways to run the command line."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from cpmpsat.cli import main
from cpmpsat.formats.writing import keyed_layout
from cpmpsat.generate import cv_style

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT / "instances"
CERTIFICATES = ROOT / "certificates"
SHARED = ROOT.parent / "shared"
KOIKE = INSTANCES / "koike-fig1.bay"
TWO_PLANS = INSTANCES / "two-plans.bay"
COMMAND = [sys.executable, "-m", "cpmpsat"]
HARD_BAY = cv_style(stacks=8, tiers=7, height=9, seed=1)  # nothing closes its gap in a test's time

needs_shared = pytest.mark.skipif(not (SHARED / "bays").is_dir(), reason="no public bays here")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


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
