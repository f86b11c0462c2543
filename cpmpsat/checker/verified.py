"""`cpmpsat-verified`, the checker that verified/ proves correct: where it is, and what it says."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from cpmpsat.checker.claim import Claim

if TYPE_CHECKING:
    from importlib.metadata import Distribution

PROGRAM = "cpmpsat-verified"
HOW_TO_BUILD = (
    "install Coq 8.16 (see docs/install.md), run "
    f"`make -C verified` in cpmpsat's source folder, and put verified/{PROGRAM} on PATH; "
    "or install a wheel that holds it"
)


def find() -> str | None:
    """The program on PATH, or else the one from our wheel, or else the one built in our source.

    The current folder is never searched, not even where PATH names it as "." or by an empty
    entry: it may be a stranger's.
    """
    path = os.pathsep.join(entry for entry in os.get_exec_path() if Path(entry) != Path())
    return shutil.which(PROGRAM, path=path) or _from_wheel() or _built_in_source()


def _from_wheel() -> str | None:
    """The installer recorded where it put the program, and gave it the owner of this file."""
    for installed in _installations():
        for file in installed.files or ():
            if file.name == PROGRAM:
                program = str(file.locate())
                if os.access(program, os.X_OK) and _owner(program) == _owner(__file__):
                    return os.path.realpath(program)
    return None


def _built_in_source() -> str | None:
    """The program in the folder that this package came from, unless another user put it there."""
    for source in _source_folders():
        program = source / "verified" / PROGRAM
        if os.access(program, os.X_OK) and all(
            _owner(path) in (0, os.getuid()) for path in (source, program.parent, program)
        ):
            return str(program)
    return None


def _owner(path: str | Path) -> int:
    return os.lstat(path).st_uid


def _installations() -> Iterable[Distribution]:
    """The records beside this very package. The rest of sys.path may hold the current folder."""
    from importlib import metadata

    return metadata.distributions(name="cpmpsat", path=[str(Path(__file__).resolve().parents[2])])


def _source_folders() -> Iterator[Path]:
    here = Path(__file__).resolve().parent
    if (here / "native").is_dir():
        yield here.parent.parent
        return
    for installed in _installations():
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
    if claim.crane is not None:
        for name, table in claim.crane.tables.items():
            rows = table if name in ("empty", "loaded") else [table]
            lines.append(f"Crane, {name}: " + " | ".join(" ".join(map(str, row)) for row in rows))
        lines.append(f"Lower bound on time: {claim.time_bound} ms")
        if claim.moves is not None:
            lines.append(f"Time of the plan: {claim.time_taken} ms")
    return "\n".join([*lines, f"Accepted: {claim.status}.", ""])
