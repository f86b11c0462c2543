"""A plan as a crane driver's list, in the user's own ids and rows."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan, play


class Step(NamedTuple):
    """Tiers count from 1, on the ground."""

    move: int
    container: str | None
    priority: int
    departure: str | None
    from_row: str
    from_tier: int
    to_row: str
    to_tier: int


def work_list(bay: Bay, plan: Plan) -> Iterator[Step]:
    priorities, sizes = list(chain(*bay.stacks)), list(map(len, bay.stacks))
    ids, times = (list(chain(*texts or ())) for texts in (bay.ids, bay.times))
    rows = bay.rows or [str(s + 1) for s in range(len(sizes))]
    for number, (c, (source, target)) in enumerate(zip(play(bay, plan)[0], plan, strict=True), 1):
        sizes[source - 1] -= 1
        sizes[target - 1] += 1
        yield Step(
            number,
            (ids[c - 1] or None) if ids else None,
            priorities[c - 1],
            times[c - 1] if times else None,
            *(rows[source - 1], sizes[source - 1] + 1),
            *(rows[target - 1], sizes[target - 1]),
        )
