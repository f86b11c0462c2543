"""A terminal as a shift sees it: blocks, the containers in them, and the cranes that work there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cpmpsat.crane import CraneTimes


class Slot(NamedTuple):
    """A place in the yard. `row` is the place in its block's `rows`. It and `tier` count from 1."""

    block: str
    bay: int
    row: int
    tier: int


class Container(NamedTuple):
    """A container where the export puts it, even if it floats there or shares the slot.

    Priorities are on one scale for the whole terminal. A `long` container takes the ground of 40
    feet, and nothing moves in the row of a `locked` one. `departure` is a text for people, as in
    2027-01-12 14:00, and is empty where none is known.
    """

    id: str
    slot: Slot
    priority: int
    long: bool = False
    locked: bool = False
    departure: str = ""


@dataclass(frozen=True)
class Block:
    """`rows` has the rows' names in order from the lane, and `times` is for a whole bay of them.

    If it is `sized`, or holds a long container, its odd bays are for 20 feet and the even for 40.
    """

    rows: tuple[str, ...]
    height: int
    times: CraneTimes
    sized: bool = False


class Gantry(NamedTuple):
    """Milliseconds: for each visit to a bay, for each step in its number, and between blocks."""

    stop: int = 0
    per_bay: int = 0
    change_block: int = 0


@dataclass(frozen=True)
class Terminal:
    """`cranes` names the blocks that each crane works. No block has two cranes."""

    blocks: Mapping[str, Block]
    containers: tuple[Container, ...]
    cranes: Mapping[str, tuple[str, ...]]
    gantry: Gantry


class Carry(NamedTuple):
    """One line of a crane's list: a container, where it lies, and where it goes."""

    container: str
    source: Slot
    target: Slot


class Order(NamedTuple):
    """A line of someone else's list, which may leave out what the rest of it implies.

    Then the container is "", the source is None, or a tier is 0.
    """

    container: str
    source: Slot | None
    target: Slot
