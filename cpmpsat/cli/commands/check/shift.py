"""The command `check` on a shift's folder."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from cpmpsat.checker.shift import ShiftVerdict
from cpmpsat.cli.output import Exit, caveats, say, say_json
from cpmpsat.shifts.checking import check_shift
from cpmpsat.shifts.output import words

PROGRAMS = {"verified": "cpmpsat-verified"}
ONLY_OURS = "no checker but our own reads a shift's folder, and its code is tested, not verified."


def shift_fields(verdict: ShiftVerdict) -> dict[str, Any]:
    return {"accepted": True} | verdict.to_json()


def shift_headline(verdict: ShiftVerdict) -> str:
    line = f"{words.change(verdict)} {words.bound(verdict)}"
    idle = ", ".join(verdict.off_duty)
    return f"{line} That leaves out the cranes that are not on duty: {idle}." if idle else line


def check_shift_folder(
    folder: Path,
    file: Path | None,
    reading: dict[str, Any],
    tools: tuple[str, ...],
    as_json: bool,
    until: str | None = None,
) -> Exit:
    """With `file`, the shift must be for that export or bay, and with `until` for that deadline."""
    from cpmpsat.cli.terminal import load_terminal

    yard = None if file is None else load_terminal(file, reading)
    due: str | int | None = until
    if yard is None and until is not None and re.fullmatch(r"-?[0-9]{1,18}", until.strip()):
        due = int(until)
    verdict = check_shift(folder, None if yard is None else yard.source, until=due)
    unread = [f"{PROGRAMS.get(x, x)} was not run: {ONLY_OURS}" for x in tools]
    verdict = replace(verdict, verified=(*verdict.verified, *unread))
    if as_json:
        say_json(shift_fields(verdict))
        return Exit.OK
    say(f"{words.yard_line(verdict.terminal)} {words.aim(verdict)}")
    if yard is None:
        say("That is the folder's own yard; --bay, with --site, compares it with your export.")
    else:
        say(f"The shift is for what {file} holds.", *caveats([yard.reading]))
    for name, crane in verdict.cranes.items():
        say(words.crane_line(name, len(crane.moves), crane.seconds, crane.saved))
    say(*verdict.verified, f"Accepted. {shift_headline(verdict)}")
    return Exit.OK
