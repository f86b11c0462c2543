"""A shift as its user asks for it: the terminal, the cranes on duty, their time and what is due."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.checker.shift.due import Until, last_due, moment
from cpmpsat.checker.shift.ground import Place, YardBay, survey
from cpmpsat.checker.shift.ties import shift_length
from cpmpsat.formats.sites import Export, read_export
from cpmpsat.terminal import Block, Container, Gantry, Slot, Terminal

Yard = Terminal | Export | Bay | str | os.PathLike[str]

ONLY_CRANE = "crane"


@dataclass(frozen=True)
class Question:
    terminal: Terminal
    bays: Mapping[Place, YardBay]
    cranes: tuple[str, ...]
    milliseconds: int
    due: int
    until: str | None

    @property
    def checkable_until(self) -> str | None:
        """The checker knows only plain dates and times, so the folder keeps no other."""
        with suppress(InputError):
            if last_due(self.terminal.containers, self.until) == self.due:
                return self.until
        return None


def ask(
    yard: Yard,
    site: str | os.PathLike[str] | None,
    minutes: float,
    until: Until | None,
    cranes: Iterable[str] | None,
    reading: dict[str, Any],
    notes: list[str],
) -> Question:
    """From the arguments of `shift`."""
    milliseconds = shift_length(minutes)
    yard = _read(yard, site, reading, notes)
    if isinstance(yard, Bay):
        terminal, due, time = terminal_of(yard), _due_in_bay(yard, until), None
    elif isinstance(yard, Terminal):
        terminal, due, time = yard, last_due(yard.containers, until), _time(until)
    else:
        notes += yard.notes
        terminal, due, time = yard.terminal, yard.due(until), yard.scale.until_text(until)
    return Question(terminal, survey(terminal), _on_duty(terminal, cranes), milliseconds, due, time)


def terminal_of(bay: Bay) -> Terminal:
    """A terminal of one bay and one crane. A container with no number is named for its slot."""
    from cpmpsat.formats.cranes import crane_times

    rows = bay.rows or tuple(str(row) for row in range(1, len(bay.stacks) + 1))
    containers = tuple(
        Container(
            (bay.ids and bay.ids[s][h]) or f"R{rows[s]}T{h + 1}",
            Slot("", 1, s + 1, h + 1),
            priority,
            departure=bay.times[s][h] if bay.times else "",
        )
        for s, stack in enumerate(bay.stacks)
        for h, priority in enumerate(stack)
    )
    block = Block(rows, bay.height, crane_times(bay))
    return Terminal({"": block}, containers, {ONLY_CRANE: ("",)}, Gantry())


def _read(
    yard: Yard, site: str | os.PathLike[str] | None, reading: dict[str, Any], notes: list[str]
) -> Terminal | Export | Bay:
    given = [name for name, value in {**reading, "site": site}.items() if value is not None]
    if isinstance(yard, Terminal | Export | Bay):
        if given:
            raise InputError(f"'{given[0]}' says how to read a file, but the yard is read already")
        return yard
    if not isinstance(yard, str | os.PathLike):
        raise InputError(f"the yard must be a file's path, a Terminal or a Bay: {excerpt(yard)}")
    if site is None:
        from cpmpsat.formats import read_bay

        return read_bay(yard, notes=notes, **reading)
    if given != ["site"]:
        raise InputError(f"'{given[0]}' cannot be given with a site file, which says all of that")
    return read_export(yard, site)


def _due_in_bay(bay: Bay, until: Until | None) -> int:
    from cpmpsat.formats.times.deadlines import priority_of

    if (due := priority_of(bay, until)) is not None:
        return due
    dated = [
        priority
        for s, stack in enumerate(bay.stacks)
        for h, priority in enumerate(stack)
        if bay.times is None or bay.times[s][h]
    ]
    return max(dated) if dated else min((p for stack in bay.stacks for p in stack), default=1) - 1


def _time(until: Until | None) -> str | None:
    if not isinstance(until, str | datetime.date):
        return None
    time = moment(until)
    if time.time() == datetime.time.max:
        return time.date().isoformat()
    return time.isoformat(" ", "auto" if time.second or time.microsecond else "minutes")


def _on_duty(terminal: Terminal, cranes: Iterable[str] | None) -> tuple[str, ...]:
    if not terminal.cranes:
        raise InputError("the terminal has no crane; give the site file a table [[cranes]]")
    if cranes is None:
        return tuple(terminal.cranes)
    names = [cranes] if isinstance(cranes, str) or not isinstance(cranes, Iterable) else [*cranes]
    for name in names:
        if not isinstance(name, str) or name not in terminal.cranes:
            known = ", ".join(terminal.cranes)
            raise InputError(f"there is no crane {excerpt(name)}; the cranes are {known}")
    if not names:
        raise InputError("no crane is on duty; name one, or leave the cranes out to have all")
    return tuple(name for name in terminal.cranes if name in names)
