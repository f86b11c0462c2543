"""`check --with verified`: where the program is found, and how its answer is read."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from support import CERTIFICATES, ROOT, run, run_json
from verified_support import PROGRAM, needs_verified

from cpmpsat import Bay, CertificateError, InputError, check
from cpmpsat.checker import verified
from cpmpsat.checker.claim import Claim
from cpmpsat.formats.output.certificate import write_claim

FOLDER = CERTIFICATES / "reservation"
ANSWER = """Height: 4
Stacks, bottom first: 3 5 | 10 6 | 9 1 | 7 8 4 2 | -
Lower bound: 4
Plan of length 4: 1>2 4>1 4>2 4>5
Accepted: optimal.
"""


def stand_in(folder, script):
    path = Path(folder, verified.PROGRAM).absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


def installed_from(source, monkeypatch):
    """As pip leaves it: the package in site-packages, beside a record of its origin."""
    record = Path("site/cpmpsat-1.0.0.dist-info")
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: cpmpsat\n")
    (record / "direct_url.json").write_text(json.dumps({"dir_info": {}, "url": source.as_uri()}))
    monkeypatch.setattr(verified, "__file__", os.path.abspath("site/cpmpsat/checker/verified.py"))
    monkeypatch.setenv("PATH", os.path.abspath("bin"))


def installed_wheel(monkeypatch):
    """As pip leaves it: the program in the environment's bin, which is not on PATH."""
    record = Path("env/lib/site/cpmpsat-1.0.0.dist-info")
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: cpmpsat\n")
    (record / "RECORD").write_text(f"../../bin/{verified.PROGRAM},,\n")
    module = record.parent.absolute() / "cpmpsat" / "checker" / "verified.py"
    module.parent.mkdir(parents=True)
    module.touch()
    monkeypatch.setattr(verified, "__file__", str(module))
    monkeypatch.setenv("PATH", os.path.abspath("bin"))
    return stand_in("env/bin", f"printf '{ANSWER}'")


@needs_verified
def test_one_certificate_and_whole_folders(monkeypatch):
    monkeypatch.setenv("PATH", str(PROGRAM.parent))
    assert "proved correct in Coq" in check(FOLDER, tools=["verified"]).verified[-1]
    assert "accepts the same bay and claim" in run("check", FOLDER, "--with", "verified").stdout
    for folder in (CERTIFICATES, ROOT / "tests" / "released" / "batch-1"):
        entries = run_json("check", folder, "--with", "verified")["certificates"]
        assert entries and all(verified.PROGRAM in entry["verified"][-1] for entry in entries)


@pytest.mark.parametrize(
    "script, status, message",
    [
        (f"printf '{ANSWER}'", 0, ""),
        *(
            (f"printf '{ANSWER.replace(old, new)}'", 1, "another bay or claim")
            for old, new in [("t: 4", "t: 5"), ("10", "11"), ("d: 4", "d: 3"), ("4>5", "4>3")]
        ),
        ("echo 'Rejected: no good.' >&2; exit 1", 1, "Rejected: no good."),
        ("echo 'Could not decide: out of memory.' >&2; exit 2", 2, "out of memory"),
        (f"printf '{ANSWER}'; kill -SEGV $$", 2, "could not decide"),
        ("exit 1", 2, "could not decide"),
        ("exit 0", 2, "could not decide"),
    ],
)
def test_only_the_same_claim_is_accepted_and_only_a_refusal_rejects(
    script, status, message, monkeypatch
):
    monkeypatch.setenv("PATH", str(stand_in("bin", script).parent))
    shutil.copytree(FOLDER, "results/one")
    for folder in ("results/one", "results"):
        assert message in run("check", folder, "--with", "verified", expect=status).output
    if status:
        with pytest.raises(CertificateError if status == 1 else InputError, match=message):
            check(FOLDER, tools=["verified"])


@pytest.mark.parametrize(
    "line, accepted", [("Cleared through: 1\n", True), ("Cleared through: 2\n", False), ("", False)]
)
def test_it_must_print_the_same_deadline(line, accepted, monkeypatch):
    Path("cert").mkdir()
    write_claim(
        Claim(Bay([[1, 3], [2]], 2), 1, None, "badly-placed", clear_through=1), Path("cert")
    )
    answer = f"Height: 2\nStacks, bottom first: 1 3 | 2\n{line}Lower bound: 1\nAccepted: bounded.\n"
    monkeypatch.setenv("PATH", str(stand_in("bin", f"printf '{answer}'").parent))
    said = run("check", "cert", "--with", "verified", expect=0 if accepted else 1).stderr
    assert ("another bay or claim" in said) != accepted


def test_it_is_found_in_the_source_folder_and_not_in_the_current_one(monkeypatch):
    source = Path("my source").absolute()
    installed_from(source, monkeypatch)
    stand_in("verified", f"printf '{ANSWER}'")
    assert "make -C verified" in run("check", FOLDER, "--with", "verified", expect=2).stderr
    program = stand_in(source / "verified", f"printf '{ANSWER}'")
    run("check", FOLDER, "--with", "verified")
    owner = program.stat().st_uid or 1
    os.chown(program, owner, -1)
    monkeypatch.setattr(os, "getuid", lambda: owner + 1)
    assert "make -C verified" in run("check", FOLDER, "--with", "verified", expect=2).stderr


def test_it_is_found_where_the_wheel_put_it_unless_path_has_another(monkeypatch):
    program = installed_wheel(monkeypatch)
    run("check", FOLDER, "--with", "verified")
    own = stand_in("bin", "echo 'Rejected: by my own build.' >&2; exit 1")
    assert "my own build" in run("check", FOLDER, "--with", "verified", expect=1).stderr
    own.unlink()
    program.unlink()
    assert "install a wheel" in run("check", FOLDER, "--with", "verified", expect=2).stderr


def test_another_users_program_is_not_taken_for_the_wheels(monkeypatch):
    program = installed_wheel(monkeypatch)
    assert verified.find() == str(program)
    monkeypatch.setattr(verified, "_owner", lambda path: Path(path).name == program.name)
    assert verified.find() is None


@pytest.mark.parametrize("path", ["", ".", "./", ":/nonexistent", "/nonexistent:"])
def test_neither_path_nor_a_record_leads_to_the_current_folder(path, monkeypatch):
    installed_wheel(monkeypatch).unlink()
    shutil.copytree("env/lib/site/cpmpsat-1.0.0.dist-info", "cpmpsat-1.0.0.dist-info")
    Path("cpmpsat-1.0.0.dist-info/RECORD").write_text(f"{verified.PROGRAM},,\n")
    stand_in(".", f"printf '{ANSWER}'")
    monkeypatch.syspath_prepend(Path.cwd())  # as `python -m cpmpsat` does
    monkeypatch.setenv("PATH", path)
    assert "make -C verified" in run("check", FOLDER, "--with", "verified", expect=2).stderr


@pytest.mark.parametrize("place, checked", [("results/one", "results/one"), ("results", "results")])
def test_nothing_is_run_from_what_is_checked(place, checked, monkeypatch):
    shutil.copytree(FOLDER, "results/one")
    program = stand_in(place, ": > ran")
    Path("bin").mkdir()
    Path("bin", program.name).symlink_to(program)
    for path in (place, "bin"):
        monkeypatch.setenv("PATH", os.path.abspath(path))
        assert "nothing is run" in run("check", checked, "--with", "verified", expect=2).stderr
    assert not Path("ran").exists()


def test_the_documented_sizes_of_the_trusted_files_are_right():
    text = (ROOT / "docs" / "certificates.md").read_text()
    table = text.partition("**With `cpmpsat-verified`**")[2].partition("**With")[0]
    rows = re.findall(r"\| ([^|]*) \| (\d+) \|$", table, flags=re.M)
    assert len(rows) == 5
    for where, lines in rows:
        names = [name for name in re.findall("`(.*?)`", where) if not name.endswith("/")]
        paths = [ROOT / (name if "/" in name else f"verified/ocaml/{name}") for name in names]
        assert sum(path.read_text().count("\n") for path in paths) == int(lines), where
