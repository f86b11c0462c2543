"""Decides how a yard list is read, one part after another."""

from __future__ import annotations

from cpmpsat.bay import InputError
from cpmpsat.formats.bays.keyed import keyed_height
from cpmpsat.formats.bays.listing import check_count, mark_of
from cpmpsat.formats.tables.given import ORDER_ROLES, Options
from cpmpsat.formats.tables.guess import sizes, words
from cpmpsat.formats.tables.guess.header.direction import counts_down
from cpmpsat.formats.tables.guess.header.finding import position_column
from cpmpsat.formats.tables.guess.header.roles import check_single, column_for
from cpmpsat.formats.tables.guess.lines import empty_slots, footers, ids, marks
from cpmpsat.formats.tables.guess.order import lead_of, whole_order
from cpmpsat.formats.tables.guess.order.columns import Columns
from cpmpsat.formats.tables.guess.places import places_of
from cpmpsat.formats.tables.guess.rows import Numbering, named_rows
from cpmpsat.formats.tables.guess.title import Title, check_width_columns, height_column
from cpmpsat.formats.tables.header import Header, check_given
from cpmpsat.formats.tables.yards.entries import YardBay, entries_of, split_into_bays
from cpmpsat.formats.tables.yards.ground import Neighbour, open_rows
from cpmpsat.formats.tables.yards.position import fields_of
from cpmpsat.formats.tables.yards.reading import Order, Reading, Rows
from cpmpsat.formats.tables.yards.sizes import mixed, sizes_in
from cpmpsat.formats.tables.yards.table import Row, table_rows
from cpmpsat.formats.text import as_number, content_lines

SKIPPED = "--skip-lines"


def decide(text: str, header: Header, options: Options) -> tuple[Reading, list[Row]]:
    """The reading, and the table's lines as it splits them."""
    check_given(header)
    position = _position(text, header, options)
    rows = table_rows(text, header.first_line, header.delimiter, len(header.headings), position)
    coded = (("position", position[0]),) if position else ()
    whole, header = header._replace(given=header.given + coded), _with_code(header, position)
    stack, tier, name = (column_for(role, header) for role in ("stack", "tier", "id"))
    if stack is None or tier is None:
        raise _lacking(text, whole, options, None)
    for role, column in (("stack", stack), ("tier", tier), ("id", name)):
        if column is not None:
            check_single(role, column, header)
    taken = {stack, tier} | ({name} if name is not None else set())
    above = text.split("\n", header.first_line - 1)[: (header.line or header.first_line) - 1]
    left_out = {line.number: "title" for line in content_lines("\n".join(above))}
    left_out |= (
        {n: SKIPPED for n in range(1, text.count("\n") + 2) if options.skips(n)}
        if options.skip_lines
        else {}
    )
    kept = [row for row in rows if row.line.number not in left_out]
    header = _with_last_column(header, taken)
    placed = [row for row in kept if footers.is_placed(row, stack, tier)] or kept
    table = Columns(header, placed, taken, options)
    if not (lead := lead_of(table)):
        raise _lacking(text, whole, options, ["priority"])
    unsettled = Order((*lead, *table.ties))
    if name is None:
        name = ids.telling_column(header, placed, taken | set(unsettled.columns))
        taken |= {name} if name is not None else set()
    notes: list[str] = []
    reading = Reading(
        *header[:4], stack, tier, unsettled, name, position=position, left_out=left_out
    )
    footers.check_comments(text, reading)
    reading = reading._replace(left_out=left_out | footers.footers(kept, header, reading, notes))
    reading = _with_empty_slots(rows, reading, options)
    entries = entries_of(rows, reading)
    if not entries:
        raise InputError(f"no rows follow the header on line {header.line}, or all are left out")
    containers = [entry for entry in entries if entry.is_container]
    places = places_of(header, containers, stack, taken | set(reading.order.columns), notes)
    bays = split_into_bays(entries, places)
    if options.empty is None:
        empty_slots.check_empty_slots(bays, reading)
    table.free = [i for i in table.free if i not in taken and i not in dict(places)]
    order = whole_order(table, lead, [[entry.row for entry in bay.containers] for bay in bays])
    title = Title("\n".join("" if options.skips(n) else x for n, x in enumerate(above, 1)))
    check_count(title.counts, "containers", len(containers))
    ground = 0 if any(as_number(entry.tier) == 0 for entry in containers) else 1
    reading = reading._replace(
        order=order,
        places=places,
        ground=None if counts_down("tier", tier, header, options) else ground,
        height=keyed_height(title.stated),
    )
    taken |= {*order.columns, *dict(places)}
    free = [i for i in header.free if i not in taken]
    reading = reading._replace(height_column=height_column(header, free, bays))
    reading = reading._replace(rows=_rows(bays, header, reading, title, options, taken, notes))
    reading = _with_sizes(bays, header, reading, options, taken)
    harmless = [i for i in header.free if words.is_harmless(header.headings[i])]
    harmless += header.columns("ignore")
    return reading._replace(notes=(*table.notes, *notes), harmless=frozenset(harmless)), rows


def _lacking(text: str, header: Header, options: Options, missing: list[str] | None) -> InputError:
    from cpmpsat.formats.tables.guess.advice import advice

    return InputError(advice(text, header, options, missing))


def _position(text: str, header: Header, options: Options) -> tuple[int, str] | None:
    if options.position is not None:
        return position_column(header, text, options), options.position
    if header.columns("position"):
        raise InputError(
            "a column of positions needs its pattern, such as "
            "--position '{block}-{bay}-{stack}-{tier}'"
        )
    return None


def _with_code(header: Header, position: tuple[int, str] | None) -> Header:
    """The parts of a position code become further columns, each with its role."""
    if position is None:
        return header
    fields = fields_of(position[1])
    for role in ("stack", "tier"):
        if role in fields and header.columns(role):
            raise InputError(f"both --position and --column give the {role}")
    parts = [(role, len(header.headings) + i) for i, role in enumerate(fields)]
    return header._replace(
        headings=(*header.headings, *(f"{{{field}}}" for field in fields)),
        given=tuple(dict.fromkeys((*header.given, ("position", position[0]), *parts))),
    )


def _with_last_column(header: Header, taken: set[int]) -> Header:
    """In a table without a header, a single column that is left over is the priority."""
    left = [i for i in header.free if i not in taken]
    if header.line or len(left) != 1 or header.columns(*ORDER_ROLES):
        return header
    return header._replace(given=(*header.given, ("priority", left[0])))


def _with_empty_slots(rows: list[Row], reading: Reading, options: Options) -> Reading:
    tiers = {row.value(reading.tier) for row in rows if row.line.number not in reading.left_out}
    reading = reading._replace(lettered_tiers=all(x.isalpha() for x in tiers if x))
    if options.empty is not None:
        empty = frozenset(map(mark_of, options.empty))
    else:
        empty = empty_slots.empty_marks(rows, reading)
    return reading._replace(
        empty=empty - {""}, blank_is_empty="" in empty or _has_ids(rows, reading)
    )


def _has_ids(rows: list[Row], reading: Reading) -> bool:
    """Where every container with a priority has an id, a line with neither is an empty slot."""
    name, columns = reading.id, reading.order.columns
    ranked = [
        row
        for row in rows
        if row.line.number not in reading.left_out and any(map(row.value, columns))
    ]
    return name is not None and all(row.cells[name] for row in ranked)


def _rows(
    bays: list[YardBay],
    header: Header,
    reading: Reading,
    title: Title,
    options: Options,
    taken: set[int],
    notes: list[str],
) -> dict[str, Rows]:
    if options.row_names is not None:
        rows = {bay.name: named_rows(bay, options) for bay in bays}
    else:
        width = (
            (None, options.width)
            if options.width
            else title.width(header, reading.stack, bays, notes)
        )
        if width is None:
            check_width_columns(header, [i for i in header.free if i not in taken], bays)
        plain = len(bays) == 1 and not reading.places and not reading.order.timed
        numbering = Numbering(bays, width, plain, coded=reading.position is not None)
        rows = {bay.name: numbering.rows(bay) for bay in bays}
    for name, message in ids.doubled_ids(bays, header, reading).items():
        rows[name] = rows[name]._replace(fault=InputError(message))
    for name, fault in marks.marked(
        bays, header, [i for i in header.free if i not in taken]
    ).items():
        rows[name] = rows[name]._replace(fault=fault)
    return rows


def _with_sizes(
    bays: list[YardBay], header: Header, reading: Reading, options: Options, taken: set[int]
) -> Reading:
    column = sizes.size_column(header, [x for bay in bays for x in bay.containers], taken)
    if column is None and options.size:
        raise InputError("--size needs a column of sizes; give --column size=HEADING")
    rows, left_out = dict(reading.rows), dict(reading.left_out)
    held = {bay.name: sizes_in(bay, header, column) for bay in bays}
    near = sizes.overlapping(bays, held, options.overlap)
    for bay in (bay for bay in bays if not rows[bay.name].fault):
        own, others = held[bay.name], near[bay.name].items()
        beside = [Neighbour(x, held[x], reading.rows[x], sure) for x, sure in others]
        if len(own) > 1 and column is not None and not options.size:
            rows[bay.name] = Rows(fault=mixed(own, header, column))
        else:
            rows[bay.name] = open_rows(bay, own, rows[bay.name], beside, options, left_out)
    if all(entry.line.number in left_out for bay in bays for entry in bay.entries):
        raise InputError(f"no row holds only {options.size}-foot containers")
    return reading._replace(size=column, rows=rows, left_out=left_out)
