"""Which columns say when a container leaves.

`completion` adds the other parts of a departure, and `rivals` refuses a second order.
"""

from __future__ import annotations

from cpmpsat.bay import InputError
from cpmpsat.formats.tables.given import TIME_PARTS
from cpmpsat.formats.tables.guess import time_parts, words
from cpmpsat.formats.tables.guess.header.direction import counts_down
from cpmpsat.formats.tables.guess.header.roles import CLAIMS, check_single
from cpmpsat.formats.tables.guess.order.columns import CALENDAR, Columns, by_weight, fit_together
from cpmpsat.formats.tables.guess.order.completion import completed
from cpmpsat.formats.tables.guess.order.rivals import check_rivals
from cpmpsat.formats.tables.yards.reading import Order, Part
from cpmpsat.formats.tables.yards.table import Row
from cpmpsat.formats.text import INTEGER
from cpmpsat.formats.times.departures import check_no_zero, check_not_half_converted
from cpmpsat.formats.times.parsing import parse_time

# Beside each of these parts of a departure, those others would be lost.
NEEDLESS = {
    "moment": {*CALENDAR, "date", "time", "hour", "minute"},
    "date": {"month", "day"},
    "time": {"hour", "minute"},
}


def lead_of(table: Columns) -> tuple[Part, ...]:
    """The user's columns, or those with the best claim. They tell containers from other lines."""
    return _given_parts(table) if table.given else _best_claims(table)


def whole_order(table: Columns, lead: tuple[Part, ...], bays: list[list[Row]]) -> Order:
    """`bays` has the containers of each bay."""
    table.rows = sorted((row for bay in bays for row in bay), key=lambda row: row.line.number)
    parts = completed(table, lead, bays)
    order = table.settled(parts, table.notes)
    if not table.given:
        check_rivals(table, table.claims[lead[0].column], order, bays)
    keys = [order, *(table.settled([part], table.notes) for part in table.ties)]
    if all(key.timed for key in keys) and "priority" in table.options.reverse:
        raise InputError("--reverse priority applies to numbers, and these are times")
    order, *then = (_checked(table, key) for key in keys)
    _describe(table, order := order._replace(then=tuple(then)))
    return order


def _checked(table: Columns, key: Order) -> Order:
    column = key.parts[0].column
    if key.timed:
        check_no_zero(lines := table.lines(key), key.date_orders[0])
        check_not_half_converted(lines, key.date_orders[0])
        return key
    if len(key.parts) == 1 and table.is_departure(column):
        time_parts.check_plain_numbers(table.lines(key), table.header.option("priority", column))
    return key._replace(reverse=counts_down("priority", column, table.header, table.options))


def _given_parts(table: Columns) -> tuple[Part, ...]:
    """Those of the first key. A priority that is no part of its time goes to `table.ties`."""
    parts = [
        Part(i, role if role in TIME_PARTS else table.kind(i, role != "priority") or "number")
        for role, i in table.given
    ]
    timed = [part for part, (role, _) in zip(parts, table.given, strict=True) if role != "priority"]
    if not timed and all(table.is_whole(i) and kind != "date" for i, kind in parts):
        known = all(kind in CALENDAR for _, kind in parts)
        return tuple(Part(i, "number") for i, _ in (by_weight(parts) if known else parts))
    kinds = [kind for _, kind in parts]
    counts = any(x.kind in (*CALENDAR, "hour", "minute") for x in parts if x not in timed)
    apart = not fit_together(kinds) or (counts and "date" in kinds and "year" not in kinds)
    if set(kinds) != {"number"} and apart and len(timed) < len(parts):
        if len(timed) > 1 and parts[0] not in timed:
            raise InputError("a departure of several columns must come before any priority")
        first = timed if parts[0] in timed else parts[:1]
        parts, table.ties = first, [part for part in parts if part not in first]
        kinds = [kind for _, kind in parts]
    if "number" in kinds and set(kinds) != {"number"}:  # they take the places that are left
        places = ["hour", "minute"] if "date" in kinds else ["year", "month", "day"]
        places = [place for place in places if place not in kinds]
        places = places if "date" in kinds else places[-kinds.count("number") :]
        parts = [Part(i, places.pop(0) if x == "number" and places else x) for i, x in parts]
    for i, kind in parts:
        alone = kind == "minute" and "hour" not in (x.kind for x in parts) and len(parts) > 1
        if alone or any(kind in NEEDLESS.get(other, ()) for _, other in parts):
            option = table.header.option("priority", i)
            raise InputError(
                f"the departure has no place for this part; give {option} to break ties"
            )
    return tuple(parts)


def _best_claims(table: Columns) -> tuple[Part, ...]:
    header, claims = table.header, dict(table.claims)
    for i in [i for i in claims if claims[i] == "group" and len(claims) > 1]:
        if not any(INTEGER.fullmatch(x) or parse_time(x) for x in set(table.cells(i))):
            del claims[i]
            table.notes.append(f"the column {header.name(i)} has no numbers, and was left out")
    claims = {i: claims[i] for i in claims if any(table.cells(i))} or claims
    if not claims:
        return ()
    best = min(claims.values(), key=CLAIMS.index)
    columns = [i for i in claims if claims[i] == best]
    if best == "plain priority":
        plain = words.PLAIN["priority"]
        columns = [min(columns, key=lambda i: plain.index(words.english(header.headings[i])))]
        check_single("priority", columns[0], header)
    parts = [Part(i, table.kind(i) or "number") for i in columns]
    if len(parts) > 1 and not fit_together([kind for _, kind in parts]):
        raise table.rivalry(columns[:1], columns[1])
    return tuple(parts)


def _describe(table: Columns, order: Order) -> None:
    names = ", ".join(table.header.name(i) for i, _ in order.parts)
    if len(order.parts) > 1 and order.timed:
        table.notes.append(f"each departure is put together from {names}")
    elif len(order.parts) > 1:
        table.notes.append(f"the priorities are the ranks by {names}, compared in that order")
    elif not order.timed and time_parts.may_be_dates(table.cells(order.columns[0])):
        option = table.header.option("departure", order.columns[0])
        table.notes.append(f"the priorities were read as plain numbers; for dates give {option}")
    if order.windows:
        table.notes.append("each departure is a window, and its start counts")
    if any(key.reverse for key in (order, *order.then)):
        table.notes.append("the priorities were negated, so that the largest leaves first")
