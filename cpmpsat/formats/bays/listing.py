"""What a file says of one bay, before its height is settled."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.text import Line

MAX_BAYS = 10_000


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

    @property
    def name(self) -> str:
        return "/".join(self.place.values())


def padding_doubts(stacks: list[list[int]]) -> list[str]:
    """A note where the zeros lie as they would if they stood for empty slots."""
    zeros = [[p == 0 for p in stack] for stack in stacks]
    at_one_end = any(all(z == sorted(z, reverse=r) for z in zeros) for r in (False, True))
    filled_up = len(set(map(len, stacks))) == 1 or any(z and all(z) for z in zeros)
    if at_one_end and filled_up and any(map(any, zeros)):
        return ["each 0 was read as a container; if it marks an empty slot, leave it out"]
    return []


def check_count(counts: dict[str, tuple[Line, int]], key: str, found: int) -> None:
    if key in counts and counts[key][1] != found:
        things = "stacks" if key == "width" else key
        raise counts[key][0].error(f"it says {counts[key][1]} {things}, but the file lists {found}")
