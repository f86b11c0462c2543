"""How long a crane takes, as tables of milliseconds for one bay. verified/Timed.v says the same."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from cpmpsat.bay import Bay, InputError, listed, whole_number
from cpmpsat.plan import Move

MAX_MILLISECONDS = 10**7  # of one entry, so that no sum overflows
TABLES = ("start", "empty", "loaded", "pick", "drop")


@dataclass(frozen=True, init=False)
class CraneTimes:
    """Whole milliseconds for each part of a move. The tables count stacks and tiers from 0.

    `start[s]` is the empty travel from the lane to a stack, `empty[s][t]` that between two stacks,
    and `loaded[s][t]` the travel with a container. `pick[h]` fetches a container from a tier, and
    `drop[h]` sets one down there.
    """

    start: tuple[int, ...]
    empty: tuple[tuple[int, ...], ...]
    loaded: tuple[tuple[int, ...], ...]
    pick: tuple[int, ...]
    drop: tuple[int, ...]

    def __init__(
        self,
        start: Iterable[int],
        empty: Iterable[Iterable[int]],
        loaded: Iterable[Iterable[int]],
        pick: Iterable[int],
        drop: Iterable[int],
    ) -> None:
        start, pick = _times(start, "start"), _times(pick, "pick")
        vars(self).update(
            start=start,
            empty=_square(empty, "empty", len(start)),
            loaded=_square(loaded, "loaded", len(start)),
            pick=pick,
            drop=_times(drop, "drop", len(pick)),
        )

    @property
    def tables(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in TABLES}

    def require_fit(self, bay: Bay) -> None:
        if (len(self.start), len(self.pick)) != (len(bay.stacks), bay.height):
            raise InputError(
                f"the crane's tables are for {len(self.start)} stacks of height {len(self.pick)}, "
                f"and the bay has {len(bay.stacks)} of height {bay.height}"
            )

    def of_plan(self, bay: Bay, moves: Iterable[Move]) -> int:
        """The time of a legal plan."""
        return sum(self.of_moves([len(stack) for stack in bay.stacks], moves))

    def of_moves(self, sizes: Sequence[int], moves: Iterable[Move]) -> list[int]:
        """The time of each move of a legal plan, on stacks of these sizes, starting from the lane.

        >>> CraneTimes([1, 1], [[0, 1]] * 2, [[0, 100]] * 2, [10, 20], [1000, 2000]).of_moves(
        ...     [2, 0], [(1, 2)]
        ... )
        [1121]
        """
        sizes, travel, times = list(sizes), self.start, []
        for source, target in moves:
            s, t = source - 1, target - 1
            sizes[s] -= 1
            times.append(travel[s] + self.pick[sizes[s]] + self.loaded[s][t] + self.drop[sizes[t]])
            sizes[t] += 1
            travel = self.empty[t]
        return times


def _times(values: object, name: str, count: int | None = None) -> tuple[int, ...]:
    what = f"the crane's table '{name}'"
    times = tuple(whole_number(value, f"a time in {what}") for value in listed(values, what))
    if count is not None and len(times) != count:
        raise InputError(f"{what} has a list of {len(times)} times, where {count} are needed")
    if not all(0 <= time <= MAX_MILLISECONDS for time in times):
        raise InputError(f"each time in {what} must be 0 to {MAX_MILLISECONDS} milliseconds")
    return times


def _square(rows: object, name: str, count: int) -> tuple[tuple[int, ...], ...]:
    table = tuple(_times(row, name, count) for row in listed(rows, f"the crane's table '{name}'"))
    if len(table) != count:
        raise InputError(f"the crane's table '{name}' has {len(table)} lists for {count} stacks")
    return table
