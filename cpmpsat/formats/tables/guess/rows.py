"""Which stacks each bay of a yard list has, where it names only those that hold containers."""

from __future__ import annotations

import re
from collections import defaultdict

from cpmpsat.bay import MAX_STACKS, InputError, excerpt
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.yards.entries import YardBay
from cpmpsat.formats.tables.yards.reading import Rows
from cpmpsat.formats.tables.yards.selection import canonical, row_key
from cpmpsat.formats.text import INTEGER, Line, as_number, natural

ROW_NAME = r"[^\W\d_]{1,3}[-_]?\d{0,6}|[^\W\d_]{1,12}[-_ ]?\d{1,6}|\d{1,6}[^\W\d_]"
ONE_CHARACTER = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"  # in a packed code, A follows 9
LIST_ALL = "to add empty ones, give --rows the names of them all, such as A-F for six"

Width = tuple[Line | None, int]  # with the line that states it, or None for --rows


def named_rows(bay: YardBay, options: Options) -> Rows:
    """The user's own. No container may stand in another."""
    names = options.row_names or ()
    known = set(map(row_key, names))
    for entry in bay.containers:
        if row_key(entry.stack) not in known:
            cause = f"the stack {excerpt(entry.stack)} is not among those that --rows names"
            return Rows(fault=entry.line.error(cause))
    return Rows(names)


class Numbering:
    """A row that no line names may be an empty stack, or another bay's, or not there at all.

    Rows are numbered afresh in each bay, or on through the yard. The rows that the neighbouring
    bays name show which. In a `plain` list, of one bay and priorities, they always start at 0 or 1.
    Rows that are `coded` come from a position code.
    """

    def __init__(self, bays: list[YardBay], width: Width | None, plain: bool, coded: bool) -> None:
        self.width, self.plain, self.coded = width, plain, coded
        self.blocks: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
        for bay in bays:
            numbers = [n for x in bay.entries if type(n := as_number(x.stack)) is int and n >= 0]
            if numbers:
                self.blocks[bay.block].append((min(numbers), max(numbers)))
        self.spans = {span for spans in self.blocks.values() for span in spans}
        self.base = min([1, *(low for low, _ in self.spans)])

    def rows(self, bay: YardBay) -> Rows:
        notes: list[str] = []
        try:
            return Rows(tuple(self._names(bay, notes)), tuple(notes))
        except InputError as error:
            return Rows(fault=error)

    def _names(self, bay: YardBay, notes: list[str]) -> list[str]:
        named = {entry.stack.upper() for entry in bay.entries}
        if not any(map(INTEGER.fullmatch, named)):
            return self._lettered(bay, notes)
        if named <= set(ONE_CHARACTER) and not all(map(str.isdecimal, named)) and self.coded:
            return self._packed(named, notes)
        numbers = [entry.line.integer(entry.stack, "the stack") for entry in bay.entries]
        if min(numbers) < 0:
            raise _outside(bay, numbers, min(numbers))
        rows = self._range(bay, min(numbers), max(numbers), notes)
        if len(rows) > MAX_STACKS:
            raise _outside(bay, numbers, max(numbers))
        told = self.width is not None and self.width[0] is None
        if not told and (unlisted := sorted(set(rows).difference(numbers))):
            notes.append(f"no row names stack {', '.join(map(str, unlisted))}: read as empty")
        if rows[0] == 0:
            notes.append(
                "the file counts stacks from 0, as the text output does; JSON counts from 1"
            )
        elif rows[0] > 1:
            notes.append(
                f"the bay's stacks are {rows[0]} to {rows[-1]}, as in the text output; "
                "JSON counts them from 1"
            )
        return list(map(str, rows))

    def _range(self, bay: YardBay, low: int, high: int, notes: list[str]) -> range:
        spans = set(mates) if len(mates := self.blocks[bay.block]) > 1 else self.spans
        shared = [(a, b) for a, b in spans if a <= high and low <= b]
        first, last = min(a for a, _ in shared), max(b for _, b in shared)
        if self.width is not None:
            width = self.width[1]
            if not high - low < width <= MAX_STACKS:
                found = high - (self.base if self.plain else low) + 1
                raise _misfit(self.width, f"the file lists {found}")
            following = [a - width for a, _ in spans if a > high]
            first = self.base if high < self.base + width else min([first, *following])
            first = max(first, high - width + 1)
            return range(first, first + width)
        far = first - self.base > max(2, last - first)  # half the bay or more would be made up
        if self.plain or not (far or any(b < first for _, b in self.spans)):
            first = self.base
            if far:
                notes.append(f"if the bay starts at stack {low}, give --rows {low}-{high}")
        if last > high:
            notes.append(
                f"other bays go on to stack {last}, and this one was read as ending at {high}; "
                f"give --rows {last - first + 1} if it has as many"
            )
        return range(first, high + 1)

    def _lettered(self, bay: YardBay, notes: list[str]) -> list[str]:
        """Rows such as A, B, C. The bay has those that are named, and no other."""
        names: dict[str, str] = {}
        for entry in bay.entries:
            if not re.fullmatch(ROW_NAME, entry.stack):
                raise entry.line.error(
                    "the stack must be a whole number, or a name such as A or R01, "
                    f"not {excerpt(entry.stack)}"
                )
            names.setdefault(canonical(entry.stack), entry.stack)
        order = sorted(names, key=natural)
        if self.width is None:
            notes.append(f"the bay has the {len(order)} stacks that are named; {LIST_ALL}")
        elif self.width[1] != len(order):
            raise _misfit(self.width, f"{len(order)} are named; {LIST_ALL}")
        return [names[x] for x in order]

    def _packed(self, named: set[str], notes: list[str]) -> list[str]:
        first, last = min(self.base, 1), ONE_CHARACTER.index(max(named))
        if self.width is not None:
            if not last - first < self.width[1] <= len(ONE_CHARACTER) - first:
                raise _misfit(self.width, f"the file lists {last - first + 1}")
            last = first + self.width[1] - 1
        notes.append(f"the stacks were read as {first} to 9, and then A to {ONE_CHARACTER[last]}")
        return list(ONE_CHARACTER[first : last + 1])


def _misfit(width: Width, found: str) -> InputError:
    line, number = width
    cause = f"says {number} stacks, but {found}"
    return line.error(f"it {cause}") if line else InputError(f"--rows {cause}")


def _outside(bay: YardBay, numbers: list[int], stack: int) -> InputError:
    line = bay.entries[numbers.index(stack)].line
    return line.error(f"stack {stack} is outside the limit of {MAX_STACKS} stacks")
