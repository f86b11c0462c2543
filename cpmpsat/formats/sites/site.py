"""What a site file says, as values."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from cpmpsat.formats.sites.crane import AnyCrane
from cpmpsat.terminal import Block, Gantry

FIELDS = ("block", "bay", "row", "tier")


@lru_cache(maxsize=4096)  # an export repeats a few names on every line
def name_key(name: str) -> str:
    """Names of blocks, rows and tiers are equal in any letter case, and numbers in any padding.

    >>> name_key("007"), name_key("7.0"), name_key("A01")
    ('7', '7', 'a01')
    """
    number = re.fullmatch(r"(\d{1,9})(?:[.,]0)?", name)
    return str(int(number[1])) if number else name.casefold()


class Form(NamedTuple):
    """How the file is saved. A `header` of None is the first line that is not blank."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: int | None = None
    skip_lines: tuple[str, ...] = ()


class Position(NamedTuple):
    """Each of the `FIELDS` comes from the `pattern` of one `column`, or from one of `columns`."""

    column: str | None
    pattern: str | None
    outside: tuple[str, ...]
    columns: Mapping[str, str]


class Choice(NamedTuple):
    """A column whose codes each mean yes or no. `others` is what any other code means."""

    column: str
    codes: Mapping[str, bool]
    others: bool | None = None


class Times(NamedTuple):
    """`words` gives the English for the export's names of months and halves of the day."""

    formats: tuple[str, ...]
    words: Mapping[str, str]


class Key(NamedTuple):
    """One key of the order of leaving. Its value is the first of `sources` that is not unknown.

    A source is one column, or several whose cells are joined by a space.
    """

    name: str
    sources: tuple[tuple[str, ...], ...]
    unknown: frozenset[str]
    descending: bool = False
    listed: tuple[str, ...] | None = None
    times: Times | None = None


class SiteBlock(NamedTuple):
    block: Block
    tiers: tuple[str, ...]
    crane: AnyCrane


@dataclass(frozen=True)
class Site:
    """`size` says yes for 40 feet, and with `size_by_bay` an even bay does.

    `order` is the departure or the priority, and then the further keys.
    """

    form: Form
    id: str | None
    position: Position
    size: Choice | None
    size_by_bay: bool
    present: tuple[Choice, ...]
    locked: tuple[Choice, ...]
    order: tuple[Key, ...]
    decimal: str
    thousands: str
    ignore: tuple[str, ...]
    blocks: Mapping[str, SiteBlock]
    skipped: tuple[str, ...]
    cranes: Mapping[str, tuple[str, ...]]
    gantry: Gantry

    @property
    def roles(self) -> dict[str, list[str]]:
        """The columns that each role reads."""
        position = self.position
        roles: dict[str, list[str | None]] = {"id": [self.id], "position": [position.column]}
        roles |= {field: [column] for field, column in position.columns.items()}
        roles["size"] = [self.size.column if self.size else None]
        roles["present"] = [choice.column for choice in self.present]
        roles["locked"] = [choice.column for choice in self.locked]
        for key in self.order:
            roles.setdefault(key.name, []).extend(x for source in key.sources for x in source)
        named = {role: [x for x in columns if x is not None] for role, columns in roles.items()}
        return {role: columns for role, columns in named.items() if columns}
