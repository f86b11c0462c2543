"""Reads a site file of format 1."""

from __future__ import annotations

import os
from pathlib import Path

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.settings import Settings, quoted
from cpmpsat.formats.sites.crane import Crane, crane_in
from cpmpsat.formats.sites.site import (
    FIELDS,
    Site,
    SiteBlock,
)
from cpmpsat.formats.sites.site_file.columns import (
    choice_in,
    fields_in,
    first_key_in,
    form_in,
    further_key_in,
    heading_in,
    position_in,
    size_in,
)
from cpmpsat.formats.sites.site_file.yard import cranes_in, gantry_in, shapes_in
from cpmpsat.formats.text import naming
from cpmpsat.terminal import Block

FORMAT = 1
BY_BAY = "by bay"


def read_site(path: str | os.PathLike[str]) -> Site:
    """Raises one `InputError` with all the faults of the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the site must be the path of a site file, not {excerpt(path)}")
    with naming(path):
        return site_in(Settings.read(Path(path)))


def site_in(file: Settings) -> Site:
    version = file.whole("format", 1, 10**6, str(FORMAT))
    if version not in (None, FORMAT):
        raise InputError(f"the site file has format {version}, which needs a later cpmpsat")
    if (export := file.table("export", "[export]")) is None:
        raise InputError("this is no site file: it has no [export]; `cpmpsat site` drafts one")
    position = position_in(export)
    shapes, skipped = shapes_in(file)
    common = crane_in(table, Crane()) if (table := file.table("crane")) else Crane()
    cranes, kinds = cranes_in(file, list(shapes), skipped, common)
    blocks = {}
    for name, (table, rows, tiers) in shapes.items():
        crane = kinds.get(name, common)
        sized = not table.flag("apart") and "size" in export
        try:
            times = crane.times(range(1, len(rows) + 1), len(tiers))
            blocks[name] = SiteBlock(Block(rows, len(tiers), times, sized), tiers, crane)
        except InputError as error:
            if rows != ("",) != tiers:
                table.fault("names", f"block {name}: {error}")
    if "block" not in fields_in(position) and len(shapes) + len(skipped) > 1:
        export.wrong("block", 'is missing, and there are several; add it, as in block = "Block"')
    decimal, thousands = export.text("decimal") or ".", export.text("thousands") or ""
    if decimal not in (".", ",") or thousands not in {"", ".", ",", " ", "'"} - {decimal}:
        export.wrong("decimal", 'must be "." or ",", and thousands must be another sign')
    by_bay = export.value("size") == BY_BAY
    site = Site(
        form=form_in(export),
        id=heading_in(export, "id"),
        position=position,
        size=None if by_bay else size_in(export),
        size_by_bay=by_bay,
        present=tuple(map(choice_in, export.tables("present"))),
        locked=tuple(map(choice_in, export.tables("locked"))),
        order=(first_key_in(export), *map(further_key_in, export.tables("then"))),
        decimal=decimal,
        thousands=thousands,
        ignore=export.texts("ignore"),
        blocks=blocks,
        skipped=skipped,
        cranes=cranes,
        gantry=gantry_in(file, needed=bool(cranes)),
    )
    _check_roles(export, site)
    file.finish()
    return site


def _check_roles(export: Settings, site: Site) -> None:
    place: dict[str, str] = {}
    for role, columns in site.roles.items():
        for column in filter(None, columns):
            if column in site.ignore:
                export.wrong("ignore", f"lists {quoted(column)}, which is read as {role}")
            if role in (*FIELDS, "position") and place.setdefault(column, role) != role:
                export.wrong(role, f"names {quoted(column)}, which is read as {place[column]}")
