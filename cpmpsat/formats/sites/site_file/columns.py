"""The keys under [export]: how the file is saved, and what its columns mean."""

from __future__ import annotations

import codecs
from collections import Counter
from collections.abc import Sequence

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.settings import Settings, quoted
from cpmpsat.formats.sites.site import (
    FIELDS,
    Choice,
    Form,
    Key,
    Position,
    Times,
)
from cpmpsat.formats.sites.times import fault_of_format, has_date, has_zone
from cpmpsat.formats.tables.yards.position import fields_of

OTHERS = "others"
ORDERS = ("ascending", "descending")
LATEST_HEADER = 1000


def form_in(export: Settings) -> Form:
    encoding, delimiter = export.text("encoding"), export.text("delimiter")
    try:
        b"1234".decode(codecs.lookup(encoding or "utf-8").name, "replace")
    except (LookupError, ValueError):
        export.wrong("encoding", f"is {excerpt(encoding)}, which is unknown")
    delimiter = "\t" if delimiter == "tab" else delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n\0'):
        export.wrong("delimiter", 'must be one character, as in ";" or "\\t"')
    header = export.whole("header", 0, LATEST_HEADER)
    return Form(export.text("sheet"), encoding, delimiter, header, export.texts("skip_lines"))


def heading_in(table: Settings, key: str, needed: str = "") -> str | None:
    heading = table.text(key, needed)
    return None if heading is None else " ".join(heading.split())


def position_in(export: Settings) -> Position:
    columns = {field: heading_in(export, field) or "" for field in FIELDS if field in export}
    position = Position(None, None, (), columns)
    if table := export.table("position"):
        column = heading_in(table, "column", '"Position"')
        pattern = table.text("pattern", '"{block}-{bay}-{row}-{tier}"')
        position = Position(column, pattern, table.texts("outside"), columns)
        try:
            for field in set(fields_in(position._replace(columns={}))) & set(columns):
                export.wrong(field, "names a column, but the position's pattern has it too")
        except InputError as error:
            table.wrong("pattern", str(error).removeprefix("--position ").replace("stack", "row"))
            pattern = None
    if "position" in export and not (table and pattern):
        return Position(position.column, None, (), dict.fromkeys(FIELDS, "") | columns)
    for field in ("row", "tier"):
        if field not in fields_in(position):
            export.wrong(
                field,
                f'is missing; name its column, as in {field} = "{field.title()}", '
                f"or put {{{field}}} in the position's pattern",
            )
    return position


def fields_in(position: Position) -> list[str]:
    coded = fields_of(position.pattern) if position.pattern else []
    return [*position.columns, *("row" if field == "stack" else field for field in coded)]


def size_in(export: Settings) -> Choice | None:
    if (table := export.table("size")) is None:
        return None
    if not [key for key in ("20", "40") if key in table]:
        table.wrong("40", 'is missing; list the codes of each size, as in 40 = ["42G1"]')
    if "45" in table:
        table.wrong("45", "is no size of ground; list those codes under 40")
    codes = _codes(table, {"20": table.texts("20"), "40": table.texts("40")}, yes="40")
    return Choice(heading_in(table, "column", '"Size"') or "", codes)


def choice_in(table: Settings) -> Choice:
    lists, others = {}, []
    for key in ("yes", "no"):
        value = table.value(key, '["Y"]' if key == "yes" else '["N", ""]')
        if value == OTHERS:
            others.append(key == "yes")
        elif value is not None:
            lists[key] = table.as_texts(key, value)
    if len(others) > 1:
        table.wrong("no", f'and yes cannot both be "{OTHERS}"')
    column = heading_in(table, "column", '"Status"') or ""
    return Choice(column, _codes(table, lists, yes="yes"), others[0] if others else None)


def _codes(table: Settings, lists: dict[str, tuple[str, ...]], yes: str) -> dict[str, bool]:
    codes: dict[str, bool] = {}
    for key, listed in lists.items():
        for code in listed:
            if codes.setdefault(code, key == yes) != (key == yes):
                table.fault(key, f"{quoted(code)} is under both {' and '.join(lists)}")
    return codes


def first_key_in(export: Settings) -> Key:
    departure, priority = export.table("departure"), export.table("priority")
    if departure and priority:
        export.wrong("priority", "cannot stand beside a departure; put its column under then")
        priority.ignore_the_rest()
    if table := departure or priority:
        unknown = frozenset(table.texts("unknown"))
        if departure:
            return Key("departure", _sources(table), unknown, times=_times(table, True))
        return _ordered(table, Key("priority", _sources(table), unknown), needed="")
    if "departure" not in export and "priority" not in export:
        export.wrong(
            "departure",
            'is missing; add departure = { columns = ["ETD"], format = "%Y-%m-%d %H:%M" }, '
            'or priority = { column = "Sequence" }',
        )
    return Key("departure", (), frozenset())


def further_key_in(table: Settings) -> Key:
    unknown = frozenset(("", *table.texts("unknown")))
    key = Key("then", _sources(table), unknown, times=_times(table, False))
    key = _ordered(table, key, needed='"ascending"')
    if key.times and key.listed:
        table.wrong("format", "cannot stand beside an order that is a list")
    return key


def _ordered(table: Settings, key: Key, needed: str) -> Key:
    order = table.value("order", needed)
    if isinstance(order, list):
        listed = table.as_texts("order", order)
        refuse_repeats(table, "order", listed, listed)
        return key._replace(listed=listed, unknown=key.unknown.difference(listed))
    if order is not None and order not in ORDERS:
        table.wrong("order", 'must be "ascending", "descending", or a list from first to last')
    return key._replace(descending=order == "descending")


def _sources(table: Settings) -> tuple[tuple[str, ...], ...]:
    given = [key for key in ("column", "columns") if key in table]
    if len(given) > 1:
        table.wrong("columns", "cannot stand beside column")
    key = given[-1] if given else "column"
    if (value := table.value(key, '"Heading"')) is None:
        return ()
    sources = tuple(table.as_texts(key, x) for x in (value if isinstance(value, list) else [value]))
    if value == [] or (isinstance(value, list) and [] in value):
        table.wrong(key, "must name a column")
    return sources


def _times(table: Settings, needed: bool) -> Times | None:
    """A workbook's dates need no format."""
    formats = table.texts("format")
    words = {}
    if (value := table.value("words")) is not None:
        if isinstance(value, dict) and all(k.strip() and type(v) is str for k, v in value.items()):
            words = {" ".join(word.casefold().split()): value[word] for word in value}
        else:
            table.wrong("words", 'must give the English for each word, as in { ene = "Jan" }')
    for written in formats:
        if fault := fault_of_format(written):
            table.wrong("format", f"{quoted(written)} {fault}")
    if len(set(map(has_date, formats))) > 1 or len(set(map(has_zone, formats))) > 1:
        table.wrong("format", "must have a date in each of its entries or in none, and so a zone")
    return Times(formats, words) if needed or "format" in table else None


def refuse_repeats(table: Settings, key: str, names: Sequence[str], keys: Sequence[str]) -> None:
    counts = Counter(keys)
    if twice := [name for name, x in zip(names, keys, strict=True) if counts[x] > 1]:
        table.wrong(key, f"has {quoted(twice[0])} twice")
