"""The tables [[blocks]], [[cranes]] and [gantry]."""

from __future__ import annotations

from collections.abc import Sequence

from cpmpsat.bay import MAX_HEIGHT, MAX_STACKS
from cpmpsat.formats.settings import Settings, quoted
from cpmpsat.formats.sites.crane import MOST_SECONDS, AnyCrane, crane_in
from cpmpsat.formats.sites.site import (
    name_key,
)
from cpmpsat.formats.sites.site_file.columns import heading_in, refuse_repeats
from cpmpsat.terminal import Gantry

Shape = tuple[Settings, tuple[str, ...], tuple[str, ...]]  # its table, rows and tiers


def shapes_in(file: Settings) -> tuple[dict[str, Shape], tuple[str, ...]]:
    shapes: dict[str, Shape] = {}
    skipped, seen = list[str](), set()
    for table in file.tables("blocks", '[[blocks]] with names = ["A"], rows = 6 and height = 5'):
        names = table.texts("names", '["A1"]')
        for name in names:
            if name_key(name) in seen:
                table.wrong("names", f"has the block {quoted(name)}, which is listed already")
            seen.add(name_key(name))
        if table.flag("skip"):
            skipped += names
            for key in ("rows", "height", "tiers"):
                _ = key in table  # they may stay, for the night when the block is planned again
            continue
        if "" in names:
            table.wrong("names", "has a blank name, which only a block with skip = true may have")
        shape = table, _rows(table), _tiers(table)
        shapes |= dict.fromkeys(names, shape)
    if file.value("blocks") == [] or (skipped and not shapes):
        file.wrong("blocks", "must have a block that is not skipped")
    return shapes, tuple(skipped)


def _rows(table: Settings) -> tuple[str, ...]:
    if isinstance(value := table.value("rows", "6"), list):
        return _names(table, "rows", MAX_STACKS)
    return _counted(None if value is None else table.whole("rows", 1, MAX_STACKS))


def _tiers(table: Settings) -> tuple[str, ...]:
    height = table.whole("height", 1, MAX_HEIGHT, "" if "tiers" in table else "5")
    if (value := table.value("tiers")) is None:
        return _counted(height)
    if not isinstance(value, list):
        table.wrong("tiers", "must name each tier from the ground up, as in [0, 1, 2, 3]")
        return ("",)
    tiers = _names(table, "tiers", MAX_HEIGHT)
    if height not in (None, len(tiers)):
        table.wrong("tiers", f"names {len(tiers)} tiers, but the height is {height}")
    return tiers


def _counted(count: int | None) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1)) if count else ("",)


def _names(table: Settings, key: str, most: int) -> tuple[str, ...]:
    names = table.texts(key)
    if not 1 <= len(names) <= most or "" in names:
        table.wrong(key, f"must list 1 to {most} names")
        return ("",)
    refuse_repeats(table, key, names, [name_key(name) for name in names])
    return names


def cranes_in(
    file: Settings, blocks: list[str], skipped: Sequence[str], common: AnyCrane
) -> tuple[dict[str, tuple[str, ...]], dict[str, AnyCrane]]:
    """The blocks of each crane, and the kind of crane in each of those."""
    known = {name_key(name): name for name in blocks}
    cranes: dict[str, tuple[str, ...]] = {}
    kinds: dict[str, AnyCrane] = {}
    for table in file.tables("cranes"):
        name, kind, own = heading_in(table, "name", '"RTG1"'), crane_in(table, common), []
        if name is not None and (not name or name.casefold() in map(str.casefold, cranes)):
            table.wrong("name", f"is {quoted(name)}; each crane needs a name of its own")
        for written in table.texts("blocks", '["A1"]'):
            if (block := known.get(name_key(written))) is None:
                if name_key(written) not in map(name_key, skipped):
                    table.wrong("blocks", f"has {quoted(written)}, which is not under [[blocks]]")
            elif block in kinds:
                table.wrong("blocks", f"has {quoted(written)}, which has a crane already")
            else:
                kinds[block] = kind
                own.append(block)
        if name is not None:
            cranes[name] = tuple(own)
    return cranes, kinds


def gantry_in(file: Settings, needed: bool) -> Gantry:
    example = "[gantry] with stop = 30, per_bay = 1.5 and change_block = 300"
    if (table := file.table("gantry", example if needed else "")) is None:
        return Gantry()
    examples = {"stop": "30", "per_bay": "1.5", "change_block": "300"}
    seconds = (table.number(key, 0, MOST_SECONDS, examples[key]) for key in Gantry._fields)
    return Gantry(*(round(1000 * (time or 0)) for time in seconds))
