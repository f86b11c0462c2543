"""`cpmpsat-verified`, the checker that verified/ proves correct: where it is, and what it says."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from cpmpsat.checker.claim import Claim

PROGRAM = "cpmpsat-verified"
HOW_TO_BUILD = (
    "install Coq 8.16 (on Debian 12: apt-get install coq libcoq-core-ocaml-dev make gcc), run "
    f"`make -C verified` in cpmpsat's source folder, and put verified/{PROGRAM} on PATH"
)


def built_in_source() -> str | None:
    """The program in the folder that this package came from, unless another user put it there.

    The current folder is never searched: it may be a stranger's.
    """
    for source in _source_folders():
        program = source / "verified" / PROGRAM
        if os.access(program, os.X_OK) and all(
            path.lstat().st_uid in (0, os.getuid()) for path in (source, program.parent, program)
        ):
            return str(program)
    return None


def _source_folders() -> Iterator[Path]:
    from importlib import metadata

    here = Path(__file__).resolve().parent
    if (here / "native").is_dir():
        yield here.parent.parent
        return
    for installed in metadata.distributions(name="cpmpsat", path=[str(here.parent.parent)]):
        origin = json.loads(installed.read_text("direct_url.json") or "{}")
        if "dir_info" in origin and origin["url"].startswith("file:///"):
            yield Path(unquote(origin["url"].removeprefix("file://")))


def statement(claim: Claim) -> str:
    """What the program prints when it has verified just this claim."""
    stacks = " | ".join(" ".join(map(str, stack)) or "-" for stack in claim.bay.stacks)
    lines = [f"Height: {claim.bay.height}", f"Stacks, bottom first: {stacks}"]
    if claim.clear_through is not None:
        lines.append(f"Cleared through: {claim.clear_through}")
    if claim.lower_bound is None:
        lines.append("No plan exists.")
    else:
        lines.append(f"Lower bound: {claim.lower_bound}")
    if claim.moves is not None:
        moves = " ".join(f"{source}>{target}" for source, target in claim.moves) or "-"
        lines.append(f"Plan of length {len(claim.moves)}: {moves}")
    return "\n".join([*lines, f"Accepted: {claim.status}.", ""])
