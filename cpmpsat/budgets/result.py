"""What `budget` returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from cpmpsat.checker.budget import Answer, Point
from cpmpsat.formats.output.work_list import work_list
from cpmpsat.formats.output.writing import departures
from cpmpsat.plan import Plan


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

    @cached_property
    def times(self) -> dict[int, str]:
        """The departure that each priority stands for, where the bays have departures."""
        return departures(self.bays.values())

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        plans = {name: list(map(list, plan)) for name, plan in self.plans.items()}
        fields = {
            "status": self.status,
            "budget": self.budget,
            "clear_through": self.clear_through,
            "departure": self.reached and self.times.get(self.reached.priority),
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
                    "work_list": [step._asdict() for step in work_list(bay, self.plans[name])],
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

    def _point(self, point: Point) -> dict[str, Any]:
        plan = self.plan(min(self.bays), point.priority) if len(self.bays) == 1 else None
        return {
            "clear_through": point.priority,
            "departure": self.times.get(point.priority),
            "containers_cleared": point.containers,
            "status": point.status,
            "lower_bound": point.lower_bound,
            "upper_bound": point.upper_bound,
            "moves": None if plan is None else list(map(list, plan)),
        }
