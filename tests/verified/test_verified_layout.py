"""How verified/ is laid out: one list of sources, mathematics apart, and names fit for any disk."""

import re
import subprocess
from collections import defaultdict

import pytest
from support import ROOT
from verified_support import needs_verified

VERIFIED = ROOT / "verified"
SOURCES = re.findall(r"^\S+\.v$", (VERIFIED / "_CoqProject").read_text(), flags=re.M)
MATHEMATICS = {
    *("Statement", "Cleared", "Base.Bays", "Base.Good", "Plans.Merged"),
    *("Timed", "TimedStatement", "Time.Cargo", "Time.Landing", "Time.Merging"),
    *("Time.Constants", "Time.Prices"),
    *("Buffer.Wins", "Buffer.Exchange", "Game.Tolls", "Game.Openings", "Game.TierRule"),
    *(f"Search.Math.{path.stem}" for path in VERIFIED.glob("Search/Math/*.v")),
}
PLAIN_LIBRARY = {"List", "ZArith", "Lia", "Sorted", "Bool", "Permutation", "Morphisms", "Wf_nat"}


def required(module):
    """The full names of what a file loads."""
    text = (VERIFIED / f"{module.replace('.', '/')}.v").read_text()
    sentences = re.findall(r"(?:From (\S+) )?Require(?: Import| Export)?\s(.*?)\.\s", text, re.S)
    return {f"{prefix}.{name}" for prefix, names in sentences for name in names.split()}


def same_but_for_case(names):
    """The files, or the folders on their way, that a disk which ignores case would confuse."""
    spellings = defaultdict(set)
    for name in names:
        parts = name.split("/")
        for path in ("/".join(parts[: i + 1]) for i in range(len(parts))):
            spellings[path.casefold()].add(path)
    return [paths for paths in spellings.values() if len(paths) > 1]


def test_the_project_lists_every_source_once():
    found = {path.relative_to(VERIFIED).as_posix() for path in VERIFIED.rglob("*.v")}
    assert sorted([*SOURCES, "Extract.v"]) == sorted(found - {"build/Assumptions.v"})


def test_the_mathematics_loads_neither_the_program_nor_machine_integers():
    allowed = {f"Cpmp.{name}" for name in MATHEMATICS} | {f"Coq.{name}" for name in PLAIN_LIBRARY}
    assert "Search.Math.Game" in MATHEMATICS and "Coq.Uint63" in required("Base.Ints")
    assert not {module: more for module in MATHEMATICS if (more := required(module) - allowed)}


def test_names_that_differ_only_by_case_are_noticed():
    names = ["a/PArray.ml", "a/parray.ml", "b/parray.ml", "B/c"]
    assert same_but_for_case(names) == [{"a/PArray.ml", "a/parray.ml"}, {"b", "B"}]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git repository")
def test_no_two_files_of_the_repository_differ_only_by_case():
    names = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    assert "verified/Makefile" in names and not same_but_for_case(names)


@needs_verified
def test_no_two_files_of_the_build_differ_only_by_case():
    names = [path.relative_to(VERIFIED).as_posix() for path in VERIFIED.rglob("*")]
    assert "build/ocaml/parray.ml" in names and not same_but_for_case(names)
