"""The benchmarks' scripts load, find their bays, and refuse what is none. Nothing is timed."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, TWO_PLANS, save

from cpmpsat import read_bay

FOLDER = ROOT / "benchmarks"


def script(name, *arguments):
    command = [sys.executable, FOLDER / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.py")))
def test_each_script_loads(name):
    done = script(name, "--help")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "listed, cause",
    [
        (b"notes.txt\n", "notes.txt"),
        (b"\nBF/absent.bay\n", "line 2: there is no file 'BF/absent.bay'"),
        (b"\x89PNG\x00\xff", "line 1: there is no file"),
        (b"\n", "lists no bay"),
    ],
)
def test_a_list_of_what_is_no_bay_gets_one_message_before_any_work(listed, cause):
    Path("notes.txt").write_text("These are my notes.\n")
    Path("list").write_bytes(listed)
    done = script("compare.py", "list", "--out", "out")
    (message,) = done.stderr.splitlines()
    assert done.returncode == 1 and cause in message and not os.path.exists("out")


def test_listed_bays_are_beside_the_list_or_in_the_public_folder(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    from measure import listed_bays

    paths = [save(read_bay(TWO_PLANS), name) for name in ("own.bay", "public/CVS/3-3/a.dat")]
    Path("list").write_text("own.bay\nCV/3-3/a.dat\n")
    monkeypatch.setenv("CPMPSAT_BAYS", "public")
    assert listed_bays(Path("list"), None) == paths
