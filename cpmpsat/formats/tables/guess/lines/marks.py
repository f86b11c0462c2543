"""Containers that a column marks as not in the yard, or as too large to bear another."""

from __future__ import annotations

import re

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.tables.header import SITE, Header
from cpmpsat.formats.tables.yards.entries import YardBay

MOST_STATES = 50  # a column with more distinct cells marks nothing
MOST_LINES = 20  # that a message says to skip


def marked(bays: list[YardBay], header: Header, columns: list[int]) -> dict[str, InputError]:
    """The fault of each bay that has such a container."""
    faults: dict[str, InputError] = {}
    containers = [(bay, entry) for bay in bays for entry in bay.containers]
    for i in columns:
        gone, large = _marks(header.headings[i], {entry.row.cells[i] for _, entry in containers})
        if not (marks := gone or large):
            continue
        found = [(bay, entry) for bay, entry in containers if entry.row.cells[i] in marks]
        lines = ",".join(map(str, sorted(entry.line.number for _, entry in found)))
        aside = header.option("ignore", i)
        doubt = f"may not bear another; give {aside} if it can"
        if gone:
            skip = f"--skip-lines {lines} if it is not, or " * (len(found) <= MOST_LINES)
            doubt = f"may not be in the yard; give {skip}{aside} if it is"
        for bay, entry in (pair for pair in found if pair[0].name not in faults):
            name = f"the container {excerpt(entry.id)}" if entry.id else "the container"
            mark = f"{excerpt(entry.row.cells[i])} under {header.name(i)}"
            faults[bay.name] = entry.line.error(f"{name} has {mark}, and {doubt}; {SITE}")
    return faults


def _marks(heading: str, cells: set[str]) -> tuple[set[str], set[str]]:
    """The cells that say "gone", and "too large": in words, or as yes or no to the heading."""
    states = cells - {""} if len(cells) <= MOST_STATES else set()
    plain = {x: re.sub(r"^\w?\d+", "", x) for x in states}  # Navis N4 writes S70_DEPARTED
    here = {x for x in states if plain[x] in words.IN_YARD}
    gone = states - here if here else {x for x in states if plain[x] in words.GONE}
    large = {x for x in states if words.OVERSIZE.occur_in(x) and (len(x) > 2 or x == "OH")}
    if heading in words.IN_YARD or heading in words.GONE or words.OVERSIZE.occur_in(heading):
        no = {x for x in cells if x in words.NO or not x.strip("0.,- cm")}
        if heading in words.IN_YARD:
            return no - {""}, large
        return (cells - no if no else gone, large) if heading in words.GONE else (gone, cells - no)
    return gone, large
