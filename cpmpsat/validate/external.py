"""Runs someone else's solver, without a shell, and reads its plan and its claim."""

from __future__ import annotations

import os
import re
import select
import shlex
import shutil
import signal
import subprocess
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from cpmpsat.bay import Bay, InputError
from cpmpsat.clock import Clock
from cpmpsat.formats.plans import Written, fit, json_moves, parse_moves
from cpmpsat.formats.text import decode, parse_json
from cpmpsat.plan import Plan
from cpmpsat.processes import describe_exit, end_with_parent

MAX_OUTPUT = 32 << 20
OPTIMUM = re.compile(r"(?im)^[ \t]*opt(?:imum|imal)?[ \t]*[=: ][ \t]*(\d{1,9})\b")
INFEASIBLE = re.compile(r"(?im)^[ \t]*(?:status[=: \t]+)?(?:infeasible|no plan exists)\b")
OPTIMAL = re.compile(r"(?im)^[ \t]*(?:status[=: \t]+)?optimal[ \t.]*$")
PMP_BOUND = re.compile(r"(?m)^(?:initial lb|cub)=(\d{1,9})\b")


@dataclass
class Opinion:
    """What one side says of a bay. A plan here has been replayed."""

    lower: int | None = None
    plan: Plan | None = None
    optimum: int | None = None
    infeasible: bool = False
    fault: str | None = None  # it contradicts itself, or its plan does not sort the bay
    failure: str | None = None  # it crashed, hung, or said nothing that can be read
    output: dict[str, bytes] = field(default_factory=dict)

    def __str__(self) -> str:
        if self.infeasible:
            return "no plan"
        if self.optimum is not None:
            return str(self.optimum)
        if self.lower is None and self.plan is None:
            return "-"
        return f"{self.lower or ''}..{'' if self.plan is None else len(self.plan)}"


def parse_command(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--solver cannot be split into words: {error}") from None
    if not any("{bay}" in word or "{counts}" in word for word in words):
        raise InputError("--solver must say where the bay goes, with {bay} or {counts}")
    if shutil.which(words[0]) is None:
        raise InputError(f"--solver: {words[0]} is not a program that can be run")
    return words


def ask(command: list[str], bay: Bay, files: dict[str, Path], clock: Clock) -> Opinion:
    values = {name: str(path.absolute()) for name, path in files.items()} | {
        "height": str(bay.height)
    }
    words = [re.sub(r"\{(bay|counts|height)\}", lambda m: values[m[1]], word) for word in command]
    try:
        output, failure = _run(words, clock)
    except OSError as error:
        return Opinion(failure=f"cannot be started: {error.strerror}")
    opinion = Opinion(failure=failure, output=output)
    if failure is None or failure.startswith("exited"):
        texts = [decode(data.replace(b"\0", b""), None, []) for data in output.values()]
        read_opinion(bay, texts, opinion)
    return opinion


def _run(words: list[str], clock: Clock) -> tuple[dict[str, bytes], str | None]:
    process = subprocess.Popen(
        words,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=partial(end_with_parent, os.getpid()),
    )
    output = {process.stdout: bytearray(), process.stderr: bytearray()}
    streams, failure = [stream for stream in output if stream], None
    with process:
        try:
            while failure is None:
                ended = process.poll() is not None
                ready = select.select(streams, [], [], 0 if ended else 0.05 if streams else 0.002)[
                    0
                ]
                for stream in ready:
                    data = os.read(stream.fileno(), 1 << 16)
                    output[stream] += data
                    if not data:
                        streams.remove(stream)
                if ended and not ready:
                    break
                if sum(map(len, output.values())) > MAX_OUTPUT:
                    failure = f"printed more than {MAX_OUTPUT >> 20} MiB, and was stopped"
                elif not clock.left():
                    failure = f"timed out after {clock.elapsed():.1f} s, and was stopped"
        finally:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
    if failure is None and process.returncode:
        failure = describe_exit(process.returncode)
    return dict(zip(("stdout", "stderr"), map(bytes, output.values()), strict=True)), failure


def read_opinion(bay: Bay, texts: list[str], opinion: Opinion) -> None:
    """Fills in what the texts claim. An exit status other than 0 is no failure if they do."""
    try:
        moves, optimal = _read_json(texts, opinion) or _read_text(texts, opinion)
        if moves or (
            moves is not None and (optimal or opinion.optimum == 0 or not bay.badly_placed)
        ):
            opinion.plan = fit(bay, moves, [])
    except InputError as error:
        if opinion.failure is None:
            opinion.fault = f"its plan is not valid: {error}"
        return
    if optimal and opinion.optimum is None and opinion.plan is not None:
        opinion.optimum = len(opinion.plan)
    said = opinion.infeasible or opinion.optimum is not None or opinion.lower is not None or moves
    if said:
        opinion.failure = None
    elif opinion.failure is None and bay.badly_placed:
        opinion.failure = "printed no plan and no claim that can be read"
    if opinion.optimum is not None:
        opinion.lower = opinion.optimum
        if opinion.plan is not None and len(opinion.plan) != opinion.optimum:
            opinion.fault = (
                f"it claims {opinion.optimum}, but its plan has {len(opinion.plan)} moves"
            )


def _read_json(texts: list[str], opinion: Opinion) -> tuple[list[Written] | None, bool] | None:
    candidates = (part for text in texts for part in (text, *text.strip().split("\n")[-1:]))
    for candidate in candidates:
        try:
            data = parse_json(candidate) if candidate.lstrip().startswith("{") else {}
        except InputError:
            continue
        if data.keys() & {"moves", "status"}:
            bound = data.get("lower_bound")
            opinion.lower = bound if type(bound) is int else None
            opinion.infeasible = data.get("status") == "infeasible"
            optimal = data.get("status") == "optimal"
            opinion.optimum = opinion.lower if optimal else None
            return None if data.get("moves") is None else json_moves(data), optimal
    return None


def _read_text(texts: list[str], opinion: Opinion) -> tuple[list[Written] | None, bool]:
    text = "\n".join(texts)
    opinion.infeasible = INFEASIBLE.search(text) is not None
    opinion.optimum = next(map(int, reversed(OPTIMUM.findall(text))), None)
    opinion.lower = max(map(int, PMP_BOUND.findall(text)), default=None)
    if opinion.lower is not None or re.search(r"(?i)relocation\s+\d+:", text):
        # pmp also draws the bay, and the numbers under the stacks are no moves.
        text = "\n".join(re.findall(r"(?im)^relocation.*", text))
        texts = [text]
    plans = (parse_moves(part, lenient=True) for part in texts)
    return next(filter(None, plans), []), OPTIMAL.search(text) is not None
