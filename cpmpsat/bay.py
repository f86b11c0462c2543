"""The problem: a bay of stacked containers, and what it means for one to be sorted."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

MAX_CONTAINERS = 2000
MAX_STACKS = 250
MAX_HEIGHT = 64
MAX_PRIORITY = 10**18
DESCRIPTIONS = ("label", "ids", "times", "rows")  # the user's words, which a certificate keeps


class CpmpsatError(Exception):
    """The base of the errors that this package raises."""


class InputError(CpmpsatError, ValueError):
    """A bay, a plan or an option cannot be used. The message names the cause."""


def excerpt(value: object) -> str:
    """A value as a message can quote it: on one line, and short."""
    text = "a huge number" if isinstance(value, int) and value.bit_length() > 200 else repr(value)
    return text if len(text) <= 50 else text[:47] + "..."


def whole_number(value: Any, what: str) -> int:
    if type(value) is int and -MAX_PRIORITY < value < MAX_PRIORITY:
        return value
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{what} must be a whole number, not {excerpt(value)}")
    if abs(operator.index(value)) >= MAX_PRIORITY:
        raise InputError(f"{what} has more than 18 digits")
    return operator.index(value)


def listed(value: Any, what: str) -> tuple[Any, ...]:
    if type(value) in (list, tuple):
        return tuple(value)
    if isinstance(value, str | bytes | dict | set) or not isinstance(value, Iterable):
        raise InputError(f"{what} must be a list, not {excerpt(value)}")
    return tuple(value)


def well_placed(stack: Sequence[int]) -> int:
    """How many containers, from the ground up, lie on none with a smaller number."""
    count = min(1, len(stack))
    while count < len(stack) and stack[count] <= stack[count - 1]:
        count += 1
    return count


@dataclass(frozen=True, init=False)
class Bay:
    """Stacks of priorities, bottom first, under a height limit. A smaller number leaves earlier.

    Bays are equal when their stacks and height are; the other fields only describe them. `ids` and
    `times` (of departure) have a text for each container, and `rows` a name for each stack.
    `reading` says how the table that the bay came from was read.

    >>> Bay([[2, 3], [1, 4, 5], [6, 7]], height=4).badly_placed
    4
    """

    stacks: tuple[tuple[int, ...], ...]
    height: int
    label: str | None = field(default=None, compare=False)
    ids: tuple[tuple[str, ...], ...] | None = field(default=None, compare=False)
    height_source: str | None = field(default=None, compare=False)
    times: tuple[tuple[str, ...], ...] | None = field(default=None, compare=False)
    rows: tuple[str, ...] | None = field(default=None, compare=False)
    reading: dict[str, Any] | None = field(default=None, compare=False, repr=False)

    def __init__(
        self,
        stacks: Iterable[Iterable[int]],
        height: int,
        *,
        label: str | None = None,
        ids: Iterable[Iterable[str]] | None = None,
        height_source: str | None = None,
        times: Iterable[Iterable[str]] | None = None,
        rows: Iterable[str] | None = None,
        reading: dict[str, Any] | None = None,
    ) -> None:
        priorities = checked_stacks(stacks)
        height = whole_number(height, "the height")
        if not 1 <= height <= MAX_HEIGHT:
            raise InputError(f"the height is {height}; it must be 1 to {MAX_HEIGHT} tiers")
        for s, stack in enumerate(priorities, 1):
            if len(stack) > height:
                raise InputError(
                    f"stack {s} has {len(stack)} containers, above the height {height}"
                )
        if label is not None and not isinstance(label, str):
            raise InputError(f"the label must be text, not {excerpt(label)}")
        if rows is not None:
            rows = _texts(rows, len(priorities), "rows", "stack")
            if len(set(rows)) < len(rows):
                raise InputError("rows must give each stack a name of its own")
        vars(self).update(
            stacks=priorities,
            height=height,
            label=label,
            ids=_container_texts(ids, priorities, "ids"),
            height_source=height_source,
            times=_container_texts(times, priorities, "times"),
            rows=rows,
            reading=reading,
        )

    @property
    def containers(self) -> int:
        return sum(map(len, self.stacks))

    @cached_property
    def good(self) -> tuple[int, ...]:
        """The well-placed count of each stack."""
        return tuple(map(well_placed, self.stacks))

    @property
    def badly_placed(self) -> int:
        return self.containers - sum(self.good)


def _texts(value: Any, count: int, what: str, thing: str) -> tuple[str, ...]:
    texts = listed(value, what)
    if len(texts) != count or not all(isinstance(text, str) for text in texts):
        raise InputError(f"{what} must give one text for each {thing}")
    return texts


def _container_texts(
    value: Any, stacks: Sequence[Sequence[int]], what: str
) -> tuple[tuple[str, ...], ...] | None:
    if value is None:
        return None
    rows = listed(value, what)
    if len(rows) != len(stacks):
        raise InputError(f"{what} must give one text for each container")
    return tuple(_texts(row, len(stacks[s]), what, "container") for s, row in enumerate(rows))


def checked_stacks(stacks: Any) -> tuple[tuple[int, ...], ...]:
    rows = listed(stacks, "the stacks")
    if not 1 <= len(rows) <= MAX_STACKS:
        raise InputError(f"the bay has {len(rows)} stacks; it must have 1 to {MAX_STACKS}")
    rows = tuple(listed(row, f"stack {s}") for s, row in enumerate(rows, 1))
    count = sum(map(len, rows))
    if count > MAX_CONTAINERS:
        raise InputError(f"the bay has {count} containers; the limit is {MAX_CONTAINERS}")
    return tuple(
        tuple(whole_number(p, f"a priority in stack {s}") for p in row)
        for s, row in enumerate(rows, 1)
    )


def ranks(bay: Bay) -> list[list[int]]:
    """The stacks with their priorities renumbered 0, 1, 2, ... in the same order."""
    rank = {p: i for i, p in enumerate(sorted({p for stack in bay.stacks for p in stack}))}
    return [[rank[p] for p in stack] for stack in bay.stacks]
