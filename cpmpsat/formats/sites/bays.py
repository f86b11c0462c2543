"""An export's bays one by one, for the commands that take a bay or a yard of them."""

from __future__ import annotations

import os
from collections import defaultdict
from pathlib import Path

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.cranes import account_of
from cpmpsat.formats.sites.export import Export, export_in
from cpmpsat.formats.sites.site_file import read_site
from cpmpsat.formats.sites.table import MAX_EXPORT
from cpmpsat.formats.text import read_bytes
from cpmpsat.terminal import Container, Slot


def site_listings(path: Path, site: str | os.PathLike[str]) -> list[Listing]:
    """Each bay has only its open rows. One with a faulty row has that as its `fault`."""
    described = read_site(site)
    export = export_in(read_bytes(path, MAX_EXPORT), described, os.fspath(site))
    bays: dict[tuple[str, int], list[Container]] = defaultdict(list)
    ground: dict[tuple[str, int, int], set[int]] = defaultdict(set)
    for x in export.terminal.containers:
        bays[x.slot[:2]].append(x)
        for half in (-1, 0, 1) if x.long else (0,):
            ground[x.slot.block, x.slot.bay + half, x.slot.row].add(x.slot.bay)
    order = list(export.terminal.blocks)
    return [
        _listing(export, bays[key], ground)
        for key in sorted(bays, key=lambda key: (order.index(key[0]), key[1]))
    ]


def _listing(
    export: Export, containers: list[Container], ground: dict[tuple[str, int, int], set[int]]
) -> Listing:
    name, number = containers[0].slot[:2]
    block, long = export.terminal.blocks[name], containers[0].long
    words = export.positions.words(containers[0].slot)
    listing = Listing([], StatedHeight(block.height), place={"block": name, "bay": words["bay"]})
    places, piles = [], []
    for row in range(1, len(block.rows) + 1):
        pile = sorted((x for x in containers if x.slot.row == row), key=lambda x: x.slot)
        halves = (-1, 0, 1) if long else (0,)
        others = {x for half in halves for x in ground.get((name, number + half, row), ())}
        others.discard(number)
        if pile and (others or [x.slot.tier for x in pile] != list(range(1, len(pile) + 1))):
            listing.fault = InputError(f"row {block.rows[row - 1]} is faulty")
        if not others and not any(x.locked for x in pile):
            places.append(row)
            piles.append(pile)
    listing.stacks = [[x.priority for x in pile] for pile in piles]
    listing.ids = [[x.id for x in pile] for pile in piles]
    if export.site.order[0].times:
        listing.times = [[x.departure for x in pile] for pile in piles]
    listing.rows = [export.positions.words(Slot(name, number, x, 1))["row"] for x in places]
    crane = account_of(export.site.blocks[name].crane)
    listing.account = export.account | {"row_places": places, "crane": crane, "one_scale": True}
    return listing
