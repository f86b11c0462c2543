"""verified/audit.sh refuses each way of proving, or running, something else than it seems."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.skipif(
    not shutil.which("coqc") and not os.environ.get("CPMPSAT_VERIFIED"),
    reason="needs coqc on PATH: install Coq, as verified/README.md says",
)

# A development in miniature, with the names that the audit looks for.
FILES = {
    "Statement.v": "Definition sound (check : bool) : Prop := check = false.\n",
    "Cleared.v": "Definition sound_through (check : nat) : Prop := check = 0.\n",
    "TimedStatement.v": "Definition sound_timed (check : nat) : Prop := check = 1.\n",
    "Check.v": "Definition check := false. Definition check_through := 0.\n"
    "Definition check_timed := 1.\n",
    "Theorem.v": "From Cpmp Require Import Statement Cleared TimedStatement Check.\n",
}
THEOREMS = {
    "check": "sound check",
    "check_through": "sound_through check_through",
    "check_timed": "sound_timed check_timed",
}
HONEST = "Lemma {check}_sound : {statement}. Proof. reflexivity. Qed."


def audit(extract="", shift="Definition bound_sound := I.", **proofs):
    """`proofs` has the text of a theorem, by its function, where that is not the honest one."""
    theorems = "\n".join(
        proofs.get(check, HONEST).format(check=check, statement=statement)
        for check, statement in THEOREMS.items()
    )
    for name in ("audit.sh", "_CoqProject"):
        shutil.copy(ROOT / "verified" / name, ".")
    Path("Extract.v").write_text((ROOT / "verified" / "Extract.v").read_text() + extract)
    Path("Shift").mkdir()
    for name, text in (FILES | {"Shift/ShiftTheorem.v": shift}).items():
        Path(name).write_text(text + theorems * (name == "Theorem.v"))
        subprocess.run(["coqc", "-R", ".", "Cpmp", name], check=True, capture_output=True)
    return subprocess.run(["./audit.sh"], capture_output=True, text=True)


def refused(answer, message):
    return answer.returncode and message in " ".join(answer.stderr.split())


def test_honest_proofs_pass():
    assert audit().returncode == 0


@pytest.mark.parametrize(
    "proof, message",
    [
        ("Lemma {check}_sound : {statement}. Admitted.", "left out"),
        (f"Unset Guard\n Checking. {HONEST}", "turned off"),
        ('Require Extraction. Extract Constant {check} => "true". ' + HONEST, "outside Extract.v"),
        (
            "Require Import Classical_Prop. Definition {check}_sound := "
            "NNPP ({statement}) (fun no => no eq_refl).",
            "assumes more",
        ),
    ],
)
def test_a_dishonest_one_fails(proof, message):
    assert refused(audit(check=proof), message)


@pytest.mark.parametrize("check", THEOREMS)
@pytest.mark.parametrize(
    "proof, message",
    [
        ("Hypothesis h : {statement}. Definition {check}_sound := h.", "assumes more"),
        ("Lemma {check}_sound : True. Proof. easy. Qed.", "expected to have type"),
    ],
)
def test_each_theorem_is_audited(check, proof, message):
    assert refused(audit(**{check: proof}), message)


def test_a_further_mapping_fails():
    assert refused(audit(extract="Require Import ExtrOcamlNatInt.\n"), "standard mappings")


def test_the_theorem_on_shifts_is_audited():
    assert refused(
        audit(shift="Hypothesis h : False. Definition bound_sound := h."), "assumes more"
    )
