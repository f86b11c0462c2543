"""A budget's answer in sentences, and its curve as a table."""

from __future__ import annotations

import datetime
from collections.abc import Iterator

from cpmpsat.checker.budget import Answer, Point, last_due
from cpmpsat.formats.output.writing import (
    NO_DEPARTURE,
    counted,
    departures,
    duration,
    plain,
    seconds,
)
from cpmpsat.formats.text import DATE_ORDERS

LONGEST_TABLE = 100  # points; a longer curve is shown by its steps
MOST_NAMED = 5  # bays
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Wording:
    def __init__(self, answer: Answer) -> None:
        self._answer, self._times = answer, departures(answer.bays.values())
        self._last_of = {time: priority for priority, time in sorted(self._times.items())}
        self._place = "the bay" if len(answer.bays) == 1 else "the yard"
        self._total = sum(bay.containers for bay in answer.bays.values())

    def name(self, priority: int) -> str:
        """Such as "priority 7", or "Tuesday 2026-03-17 14:00"."""
        if priority not in self._times:
            return f"priority {priority}"
        text = self._times[priority]
        part = "a part of " * (priority != self._last_of[text])
        return part + (self._dated(text) if text else NO_DEPARTURE)

    def _dated(self, text: str) -> str:
        from cpmpsat.formats.times.parsing import DAY, parse_time

        reading = next(iter(self._answer.bays.values())).reading
        time, orders = parse_time(text), (reading or {}).get("date_orders") or DATE_ORDERS
        if time is None or time.kind != "a date" or text[0].isalpha():
            return plain(text)
        days = {int((time.seconds[x] + time.offset) // DAY) for x in orders if x in time.seconds}
        if len(days) != 1 or not 1 <= min(days) <= datetime.date.max.toordinal():
            return plain(text)
        return f"{WEEKDAYS[datetime.date.fromordinal(days.pop()).weekday()]} {plain(text)}"

    def headline(self) -> str:
        answer = self._answer
        status = answer.status.title()
        if answer.budget is None:
            opened = sum(point.status == "bounded" for point in answer.points)
            if not opened:
                return "Optimal: every point of the curve is certified."
            return f"Bounded: {opened} of the {len(answer.points)} points have only bounds."
        moves = _minutes(answer.budget) if answer.timed else counted(answer.budget, "move")
        if not answer.points:
            return f"Optimal: {self._place} is empty."
        if answer.reached is None:
            if answer.status == "optimal":
                first = self.name(answer.points[0].priority)
                return f"Proved: {moves} cannot clear even the first containers, of {first}."
            return f"Bounded: no plan within {moves} has been found, even for the first containers."
        if (used := answer.reached.upper_bound) != answer.budget:
            moves = f"{f'{seconds(used or 0)} s' if answer.timed else used} of the {moves}"
        return (
            f"{status}: with {moves}, nothing is rehandled through "
            f"{self.name(answer.reached.priority)} ({answer.reached.containers} of "
            f"{counted(self._total, 'container')})."
        )

    def reasons(self) -> list[str]:
        """What the certificates show, for an answer with a budget."""
        answer, reached, excluded = self._answer, self._answer.reached, self._answer.excluded
        sentences, several = [], len(answer.bays) > 1
        if answer.budget is None:
            return []
        if reached is not None:
            plans = "The bays' plans add up to" if several else "The plan has"
            plans = "The plan takes" if answer.timed else plans
            sentences.append(f"{plans} {self._cost(reached.upper_bound or 0)}.")
        if excluded is not None:
            aim = f"{self._place} through {self.name(excluded.priority)}"
            sentences.append(
                f"No plan at all clears {aim}{self._blame(excluded.priority)}."
                if excluded.lower_bound is None
                else f"Clearing {aim} takes at least {self._cost(excluded.lower_bound)}."
            )
        if answer.status == "bounded":
            low = reached.priority if reached else None
            between = [
                point
                for point in answer.points
                if (low is None or point.priority > low)
                and (not excluded or point.priority < excluded.priority)
            ]
            last = self.name(between[-1].priority)
            sentences.append(f"It is still open whether the budget reaches as far as {last}.")
        elif reached is not None and excluded is not None and not self._blame(excluded.priority):
            sentences.append("Those containers are the very next to leave.")
        return sentences

    def _cost(self, cost: int) -> str:
        return duration(cost) if self._answer.timed else counted(cost, "move")

    @property
    def unit(self) -> str:
        return "seconds" if self._answer.timed else "moves"

    def bounds(self, point: Point) -> str:
        """In that unit, such as "12", or "12 to 14"."""
        number = seconds if self._answer.timed else str
        if point.lower_bound is None:
            return "no plan"
        if point.upper_bound is None:
            return f"{number(point.lower_bound)} or more"
        return " to ".join(dict.fromkeys(map(number, (point.lower_bound, point.upper_bound))))

    def _blame(self, priority: int) -> str:
        """The bays of a yard that have no plan for this priority."""
        names = [
            plain(name)
            for name, claims in self._answer.claims.items()
            if any(x.lower_bound is None and last_due(x) <= priority for x in claims.values())
        ]
        if len(self._answer.bays) == 1 or not names:
            return ""
        more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
        bays = f"bay{'s' * (len(names) > 1)} {', '.join(names[:MOST_NAMED])}{more}"
        return f": there is too little room in {bays}. `cpmpsat shift` plans the other bays"

    def table(self) -> Iterator[str]:
        points = list(self._answer.points)
        if len(points) > LONGEST_TABLE:
            following = [*points[1:], None]
            points = [
                a
                for a, b in zip(points, following, strict=True)
                if not b or self.bounds(a) != self.bounds(b)
            ]
        rows = [("cleared through", "containers", self.unit, "")]
        for point in points:
            name = self.name(point.priority).removeprefix("priority ")
            verdict = "bounds only" if point.status == "bounded" else "certified"
            rows.append((name, str(point.containers), self.bounds(point), verdict))
        widths = [max(len(row[i]) for row in rows) for i in range(3)]
        for *cells, verdict in rows:
            aligned = (cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
            yield f"{'  '.join(aligned)}  {verdict}".rstrip()


def _minutes(milliseconds: int) -> str:
    number = f"{milliseconds / 60_000:.5f}".rstrip("0").rstrip(".")
    return f"{number} minute{'s' * (number != '1')}"
