"""Runs someone else's solver, without a shell, and reads its plan and its claim."""

from __future__ import annotations

import os
import re
import select
import shlex
import shutil
import signal
import subprocess
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats.text import decode
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.processes import Guard, describe_exit, end_with_parent
from cpmpsat.validate.opinion import Opinion, read_opinion

__all__ = ["Opinion", "ask", "opinion_in", "parse_command", "read_opinion"]

MAX_OUTPUT = 32 << 20
COLOURS = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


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
    return opinion_in(output, bay, failure)


def opinion_in(output: dict[str, bytes], bay: Bay, failure: str | None = None) -> Opinion:
    opinion = Opinion(failure=failure, output=output)
    if failure is None or failure.startswith("exited"):
        read_opinion(bay, list(map(_text, output.values())), opinion)
    said = _text(output.get("stderr", b"")[-1000:]).strip().splitlines()
    if failure and opinion.failure == failure and said:
        opinion.failure += f"; its last words were {said[-1].strip()[:200]!r}"
    return opinion


def _text(data: bytes) -> str:
    try:
        text = decode(data, None, [])
    except InputError:
        text = decode(data.replace(b"\0", b""), "latin-1", [])
    return COLOURS.sub("", text)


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
    with process, ExitStack() as afterwards:
        try:
            afterwards.callback(Guard(-process.pid).dismiss)  # for the solver's own children too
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
