"""The checker on released certificates, on forgeries, and on strangers' files."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import dratify
import pytest
from support import (
    CERTIFICATES,
    COMMAND,
    INSTANCES,
    KOIKE,
    ROOT,
    TWO_PLANS,
    require_program,
    run,
    run_json,
    save,
)

from cpmpsat import Bay, CertificateError, check, prove_optimal, read_bay
from cpmpsat.checker import _proofs
from cpmpsat.checker.formula import read_formula
from cpmpsat.checker.frame import Frame
from cpmpsat.generate import cv_style

# What the certificates in the repository claim. Later releases must go on accepting them.
RELEASED = {
    "koike-fig1": ("optimal", 73, "sat"),
    "two-plans": ("optimal", 6, "sat"),
    "re-moves": ("optimal", 9, "sat"),
    "reservation": ("optimal", 4, "badly-placed"),
    "no-plan": ("infeasible", None, "no-plan"),
    "counting": ("bounded", 52, "counting"),
    "buffer": ("optimal", 20, "buffer"),
    "search": ("optimal", 16, "search"),
    "game": ("optimal", 16, "game"),
    "loose-game": ("optimal", 21, "game"),
    "cubes": ("optimal", 21, "sat"),
    "deadline": ("optimal", 4, "sat"),
    "time": ("optimal", 4, "counting"),
}


def copy(name):
    return Path(shutil.copytree(CERTIFICATES / name, "forged"))


def amend(folder, **fields):
    path = folder / "certificate.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | fields))


def rewrite(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(), count=1, flags=re.M)
    assert count and text != path.read_text()
    path.write_text(text)


def rejected(folder, reason):
    result = run("check", folder, expect=1)
    assert re.search(reason, result.stderr) and result.stderr.count("\n") == 1, result.stderr
    assert "Accepted" not in result.stdout


@pytest.mark.parametrize("name", RELEASED)
def test_released_certificates_pass(name):
    verdict = check(CERTIFICATES / name)
    assert (verdict.status, verdict.lower_bound, verdict.proof) == RELEASED[name]


def test_a_folder_of_certificates_passes():
    assert f"{len(RELEASED)} certificates accepted" in run("check", CERTIFICATES).stdout


def test_check_says_what_it_verified():
    text = run("check", CERTIFICATES / "koike-fig1", "--bay", KOIKE).stdout
    assert all(x in text for x in ("height 8", "73 moves is legal", "No plan has 72", "koike-fig1"))
    assert run_json("check", CERTIFICATES / "two-plans")["stacks"] == [[2, 3], [1, 4, 5], [6, 7]]


def test_bay_ties_a_certificate_to_a_file():
    folder = CERTIFICATES / "two-plans"
    assert "another bay" in run("check", folder, "--bay", KOIKE, expect=1).stderr
    answer = run_json("check", folder, "--bay", TWO_PLANS, "--height", 5, expect=1)
    assert answer == {"accepted": False, "reason": "the certificate is for height 4, not 5"}


@pytest.mark.parametrize("name", sorted(RELEASED.keys() - {"no-plan", "counting", "time"}))
def test_a_raised_bound_fails(name):
    folder = copy(name)
    amend(folder, lower_bound=RELEASED[name][1] + 1, moves=None, status="bounded")
    rejected(folder, "budget is less|badly placed|leaves out|another clause|later re-moves")


def test_a_padded_plan_is_not_optimal():
    folder = copy("two-plans")
    moves = [[1, 3], [3, 1], *json.loads((folder / "certificate.json").read_text())["moves"]]
    amend(folder, moves=moves)
    rejected(folder, "make it 'bounded'")
    amend(folder, lower_bound=8)
    rejected(folder, "rules.txt, line")


def test_another_height_fails():
    """This bay needs 9 moves at its height and fewer at the next, where its plan is still legal."""
    folder = copy("re-moves")
    bay = check(folder).bay
    assert prove_optimal(Bay(bay.stacks, bay.height + 1)).upper_bound < 9
    amend(folder, height=bay.height + 1)
    rejected(folder, "within the height|slots")


def test_another_bay_fails():
    folder = copy("koike-fig1")
    stacks = [list(stack) for stack in read_bay(KOIKE).stacks]
    stacks[12] = [39]
    amend(folder, stacks=stacks, moves=None, status="bounded")
    rejected(folder, "'some_dest' gives another clause")


def test_a_valid_proof_of_another_formula_fails():
    folder = copy("koike-fig1")
    for name in ("proof.lrat", "proof.drat"):
        shutil.copy(CERTIFICATES / "two-plans" / name, folder)
    rejected(folder, "proof.lrat, line 1")
    shutil.copy(CERTIFICATES / "two-plans" / "formula.cnf", folder)
    rejected(folder, "formula.cnf, line 2")
    shutil.copy(CERTIFICATES / "two-plans" / "rules.txt", folder)
    rejected(folder, "line")


@pytest.mark.parametrize(
    "name, file, pattern, replacement, reason",
    [
        ("koike-fig1", "rules.txt", r"cleared", "larger_first", "gives another clause"),
        (
            "koike-fig1",
            "rules.txt",
            r"larger_first (\d+) (\d+)",
            r"larger_first \2 \1",
            "not larger",
        ),
        ("koike-fig1", "rules.txt", r"cleared", "trust_me", "no rule 'trust_me'"),
        ("koike-fig1", "rules.txt", r"dest\(37,2\)", "dest(37,3)", "gives another clause"),
        ("koike-fig1", "rules.txt", r"^clause share.*\n", "", "gives another clause"),
        ("koike-fig1", "rules.txt", r"^clause .*\n\Z", "", "gives no rule"),
        ("koike-fig1", "formula.cnf", r"^2 3 0", "2 0", "gives another clause"),
        ("koike-fig1", "formula.cnf", r"^2 3 0", "2 3 999999999 0", "no atom"),
        ("koike-fig1", "formula.cnf", r"p cnf \d+", "p cnf 999999999", "header"),
        ("koike-fig1", "formula.cnf", r"^.*\n\Z", "", "fewer clauses"),
        (
            "re-moves",
            "rules.txt",
            r"^(counter \d+ (dest\S+)).*",
            r"\1 \2",
            "overlap|add up|repeats",
        ),
        ("re-moves", "rules.txt", r"^(counter \d+) (again\S+)", r"\1 -\2", "overlap|add up"),
        ("re-moves", "proof.lrat", r"^.*\n\Z", "", "without the empty clause"),
        ("re-moves", "proof.lrat", r" 0\n\Z", "", "cut short"),
        ("re-moves", "proof.lrat", r"\d+ 0\n\Z", "0\n", "no conflict"),
        ("re-moves", "proof.lrat", r"^\d+", "9999999999", "without gaps"),
        ("re-moves", "proof.lrat", r"^\d+", "9" * 40, "too large"),
        ("re-moves", "proof.lrat", r"\d+ 0$", "2147483648 0", "no clause 2147483648"),
        ("re-moves", "proof.drat", r"^0\n\Z", "", "proof.drat.*cut short"),
        ("re-moves", "proof.drat", r"^", "1 ", "differs"),
        ("buffer", "positions.txt", r"^\d+", "999999", "line 1: .*out of range"),
        ("two-plans", "certificate.json", r'"format": 1', '"format": 4', "format 4 is unknown"),
        ("two-plans", "certificate.json", r'"height": 4', '"height": 4, "height": 9', "twice"),
        ("two-plans", "certificate.json", r'"height": 4', '"height": ' + "9" * 5000, "absurd"),
        ("two-plans", "certificate.json", r"\A", "[" * 100_000, "nested too deeply"),
        ("two-plans", "certificate.json", r"\}", "", "line"),
    ],
    ids=lambda value: value[:20],
)
def test_tampered_files_fail(name, file, pattern, replacement, reason):
    folder = copy(name)
    rewrite(folder / file, pattern, replacement)
    rejected(folder, reason)


@pytest.mark.parametrize(
    "fields, reason",
    [
        ({"moves": [[1, 2]] * 6}, "move 2 .* above the height"),
        ({"moves": [[1, 3], [3, 1]] * 3}, "unsorted"),
        ({"moves": [[0, 1]] * 6}, "does not have"),
        ({"moves": [[True, 2]] * 6}, "whole number"),
        ({"moves": "abc"}, "must be a list"),
        (
            {"status": "infeasible", "lower_bound": None, "moves": None, "proof": "no-plan"},
            "nothing",
        ),
        ({"status": "infeasible", "lower_bound": None, "proof": "no-plan"}, "contradicts"),
        ({"status": "bounded", "lower_bound": 7}, "contradicts"),
        ({"proof": "badly-placed"}, "only 4"),
        ({"proof": "search"}, "search.bin is missing"),
        ({"proof": ["sat"]}, "unknown"),
        ({"lower_bound": 10**17}, "lower bound must be"),
        ({"lower_bound": 6.0}, "whole number"),
        ({"height": 10**9}, "1 to 64"),
        ({"stacks": [[]] * 1000}, "1 to 250"),
        ({"ids": [["a"]]}, "one text for each"),
    ],
)
def test_false_claims_fail(fields, reason):
    folder = copy("two-plans")
    amend(folder, **fields)
    rejected(folder, reason)


@pytest.mark.parametrize("name", os.listdir(CERTIFICATES / "two-plans"))
def test_only_plain_files_in_the_folder_are_read(name):
    path = copy("two-plans") / name
    path.unlink()
    rejected("forged", "missing")
    path.symlink_to(CERTIFICATES / "two-plans" / name)
    rejected("forged", "not a plain file")
    path.unlink()
    os.mkfifo(path)
    rejected("forged", "not a plain file")


def test_absurd_claims_are_refused():
    folder = copy("counting")
    amend(folder, stacks=cv_style(250, 8, 10, 1).stacks, height=10, lower_bound=10**6, moves=None)
    rejected(folder, "counting does not give")
    stacks = [[1, 2], [], list(range(100, 50, -1))]
    amend(folder, stacks=stacks, height=64, lower_bound=2, proof="buffer")
    (folder / "positions.txt").write_text(
        f"0 2 1 -65 52 -65 52 47 {' '.join(map(str, range(3, 50)))}"
    )
    rejected(folder, "leaves out")


def test_a_proof_over_the_memory_cap_is_refused():
    Path("lrat").write_text("3 0 1 2 0")
    with open("lrat") as file, pytest.raises(_proofs.Rejection, match="more memory"):
        _proofs.check_lrat(1, [[1], [-1]], file.fileno(), file.fileno(), 10)
    with pytest.raises(CertificateError, match="more memory"):
        check(CERTIFICATES / "re-moves", memory=10_000)


def test_deleted_lemmas_give_their_memory_back_and_hints_take_some():
    def lemmas(steps, plain):
        Path("lrat").write_text(steps)
        Path("drat").write_text(plain)
        with open("lrat") as lrat, open("drat") as drat:
            return _proofs.check_lrat(1, [[1], [-1]], lrat.fileno(), drat.fileno(), 30_000)

    added = [f"{n} 1 0 1 0\n" for n in range(3, 1003)]
    deleted = [f"{line}{n} d {n} 0\n" for n, line in enumerate(added, 3)]
    assert lemmas("".join(deleted) + "1003 0 1 2 0", "1 0 d 1 0 " * 1000 + "0") == 1001
    with pytest.raises(_proofs.Rejection, match="more memory"):
        lemmas("".join(added) + "1003 0 1 2 0", "1 0 " * 1000 + "0")
    with pytest.raises(_proofs.Rejection, match="more memory"):
        lemmas("3 0 " + "1 2 " * 1000 + "0", "0")


def test_the_estimate_of_a_formulas_memory_is_from_above_and_near():
    folder = CERTIFICATES / "re-moves"
    claim = check(folder)
    tracemalloc.start()
    formula = read_formula(folder, Frame(claim.bay, claim.lower_bound - 1), 1 << 30)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= formula.memory <= 3 * peak


@pytest.mark.parametrize(
    "formula, lrat, reason",
    [
        ([[1, 2], [-1], [-2, 3]], "4 0 1 2 3 0", "not a unit"),
        ([[1], [-1, 2]], "3 0 1 2 0", "no conflict"),
        ([[1], [-1]], "2 d 1 0 3 0 1 2 0", "no clause 1"),
        ([[1], [-1]], "3 0 3 0", "no clause 3"),
        ([[1], [-1]], "3 0 1 -2 0", "no clause -2"),
        ([[1], [-1]], "3 9 0 1 2 0", "out of range"),
        ([[1], [-1]], "3 0 1 2 0 x", "text follows"),
        ([[1], [-1]], "3 0 1x 2 0", "whole number"),
    ],
)
def test_the_lrat_checker_refuses_bad_steps(formula, lrat, reason):
    Path("lrat").write_text(lrat)
    Path("drat").write_text("d 1 0 0" if " d " in lrat else "0")
    with open("lrat") as a, open("drat") as b, pytest.raises(_proofs.Rejection, match=reason):
        _proofs.check_lrat(3, formula, a.fileno(), b.fileno(), 1 << 20)


def sat_certificates():
    yield from (CERTIFICATES / name for name, claim in RELEASED.items() if claim[2] == "sat")
    for seed in range(6):
        result = prove_optimal(cv_style(4, 3, 5, seed), out=f"proved-{seed}", proof="sat")
        assert not result.notes
        if result.proof == "sat":
            yield result.certificate


def test_a_third_partys_checker_accepts_the_drat():
    for folder in sat_certificates():
        formula = dratify.parse_dimacs((folder / "formula.cnf").read_text())
        assert dratify.check_proof(formula, (folder / "proof.drat").read_text()).ok


@pytest.mark.parametrize("tool", ["drat-trim", "cake_lpr"])
def test_outside_checkers_accept(tool):
    require_program(tool)
    for folder in sat_certificates():
        assert f"{tool} accepts" in run("check", folder, "--with", tool).stdout


def test_an_outside_checker_can_refuse_and_is_never_the_certificates_own(monkeypatch):
    folder = copy("two-plans")
    monkeypatch.setenv("PATH", os.getcwd())
    assert "not on PATH" in run("check", folder, "--with", "drat-trim", expect=2).stderr
    Path("drat-trim").write_text("#!/bin/sh\necho s NOT VERIFIED\n")
    Path("drat-trim").chmod(0o755)
    assert "NOT VERIFIED" in run("check", folder, "--with", "drat-trim", expect=1).stderr
    assert "not run" in run("check", CERTIFICATES / "no-plan", "--with", "drat-trim").stdout
    shutil.move("drat-trim", folder)
    monkeypatch.setenv("PATH", str(folder))
    assert "inside the certificate" in run("check", folder, "--with", "drat-trim", expect=2).stderr


@pytest.mark.parametrize(
    "tool, script, status, quoted",
    [
        (
            "drat-trim",
            r"printf '\rs NOT VERIFIED\n\rc verification time: 1'",
            1,
            "'s NOT VERIFIED'",
        ),
        ("drat-trim", "echo s VERIFIED; echo s NOT VERIFIED", 1, "'s NOT VERIFIED'"),
        ("drat-trim", "echo c parsing; echo s TIMEOUT; echo c time: 9", 2, "'s TIMEOUT'"),
        ("drat-trim", "echo s MEMORY ALLOCATION ERROR; echo s NOT VERIFIED", 2, "ALLOCATION"),
        ("drat-trim", "echo c parsing; echo c MEMOUT: reallocation of DB failed", 2, "MEMOUT"),
        ("drat-trim", "echo c parsing; kill -9 $$", 2, "killed by signal 9"),
        ("drat-trim", "exit 124", 2, "said nothing, and exited with status 124"),
        (
            "cake_lpr",
            "echo c Checking failed at line: 3. Reason: x >&2; echo bye >&2",
            1,
            "line: 3",
        ),
        ("cake_lpr", "echo c empty clause not derived at end of proof >&2", 1, "not derived"),
        ("cake_lpr", "echo CakeML heap space exhausted. >&2; exit 1", 2, "CML_HEAP_SIZE"),
        ("cake_lpr", "echo c Input file: x no such file or directory >&2", 2, "no such file"),
    ],
)
def test_only_an_outside_checkers_refusal_rejects(tool, script, status, quoted, monkeypatch):
    monkeypatch.setenv("PATH", os.getcwd())
    Path(tool).write_text(f"#!/bin/sh\n{script}\n")
    Path(tool).chmod(0o755)
    said = run("check", CERTIFICATES / "two-plans", "--with", tool, expect=status).stderr
    assert quoted in said and ("rejected" in said) == (status == 1)
    shutil.copytree(CERTIFICATES / "two-plans", "several/one")
    run("check", "several", "--with", tool, expect=status)


def test_cake_lpr_under_a_memory_limit():
    require_program("cake_lpr")
    command = [*COMMAND, "check", CERTIFICATES / "two-plans", "--with", "cake_lpr"]
    for sizes, status in (("", 2), ("CML_HEAP_SIZE=1000 CML_STACK_SIZE=500", 0)):
        shell = ["sh", "-c", f'ulimit -v 4000000; {sizes} "$@"', "sh"]
        ended = subprocess.run([*shell, *command], capture_output=True, text=True)
        assert ended.returncode == status and ("failed to allocate" in ended.stderr) == bool(status)


def test_the_checker_imports_only_the_problems_definition():
    allowed = re.compile(r"cpmpsat\.(bay|plan|crane|terminal|checker)\b")
    package = ROOT / "cpmpsat"
    definitions = (package / f"{name}.py" for name in ("bay", "plan", "crane", "terminal"))
    for path in (*package.glob("checker/**/*.py"), *definitions):
        for node in ast.walk(ast.parse(path.read_text())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for name in [node.module] if isinstance(node, ast.ImportFrom) else names:
                assert name.split(".")[0] in sys.stdlib_module_names or allowed.match(name), path
    for path in package.glob("checker/native/**/*.?pp"):
        for header in re.findall(r'#include "(.*)"', path.read_text()):
            assert ".." not in header and Path(f"{package}/checker/native/{header}").exists()


def modules_loaded_by(*arguments):
    code = (
        "import sys; from cpmpsat.cli import main; "
        "status = main(sys.argv[1:], standalone_mode=False); print(status, *sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", code, *map(str, arguments)], text=True)
    status, *modules = output.splitlines()[-1].split()
    assert status == "0"
    return " ".join(modules)


def test_checking_loads_no_solver():
    for arguments in ([CERTIFICATES], [CERTIFICATES / "koike-fig1", "--bay", KOIKE]):
        loaded = modules_loaded_by("check", *arguments)
        assert "cpmpsat.checker._proofs" in loaded
        assert not re.search(r"pysat|pysolvers|numpy|cpmpsat\.(encodings|prover|search)", loaded)


def test_a_plan_of_bg_moves_needs_no_sat_solver():
    for path in (INSTANCES / "reservation.bay", save(Bay([[2, 1], []], 2), "sorted.bay")):
        assert not re.search("pysat|pysolvers|numpy|rich", modules_loaded_by("prove-optimal", path))
