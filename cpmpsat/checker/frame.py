"""What rules may know: the bay, the horizon, the counters' definitions, and the facts that
follow from those at once (encodings/atoms.md)."""

from __future__ import annotations

import collections
from collections.abc import Sequence
from typing import Any

from cpmpsat.bay import Bay, ranks
from cpmpsat.checker.atoms import Container, Counter, Literal, Stack
from cpmpsat.checker.folder import CertificateError
from cpmpsat.plan import numbered


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise CertificateError(otherwise)


class Frame:
    """Stands for every valid plan of at most `horizon` moves."""

    def __init__(self, bay: Bay, horizon: int) -> None:
        self.bay, self.slack = bay, horizon - bay.badly_placed
        self.stacks = dict(enumerate(numbered(bay), 1))
        self.ranks = ranks(bay)
        self.counters: dict[Counter, list[Literal]] = {}
        self.copies: dict[Counter, collections.Counter[Literal]] = {}
        self.tallies: dict[tuple[object, ...], int] = {}
        self.home: dict[Container, Stack] = {}
        self.tier: dict[Container, int] = {}  # from 0: how many lie below
        self.priority: dict[Container, int] = {}
        self.depth: dict[Container, int] = {}  # good containers from this one up; 0 if it is bad
        for s, stack in self.stacks.items():
            for tier, c in enumerate(stack):
                self.home[c], self.tier[c], self.priority[c] = s, tier, bay.stacks[s - 1][tier]
                self.depth[c] = max(0, bay.good[s - 1] - tier)

    def define(self, members: Sequence[Literal]) -> Counter:
        """Adds the next counter. Its members count as often as they are listed."""
        require(all(x.name != "at_least" for x in members), "a counter may not count counters")
        counter = len(self.counters) + 1
        self.counters[counter], self.copies[counter] = list(members), collections.Counter(members)
        return counter

    def fixed(self, c: Container) -> bool:
        """Moving c, and so the good containers above it, would cost more than the slack."""
        return self.depth[c] > self.slack

    def large(self, c: Container) -> list[Container]:
        """The containers whose number is at least that of c."""
        return [d for d, priority in self.priority.items() if priority >= self.priority[c]]

    def blocker(self, s: Stack, priority: int) -> Container | None:
        """The lowest well-placed container of s whose number is smaller than `priority`."""
        smaller = (c for c in self.stacks[s] if self.depth[c] and self.priority[c] < priority)
        return next(smaller, None)

    def known(self, literal: Literal) -> bool | None:
        """The literal's value in every plan within the horizon, where that is plain."""
        value = self._fact([literal.name, *literal.arguments])
        return None if value is None else value == literal.positive

    def _fact(self, atom: list[Any]) -> bool | None:
        match atom:
            case ["true"] | ["at_least", _, 0]:
                return True
            case "moved", c if self.depth[c] == 0:
                return True
            case ("moved", c) | ("left", _, c) if self.fixed(c):
                return False
            case ("again", c) | ("who", _, c) if self.depth[c] >= self.slack:
                return False
            case "used", j if j > self.slack:
                return False
            case "before", c, d if self.home[c] == self.home[d]:
                return bool(c > d)
            case "dest", c, s if self.fixed(c):
                return bool(s == self.home[c])
            case "dest", c, s if (d := self.blocker(s, self.priority[c])) and self.fixed(d):
                return False
        return None
