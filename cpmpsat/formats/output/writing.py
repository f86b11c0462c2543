"""Bays, plans and users' words as text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from cpmpsat.bay import MAX_HEIGHT, Bay
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.plan import Plan, play


def plain(text: object) -> str:
    """Text that cannot steer a terminal: control and direction characters are spelled out."""
    words = str(text)
    if words.isprintable():
        return words
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)


def spreadsheet(rows: Iterable[Iterable[object]]) -> str:
    """CSV in which no cell is a formula."""
    import csv
    import io

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
    Where the comma is the decimal mark, a semicolon starts a cell too."""
    if isinstance(value, int):
        return str(value)
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", "" if value is None else plain(value))


UNVERIFIED_TIMES = (
    "The times of departure are not verified; check --bay takes them from your own file."
)


UNDATED = "none"  # stands for the time of a container that has no departure
NO_DEPARTURE = "the containers with no departure"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def seconds(milliseconds: int) -> str:
    """
    >>> seconds(386_500)
    '386.500'
    """
    return f"{milliseconds // 1000}.{milliseconds % 1000:03}"


def duration(milliseconds: int) -> str:
    """
    >>> duration(59_000), duration(386_535)
    ('59.000 s', '386.535 s (6.4 minutes)')
    """
    minutes = f" ({milliseconds / 60_000:.1f} minutes)" * (milliseconds >= 60_000)
    return f"{seconds(milliseconds)} s{minutes}"


def row_name(bay: Bay, stack: int) -> str:
    """What the user calls a stack, which is given by its position from 1."""
    return plain(bay.rows[stack - 1]) if bay.rows else str(stack)


def row_names(bay: Bay) -> list[str]:
    return [row_name(bay, s + 1) for s in range(len(bay.stacks))]


def shown(bay: Bay) -> list[list[str]]:
    """Each container's priority as the user wrote it: a number, or a time of departure."""
    return [[plain(x) or UNDATED for x in stack] for stack in bay.times or bay.stacks]


def at_least(bay: Bay, priority: int) -> str:
    """Such as "numbered 7 or more", or "due 06:00 or later"."""
    if bay.times is None:
        return f"numbered {priority} or more"
    times = dict(zip(chain(*bay.stacks), chain(*bay.times), strict=True))
    if not (time := times[priority]):
        return "with no departure"
    split = any(p < priority and other == time for p, other in times.items())
    return f"due {f'in the rest of the departure {plain(time)}' if split else plain(time)} or later"


def departures(bays: Iterable[Bay]) -> dict[int, str]:
    """The time that each priority stands for. It is empty if the bays have no times.

    A date alone counts as 00:00, which is spelled out if later departures share that day.
    """
    times = {
        priority: time
        for bay in bays
        if bay.times
        for priority, time in zip(chain(*bay.stacks), chain(*bay.times), strict=True)
    }
    for early, late in pairwise(sorted(times)):
        if ":" not in times[early] and ":" in times[late]:
            times[early] += " 00:00" * times[late].startswith(times[early])
    return times


def through(bay: Bay, priority: int) -> str:
    """Such as "through priority 7", or "through the departure 06:00"."""
    if bay.times is None:
        return f"through priority {priority}"
    times = departures([bay])
    if (last := max((p for p in times if p <= priority), default=None)) is None:
        return "through a time before its first departure"
    what = f"the departure {plain(times[last])}" if times[last] else NO_DEPARTURE
    split = any(p > last and time == times[last] for p, time in times.items())  # by a further key
    return f"through {'a part of ' * split}{what}"


def in_own_terms(bay: Bay, reason: str) -> str:
    """A sentence of the checker's, with the user's rows and times."""
    reason = re.sub(r"(?<=of stack )\d+", lambda match: row_name(bay, int(match[0])), reason)
    reason = re.sub(r"through priority (-?\d+)", lambda match: through(bay, int(match[1])), reason)
    return re.sub(r"numbered (-?\d+) or more", lambda match: at_least(bay, int(match[1])), reason)


def more_height(bay: Bay, clear_through: int | None = None) -> str:
    """For a bay that has no plan: a sentence on the least height at which it has one."""
    full = "The bay is completely full. " * (bay.containers == len(bay.stacks) * bay.height)
    for height in range(bay.height + 1, MAX_HEIGHT + 1):
        if why_no_plan(Bay(bay.stacks, height), clear_through) is None:
            added = f", or --height file+{height - bay.height}" * (bay.height_source == "the file")
            return f"{full}With more height it has a plan: try --height {height}{added}."
    return f"{full}No height up to {MAX_HEIGHT} gives it a plan: it needs more stacks."


def keyed_layout(bay: Bay) -> str:
    lines = [] if bay.label is None else [f"Label: {plain(bay.label)}"]
    lines += [f"Width: {len(bay.stacks)}", f"Height: {bay.height}", f"Containers: {bay.containers}"]
    lines += [" ".join([f"Stack {s}:", *map(str, stack)]) for s, stack in enumerate(bay.stacks, 1)]
    return "\n".join(lines) + "\n"


def count_layout(bay: Bay) -> str:
    rows = [(len(bay.stacks), bay.containers), *((len(stack), *stack) for stack in bay.stacks)]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def plan_lines(bay: Bay, plan: Plan) -> Iterator[str]:
    priorities = list(chain(*shown(bay)))
    rows = row_names(bay)
    ids = [name for stack in bay.ids or () for name in stack]
    for number, (c, (source, target)) in enumerate(zip(play(bay, plan)[0], plan, strict=True), 1):
        name = f"  {plain(ids[c - 1])}" if ids and ids[c - 1] else ""
        way = f"from {rows[source - 1]} to {rows[target - 1]}"
        yield f"Move {number}: {priorities[c - 1]} {way}{name}"


def drawing(bay: Bay, columns: int, clear_through: int | None = None) -> Iterator[str]:
    """The bay in rows of text at most `columns` wide: [well placed] and <badly placed>."""
    texts, rows, good = shown(bay), row_names(bay), merged(bay, clear_through).good
    digits = max(map(len, chain(rows, *texts)))
    per_row = max(1, (columns - 4) // (digits + 2))
    for first in range(0, len(bay.stacks), per_row):
        part = range(first, min(first + per_row, len(bay.stacks)))
        if first:
            yield ""
        for tier in reversed(range(bay.height)):
            cells = (
                ("[{:>{}}]" if tier < good[s] else "<{:>{}}>").format(texts[s][tier], digits)
                if tier < len(bay.stacks[s])
                else f" {'.':>{digits}} "
                for s in part
            )
            yield f"{tier + 1:>2}  {''.join(cells)}".rstrip()
        yield "    " + "".join(f" {rows[s]:>{digits}} " for s in part).rstrip()
