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
    pairs = [listed(move, "a move") for move in listed(moves, "the moves")]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("each move must be a pair of stacks, [from, to]")
    return tuple((whole_number(a, "a stack"), whole_number(b, "a stack")) for a, b in pairs)


def play(bay: Bay, moves: Iterable[Move]) -> tuple[list[int], list[list[int]]]:
    """The container that each move takes, and the containers of each stack at the end."""
    stacks, taken = numbered(bay), []
    for number, (source, target) in enumerate(moves, 1):
        if not (1 <= source <= len(stacks) and 1 <= target <= len(stacks)):
            fault = f"names a stack that the bay of {len(stacks)} stacks does not have"
        elif source == target:
            fault = "stays on one stack"
        elif not stacks[source - 1]:
            fault = "takes from an empty stack"
        elif len(stacks[target - 1]) == bay.height:
            fault = f"goes above the height {bay.height}"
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
