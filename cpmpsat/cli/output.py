"""What the commands print. Results go to standard output; notes and progress to standard error."""

from __future__ import annotations

import enum
import io
import json
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TextIO

from cpmpsat.bay import Bay
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.deadline import merged
from cpmpsat.formats.bays.listing import Account
from cpmpsat.formats.output.writing import counted, duration, plain, through
from cpmpsat.result import Result


class Exit(enum.IntEnum):
    OK = 0
    REJECTED = 1
    BAD_INPUT = 2
    BOUNDED = 3
    INFEASIBLE = 4
    INTERRUPTED = 130


EXITS = {"optimal": Exit.OK, "bounded": Exit.BOUNDED, "infeasible": Exit.INFEASIBLE}


def prepare_streams() -> None:
    """A closed stream becomes /dev/null, or the next file to be opened would take its place."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, os.O_RDWR), number)
            os.set_inheritable(number, True)
            setattr(sys, name, os.fdopen(number, "w" if number else "r", closefd=False))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def abandon_output(stream: TextIO) -> None:
    """For a stream that cannot be written: Python would try again as it exits, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(*lines: object) -> None:
    """Every line goes through `plain`, so that no file can steer the terminal."""
    sys.stdout.write("".join(plain(line) + "\n" for line in lines))


def say_json(data: dict[str, Any], continued: bool = False) -> None:
    """With `continued`, the object has been opened and has a member already."""
    text = json.dumps(data)
    sys.stdout.write(f", {text[1:]}\n" if continued else f"{text}\n")


def emit(pieces: Iterable[str], output: Path | None, force: bool) -> None:
    from cpmpsat.runtime.storage import write_file

    if output is None or str(output) == "-":
        sys.stdout.writelines(pieces)
    else:
        write_file(output, pieces, replace=force)


def warn(text: str, status: Exit = Exit.OK) -> Exit:
    try:
        sys.stderr.write(f"cpmpsat: {plain(text)}\n")
    except OSError:  # a note that nobody can read must not cost the result
        abandon_output(sys.stderr)
    return status


def describe(bay: Bay, clear_through: int | None = None) -> str:
    source = f" (from {bay.height_source})" if bay.height_source else ""
    return (
        f"Bay{f' {bay.label!r}' if bay.label else ''}: {counted(len(bay.stacks), 'stack')}, "
        f"height {bay.height}{source}, {counted(bay.containers, 'container')}, "
        f"{merged(bay, clear_through).badly_placed} badly placed"
        f"{'' if clear_through is None else ' for this deadline'}."
    )


def caveats(readings: Iterable[Account | None]) -> list[str]:
    """What must stand beside a verdict on these bays: the columns left out that may matter."""
    tables = [reading for reading in readings if reading]
    if not tables:
        return []
    from cpmpsat.formats.output.account import caveat

    return list(filter(None, dict.fromkeys(map(caveat, tables))))


def describe_yard(bays: Mapping[str, Bay]) -> str:
    if len(bays) == 1:
        return describe(next(iter(bays.values())))
    heights = sorted({bay.height for bay in bays.values()})
    height = " to ".join(dict.fromkeys(map(str, (heights[0], heights[-1]))))
    containers = sum(bay.containers for bay in bays.values())
    return f"Yard: {len(bays)} bays, height {height}, {counted(containers, 'container')}."


def headline(answer: Claim | Result) -> str:
    aim = "" if answer.clear_through is None else through(answer.bay, answer.clear_through)
    if answer.lower_bound is None:
        return f"Infeasible: no plan {f'clears this bay {aim}' if aim else 'sorts this bay'}."
    purpose = f" to clear the bay {aim}" * bool(aim)
    if answer.time_bound is not None:
        return _time_headline(answer, answer.time_bound, purpose)
    moves = counted(answer.lower_bound, "move") + purpose
    if answer.status == "optimal":
        return f"Optimal: {moves}."
    plan = "no plan is known" if answer.moves is None else f"the best plan has {len(answer.moves)}"
    return f"Bounded: at least {moves}; {plan}."


def _time_headline(answer: Claim | Result, bound: int, purpose: str) -> str:
    least, taken = f"{duration(bound)} of crane time{purpose}", answer.time_taken
    if taken is None:
        return f"Bounded: at least {least}; no plan is known."
    moves = counted(answer.upper_bound or 0, "move")
    if answer.status == "optimal":
        return f"Optimal: {least}, in {moves}."
    return f"Bounded: at least {least}; the best plan takes {duration(taken)}, in {moves}."
