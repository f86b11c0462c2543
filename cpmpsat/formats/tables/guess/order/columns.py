"""What the columns of a yard list hold, and how some of them would order its bays."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from contextlib import suppress

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.listing import mark_of
from cpmpsat.formats.tables.given import ORDER_ROLES, TIME_PARTS, Options
from cpmpsat.formats.tables.guess import time_parts, words
from cpmpsat.formats.tables.guess.header.roles import claim_of, unknown_columns
from cpmpsat.formats.tables.header import Header
from cpmpsat.formats.tables.yards.priorities import FRACTION, Priorities, order_text
from cpmpsat.formats.tables.yards.reading import Order, Part
from cpmpsat.formats.tables.yards.table import Row
from cpmpsat.formats.text import INTEGER, Line, as_number
from cpmpsat.formats.times.departures import dense_ranks

CALENDAR = {"year", "month", "week", "day"}
CLOCKS = {"moment", "time", "hour"}
LARGEST_TURN = 99_999  # a larger "order" is the number of a customer's order
LEAST_REFERENCE = 1000  # so is an "order" of which none is smaller than this


class Columns:
    """`free` has the columns that have no role yet, and `claims` what their headings say."""

    def __init__(
        self, header: Header, rows: list[Row], taken: Collection[int], options: Options
    ) -> None:
        self.header, self.options, self.rows = header, options, rows
        self.free = [i for i in header.free if i not in taken]
        self.unknown = unknown_columns(header)
        self.claims = {i: claim for i in self.free if (claim := self._claim(i))}
        self.given = [(role, i) for role, i in header.given if role in ORDER_ROLES]
        self.notes: list[str] = []
        self.ties: list[Part] = []  # the user's columns that break the ties of the first

    def cells(self, column: int) -> list[str]:
        return [row.value(column) for row in self.rows]

    def kind(self, column: int, claimed: bool = False) -> str | None:
        heading = self.header.headings[column]
        claimed = claimed or "departure" in (claim_of(heading) or "")
        cells, last = (row.value(column) for row in self.rows), self.options.last
        known = (x for x in cells if mark_of(x) not in last) if last else cells
        return time_parts.kind_of(heading, known, claimed)

    def _claim(self, column: int) -> str | None:
        """A heading that is not plain counts only if the cells bear it out."""
        heading = self.header.headings[column]
        claim = claim_of(heading)
        if claim is None or claim.startswith("plain") or words.english(heading) == "group":
            return claim
        kind = self.kind(column)
        if claim == "sequence":
            return claim if self.turns(column) else None
        if claim == "departure" and not _speaks_of_time(heading):
            worded = not all(map(INTEGER.fullmatch, filter(None, self.cells(column))))
            return claim if worded and kind in ("moment", "date", "time") else None
        return claim if kind else None

    def turns(self, column: int) -> list[int]:
        """A column's small whole numbers, if most of its cells are such."""
        cells = list(filter(None, self.cells(column)))
        numbers = [x for x in map(as_number, cells) if type(x) is int]
        if 2 * len(numbers) <= len(cells) or max(numbers) > LARGEST_TURN:
            return []
        of_order = "order" in words.tokens(self.header.headings[column])
        return [] if of_order and min(numbers) >= LEAST_REFERENCE else numbers

    def is_whole(self, column: int) -> bool:
        return all(map(INTEGER.fullmatch, filter(None, self.cells(column))))

    def is_departure(self, column: int) -> bool:
        given = any(i == column and role != "priority" for role, i in self.given)
        return given or "departure" in self.claims.get(column, "")

    def settled(self, parts: Iterable[Part], notes: list[str]) -> Order:
        parts, last = tuple(parts), self.options.last
        kinds = [kind for _, kind in parts]
        if len(parts) == 1:
            column = parts[0].column
            cells = [x for x in self.cells(column) if not last or mark_of(x) not in last]
            timed = time_parts.are_times(cells, self.is_departure(column))
        else:
            dated = {"day", "date"} & set(kinds) or not {"year", "month"} & set(kinds)
            timed = "number" not in kinds and "week" not in kinds and bool(dated)
            parts = parts if "number" in kinds else tuple(by_weight(parts))
            if timed and len({"date" if x == "moment" else x for x in kinds}) < len(kinds):
                raise InputError("--column gives one part of the departure twice")
        if not timed:
            return Order(parts, last=last)
        clocks = [x for i, kind in parts if kind == "time" for x in self.cells(i) if x]
        fractions = bool(clocks) and all(re.fullmatch(FRACTION, x) for x in clocks)
        order = Order(parts, timed=True, fractions=fractions, last=last)
        windows = self.options.windows
        if windows is None:
            windows = time_parts.are_windows(self.lines(order))
        order = order._replace(windows=windows)
        orders = time_parts.date_orders(self.lines(order), self.options.date_order, notes)
        return order._replace(date_orders=orders)

    def lines(self, order: Order) -> list[Line]:
        """The first line of each departure."""
        keys = list(zip(*(self.cells(i) for i, _ in order.parts), strict=True))
        rows = dict(zip(keys[::-1], self.rows[::-1], strict=True))
        lines = (Line(row.line.number, order_text(row, order)) for row in rows.values())
        return sorted(line for line in lines if line.text)

    def ranks(self, parts: Iterable[Part], bays: list[list[Row]]) -> list[list[int] | None]:
        """How these columns would order each bay, where they can."""
        ranks: list[list[int] | None] = [None] * len(bays)
        with suppress(InputError):
            order = self.settled(parts, [])
            priorities = Priorities(
                order._replace(date_orders=order.date_orders[:1]), self.rows, []
            )
            for b, rows in enumerate(bays):
                with suppress(InputError):
                    ranks[b] = dense_ranks(priorities.of(rows, []))
        return ranks

    def choice(self, columns: list[int], role: str = "") -> str:
        role = role or ("departure" if self.is_departure(columns[0]) else "priority")
        return " ".join(self.header.option(role, i) for i in columns)

    def rivalry(self, columns: list[int], rival: int) -> InputError:
        header = self.header
        return header.error(
            f"both {header.name(columns[0])} and {header.name(rival)} may give the order in which "
            f"the containers leave; give {self.choice([rival])} or {self.choice(columns)}"
        )


def _speaks_of_time(heading: str) -> bool:
    return any(known.occur_in(heading) for known in words.TIME_WORDS.values())


def by_weight(parts: Iterable[Part]) -> list[Part]:
    return sorted(parts, key=lambda x: TIME_PARTS.index(x.kind if x.kind in TIME_PARTS else "date"))


def fit_together(kinds: list[str]) -> bool:
    """Are these the parts of one time, each once?"""
    whole = {"date" if kind == "moment" else kind for kind in kinds}
    doubled = ({"date", "day"}, {"time", "hour"}, {"moment", "time"}, {"moment", "hour"})
    twice = len(whole) < len(kinds) or any(pair <= {*kinds, *whole} for pair in doubled)
    return "number" not in kinds and not twice
