"""A move as a list gives it, and the yard's names that a list may use."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple
from unicodedata import normalize

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.formats.output.writing import plain
from cpmpsat.formats.sites.codes import Codes
from cpmpsat.formats.text import NotABay
from cpmpsat.terminal import Order, Slot


class Listed(NamedTuple):
    """A move as its list gives it. What the list does not say is "", None or the tier 0."""

    crane: str
    container: str
    source: Slot | None
    target: Slot

    @property
    def order(self) -> Order:
        return Order(self.container, self.source, self.target)


class Yard(NamedTuple):
    """The words that a list may use. `id_heading` is the export's column of container numbers.

    For a lone `bay`, a plan in any of the usual layouts is a list too.
    """

    codes: Codes
    ids: Collection[str]
    cranes: Collection[str]
    id_heading: str | None = None
    bay: Bay | None = None


class NoList(NotABay):
    """The file has neither our headings nor any position."""


class Names:
    """Finds positions, containers and cranes, however a list spells them."""

    def __init__(self, yard: Yard) -> None:
        self.codes, self.id_heading = yard.codes, yard.id_heading
        self._tried: dict[str, Slot | None] = {}
        self.ids = {tight(x): x for x in yard.ids} | {x: x for x in yard.ids}
        self.cranes = {tight(x): x for x in yard.cranes}

    def slots(self, cells: Sequence[str]) -> dict[int, Slot]:
        for cell in set(cells).difference(self._tried):
            self._tried[cell] = None
            with suppress(InputError):
                self._tried[cell] = self.codes.slot(cell)
        return {i: slot for i, cell in enumerate(cells) if (slot := self._tried[cell])}

    def is_id(self, cell: str) -> bool:
        return tight(cell) in self.ids and not cell.isdecimal()

    def container(self, name: str) -> str:
        return self.ids.get(name) or self.ids.get(tight(name), name)

    def crane(self, name: str) -> str:
        if name and tight(name) not in self.cranes:
            known = ", ".join(self.cranes.values())
            raise InputError(f"there is no crane {excerpt(name)}; the cranes are {known}")
        return self.cranes.get(tight(name), "")


def tight(name: str) -> str:
    """A name, however it is spaced and in any letter case."""
    return re.sub(r"[\s-]", "", normalize("NFKC", plain(name))).casefold()
