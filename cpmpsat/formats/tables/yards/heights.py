"""A column that gives each bay's height."""

from __future__ import annotations

from cpmpsat.bay import excerpt
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.tables.yards.entries import YardBay
from cpmpsat.formats.tables.yards.reading import Reading
from cpmpsat.formats.text import as_number, pasteable


def height_of(bay: YardBay, reading: Reading) -> StatedHeight:
    """The title's height or else the column's, which no other height may then exceed."""
    if reading.height_column is None:
        return reading.height
    column, sure = reading.height_column
    cells = {as_number(entry.row.value(column)) for entry in bay.entries} - {""}
    numbers = sorted(x for x in cells if type(x) is int)
    if not cells:
        return reading.height
    heading = reading.headings[column] or str(column + 1)
    name, aside = f"the column {excerpt(heading)}", pasteable("--column", f"ignore={heading}")
    if len(numbers) < len(cells):
        return reading.height._replace(value=None, doubt=f"{name} holds more than whole numbers")
    stated = reading.height._replace(
        limit=numbers[0],
        beyond=f"{name} has {numbers[0]}; give --height {numbers[0]} if that is the limit of "
        f"the tiers, or {aside} if not",
    )
    if stated.value is not None:
        return stated
    if len(numbers) > 1:
        return stated._replace(doubt=f"{name} has both {numbers[0]} and {numbers[-1]} in one bay")
    if not sure:
        return stated._replace(doubt=f"{name} has {numbers[0]}, but may mean something else")
    return stated._replace(value=numbers[0])
