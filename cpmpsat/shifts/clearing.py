"""Plans for a bay that is too hard for the beam: the beginnings of a plan that clears all of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpmpsat.bay import MAX_CONTAINERS, Bay
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.crane import CraneTimes
from cpmpsat.runtime.clock import Clock

# What a plan saves, what it adds for later days, its milliseconds, and its moves from 0.
Found = tuple[int, int, int, list[tuple[int, int]]]


def beginnings(stacks: Sequence[Sequence[int]], later: int, times: CraneTimes) -> Iterator[Found]:
    """Each that saves more than the last. Ranks from `later` on are not due."""
    from cpmpsat.search.heuristic import first_plan

    if sum(map(len, stacks)) > MAX_CONTAINERS:
        return
    goal = Bay([[min(rank, later) for rank in stack] for stack in stacks], len(times.pick))
    plan = () if why_no_plan(goal) else first_plan(goal, Clock(0)) or ()
    moves, now = [(s - 1, t - 1) for s, t in plan], [list(stack) for stack in stacks]
    saved = added = milliseconds = record = 0
    for i, time in enumerate(times.of_moves(list(map(len, stacks)), plan)):
        source, target = (now[row] for row in moves[i])
        rank = source.pop()
        for stack, sign in ((source, -1), (target, 1)):
            if (first := min(stack, default=rank)) < rank:
                saved, added = (saved - sign, added) if first < later else (saved, added + sign)
        target.append(rank)
        milliseconds += time
        if saved > record:
            record = saved
            yield saved, added, milliseconds, moves[: i + 1]
