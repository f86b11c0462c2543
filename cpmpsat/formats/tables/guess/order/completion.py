"""A departure may be spread over several columns, and none of them may be dropped."""

from __future__ import annotations

import re

from cpmpsat.formats.tables.guess import time_parts, words
from cpmpsat.formats.tables.guess.header.roles import claim_of
from cpmpsat.formats.tables.guess.order.columns import (
    CALENDAR,
    CLOCKS,
    Columns,
    by_weight,
    fit_together,
)
from cpmpsat.formats.tables.yards.reading import Part
from cpmpsat.formats.tables.yards.table import Row
from cpmpsat.formats.times.names import half_of_day
from cpmpsat.formats.times.parsing import parse_time

HALF_OF_DAY = r"(?i)a\.?m\W*p\.?m|meridi|\bhalf\b|(part|time) of (the )?day|day ?part"


def completed(table: Columns, lead: tuple[Part, ...], bays: list[list[Row]]) -> tuple[Part, ...]:
    """Adds the parts of the time that plainly belong to it, and refuses those that may."""
    numbers = all(kind == "number" or kind in CALENDAR for _, kind in lead)
    if numbers and not table.is_departure(lead[0].column):
        return lead
    unitless = len(lead) == 1 and lead[0].kind == "number"
    parts = (Part(lead[0].column, "day"),) if unitless else lead
    lacking = _lacking(table, parts)
    found = [
        Part(i, kind)
        for i in table.free
        if i not in dict(lead) and (kind := _kind_among(table, i, lacking))
    ]
    if unitless:  # such a number is not the day of any month
        found = [part for part in found if part.kind not in CALENDAR]
    relations = {part: _relation(table, part) for part in found}
    own = _useful(parts, [part for part in found if relations[part] == "own"])
    if own and not table.given and _completes(table, lead, (*parts, *own), own, bays):
        lead = parts = (*parts, *own)
    lacking = _lacking(table, parts)
    left = [part for part in found if part.kind in lacking and part not in lead]
    _check_left(table, lead, parts, [x for x in left if relations[x] != "foreign"], bays)
    for i in table.free if "time" in lacking and not table.ties else ():
        if i not in dict(lead) and (i, "time") not in found and (i, "hour") not in found:
            _check_unread(table, lead, Part(i, dict(found).get(i, "")), bays)
    return lead


def _kind_among(table: Columns, column: int, lacking: set[str]) -> str | None:
    """Which of the lacking parts a column holds. Under an unknown heading, any that fits."""
    cells = set(table.cells(column)) - {""}
    kind = table.kind(column) or time_parts.named_part(cells, lacking)
    if kind is None and re.search(HALF_OF_DAY, table.header.headings[column]):
        return time_parts.fitting_part(cells, lacking & {"am-pm"})
    if column in table.unknown and kind in ("number", None):
        return time_parts.fitting_part(cells, lacking)
    return kind if kind in lacking else None


def _completes(
    table: Columns,
    lead: tuple[Part, ...],
    whole: tuple[Part, ...],
    own: list[Part],
    bays: list[list[Row]],
) -> bool:
    """Do the departure's own further parts make one time with it, and is that any use?"""
    kinds = [kind for _, kind in whole]
    if not fit_together(kinds):
        return False
    before, after = table.ranks(lead, bays), table.ranks(whole, bays)
    legible = all(new or not old for old, new in zip(before, after, strict=True))
    paired = set(kinds) == {"date", "time"} and all(_is_plainly_own(table, i) for i, _ in own)
    needed = before != after or paired or not table.is_whole(lead[0].column)
    return (legible and needed and any(after)) or (paired and not any(before + after))


def _check_left(
    table: Columns,
    lead: tuple[Part, ...],
    parts: tuple[Part, ...],
    left: list[Part],
    bays: list[list[Row]],
) -> None:
    """Refuses parts that would change the order, all together or one at a time."""
    header, before = table.header, table.ranks(lead, bays) if left else []
    for extra in (_useful(parts, left), *([part] for part in left)):
        varied = [i for i, _ in extra if len(set(table.cells(i))) > 1]
        once_each = len(extra) == len({kind for _, kind in extra})
        if not (varied and once_each and extra == _useful(parts, extra)):
            continue
        if (after := table.ranks((*parts, *extra), bays)) != before:
            whole = table.choice([i for i, _ in by_weight((*parts, *extra))], "departure")
            mend = f"give {whole} if it does, or"
            if not any(after):
                mend = "if it does, write each departure as in 2026-03-12 18:00; give"
            raise header.error(
                f"the column {header.name(varied[0])} may hold a part of the departure, and the "
                f"order depends on it; {mend} {table.choice(varied, 'ignore')} if not"
            )


def _check_unread(
    table: Columns, lead: tuple[Part, ...], part: Part, bays: list[list[Row]]
) -> None:
    """Refuses a time or a half of the day that is left out, and differs within a day."""
    heading, (i, kind) = table.header.headings[part.column], part
    clock = any(words.TIME_WORDS[x].occur_in(heading) for x in ("time", "hour"))
    if not (clock or kind == "am-pm") or _relation(table, part) != "own":
        return
    days = {
        (b, *(x.value(c) for c, _ in lead), x.value(i)) for b, bay in enumerate(bays) for x in bay
    }
    if len(days) > len({day[:-1] for day in days}):
        whole = table.choice([*dict(lead), i], "departure")
        mend = f"give {whole}" if kind == "am-pm" else "write each departure as in 2026-03-12 18:00"
        raise table.header.error(
            f"the column {table.header.name(i)} may hold the time of departure; "
            f"{mend} if it does, or give {table.choice([i], 'ignore')} if not"
        )


def _lacking(table: Columns, parts: tuple[Part, ...]) -> set[str]:
    kinds = {kind for _, kind in parts}
    lacking = {"zone"} | ({"minute"} if "hour" in kinds else set())
    clocks = [i for i, kind in parts if kind in CLOCKS]
    if not clocks or time_parts.may_lack_half(table.cells(clocks[0])):
        lacking.add("am-pm")
    if not kinds & CLOCKS:
        lacking |= {"time", "hour", "minute"}
    if not kinds & {"moment", "date"}:
        lacking |= CALENDAR | (set() if "day" in kinds else {"date"})
    for i, kind in parts:
        time = parse_time(next(filter(None, table.cells(i)), "")) if kind == "date" else None
        if time and time.kind == "a date without a year":
            lacking.add("year")
    return lacking - kinds


def _relation(table: Columns, part: Part) -> str:
    """Is a part of a time the departure's "own", or "foreign" like an arrival, or "unknown"?"""
    heading = table.header.headings[part.column]
    if words.LEAVING.occur_in(heading) and claim_of(heading):
        return "own"
    if words.is_foreign(heading):
        return "foreign"
    halves = set(table.cells(part.column)) if part.kind == "am-pm" else set()
    spelled = any(len(cell) > 1 for cell in halves) and all(map(half_of_day, halves - {""}))
    own = spelled or words.LEAVING.occur_in(heading) or _is_only_time(heading)
    return "own" if own else "unknown"


def _is_plainly_own(table: Columns, column: int) -> bool:
    heading = table.header.headings[column]
    return _is_only_time(heading.lower().removeprefix("sailing"))


def _is_only_time(heading: str) -> bool:
    parts = [x for x in words.bare(heading).split() if x not in words.TIME_FILLERS]
    known = words.TIME_WORDS.values()
    return bool(parts) and all(x in ("am", "pm") or any(x in kind for kind in known) for x in parts)


def _useful(have: tuple[Part, ...], found: list[Part]) -> list[Part]:
    """Without the parts that others make needless, or that mean nothing alone."""
    kinds = {kind for _, kind in (*have, *found)}
    needless = (
        {"month", "week", "day"} if "date" in kinds else {"week"} if "month" in kinds else set()
    )
    if "date" in {kind for _, kind in found}:
        needless.add("year")
    needless |= {"hour", "minute"} if "time" in kinds else set() if "hour" in kinds else {"minute"}
    needless |= set() if kinds & CLOCKS else {"am-pm", "zone"}
    return [part for part in found if part.kind not in needless]
