"""Does what a `Reading` says. Each line is a container, an empty slot or left out, or an error."""

from __future__ import annotations

from cpmpsat.bay import MAX_HEIGHT, InputError, excerpt
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.tables.yards.account import account_of
from cpmpsat.formats.tables.yards.entries import Entry, YardBay, entries_of, split_into_bays
from cpmpsat.formats.tables.yards.heights import height_of
from cpmpsat.formats.tables.yards.priorities import Priorities, order_text
from cpmpsat.formats.tables.yards.reading import Reading
from cpmpsat.formats.tables.yards.selection import row_key
from cpmpsat.formats.tables.yards.table import Row


def apply_reading(rows: list[Row], reading: Reading) -> list[Listing]:
    entries = entries_of(rows, reading)
    bays = split_into_bays(entries, reading.places)
    account, listings = account_of(reading, entries, len(bays)), []
    containers = [x.row for x in entries if x.is_container]
    priorities = Priorities(reading.order, containers, account["notes"])
    for bay in bays:
        listing = Listing([], height_of(bay, reading), place=bay.place, account=account)
        try:
            _fill(listing, bay, priorities, reading)
        except InputError as error:
            if len(bays) == 1:
                raise
            listing.fault = error
        listings.append(listing)
    return listings


def _fill(listing: Listing, bay: YardBay, priorities: Priorities, reading: Reading) -> None:
    names, notes, fault = reading.rows[bay.name]
    listing.notes += notes
    if fault:
        raise fault
    stacks = _stacks(bay.containers, names, reading.ground)
    containers = [entry for stack in stacks for entry in stack]
    for entry in containers if "" not in reading.order.last else ():
        if not (entry.id or any(map(entry.row.value, reading.order.columns))):
            raise entry.line.error(
                f"the {'departure' if reading.order.timed else 'priority'} is missing; give "
                "--empty '' if such a line is an empty slot, or --last '' if it is a container "
                "that leaves last"
            )
    numbers = iter(priorities.of([entry.row for entry in containers], listing.notes))
    listing.stacks = [[next(numbers) for _ in stack] for stack in stacks]
    listing.lines = [stack[-1].line.number if stack else reading.header for stack in stacks]
    if list(names) != [str(s + 1) for s in range(len(names))]:
        listing.rows = list(names)
    if any(entry.id for entry in containers):
        listing.ids = [[entry.id for entry in stack] for stack in stacks]
    if reading.order.timed:
        listing.times = [[order_text(x.row, reading.order) for x in stack] for stack in stacks]
    listing.counted = reading.order.timed or all(entry.id for entry in containers)


def _stacks(
    containers: list[Entry], rows: tuple[str, ...], ground: int | None
) -> list[list[Entry]]:
    index = {row_key(name): s for s, name in enumerate(rows)}
    tiers: list[dict[int, Entry]] = [{} for _ in rows]
    for entry in containers:
        if (s := index.get(row_key(entry.stack))) is None:
            raise entry.line.error(f"the stack {excerpt(entry.stack)} is not among --rows")
        if not entry.tier:
            skip = f"--skip-lines {entry.line.number}"
            raise entry.line.error(f"the tier is missing; if the line is no container, give {skip}")
        tier = entry.line.integer(entry.tier, "the tier")
        if not 0 <= tier <= MAX_HEIGHT:
            raise entry.line.error(f"tier {tier} is outside the limit of {MAX_HEIGHT} tiers")
        if tier in tiers[s]:
            raise entry.line.error(
                f"stack {rows[s]}, tier {tier} is already taken on line "
                f"{tiers[s][tier].line.number}; if these are two bays, give --column bay=HEADING"
            )
        tiers[s][tier] = entry
    for name, stack in zip(rows, tiers, strict=True):
        for tier, entry in sorted(stack.items()):
            if tier > (min(stack) if ground is None else ground) and tier - 1 not in stack:
                skip = f"; if the line is no container, give --skip-lines {entry.line.number}"
                raise entry.line.error(
                    f"the container floats: stack {name} has nothing at tier {tier - 1}"
                    + skip * (len(stack) == 1)
                )
    return [[stack[t] for t in sorted(stack, reverse=ground is None)] for stack in tiers]
