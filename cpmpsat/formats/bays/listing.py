"""What a file says of one bay, before its height is settled."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.text import Line, as_number, fold

MAX_BAYS = 10_000

Account = dict[str, Any]  # as `--json` prints it


@dataclass
class Listing:
    """A bay of a yard has a `place`, and its `fault` leaves the other bays readable."""

    stacks: list[list[int]]
    height: StatedHeight = field(default_factory=StatedHeight)
    label: Any = None
    ids: Any = None
    times: list[list[str]] | None = None
    rows: list[str] | None = None
    lines: list[int] = field(default_factory=list)  # of each stack's top, where there are lines
    place: dict[str, str] = field(default_factory=dict)  # such as {"block": "A", "bay": "3"}
    notes: list[str] = field(default_factory=list)
    fault: InputError | None = None
    counted: bool = True  # the file shows how many containers it has, so none is padding
    account: Account | None = None  # of how a table was read

    @property
    def name(self) -> str:
        return "/".join(self.place.values())


def mark_of(cell: object) -> str:
    """A cell as it is compared with the marks of an empty slot: -1.0 is -1, and Leer is leer."""
    return "null" if cell is None else fold(str(as_number(cell))).strip()


def without_empty(stack: list[Any], marks: Collection[str], name: str) -> list[Any]:
    """A stack, bottom first, without the empty slots at its top."""
    if not marks:
        return stack
    empty = [mark_of(cell) in marks for cell in stack]
    if empty != sorted(empty):
        raise InputError(f"a container floats above an empty slot in {name}, listed bottom first")
    return stack[: empty.count(False)]


def check_count(counts: dict[str, tuple[Line, int]], key: str, found: int) -> None:
    if key in counts and counts[key][1] != found:
        things = "stacks" if key == "width" else key
        raise counts[key][0].error(f"it says {counts[key][1]} {things}, but the file lists {found}")
