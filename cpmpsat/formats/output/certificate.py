"""Writes certificate.json, which checker/claim.py reads."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from cpmpsat.bay import DESCRIPTIONS
from cpmpsat.checker.claim import DEADLINE_FORMAT, FORMAT, TIME_FORMAT, Claim


def write_claim(claim: Claim, folder: Path) -> None:
    lines = (f' "{key}": {_compact(value)}' for key, value in _fields(claim).items())
    (folder / "certificate.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_packed(bays: Iterable[Mapping[str, Claim]], path: Path) -> None:
    """Each bay's claims by name, as checker/packed.py reads them."""
    with open(path, "w") as file:
        for claims in filter(None, bays):
            own = {name: _fields(claim) for name, claim in claims.items()}
            for fields in own.values():
                shared = {
                    key: fields.pop(key)
                    for key in ("height", "stacks", *DESCRIPTIONS)
                    if key in fields
                }
            file.write(_compact(shared | {"claims": own}) + "\n")


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _fields(claim: Claim) -> dict[str, Any]:
    bay = claim.bay
    deadline = {} if claim.clear_through is None else {"clear_through": claim.clear_through}
    times, crane = {}, {}
    if claim.crane is not None:
        times = {"milliseconds": claim.time_taken, "milliseconds_lower_bound": claim.time_bound}
        crane = {"crane": claim.crane.tables}
    return {
        "format": TIME_FORMAT if crane else DEADLINE_FORMAT if deadline else FORMAT,
        **deadline,
        "status": claim.status,
        **times,
        "lower_bound": claim.lower_bound,
        "proof": claim.proof,
        "height": bay.height,
        "stacks": bay.stacks,
        "moves": claim.moves,
        **crane,
        **{name: value for name in DESCRIPTIONS if (value := getattr(bay, name)) is not None},
    }
