"""Second opinions on a SAT proof, from other people's checkers on PATH."""

from __future__ import annotations

import re
import shutil
import signal
import subprocess
from pathlib import Path

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker.folder import CertificateError

# The proof that each reads, and the line by which it accepts.
TOOLS = {"drat-trim": ("proof.drat", "s VERIFIED"), "cake_lpr": ("proof.lrat", "s VERIFIED UNSAT")}
# Neither tool's exit status tells a refusal from a failure, so their words must.
REFUSAL = re.compile(r"s NOT VERIFIED|c (Checking failed|empty clause not derived|.*parse failed)")
EXHAUSTION = re.compile(
    r"mem-?out|time-?out|timed out|time limit|out of (memory|time)|exhausted|bad_alloc"
    r"|(cannot|failed to) (re)?allocate|allocation (error|failed)|Too small requested",
    re.IGNORECASE,
)
CAKE_ADVICE = "; CML_HEAP_SIZE and CML_STACK_SIZE set what it takes, in MiB"


class NoVerdict(InputError):
    """An outside checker crashed, or ran out of memory or time. It has rejected nothing."""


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
    text = b"\n".join([run.stdout, run.stderr]).decode(errors="replace")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    refusals = [line for line in lines if REFUSAL.match(line)]
    if accepted in lines and not refusals:
        return
    # Out of memory, drat-trim says "s NOT VERIFIED" as well.
    causes = [line for line in lines if EXHAUSTION.search(line) and line not in refusals]
    if refusals and not causes:
        raise CertificateError(
            f"{program.name} does not accept {proof}: it said {_quote(refusals)}"
        )
    said = f"it said {_quote(causes or lines)}" if lines else "it said nothing"
    advice = CAKE_ADVICE if causes and program.name == "cake_lpr" else ""
    raise NoVerdict(
        f"{program.name} gave no verdict on {folder}, which our own checker accepts: "
        f"{said}, and {_ending(run.returncode)}{advice}"
    )


def _quote(lines: list[str]) -> str:
    """The verdict line, which by custom starts with "s"; else the first that is no comment."""
    line = min(lines, key=lambda line: (not line.startswith("s "), line.startswith("c ")))
    return repr(line if len(line) <= 200 else line[:197] + "...")


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"
