"""Plans, and what they do to a bay. Stacks and containers count from 1."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from cpmpsat.bay import Bay, InputError, listed, well_placed, whole_number

Move = tuple[int, int]
Plan = tuple[Move, ...]


class PlanError(InputError):
    """A plan does not sort its bay. `move` is the number of the illegal move, if there is one."""

    def __init__(self, message: str, move: int | None = None) -> None:
        super().__init__(message)
        self.move = move


def numbered(bay: Bay) -> list[list[int]]:
    """The containers' numbers: stack by stack, bottom first."""
    numbers = count(1)
    return [[next(numbers) for _ in stack] for stack in bay.stacks]


def as_plan(moves: Any) -> Plan:
    return tuple(map(_as_move, listed(moves, "the moves")))


def _as_move(move: Any) -> Move:
    pair = move if type(move) is list else listed(move, "a move")
    if len(pair) != 2:
        raise InputError("each move must be a pair of stacks, [from, to]")
    return whole_number(pair[0], "a stack"), whole_number(pair[1], "a stack")


def play(bay: Bay, moves: Iterable[Move]) -> tuple[list[int], list[list[int]]]:
    """The container that each move takes, and the containers of each stack at the end."""
    stacks, taken = numbered(bay), []
    width, height = len(stacks), bay.height
    for number, (source, target) in enumerate(moves, 1):
        if not (1 <= source <= width and 1 <= target <= width):
            fault = f"names a stack that the bay of {width} stacks does not have"
        elif source == target:
            fault = "stays on one stack"
        elif not stacks[source - 1]:
            fault = "takes from an empty stack"
        elif len(stacks[target - 1]) == height:
            fault = f"goes above the height {height}"
        else:
            taken.append(stacks[source - 1].pop())
            stacks[target - 1].append(taken[-1])
            continue
        raise PlanError(f"move {number} ({source} -> {target}) {fault}", number)
    return taken, stacks


def verify(bay: Bay, moves: Sequence[Move]) -> None:
    """Raises `PlanError` unless every move is legal and the bay ends sorted."""
    priority = [p for stack in bay.stacks for p in stack]
    for s, stack in enumerate(play(bay, moves)[1], 1):
        if well_placed([priority[c - 1] for c in stack]) < len(stack):
            raise PlanError(f"after its {len(moves)} moves the plan leaves stack {s} unsorted")
