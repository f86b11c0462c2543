"""Atoms: named statements about a plan, each with its meaning (encodings/atoms.md).

Checking never evaluates a meaning. The meanings are what makes the rules true, and the tests
evaluate every rule with them. Containers, stacks and re-moves count from 1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from cpmpsat.bay import Bay
from cpmpsat.plan import Move, numbered, play

# An argument's annotation is its kind, whose range the checker enforces.
Container: TypeAlias = int
Stack: TypeAlias = int
Slot: TypeAlias = int  # the number of a re-move
Counter: TypeAlias = int  # the number of a list of literals that the certificate defines

REMEMBERED = 1 << 14  # a formula names the same literals again and again


class Literal(NamedTuple):
    name: str
    arguments: tuple[int, ...]
    positive: bool = True

    @lru_cache(REMEMBERED)  # noqa: B019 (a literal is a small value)
    def __invert__(self) -> Literal:
        return Literal(self.name, self.arguments, not self.positive)

    def __str__(self) -> str:
        return f"{'' if self.positive else '-'}{self.name}({','.join(map(str, self.arguments))})"


class Trace:
    """What happens to each container in one valid plan. Time is the number of a move."""

    def __init__(
        self, bay: Bay, moves: Sequence[Move], counters: Mapping[int, Sequence[Literal]]
    ) -> None:
        self.moves, self.counters = moves, counters
        self.slack = len(moves) - bay.badly_placed
        self.taken = play(bay, moves)[0]
        self.priority = dict(enumerate((p for stack in bay.stacks for p in stack), 1))
        self.home: dict[int, int] = {}
        self.times: dict[int, list[float]] = {}
        for s, stack in enumerate(numbered(bay), 1):
            for c in stack:
                self.home[c], self.times[c] = s, []
        self.re_moves: list[int] = []
        for time, c in enumerate(self.taken):
            if self.times[c]:
                self.re_moves.append(time)
            self.times[c].append(time)

    def time(self, j: Slot) -> float:
        """Of re-move j; a re-move that does not exist comes after the end."""
        return self.re_moves[j - 1] if j <= len(self.re_moves) else math.inf

    def placement(self, c: Container, time: float) -> tuple[float, int, int]:
        """c's last move before `time`, or else its first: (when, tie-break, to which stack).

        A container that never moves is placed at home after the end, upper before lower.
        """
        if not self.times[c]:
            return math.inf, -c, self.home[c]
        when = max((t for t in self.times[c] if t < time), default=self.times[c][0])
        return when, 0, self.moves[int(when)][1]

    def holds(self, literal: Literal) -> bool:
        return MEANINGS[literal.name](self, *literal.arguments) == literal.positive


MEANINGS: dict[str, Callable[..., bool]] = {}


def atom(meaning: Callable[..., bool]) -> Callable[..., Literal]:
    """Registers a meaning, and makes its name build literals: `dest(3, 5)`."""
    name = meaning.__name__
    MEANINGS[name] = meaning
    return lambda *arguments: canonical(name, arguments)


@lru_cache(REMEMBERED)
def canonical(name: str, arguments: tuple[int, ...]) -> Literal:
    """One spelling for statements that are the same, or each other's negation."""
    if name == "newer" and arguments[0] == 1:
        return canonical("before", (arguments[2], arguments[1]))
    if name in ("before", "newer", "together") and arguments[-2] > arguments[-1]:
        return Literal(name, (*arguments[:-2], arguments[-1], arguments[-2]), name == "together")
    return Literal(name, arguments)


@atom
def true(plan: Trace) -> bool:
    return True


@atom
def within(plan: Trace, k: int) -> bool:
    return plan.slack <= k


@atom
def at_least(plan: Trace, counter: Counter, n: int) -> bool:
    return sum(map(plan.holds, plan.counters[counter])) >= n


@atom
def moved(plan: Trace, c: Container) -> bool:
    return len(plan.times[c]) >= 1


@atom
def again(plan: Trace, c: Container) -> bool:
    return len(plan.times[c]) >= 2


@atom
def dest(plan: Trace, c: Container, s: Stack) -> bool:
    return plan.placement(c, math.inf)[2] == s


@atom
def filled(plan: Trace, c: Container, s: Stack, t: Stack, n: int) -> bool:
    large = (d for d in plan.home if plan.priority[d] >= plan.priority[c])
    return sum(s <= plan.placement(d, math.inf)[2] <= t for d in large) >= n


@atom
def together(plan: Trace, c: Container, d: Container) -> bool:
    return plan.placement(c, math.inf)[2] == plan.placement(d, math.inf)[2]


@atom
def before(plan: Trace, c: Container, d: Container) -> bool:
    return plan.placement(c, 0) < plan.placement(d, 0)


@atom
def used(plan: Trace, j: Slot) -> bool:
    return j <= len(plan.re_moves)


@atom
def who(plan: Trace, j: Slot, c: Container) -> bool:
    return plan.time(j) in plan.times[c]


@atom
def source(plan: Trace, j: Slot, s: Stack) -> bool:
    return plan.holds(used(j)) and plan.moves[plan.re_moves[j - 1]][0] == s


@atom
def target(plan: Trace, j: Slot, s: Stack) -> bool:
    return plan.holds(used(j)) and plan.moves[plan.re_moves[j - 1]][1] == s


@atom
def left(plan: Trace, j: Slot, c: Container) -> bool:
    return plan.placement(c, 0)[0] < plan.time(j)


@atom
def turn(plan: Trace, j: Slot, c: Container) -> bool:
    return plan.holds(left(j, c)) and not (j > 1 and plan.holds(left(j - 1, c)))


@atom
def at(plan: Trace, j: Slot, c: Container, s: Stack) -> bool:
    return plan.placement(c, plan.time(j))[2] == s


@atom
def newer(plan: Trace, j: Slot, c: Container, d: Container) -> bool:
    return plan.placement(c, plan.time(j)) > plan.placement(d, plan.time(j))


@atom
def put_on_source(plan: Trace, j: Slot, c: Container) -> bool:
    stack = plan.placement(c, plan.time(j))[2]
    return plan.holds(left(j, c)) and plan.holds(source(j, stack))


@atom
def in_source(plan: Trace, j: Slot, c: Container) -> bool:
    if plan.holds(left(j, c)):
        return plan.holds(put_on_source(j, c))
    return plan.holds(source(j, plan.home[c]))
