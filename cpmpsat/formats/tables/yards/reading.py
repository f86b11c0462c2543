"""How a yard list is read, as a value. Columns count from 0, and lines from 1."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.text import DATE_ORDERS


class Part(NamedTuple):
    """A column of the order. Its kind is one of `TIME_PARTS`, or "moment" or "number"."""

    column: int
    kind: str


class Order(NamedTuple):
    """Which container leaves first: by whole numbers, or by times if it is `timed`."""

    parts: tuple[Part, ...]
    timed: bool = False
    windows: bool = False  # 08:00-09:00 is a window, and its start counts
    date_orders: tuple[str, ...] = DATE_ORDERS  # all of these must order a bay alike
    reverse: bool = False
    fractions: bool = False  # 0.25 in the column of the time is 06:00
    last: frozenset[str] = frozenset()  # the marks of the containers that leave after all others
    then: tuple[Order, ...] = ()  # these break its ties, one after another

    @property
    def columns(self) -> list[int]:
        return [part.column for key in (self, *self.then) for part in key.parts]


class Rows(NamedTuple):
    """The stacks of one bay, or the `fault` that keeps it from being read."""

    names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    fault: InputError | None = None


class Reading(NamedTuple):
    """The parts of a `position` code are further columns, after the table's own."""

    header: int  # 0 if there is none
    first_line: int
    delimiter: str
    headings: tuple[str, ...]
    stack: int
    tier: int
    order: Order
    id: int | None = None
    size: int | None = None
    harmless: frozenset[int] = frozenset()  # columns that cannot bear on the answer
    position: tuple[int, str] | None = None  # a column, and its pattern
    places: tuple[tuple[int, str], ...] = ()  # the columns that name a bay, widest first
    empty: frozenset[str] = frozenset()  # as an id or a priority, these mark an empty slot
    blank_is_empty: bool = False  # so does a line that has neither
    left_out: Mapping[int, str] = MappingProxyType({})  # lines, each with the reason
    ground: int | None = 1  # the lowest tier; None if the tiers count from the top
    lettered_tiers: bool = False
    rows: Mapping[str, Rows] = MappingProxyType({})  # by the name of the bay
    height: StatedHeight = StatedHeight()  # in the title
    height_column: tuple[int, bool] | None = None  # and whether it surely gives the limit
    notes: tuple[str, ...] = ()
