"""Cubes and boxes: the plans in which each stack keeps a given number of its containers, or a
number in a given range (encodings/cubes.md)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan, numbered, play


class Box(NamedTuple):
    """For each stack, the fewest and the most containers that never move."""

    floors: tuple[int, ...]
    ceilings: tuple[int, ...]

    @staticmethod
    def cube(keeps: Sequence[int]) -> Box:
        return Box(tuple(keeps), tuple(keeps))

    @staticmethod
    def of_plan(bay: Bay, plan: Plan) -> Box:
        moved = set(play(bay, plan)[0])
        return Box.cube([sum(c not in moved for c in stack) for stack in numbered(bay)])

    @staticmethod
    def around(boxes: Iterable[Box]) -> Box:
        floors, ceilings = zip(*boxes, strict=True)
        return Box(
            tuple(map(min, zip(*floors, strict=True))), tuple(map(max, zip(*ceilings, strict=True)))
        )

    def holds(self, other: Box) -> bool:
        return Box.around([self, other]) == self

    def halves(self) -> tuple[Box, Box]:
        """Split at the top of its widest range."""
        s = max(range(len(self.floors)), key=lambda s: self.ceilings[s] - self.floors[s])
        floors, ceilings = list(self.floors), list(self.ceilings)
        floors[s], ceilings[s] = ceilings[s], ceilings[s] - 1
        return Box(tuple(floors), self.ceilings), Box(self.floors, tuple(ceilings))

    def digs(self, bay: Bay) -> int:
        """The good containers that every plan in the box moves."""
        return sum(bay.good) - sum(self.ceilings)

    def sides(self, bay: Bay) -> Iterator[tuple[int, bool]]:
        """The box as conditions: a container, from 1, and whether it moves."""
        for stack, good, floor, ceiling in zip(numbered(bay), bay.good, *self, strict=True):
            if floor > 0:
                yield stack[floor - 1], False
            if ceiling < good:
                yield stack[ceiling], True
