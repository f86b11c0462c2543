"""certificates.jsonl: the certificates of a long curve that need no proof files, a bay a line.

A line is what the bay's certificate.json files would share, and under "claims" the rest of each.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from cpmpsat.bay import DESCRIPTIONS, InputError
from cpmpsat.checker import check, check_bound, check_plan
from cpmpsat.checker.claim import MAX_BYTES, Claim, claim_of, parse_json
from cpmpsat.checker.folder import CertificateError, open_file
from cpmpsat.checker.kinds import KINDS

PACKED = "certificates.jsonl"
SHARED = ("height", "stacks", *DESCRIPTIONS)


class Packed(NamedTuple):
    name: str
    claim: Claim
    fields: dict[str, Any]  # as its own certificate.json would hold them


def read_packed(folder: Path) -> Iterator[Packed]:
    with open_file(folder, PACKED) as file:
        for number, line in enumerate(iter(lambda: file.readline(MAX_BYTES), b""), 1):
            yield from parse_json(line, f"{PACKED}, bay {number}", _of_one_bay)


def _of_one_bay(shared: Any) -> list[Packed]:
    claims = shared.pop("claims", None) if isinstance(shared, dict) else None
    if not isinstance(claims, dict) or not all(isinstance(x, dict) for x in claims.values()):
        raise InputError("it must be an object, whose 'claims' are objects by name")
    found: list[Packed] = []
    for name, own in claims.items():
        if own.keys() & (shared.keys() | SHARED):
            raise InputError("a key is given for the bay and for one of its claims")
        if found:  # the user's words are the same, and take most of the time to read
            bare = {key: value for key, value in shared.items() if key not in DESCRIPTIONS}
            claim = replace(claim_of(bare | own), bay=found[0].claim.bay)
        else:
            claim = claim_of(shared | own)
        found.append(Packed(name, claim, shared | own))
    return found


def check_packed(packed: Packed, folder: Path, tools: Sequence[str], memory: int) -> Claim:
    """The verified checker reads only folders, so it is given one."""
    claim = packed.claim
    if KINDS[claim.proof].files:
        raise CertificateError("its kind of proof needs a folder of its own")
    check_plan(claim)
    check_bound(claim, folder, memory)
    if "verified" in tools:
        from tempfile import TemporaryDirectory

        with TemporaryDirectory() as own:
            Path(own, "certificate.json").write_text(json.dumps(packed.fields))
            check(own, tools=["verified"], memory=memory)
    return claim
