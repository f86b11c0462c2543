"""Bays, plans and users' words as text."""

from __future__ import annotations

from collections.abc import Iterator

from cpmpsat.bay import MAX_HEIGHT, Bay
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.plan import Plan, play


def plain(text: object) -> str:
    """Text that cannot steer a terminal: control and direction characters are spelled out."""
    words = str(text)
    if words.isprintable():
        return words
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def row_name(bay: Bay, stack: int) -> str:
    """What the user calls a stack, which is given by its position from 1."""
    return plain(bay.rows[stack - 1]) if bay.rows else str(stack)


def shown(bay: Bay) -> list[list[str]]:
    """Each container's priority as the user wrote it: a number, or a time of departure."""
    return [list(map(plain, stack)) for stack in bay.times or bay.stacks]


def more_height(bay: Bay) -> str:
    """For a bay that has no plan: a sentence on the least height at which it has one."""
    full = "The bay is completely full. " * (bay.containers == len(bay.stacks) * bay.height)
    for height in range(bay.height + 1, MAX_HEIGHT + 1):
        if why_no_plan(Bay(bay.stacks, height)) is None:
            added = f", or --height file+{height - bay.height}" * (bay.height_source == "the file")
            return f"{full}With more height it has a plan: try --height {height}{added}."
    return (
        f"{full}More height would not help, up to the limit of {MAX_HEIGHT}: it needs more stacks."
    )


def keyed_layout(bay: Bay) -> str:
    lines = [] if bay.label is None else [f"Label: {plain(bay.label)}"]
    lines += [f"Width: {len(bay.stacks)}", f"Height: {bay.height}", f"Containers: {bay.containers}"]
    lines += [" ".join([f"Stack {s}:", *map(str, stack)]) for s, stack in enumerate(bay.stacks, 1)]
    return "\n".join(lines) + "\n"


def count_layout(bay: Bay) -> str:
    rows = [(len(bay.stacks), bay.containers), *((len(stack), *stack) for stack in bay.stacks)]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def plan_lines(bay: Bay, plan: Plan) -> Iterator[str]:
    priorities = [p for stack in bay.stacks for p in stack]
    ids = [name for stack in bay.ids or () for name in stack]
    for number, (c, (source, target)) in enumerate(zip(play(bay, plan)[0], plan, strict=True), 1):
        name = f"  {plain(ids[c - 1])}" if ids and ids[c - 1] else ""
        yield f"Move {number}: {priorities[c - 1]} from {source} to {target}{name}"


def drawing(bay: Bay, columns: int) -> Iterator[str]:
    """The bay in rows of text at most `columns` wide: [well placed] and <badly placed>."""
    digits = max(len(str(n)) for n in (len(bay.stacks), *(p for s in bay.stacks for p in s)))
    per_row = max(1, (columns - 4) // (digits + 2))
    for first in range(0, len(bay.stacks), per_row):
        shown = range(first, min(first + per_row, len(bay.stacks)))
        if first:
            yield ""
        for tier in reversed(range(bay.height)):
            cells = (
                ("[{:>{}}]" if tier < bay.good[s] else "<{:>{}}>").format(
                    bay.stacks[s][tier], digits
                )
                if tier < len(bay.stacks[s])
                else f" {'.':>{digits}} "
                for s in shown
            )
            yield f"{tier + 1:>2}  {''.join(cells)}".rstrip()
        yield "    " + "".join(f" {s + 1:>{digits}} " for s in shown).rstrip()
