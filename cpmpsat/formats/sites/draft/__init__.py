"""Drafts a site file from an export. What the export cannot show is left as a gap with a proposal.

These guesses are made once, before the user's eyes. No export is ever read by them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.settings import GAP, quoted
from cpmpsat.formats.sites.codes import Words
from cpmpsat.formats.sites.draft import leaving
from cpmpsat.formats.sites.draft.blocks import blocks
from cpmpsat.formats.sites.draft.columns import FEW, MOST, Column, columns_of
from cpmpsat.formats.sites.draft.entries import comment, gap, some, unless_sure
from cpmpsat.formats.sites.draft.form import drafted_form
from cpmpsat.formats.sites.draft.places import places
from cpmpsat.formats.sites.site import FIELDS, Form, name_key
from cpmpsat.formats.sites.site_file import BY_BAY, FORMAT
from cpmpsat.formats.sites.table import MAX_EXPORT
from cpmpsat.formats.text import naming, read_bytes

ROLES = ("id", "position", *FIELDS, "size", "departure", "priority")
CONTAINER_NUMBER = r"[A-Z]{4}[ -]?\d{6}([ -]?\d)?"
SIZE_CODE = r"[24L][0-9C-FL-P][A-Z][0-9A-Z]|(20|40|45)\D{0,8}"  # of ISO 6346, or in feet
MOST_OVERLAPS = 0.25  # bays that stand apart have both rows taken in about half of the cases
MOST_MARKS = 8  # values of a column that may say which lines are present, or locked


def draft(
    path: Path, form: Form, roles: Sequence[tuple[str, str]] = (), pattern: str | None = None
) -> str:
    """`roles` pairs some of the `ROLES` with the headings that the user has given them."""
    with naming(path):
        table, entries = drafted_form(read_bytes(path, MAX_EXPORT), form)
        columns = columns_of(table)
        given = [(role, _heading(columns, name)) for role, name in roles]
    lines = [
        *comment(f"A site file for exports like {quoted(path.name)}. docs/sites.md has its keys."),
        *comment(
            f'It is refused while it has a gap. Each gap holds a proposal: delete "{GAP}: " to '
            "take it, or write the right value in its place."
        ),
        f"format = {FORMAT}",
        "",
        *comment(f"The columns, and what they hold on {len(table.rows):,} lines:"),
        *(x for c in columns for x in comment(f"{quoted(c.name)}: {c.found()}", "  ")),
        "",
        "[export]",
        *entries,
        *_roles(columns, given, pattern),
    ]
    return "\n".join(lines) + "\n"


def _heading(columns: Sequence[Column], name: str) -> str:
    names = [column.name for column in columns]
    found = [x for x in names if x == name] or [x for x in names if x.casefold() == name.casefold()]
    if not found and name.isdecimal() and len(name) < 5 and int(name):
        found = names[int(name) - 1 :]
    if not found:
        raise InputError(f"there is no column {excerpt(name)}; they are {some(names, 50)}")
    return found[0]


def _roles(
    columns: list[Column], roles: Sequence[tuple[str, str]], pattern: str | None
) -> Iterator[str]:
    given, taken = dict(roles), list[str]()

    def free(*own: str) -> list[Column]:
        others = [name for role, name in roles if role not in own]
        return [x for x in columns if x.name not in taken and x.name not in others]

    def several(role: str) -> list[str]:
        return [name for other, name in roles if other == role]

    sources = leaving.time_sources(free("departure"))
    timed = {name for source in sources for name in source}
    sure_id = _sure_id(free("id"), given.get("id"))
    size = _size(free("size"), given.get("size"))
    taken += [column.name for column in (sure_id, size) if column]
    where = places([x for x in free("position", *FIELDS) if x.name not in timed], given, pattern)
    taken += where.taken
    name = sure_id or next((x for x in free() if x.distinct and x.name not in timed), None)
    yield from comment("The container's number. Without it, each is named by where it starts.")
    yield f"id = {unless_sure(name.name, name is sure_id)}" if name else '# id = "Container"'
    taken += [name.name] if name else []
    yield from ("", *where.entries, "", *_size_entry(size, where.slots), "")
    if "departure" in given or (sources and "priority" not in given):
        entry, used = leaving.departure(sources, columns, several("departure"))
    else:
        entry, used = leaving.priority(free("priority"), several("priority"))
    taken += used
    yield from (*entry, "")
    status = next((x for x in free() if _tells_presence(x, where.slots)), None)
    taken += [status.name] if status else []
    yield from _marks(free(), status, where.slots)
    yield from comment("Among equal departures, who leaves first. A list runs from first to last.")
    yield from _offers("then", list(leaving.further_keys(free(), sources)))
    yield from comment(
        "The columns that do not matter. For one that does, delete its line here, and uncomment "
        "its line above."
    )
    yield "ignore = ["
    yield from (f"  {unless_sure(x.name, False)}," for x in free())
    yield from ("]", "")
    entries, names = blocks(where.slots)
    yield from (*entries, *_cranes(names))


def _sure_id(columns: Sequence[Column], given: str | None) -> Column | None:
    found = (
        [x for x in columns if x.name == given]
        or [x for x in columns if x.distinct and x.share(CONTAINER_NUMBER) >= MOST]
        or [x for x in columns if x.says("id") and x.share(SIZE_CODE) < MOST]
    )
    return found[0] if len(found) == 1 else None


def _size(columns: Sequence[Column], given: str | None) -> Column | None:
    codes = (x for x in columns if not x.distinct and x.share(SIZE_CODE) >= 0.98)
    return next((x for x in columns if x.name == given), None) or next(codes, None)


def _size_entry(size: Column | None, slots: Sequence[Words | None]) -> Iterator[str]:
    yield from comment(
        "The codes that take the ground of 20 feet, and of 40. Bay 02 then covers bays 01 and 03. "
        "Without a size, bays do not overlap."
    )
    if size is None:
        yield '# size = { column = "Size", 20 = ["22G1"], 40 = ["42G1", "45G1"] }'
        yield from comment("No column seems to have sizes. Are the even bays those for 40 feet?")
        yield f"size = {quoted(gap(BY_BAY))}" if _interleaved(slots) else f'# size = "{BY_BAY}"'
        return
    codes: dict[str, list[str]] = {"20": [], "40": []}
    placed = {cell for cell, slot in zip(size.cells, slots, strict=False) if slot}
    for code in [*size.values, *[""] * ("" in placed)]:
        sure = Column("", [code]).share(SIZE_CODE) == 1
        codes["20" if code.startswith("2") else "40"].append(code if sure else gap(code))
    bays = (
        (cell, slot.get("bay", "")) for cell, slot in zip(size.cells, slots, strict=False) if slot
    )
    parities = Counter(
        cell.startswith("2") == bool(int(bay[-1]) % 2) for cell, bay in bays if bay.isdecimal()
    )
    usual = parities[True] >= MOST * parities.total()
    if not usual:
        yield from comment(
            "Here 20 feet is not in odd bays and 40 in even ones. If your bays do not overlap, and "
            "each holds one size, delete these three lines and ignore the column."
        )
    yield f"size.column = {unless_sure(size.name, usual)}"
    yield from (f"size.{feet} = {quoted(listed)}" for feet, listed in codes.items())


def _interleaved(slots: Sequence[Words | None]) -> bool:
    """Do even bays have neighbours, whose rows they nearly always leave free?"""
    piles = {
        (slot.get("block"), int(bay), slot.get("row"))
        for slot in filter(None, slots)
        if (bay := name_key(slot.get("bay", ""))).isdecimal() and len(bay) < 9
    }
    bays = {pile[:2] for pile in piles}
    near = [
        (block, bay + step, row)
        for block, bay, row in piles
        for step in (-1, 1, 2)
        if bay % 2 == 0 and (block, bay + step) in bays
    ]
    return sum(pile in piles for pile in near) < MOST_OVERLAPS * len(near)


def _tells_presence(column: Column, slots: Sequence[Words | None]) -> bool:
    """Have nearly all lines with a position one code here, which no line without one has?"""
    placed = Counter(cell for cell, slot in zip(column.cells, slots, strict=False) if slot)
    unplaced = {cell for cell, slot in zip(column.cells, slots, strict=False) if not slot}
    if not placed or not unplaced - {""} or len(column.counts) > FEW:
        return False
    return unplaced.isdisjoint(placed) and max(placed.values()) >= MOST * placed.total()


def _marks(
    columns: Sequence[Column], status: Column | None, slots: Sequence[Words | None]
) -> Iterator[str]:
    def entry(column: Column, common: str, rare: str, unsure: bool = False) -> str:
        placed = Counter(cell for cell, slot in zip(column.cells, slots, strict=False) if slot)
        usual = (placed or column.counts).most_common(1)[0][0]
        others = sorted(set(column.counts) - {usual})
        lists = {common: [usual], rare: [gap(x) if unsure and x in placed else x for x in others]}
        yes, no = quoted(lists["yes"]), quoted(lists["no"])
        return f"{{ column = {quoted(column.name)}, yes = {yes}, no = {no} }}"

    marks = [x for x in columns if len(x.counts) <= MOST_MARKS and x.values]
    found = [entry(status, "yes", "no", unsure=True)] if status else []
    yield from comment("Lines marked no are not in the yard, such as those that have departed.")
    yield from _offers("present", [entry(x, "yes", "no") for x in marks], found)
    yield from comment(
        "A row that holds a container marked yes is left alone, as for one that is out of gauge."
    )
    yield from _offers("locked", [entry(x, "no", "yes") for x in marks])


def _offers(key: str, offered: Sequence[str], taken: Sequence[str] = ()) -> Iterator[str]:
    yield f"{key} = ["
    yield from (f"  {entry}," for entry in taken)
    yield from (f"  # {entry}," for entry in offered)
    yield from ("]", "")


def _cranes(names: Sequence[str]) -> Iterator[str]:
    yield from comment("Repeat these three lines for each crane. No block has two cranes.")
    yield from ("[[cranes]]", f"name = {quoted(gap('RTG1'))}", f"blocks = {quoted(names)}", "")
    yield "[gantry]  # seconds"
    yield f"stop = {quoted(gap(30))}  # at each visit to a bay"
    yield f"per_bay = {quoted(gap(1.5))}  # for each step in the bay's number"
    yield f"change_block = {quoted(gap(300))}"
    yield ""
    yield from comment(
        "The trolley and the hoist take the times of a published gantry crane. For your own, "
        "uncomment these lines. They are in metres and seconds."
    )
    yield from (
        "# [crane]",
        "# row_pitch = 2.738",
        "# tier_height = 2.591",
        "# travel_empty = { speed = 2.17, ramp = 2.5 }",
        "# travel_loaded = { speed = 1.17, ramp = 2.5 }",
        "# hoist_empty = { speed = 1.0, ramp = 2.65 }",
        "# hoist_loaded = { speed = 0.5, ramp = 2.65 }",
    )
