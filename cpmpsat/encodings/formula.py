"""A CNF under construction: named families of variables, and labelled blocks of clauses."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

# Variable 1 is the atom true(), so the constants are literals like any other.
TRUE, FALSE = 1, -1
FRESH = 0
FIELD = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Block:
    """Clauses of one rule and one length. Arguments count from 0 here, from 1 in labels."""

    rule: str
    literals: Array
    arguments: Array


@dataclass(frozen=True)
class Loose:
    """Clauses made one at a time. In a label, {0}, {1}, ... are the negations of its literals,
    {total} is the last literal, and {rest} is all but the first."""

    clauses: list[list[int]]
    labels: list[str]


class Formula:
    def __init__(self) -> None:
        self.variables = 0
        self.clauses = 0
        self.supposed: int | None = None  # the number of that clause
        self.counters: list[list[int]] = []  # the members of each
        self._names: list[tuple[str, Any]] = []
        self._name_starts: list[int] = []
        self._spelled: dict[int, str] = {}
        self._blocks: list[Block | Loose] = []
        self._block_starts: list[int] = []
        self._sure = np.zeros(0, dtype=bool)  # by literal
        self.named("true", [()])
        self.add_one("truth", [TRUE])

    def named(self, name: str, arguments: Any) -> range:
        """New variables, one for each row of arguments, which are written as they are."""
        first = self.variables + 1
        self._name_starts.append(first)
        self._names.append((name, arguments))
        self.variables += len(arguments)
        return range(first, self.variables + 1)

    def family(self, name: str, values: ArrayLike) -> Array:
        """A table of literals, indexed by the atom's arguments: new ones where it says FRESH."""
        table = np.array(values, dtype=np.int32)
        fresh = table == FRESH
        variables = self.named(name, (np.argwhere(fresh) + 1).tolist())
        table[fresh] = np.arange(variables.start, variables.stop)
        return table

    def rely_on(self, literals: Array) -> None:
        """These follow from the clauses so far, so `add` leaves out the clauses that have one."""
        self._sure = np.zeros(2 * self.variables + 3, dtype=bool)
        self._sure[literals] = self._sure[TRUE] = True

    def sure(self, literals: ArrayLike) -> Array:
        if not len(self._sure):
            return np.asarray(np.asarray(literals) == TRUE)
        beyond = len(self._sure) // 2
        return np.asarray(self._sure[np.clip(literals, -beyond, beyond)])

    def add(self, rule: str, arguments: Sequence[ArrayLike], *literals: ArrayLike) -> None:
        """A clause for each element of the broadcast arrays, simplified by the constants."""
        columns = np.broadcast_arrays(*literals, *arguments)
        open_rows = np.ones(columns[0].shape, dtype=bool)
        for literal in literals:
            open_rows &= ~self.sure(literal)
        table = np.stack([column[open_rows] for column in columns], axis=1, dtype=np.int32)
        rows, labels = table[:, : len(literals)], table[:, len(literals) :]
        kept = rows != FALSE
        lengths = kept.sum(axis=1)
        for length in np.flatnonzero(np.bincount(lengths)).tolist():
            chosen = lengths == length
            clauses = rows[chosen]
            # A clause with nothing left is written as -true().
            clauses = clauses[kept[chosen]].reshape(-1, length) if length else clauses[:, :1]
            self._block_starts.append(self.clauses)
            self._blocks.append(Block(rule, clauses, labels[chosen]))
            self.clauses += len(clauses)

    def add_one(self, label: str, clause: list[int]) -> None:
        block = self._blocks[-1] if self._blocks else None
        if not isinstance(block, Loose):
            block = Loose([], [])
            self._block_starts.append(self.clauses)
            self._blocks.append(block)
        block.clauses.append(clause)
        block.labels.append(label)
        self.clauses += 1

    def suppose(self, literal: int) -> None:
        """Adds a unit clause that no rule gives. A proof must be rewritten to do without it."""
        self.supposed = self.clauses
        self.add_one("supposed", [literal])

    def chunks(self, start: int = 0) -> Iterator[list[list[int]]]:
        """The clauses from number `start` on, as lists of a bounded size."""
        for first, block in zip(self._block_starts, self._blocks, strict=True):
            skip = max(0, start - first)
            if isinstance(block, Loose):
                yield block.clauses[skip:]
            else:
                for row in range(skip, len(block.literals), 4096):
                    yield block.literals[row : row + 4096].tolist()

    def clause(self, index: int) -> list[int]:
        block, row = self._find(index)
        return block.clauses[row] if isinstance(block, Loose) else block.literals[row].tolist()

    def label(self, index: int) -> str:
        """The rule and arguments of a clause."""
        block, row = self._find(index)
        if isinstance(block, Block):
            return " ".join([block.rule, *(str(x + 1) for x in block.arguments[row].tolist())])
        return FIELD.sub(lambda field: self._field(field[1], block.clauses[row]), block.labels[row])

    def _field(self, field: str, clause: list[int]) -> str:
        if field == "rest":
            return " ".join(map(self.name, clause[1:]))
        return self.name(clause[-1] if field == "total" else -clause[int(field)])

    def name(self, literal: int) -> str:
        if literal < 0:
            return f"-{self.name(-literal)}"
        if literal not in self._spelled:
            family = bisect_right(self._name_starts, literal) - 1
            name, table = self._names[family]
            arguments = table[literal - self._name_starts[family]]
            self._spelled[literal] = f"{name}({','.join(map(str, arguments))})"
        return self._spelled[literal]

    def counter_of(self, total: int) -> int:
        family = bisect_right(self._name_starts, total) - 1
        return int(self._names[family][1][0][0])

    def members(self, counter: int) -> Iterable[str]:
        return map(self.name, self.counters[counter - 1])

    def _find(self, index: int) -> tuple[Block | Loose, int]:
        at = bisect_right(self._block_starts, index) - 1
        return self._blocks[at], index - self._block_starts[at]
