"""Containers of 20 and of 40 feet. A plan may put any on any other, so they cannot mix."""

from __future__ import annotations

import re
from functools import lru_cache

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.tables.header import SITE, Header
from cpmpsat.formats.tables.yards.entries import Entry, YardBay
from cpmpsat.formats.tables.yards.selection import row_key
from cpmpsat.formats.text import fold

# A 45-foot container has its corner posts where a 40-foot one does.
FEET = {"20": 20, "40": 40, "45": 40}
IN_FEET = r"(?:[a-z]{2} ?|nom)?(20|40|45)(?:[.,]00?)?(?:[ -]?(?:['\u2019\u2032\"]|[^\W\d]).{0,24})?"
ISO_CODE = r"([24l])[0-9cem][bghkprstuv][0-9a-z]"
OLD_ISO_CODE = r"([24])[0235][0-9][0-9]"
METRES = {
    r"6([.,][01]\d*)? ?m?|60\d\d ?(mm)?": 20,
    r"1[23]([.,][127]\d*)? ?m?|1[23][17]\d\d ?(mm)?": 40,
}
TEU = {r"1([.,]0+)?": 20, r"2([.,](0+|25))?": 40}

Held = dict[
    int | str, dict[str, Entry]
]  # by feet, or by a code that is not known: one for each row


@lru_cache(maxsize=1024)
def feet(cell: str, heading: str, headed: bool = True) -> int | None:
    """Metres and codes of digits alone are sizes only in a column that may be `headed` so."""
    cell = fold(cell[:40])
    if re.search(r"(?i)(?<![a-z])teu(?![a-z])", heading):
        return next((size for form, size in TEU.items() if re.fullmatch(form, cell)), None)
    if match := re.fullmatch(ISO_CODE, cell) or (headed and re.fullmatch(OLD_ISO_CODE, cell)):
        return 20 if match[1] == "2" else 40
    if match := re.fullmatch(IN_FEET, cell):
        return FEET[match[1]]
    return next(
        (size for form, size in METRES.items() if headed and re.fullmatch(form, cell)), None
    )


def sizes_in(bay: YardBay, header: Header, column: int | None) -> Held:
    held: Held = {}
    cells = {
        ("" if column is None else x.row.value(column), x.stack): x for x in bay.containers[::-1]
    }
    for (cell, _), entry in sorted(cells.items(), key=lambda item: item[1].line):
        size = column is not None and feet(cell, header.headings[column])
        held.setdefault(size or cell.upper(), {}).setdefault(row_key(entry.stack), entry)
    return held


def mixed(held: Held, header: Header, column: int) -> InputError:
    """For a bay that has several sizes."""
    aside = f"{header.option('ignore', column)} if any may go on any other"
    one, other = sorted(held, key=lambda size: (size != 20, size != 40))[:2]
    first, second = (next(iter(held[size].values())).line for size in (one, other))
    if other == 40:
        return second.error(
            f"this is a 40-foot container, and line {first.number} has a 20-foot one in the "
            f"same bay; give --size 20 or --size 40 to plan the rows of one size, or {aside}"
        )
    choice = f"--size {one} to plan without such rows, or " * (one in (20, 40))
    return second.error(
        f"the size {excerpt(other)} is not known, and line {first.number} has another in the same "
        f"bay; give {choice}{aside}; {SITE}"
    )
