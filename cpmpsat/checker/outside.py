"""Second opinions: from the verified checker, and on a SAT proof from other people's checkers."""

from __future__ import annotations

import re
import shutil
import signal
import subprocess
from pathlib import Path

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker import verified
from cpmpsat.checker.claim import Claim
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
    if tool == "verified":
        found = verified.find()
        if found is None:
            raise InputError(f"{verified.PROGRAM} is not on PATH; {verified.HOW_TO_BUILD}")
    elif tool not in TOOLS:
        raise InputError(f"{excerpt(tool)} is not one of verified, {', '.join(TOOLS)}")
    elif (found := shutil.which(tool)) is None:
        raise InputError(f"{tool} is not on PATH")
    program = Path(found).absolute()
    if any(path.resolve().is_relative_to(folder.resolve()) for path in (program.parent, program)):
        raise InputError(f"{program} is inside the certificate; nothing is run from there")
    return program


def second_opinion(program: Path, folder: Path, claim: Claim, memory: int) -> str:
    """Call this only after our own check, which refuses links in place of the files."""
    if program.name == verified.PROGRAM:
        _confirm_claim(program, folder, claim, memory)
        return f"{program.name}, which is proved correct in Coq, accepts the same bay and claim."
    if claim.proof != "sat":
        return f"{program.name} was not run: this certificate has no SAT proof."
    confirm(program, folder)
    return f"{program.name} accepts the proof too."


def _run(program: Path, *arguments: str | Path) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run([program, *arguments], stdin=subprocess.DEVNULL, capture_output=True)
    except OSError as error:
        raise InputError(f"{program.name} cannot be run: {error.strerror}") from None


def _confirm_claim(program: Path, folder: Path, claim: Claim, memory: int) -> None:
    # Its data take more room than our own checker's, so it gets twice the memory.
    mebibytes = min(max(2 * memory >> 20, 64), 10**8)
    run = _run(program, "--memory", f"{mebibytes}M", folder.absolute())
    lines = run.stderr.decode(errors="replace").strip().splitlines()
    if run.returncode == 1 and lines and lines[0].startswith("Rejected: "):
        raise CertificateError(f"{program.name} does not accept it: it said {_quote(lines)}")
    if run.returncode != 0 or not run.stdout:
        said = f"it said {_quote(lines)}" if lines else "it said nothing"
        raise NoVerdict(
            f"{program.name} could not decide on {folder}, which our own checker accepts: "
            f"{said}, and {_ending(run.returncode)}"
        )
    if run.stdout != verified.statement(claim).encode():
        raise CertificateError(f"{program.name} verified another bay or claim than we read")


def confirm(program: Path, folder: Path) -> None:
    proof, accepted = TOOLS[program.name]
    files = [folder.absolute() / name for name in ("formula.cnf", proof)]
    run = _run(program, *files)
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
