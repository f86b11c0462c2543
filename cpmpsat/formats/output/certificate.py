"""Writes certificate.json, which checker/claim.py reads."""

from __future__ import annotations

import json
from pathlib import Path

from cpmpsat.bay import DESCRIPTIONS
from cpmpsat.checker.claim import DEADLINE_FORMAT, FORMAT, Claim


def write_claim(claim: Claim, folder: Path) -> None:
    bay = claim.bay
    deadline = {} if claim.clear_through is None else {"clear_through": claim.clear_through}
    fields = {
        "format": DEADLINE_FORMAT if deadline else FORMAT,
        **deadline,
        "status": claim.status,
        "lower_bound": claim.lower_bound,
        "proof": claim.proof,
        "height": bay.height,
        "stacks": bay.stacks,
        "moves": claim.moves,
        **{name: value for name in DESCRIPTIONS if (value := getattr(bay, name)) is not None},
    }
    lines = (
        f' "{key}": {json.dumps(value, separators=(",", ":"))}' for key, value in fields.items()
    )
    (folder / "certificate.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
