"""Runs the commands of the release build."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Settings for this machine, such as -march=native, must not get into a wheel for others.
LOCAL_SETTINGS = ("CFLAGS", "CXXFLAGS", "LDFLAGS", "CMAKE_ARGS", "SKBUILD_")


class Failure(Exception):
    """Its text is all that the user needs to see."""


def answer(*command: str) -> str | None:
    """What a command prints, or None if it is missing or fails."""
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    except OSError:
        return None
    return done.stdout.strip() if done.returncode == 0 else None


def step(title: str, *command: str | Path, **settings: str) -> None:
    """Shows the command's output only if it fails."""
    print(title, flush=True)
    kept = {key: value for key, value in os.environ.items() if not key.startswith(LOCAL_SETTINGS)}
    done = subprocess.run(
        command,
        cwd=ROOT / "release",
        env=kept | settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    if done.returncode:
        sys.stderr.write(done.stdout.decode(errors="replace"))
        raise Failure(f"this step failed, with the output above: {title}")
