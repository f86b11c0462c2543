"""The most that a crane can save, given floors for its bays: "The bound" in encodings/shifts.md."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker.shift.floors import Floors, movable
from cpmpsat.checker.shift.ground import Place, YardBay
from cpmpsat.terminal import Terminal

MAX_CASES = 256  # of one split
MAX_STEPS = 10**11  # of about a nanosecond, for all cranes
STEPS_OF_NUMBER = 50

Case = frozenset[tuple[int, int]]  # the rows that are left alone, each as its bay and its row


class Table(NamedTuple):
    """The least milliseconds for each number saved so far, which are whole or infinite.

    `here` is for the choices whose last bay is in this block, less the gantry's way from bay 0.
    """

    anywhere: list[float]
    here: list[float]


class Split(NamedTuple):
    """Two bays cannot both take an empty row. So in case i, `bays[i]` leaves it alone."""

    row: int
    bays: tuple[int, int]
    cases: tuple[Split | None, Split | None]


class Round(NamedTuple):
    """The bays that a crane works, in order, and what it costs to get to them.

    `revisit` is None if the crane has but one bay, and `change_block` if all are in one block.
    """

    bays: tuple[YardBay, ...]
    revisit: int | None
    change_block: int | None

    @classmethod
    def of(cls, terminal: Terminal, bays: Mapping[Place, YardBay], crane: str) -> Round:
        blocks, gantry = set(terminal.cranes[crane]), terminal.gantry
        own = tuple(bay for bay in bays.values() if bay.block in blocks)
        several = len({bay.block for bay in own}) > 1
        return cls(
            own, gantry.stop if len(own) > 1 else None, gantry.change_block if several else None
        )


class Bound:
    """`floors` must have been confirmed. `splits` has those of each block."""

    def __init__(
        self,
        terminal: Terminal,
        bays: Mapping[Place, YardBay],
        due: int,
        floors: Sequence[Floors],
        splits: Mapping[str, Sequence[Split]],
    ) -> None:
        self._terminal, self._bays, self._due = terminal, bays, due
        self._steps = 0
        self._floors: dict[Place, list[Floors]] = {}
        for claim in floors:
            self._floors.setdefault((claim.block, claim.bay), []).append(claim)
        self._stretches = {name: self._stretches_of(name, own) for name, own in splits.items()}

    def most_saved(self, crane: str, milliseconds: int) -> int:
        """A dynamic programme along the crane's bays, over the number that is saved so far."""
        tour = Round.of(self._terminal, self._bays, crane)
        most = sum(movable(bay, self._due) for bay in tour.bays)
        if move := min(map(self._least_move, tour.bays), default=0):
            most = min(most, milliseconds // move)
        never = [math.inf] * (most + 1)
        table, block = Table(never, never), None
        for bays, cases in self._parts(tour.bays):
            if bays[0].block != block:
                table, block = Table(table.anywhere, never), bays[0].block
            best = table
            for case in cases:
                own = table
                for bay in bays:
                    least = self._least(bay, case, milliseconds)
                    own = self._visit(own, bay, least, tour.change_block)
                best = Table(_lower(best.anywhere, own.anywhere), _lower(best.here, own.here))
            table = best
        return max((k for k, time in enumerate(table.anywhere) if time <= milliseconds), default=0)

    def _visit(self, table: Table, bay: YardBay, least: list[int], change: int | None) -> Table:
        """The table if this bay may be visited too."""
        stop, way = self._terminal.gantry.stop, self._terminal.gantry.per_bay * bay.number
        self._spend(STEPS_OF_NUMBER * (len(least) + 6) * len(table.here))
        arrival = [0, *(time + way for time in table.here[1:])]
        if change is not None:
            arrival = _lower(arrival, table.anywhere, change)
        done = [math.inf] * len(arrival)
        for k, floor in enumerate(least[1:], 1):
            done[k:] = _lower(done[k:], arrival, stop + floor)
        return Table(_lower(table.anywhere, done), _lower(table.here, done, -way))

    def _least(self, bay: YardBay, case: Case, milliseconds: int) -> list[int]:
        """The highest floors that hold in this case, as far as they are within the shift."""
        move, claims = self._least_move(bay), self._floors.get((bay.block, bay.number), [])
        least = [k * move for k in range(movable(bay, self._due) + 1)]
        size = sum(map(len, bay.stacks.values())) + len(bay.open_rows)
        self._spend(STEPS_OF_NUMBER * size * (len(claims) + 10))
        for claim in claims:
            if all((bay.number, row) in case for row in claim.without):
                least = list(map(max, least, claim.least))
        return [floor for floor in least if floor <= milliseconds]

    def _least_move(self, bay: YardBay) -> int:
        times = self._terminal.blocks[bay.block].times
        return min(times.pick) + min(times.drop)

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise InputError("the yard is too large for the choice among its bays")

    def _parts(self, bays: Sequence[YardBay]) -> Iterator[tuple[list[YardBay], list[Case]]]:
        """The bays in order: each alone, or with the others in the stretch of a split."""
        parts: dict[Place, tuple[list[YardBay], list[Case]]] = {}
        for bay in bays:
            first, cases = self._stretches.get(bay.block, {}).get(bay.number, (bay.number, None))
            parts.setdefault((bay.block, first), ([], cases or [frozenset()]))[0].append(bay)
        yield from parts.values()

    def _stretches_of(
        self, block: str, splits: Sequence[Split]
    ) -> dict[int, tuple[int, list[Case]]]:
        """For each bay from a split's first to its last: that first, and the split's cases."""
        spans = []
        for split in splits:
            cases = self._cases(block, split)
            numbers = [number for case in cases for number, _ in case]
            if max(numbers) - min(numbers) > 2 * MAX_CASES:
                raise InputError(f"a split in block {excerpt(block)} spans too many bays")
            spans.append((min(numbers), max(numbers), cases))
        spans.sort(key=lambda span: span[0])
        if any(one[1] >= other[0] for one, other in pairwise(spans)):
            raise InputError(f"two splits in block {excerpt(block)} span the same bay")
        return {n: (first, cases) for first, last, cases in spans for n in range(first, last + 1)}

    def _cases(self, block: str, split: Split | None) -> list[Case]:
        if split is None:
            return [frozenset()]
        one, other = (self._bays.get((block, number)) for number in split.bays)
        if not (one and other and one.overlaps(other)) or any(
            split.row in bay.stacks or split.row not in bay.open_rows for bay in (one, other)
        ):
            raise InputError(
                f"in block {excerpt(block)}, bays {split.bays[0]} and {split.bays[1]} "
                f"do not contest row {split.row}"
            )
        cases = [
            case | {(number, split.row)}
            for number, rest in zip(split.bays, split.cases, strict=True)
            for case in self._cases(block, rest)
        ]
        if len(cases) > MAX_CASES:
            raise InputError(f"a split has more than {MAX_CASES} cases")
        return cases


def _lower(times: Sequence[float], others: Sequence[float], extra: int = 0) -> list[float]:
    return [a if a <= b + extra else b + extra for a, b in zip(times, others, strict=False)]
