"""verified/audit.sh refuses each way of proving, or running, something else than it seems."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.skipif(
    not shutil.which("coqc") and not os.environ.get("CPMPSAT_VERIFIED"), reason="no Coq here"
)

# A development in miniature, with the names that the audit looks for.
FILES = {
    "Statement.v": "Definition sound (check : bool) : Prop := check = false.\n",
    "Check.v": "Definition check := false.\n",
    "Theorem.v": "From Cpmp Require Import Statement Check.\n",
}
THEOREM = "Lemma check_sound : sound check. Proof. reflexivity. Qed."


def audit(theorem, extract=""):
    for name in ("audit.sh", "_CoqProject"):
        shutil.copy(ROOT / "verified" / name, ".")
    Path("Extract.v").write_text((ROOT / "verified" / "Extract.v").read_text() + extract)
    for name, text in FILES.items():
        Path(name).write_text(text + theorem * (name == "Theorem.v"))
        subprocess.run(["coqc", "-R", ".", "Cpmp", name], check=True, capture_output=True)
    return subprocess.run(["./audit.sh"], capture_output=True, text=True)


def test_an_honest_proof_passes():
    assert audit(THEOREM).returncode == 0


@pytest.mark.parametrize(
    "theorem, message",
    [
        ("Lemma check_sound : sound check. Admitted.", "left out"),
        (f"Unset Guard\n Checking. {THEOREM}", "turned off"),
        ("Hypothesis h : sound check. Definition check_sound := h.", "assumes more"),
        (
            "Require Import Classical_Prop. Definition check_sound := "
            "NNPP (sound check) (fun no => no eq_refl).",
            "assumes more",
        ),
        ("Lemma check_sound : True. Proof. easy. Qed.", "expected to have type"),
        (f'Require Extraction. Extract Constant check => "true". {THEOREM}', "outside Extract.v"),
    ],
)
def test_a_dishonest_one_fails(theorem, message):
    answer = audit(theorem)
    assert answer.returncode and message in " ".join(answer.stderr.split())


def test_a_further_mapping_fails():
    answer = audit(THEOREM, extract="Require Import ExtrOcamlNatInt.\n")
    assert answer.returncode and "standard mappings" in answer.stderr
