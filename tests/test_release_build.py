"""What release/build.py refuses before it builds anything. .ci/wheel tests the build itself."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, needs_linux

SCRIPT = ROOT / "release" / "build.py"
pytestmark = needs_linux


def stand_in(name, script):
    path = Path("bin", name)
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


@pytest.fixture(autouse=True)
def tools(own_folder, monkeypatch):
    """Every tool is there, and the build fails at its first step."""
    stand_in("coqc", "echo 8.16.1 4.13.1")
    stand_in("make", 'echo "make broke with [$CXXFLAGS]"; exit 2')
    stand_in("python", "echo 3 11 1 1 /some/python")
    for name in ("coqdep", "ocamlfind", "gcc", "g++"):
        stand_in(name, "echo /somewhere")
    stand_in(
        "dpkg-query", 'case $1 in --search) echo "some:amd64: $2";; *) echo 1.2 origin=1; esac'
    )
    monkeypatch.syspath_prepend(SCRIPT.parent)


def refusal(*arguments):
    """The lines on standard error. Nothing may have been written or left behind."""
    before = sorted(Path().rglob("*"))
    done = subprocess.run(
        [sys.executable, SCRIPT, "--python=python", *arguments],
        env=os.environ | {"PATH": os.path.abspath("bin"), "CXXFLAGS": "-march=native"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and sorted(Path().rglob("*")) == before
    return done.stderr.splitlines()


def test_a_failed_step_is_named_after_its_output():
    output, message = refusal()
    assert output == "make broke with []" and "failed" in message and "the proofs" in message


def test_all_missing_tools_are_named_in_one_message():
    os.remove("bin/coqc")
    os.remove("bin/gcc")
    stand_in("ocamlfind", "exit 2")
    (message,) = refusal()
    assert "not found: coqc, gcc, the OCaml library coq-core" in message and "install.md" in message


@pytest.mark.parametrize(
    "name, script, cause",
    [
        ("coqc", "echo 8.20.1 5.3.0", "need Coq 8.16, and the version of coqc is 8.20.1"),
        ("dpkg-query", "exit 1", "no Debian package has /somewhere"),
        ("python", "exit 127", "cannot be run as Python 3"),
        ("python", "echo this is no Python at all", "cannot be run as Python 3"),
        ("python", "echo 3 9 1 1 /some/python", "3.10 or later"),
        ("python", "echo 3 13 0 1 /some/python", "ordinary CPython"),
        ("python", "echo 3 11 1 0 /some/python", "no Python.h"),
    ],
)
def test_an_unfit_tool_is_named(name, script, cause):
    stand_in(name, script)
    (message,) = refusal()
    assert cause in message


@pytest.mark.parametrize(
    "out, cause",
    [("dist", "there already"), ("dist/old", "there already"), ("dist/old/new", "not a folder")],
)
def test_nothing_is_overwritten(out, cause):
    Path("dist").mkdir()
    Path("dist/old").write_text("mine")
    (message,) = refusal("--out", out)
    assert cause in message and Path("dist/old").read_text() == "mine"


def test_a_folder_that_was_filled_during_the_build_is_kept():
    script = runpy.run_path(str(SCRIPT))
    Path("dist").mkdir()
    script["deliver"](Path("bin"), Path("dist"))
    stand_in("gcc", "another")
    with pytest.raises(script["Failure"], match="there already"):
        script["deliver"](Path("bin"), Path("dist"))
    assert "somewhere" in Path("dist/gcc").read_text()


def test_the_pythons_of_the_stable_abi_share_a_wheel():
    for minor in (10, 13, 12):
        stand_in(f"3.{minor}", f"echo 3 {minor} 1 1 /my pythons/{minor}")
    chosen = runpy.run_path(str(SCRIPT))["interpreters"](["bin/3.10", "bin/3.13", "bin/3.12"])
    assert chosen == {(3, 10): "/my pythons/10", (3, 12): "/my pythons/13"}


def test_the_notices_have_each_copyright_file_and_the_licences_that_it_points_to(monkeypatch):
    import notices

    monkeypatch.setenv("PATH", os.path.abspath("bin"))
    monkeypatch.setattr(notices, "SHARE", Path())
    Path("doc/some").mkdir(parents=True)
    Path("doc/some/copyright").write_text("By Somebody. See /usr/share/common-licenses/LGPL-2.1.")
    Path("common-licenses").mkdir()
    Path("common-licenses/LGPL-2.1").write_text("The whole licence")
    notices.write_notices(notices.linked_packages(), Path("notices"))
    text = Path("notices").read_text()
    assert text.count("By Somebody.") == text.count("The whole licence") == 1
    assert "Package: some 1.2" in text and "apt-get source origin=1" in text and "relink.sh" in text
