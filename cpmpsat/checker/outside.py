"""Second opinions on a SAT proof, from other people's checkers on PATH."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker.folder import CertificateError

# The proof that each reads, and the line by which it accepts.
TOOLS = {"drat-trim": ("proof.drat", "s VERIFIED"), "cake_lpr": ("proof.lrat", "s VERIFIED UNSAT")}


def locate(tool: str, folder: Path) -> Path:
    if tool not in TOOLS:
        raise InputError(f"{excerpt(tool)} is not one of {', '.join(TOOLS)}")
    found = shutil.which(tool)
    if found is None:
        raise InputError(f"{tool} is not on PATH")
    program = Path(found).absolute()
    if program.parent.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"PATH finds {tool} inside the certificate; nothing is run from there")
    return program


def confirm(program: Path, folder: Path) -> None:
    """Call this only after our own check, which refuses links in place of the files."""
    proof, accepted = TOOLS[program.name]
    files = [folder.absolute() / name for name in ("formula.cnf", proof)]
    try:
        run = subprocess.run([program, *files], stdin=subprocess.DEVNULL, capture_output=True)
    except OSError as error:
        raise InputError(f"{program.name} cannot be run: {error.strerror}") from None
    lines = (run.stdout + run.stderr).decode(errors="replace").strip().splitlines()
    if accepted not in lines:
        said = excerpt(lines[-1]) if lines else f"nothing, and exited with {run.returncode}"
        raise CertificateError(f"{program.name} does not accept {proof}: it said {said}")
