"""A terminal's bays as a shift finds them: which rows may be worked, and what a rehandle is.

The definitions are under "A shift" in encodings/shifts.md.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from cpmpsat.bay import MAX_HEIGHT, MAX_STACKS, InputError, excerpt
from cpmpsat.terminal import Block, Container, Terminal

MAX_BAY = 10**6  # with the next, so that no sum of times overflows
MAX_GANTRY = 10**9
MAX_ROWS = 2 * 10**6  # of all bays together
MAX_CRANES = 1000
NUMBERED_ANEW = 5  # numbers that repeat, at least
LOCKED = "it holds a locked container"
COVERED = "another bay's container covers its ground"

Place = tuple[str, int]  # a bay: its block and its number


class Fault(NamedTuple):
    """A row that cannot be as the export says. `row` is its place in the block's rows."""

    block: str
    bay: int
    row: int
    cause: str
    containers: tuple[str, ...]


@dataclass(frozen=True)
class YardBay:
    """`stacks` has the containers of each row that holds any, from the ground up.

    `closed` gives the reason for each row that is not open, and `ground` numbers the lengths of 20
    feet that a row of this bay takes.
    """

    block: str
    number: int
    long: bool
    ground: frozenset[int]
    stacks: Mapping[int, tuple[Container, ...]]
    open_rows: tuple[int, ...]
    closed: Mapping[int, str]
    faults: tuple[Fault, ...]

    def overlaps(self, other: YardBay) -> bool:
        same_block = self.block == other.block and self.number != other.number
        return same_block and not self.ground.isdisjoint(other.ground)


def rehandles(stack: Sequence[Container], due: int) -> tuple[int, int]:
    """How many lie above one that leaves strictly before them: one that is due, or else a later."""
    now = later = 0
    first: int | None = None
    for _, level in groupby(stack, key=lambda container: container.slot.tier):
        priorities = [container.priority for container in level]
        if first is not None:
            above = sum(priority > first for priority in priorities)
            now, later = (now + above, later) if first <= due else (now, later + above)
            priorities.append(first)
        first = min(priorities)
    return now, later


def survey(terminal: Terminal) -> dict[Place, YardBay]:
    """Every bay that holds a container, in the order of the blocks and then of its number."""
    _check_terminal(terminal)
    twice = _listed_twice(terminal.containers)
    held: dict[str, list[Container]] = {name: [] for name in terminal.blocks}
    for container in sorted(terminal.containers, key=lambda container: container.slot):
        held[container.slot.block].append(container)
    return {
        (name, bay.number): bay
        for name, block in terminal.blocks.items()
        for bay in _bays(name, block, held[name], twice)
    }


def _listed_twice(containers: Sequence[Container]) -> set[Container]:
    """Where most numbers repeat, the export numbers each bay anew, so only a bay's own count."""
    counts = Counter(container.id for container in containers)
    repeated = [x for x in containers if x.id and counts[x.id] > 1]
    if 2 * len(repeated) <= len(containers) or len({x.id for x in repeated}) < NUMBERED_ANEW:
        return set(repeated)
    in_bay = Counter((x.id, x.slot[:2]) for x in repeated)
    return {x for x in repeated if in_bay[x.id, x.slot[:2]] > 1}


def _bays(
    name: str, block: Block, containers: list[Container], twice: set[Container]
) -> Iterable[YardBay]:
    width, height = len(block.rows), block.height
    sized = block.sized or any(container.long for container in containers)

    def ground(number: int) -> frozenset[int]:
        return frozenset((number - 1, number + 1) if sized and number % 2 == 0 else (number,))

    bays: dict[int, dict[int, tuple[Container, ...]]] = defaultdict(dict)
    on: dict[tuple[int, int], set[int]] = defaultdict(set)
    unsure: set[tuple[int, int]] = set()
    for (number, row), group in groupby(containers, key=lambda x: (x.slot.bay, x.slot.row)):
        bays[number][row] = stack = tuple(group)
        for length in ground(number):
            on[length, row].add(number)
        if number % 2 and any(container.long for container in stack):
            unsure |= {(number - 2, row), (number + 2, row)}  # it juts out, one way or the other

    for number, stacks in bays.items():
        long, own = sized and number % 2 == 0, ground(number)
        closed, faults = {}, []
        for row in range(1, width + 1):
            others = sorted({bay for length in own for bay in on.get((length, row), ())} - {number})
            if row not in stacks:
                if others or any((length, row) in unsure for length in own):
                    closed[row] = COVERED
            elif cause := _fault(stacks[row], height, long, others, twice):
                closed[row] = cause
                faults.append(Fault(name, number, row, cause, tuple(x.id for x in stacks[row])))
            elif any(container.locked for container in stacks[row]):
                closed[row] = LOCKED
        open_rows = tuple(row for row in range(1, width + 1) if row not in closed)
        yield YardBay(name, number, long, own, stacks, open_rows, closed, tuple(faults))


def _fault(
    stack: Sequence[Container], height: int, long: bool, others: list[int], twice: set[Container]
) -> str | None:
    tiers = [container.slot.tier for container in stack]
    if len(set(tiers)) < len(tiers):
        return "two containers are in one slot"
    if tiers[-1] > height:
        return f"the stack is above the height of {height}"
    if tiers[-1] > len(tiers):
        return "a container floats"
    if any(container.long != long for container in stack):
        found, meant = (20, 40) if long else (40, 20)
        return f"a container of {found} feet is in a bay for {meant} feet"
    if others:
        return f"a container of bay {others[0]} is on the same ground"
    if any(container in twice for container in stack):
        return "a container's number is listed twice"
    return None


def _check_terminal(terminal: Terminal) -> None:
    for name, block in terminal.blocks.items():
        width, times = len(block.rows), block.times
        if not (1 <= width <= MAX_STACKS and 1 <= block.height <= MAX_HEIGHT):
            raise InputError(
                f"block {excerpt(name)} must have 1 to {MAX_STACKS} rows, "
                f"and 1 to {MAX_HEIGHT} tiers"
            )
        if (len(times.start), len(times.pick)) != (width, block.height):
            raise InputError(f"the crane's times do not fit the size of block {excerpt(name)}")
    if len(terminal.cranes) > MAX_CRANES:
        raise InputError(f"the terminal has more than {MAX_CRANES} cranes")
    worked = Counter(name for blocks in terminal.cranes.values() for name in blocks)
    for name, count in worked.items():
        if name not in terminal.blocks:
            raise InputError(f"a crane works the unknown block {excerpt(name)}")
        if count > 1:
            raise InputError(f"block {excerpt(name)} is given to a crane twice")
    if not all(0 <= time <= MAX_GANTRY for time in terminal.gantry):
        raise InputError(f"each of the gantry's times must be 0 to {MAX_GANTRY} milliseconds")
    for container in terminal.containers:
        name, bay, row, tier = container.slot
        if name not in terminal.blocks:
            raise InputError(f"{excerpt(container.id)} is in the unknown block {excerpt(name)}")
        if not (abs(bay) <= MAX_BAY and 1 <= row <= len(terminal.blocks[name].rows) and tier >= 1):
            raise InputError(f"{excerpt(container.id)} lies outside block {excerpt(name)}")
    places = {container.slot[:2] for container in terminal.containers}
    if sum(len(terminal.blocks[name].rows) for name, _ in places) > MAX_ROWS:
        raise InputError(f"the terminal's bays have more than {MAX_ROWS} rows in all")
