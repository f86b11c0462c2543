"""What `budget` returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import Any

from cpmpsat.checker.budget import Answer, Point
from cpmpsat.formats.output.work_list import work_list
from cpmpsat.formats.output.writing import departures
from cpmpsat.plan import Plan
from cpmpsat.result import in_seconds

END = "done_after_seconds"  # the further column of a work list for crane time


@dataclass(frozen=True)
class BudgetResult(Answer):
    """An answer whose every claim the checker has accepted. Stacks in the plans count from 1."""

    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    certificate: Path | None = None

    @property
    def clear_through(self) -> int | None:
        """The latest priority that is cleared for sure; None if not even the first is."""
        return None if self.reached is None else self.reached.priority

    @property
    def containers_cleared(self) -> int:
        return 0 if self.reached is None else self.reached.containers

    @cached_property
    def plans(self) -> dict[str, Plan]:
        """For each bay, the moves that clear it through `clear_through`."""
        due = self.clear_through
        return {name: () if due is None else self.plan(name, due) or () for name in self.bays}

    @property
    def moves(self) -> Plan | dict[str, Plan]:
        """The plan of a single bay that has no name, or else `plans`."""
        return self.plans[""] if list(self.plans) == [""] else self.plans

    @property
    def minutes(self) -> float | None:
        """The budget, if it is of crane time."""
        return self.budget / 60_000 if self.timed and self.budget is not None else None

    @property
    def crane_seconds(self) -> float | None:
        """What the plan takes, if the budget is of crane time."""
        return in_seconds(self.reached.upper_bound if self.reached else 0) if self.timed else None

    def steps(self, name: str) -> list[dict[str, Any]]:
        """A bay's work list. For crane time, each line has the second at which its move ends."""
        bay, plan = self.bays[name], self.plans[name]
        steps = [step._asdict() for step in work_list(bay, plan)]
        ends = accumulate(
            self.crane.of_moves(list(map(len, bay.stacks)), plan) if self.crane else ()
        )
        for step, end in zip(steps, ends, strict=False):
            step[END] = in_seconds(end)
        return steps

    @cached_property
    def times(self) -> dict[int, str]:
        """The departure that each priority stands for, where the bays have departures."""
        return departures(self.bays.values())

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        plans = {name: list(map(list, plan)) for name, plan in self.plans.items()}
        fields = {
            "status": self.status,
            "budget": None if self.timed else self.budget,
            **(
                {"minutes": self.minutes, "crane_seconds": self.crane_seconds} if self.timed else {}
            ),
            "clear_through": self.clear_through,
            "departure": (self.reached and self.times.get(self.reached.priority)) or None,
            "containers_cleared": self.containers_cleared,
            "containers": sum(bay.containers for bay in self.bays.values()),
            "impossible_from": self.excluded and self.excluded.priority,
            "moves": plans[""] if list(plans) == [""] else plans,
            "moves_used": sum(map(len, plans.values())),
            "bays": [
                {
                    "name": name,
                    "height": bay.height,
                    "rows": bay.rows and list(bay.rows),
                    "moves": plans[name],
                    "work_list": self.steps(name),
                }
                for name, bay in self.bays.items()
            ],
        }
        if self.budget is None:
            fields["points"] = list(map(self._point, self.points))
        return fields | {
            "seconds": round(self.seconds, 3),
            "certificate": None if self.certificate is None else str(self.certificate),
            "notes": list(self.notes),
            "reading": next(iter(self.bays.values())).reading,
        }

    @property
    def bound_names(self) -> tuple[str, str]:
        """What JSON and tables call the two bounds of a point."""
        return (
            ("seconds_lower_bound", "crane_seconds")
            if self.timed
            else ("lower_bound", "upper_bound")
        )

    def bounds_of(self, point: Point) -> tuple[float | None, ...]:
        bounds = point.lower_bound, point.upper_bound
        return tuple(map(in_seconds, bounds)) if self.timed else bounds

    def _point(self, point: Point) -> dict[str, Any]:
        plan = self.plan(min(self.bays), point.priority) if len(self.bays) == 1 else None
        return {
            "clear_through": point.priority,
            "departure": self.times.get(point.priority) or None,
            "containers_cleared": point.containers,
            "status": point.status,
            **dict(zip(self.bound_names, self.bounds_of(point), strict=True)),
            "moves": None if plan is None else list(map(list, plan)),
        }
