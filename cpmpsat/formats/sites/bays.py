"""An export's bays one by one, for the commands that take a bay or a yard of them."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from cpmpsat.bay import Bay, InputError
from cpmpsat.checker.shift.ground import LOCKED, Place, YardBay, survey
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.bays.listing import Listing
from cpmpsat.formats.sites.crane import account_of
from cpmpsat.formats.sites.export import Export, export_in
from cpmpsat.formats.sites.site_file import read_site
from cpmpsat.formats.sites.table import MAX_EXPORT
from cpmpsat.formats.text import read_bytes
from cpmpsat.plan import Plan
from cpmpsat.terminal import Slot


def site_listings(path: Path, site: str | os.PathLike[str]) -> list[Listing]:
    """Each bay has only its open rows. One with a faulty row has that as its `fault`."""
    described = read_site(site)
    export = export_in(read_bytes(path, MAX_EXPORT), described, os.fspath(site))
    bays, lines = survey(export.terminal), defaultdict(list)
    for container, line in zip(export.terminal.containers, export.lines, strict=True):
        lines[container.slot[:3]].append(line)
    listings, shut = list[Listing](), list[Listing]()
    for bay in bays.values():
        listing = _listing(export, bay, bays)
        if bay.faults:
            block, number, row, cause, _ = bay.faults[0]
            name = export.positions.words(Slot(block, number, row, 1))["row"]
            listing.fault = InputError(
                f"line {min(lines[block, number, row])}: in row {name}, {cause}; mend the export, "
                "or use `cpmpsat shift`, which leaves such a row alone"
            )
        (listings if bay.faults or bay.open_rows else shut).append(listing)
    if not listings:
        raise InputError("no bay has a row that is open")
    if shut:
        names = ", ".join(listing.name for listing in shut)
        for listing in listings:
            listing.account = (listing.account or {}) | {
                "notes": [f"these bays have no open row, and were left out: {names}"]
            }
    return listings


def _listing(export: Export, bay: YardBay, bays: Mapping[Place, YardBay]) -> Listing:
    def words(number: int, row: int) -> dict[str, str]:
        return export.positions.words(Slot(bay.block, number, row, 1))

    piles = [bay.stacks.get(row, ()) for row in bay.open_rows]
    rows = {row: words(bay.number, row)["row"] for row in (*bay.open_rows, *bay.closed)}
    locked = [rows[row] for row, cause in bay.closed.items() if cause == LOCKED]
    near = (bays.get((bay.block, bay.number + step)) for step in (-2, -1, 1, 2))
    rivals = [other for other in near if other and bay.overlaps(other)]
    shared = {
        rows[row]: names
        for row in bay.open_rows
        if (
            names := [
                f"{x.block}/{words(x.number, 1)['bay']}" for x in rivals if row in x.open_rows
            ]
        )
    }
    account = export.account | {
        "one_scale": True,
        "row_places": list(bay.open_rows),
        "locked_rows": locked,
        "shared_rows": shared,
        "crane": account_of(export.site.blocks[bay.block].crane),
    }
    return Listing(
        [[x.priority for x in pile] for pile in piles],
        StatedHeight(export.terminal.blocks[bay.block].height),
        ids=[[x.id for x in pile] for pile in piles],
        times=[[x.departure for x in pile] for pile in piles]
        if export.site.order[0].times
        else None,
        rows=[rows[row] for row in bay.open_rows],
        place={"block": bay.block, "bay": words(bay.number, 1)["bay"]},
        notes=["a row that holds a locked container was left out"] * bool(locked),
        account=account,
    )


def clash(bays: Mapping[str, Bay], plans: Mapping[str, Plan]) -> str | None:
    """Why the plans of a site's bays cannot all be carried out, if two take the same ground."""
    taken = {
        name: {(bays[name].rows or ())[target - 1] for _, target in plan}
        for name, plan in plans.items()
        if (bays[name].reading or {}).get("shared_rows")
    }
    for name, rows in taken.items():
        for row, others in (bays[name].reading or {})["shared_rows"].items():
            for other in others:
                if row in rows and row in taken.get(other, ()):
                    return (
                        f"bays {name} and {other} both need the empty ground of row {row}; "
                        "`cpmpsat shift` shares out such ground"
                    )
    return None
