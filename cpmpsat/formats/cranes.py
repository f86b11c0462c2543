"""The times of a crane in one bay: from a crane's file, from the bay's site, or by default."""

from __future__ import annotations

import os
from pathlib import Path

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.crane import CraneTimes
from cpmpsat.formats.settings import Settings
from cpmpsat.formats.sites.crane import AnyCrane, Crane, CraneTables, Drive, crane_in, from_account
from cpmpsat.formats.sites.site_file import site_in
from cpmpsat.formats.text import naming

__all__ = ["AnyCrane", "Crane", "CraneTables", "Drive", "crane_times", "read_crane"]


def crane_times(
    bay: Bay, crane: str | os.PathLike[str] | AnyCrane | CraneTimes | None = None
) -> CraneTimes:
    """The times in one bay of a crane, or of the one in a file.

    Without a crane, a bay that was read under a site file has its block's, and any other the
    default one. Rows that a site leaves out of a bay count in the distances.
    """
    width, reading = len(bay.stacks), bay.reading or {}
    if isinstance(crane, CraneTimes):
        if (len(crane.start), len(crane.pick)) != (width, bay.height):
            raise InputError(
                f"the crane's tables are for {len(crane.start)} stacks and {len(crane.pick)} "
                f"tiers, but the bay has {width} stacks and the height {bay.height}"
            )
        return crane
    if crane is None:
        crane = from_account(reading["crane"]) if "crane" in reading else Crane()
    elif isinstance(crane, str | os.PathLike):
        crane = read_crane(crane)
    elif not isinstance(crane, AnyCrane):
        raise InputError(f"the crane must be a file's path or a crane, not {excerpt(crane)}")
    places = reading.get("row_places") or range(1, width + 1)
    if len(places) != width:
        raise InputError("the bay no longer has the rows that it was read with")
    return crane.times(places, bay.height)


def read_crane(path: str | os.PathLike[str]) -> AnyCrane:
    """From a TOML file of its own, with or without the heading [crane], or from a site file."""
    with naming(path):
        file = Settings.read(Path(path))
        if "export" in file:
            cranes = {block.crane for block in site_in(file).blocks.values()}
            if len(cranes) != 1:
                raise InputError("the site has cranes of several kinds; give a file of one crane")
            return cranes.pop()
        file.whole("format", 1, 1)
        crane = crane_in(file.table("crane") or file, Crane())
        file.finish()
    return crane
