"""Reads a site file of format 1."""

from __future__ import annotations

import codecs
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cpmpsat.bay import MAX_HEIGHT, MAX_STACKS, InputError, excerpt
from cpmpsat.formats.settings import Settings, quoted
from cpmpsat.formats.sites.crane import MOST_SECONDS, AnyCrane, Crane, crane_in
from cpmpsat.formats.sites.site import (
    FIELDS,
    Choice,
    Form,
    Key,
    Position,
    Site,
    SiteBlock,
    Times,
    name_key,
)
from cpmpsat.formats.sites.times import fault_of_format, has_date, has_zone
from cpmpsat.formats.tables.yards.position import fields_of
from cpmpsat.formats.text import naming
from cpmpsat.terminal import Block, Gantry

FORMAT = 1
OTHERS = "others"
BY_BAY = "by bay"
ORDERS = ("ascending", "descending")
LATEST_HEADER = 1000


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
    position = _position(export)
    shapes, skipped = _shapes(file)
    common = crane_in(table, Crane()) if (table := file.table("crane")) else Crane()
    cranes, kinds = _cranes(file, list(shapes), skipped, common)
    blocks = {}
    for name, (table, rows, tiers) in shapes.items():
        crane = kinds.get(name, common)
        try:
            times = crane.times(range(1, len(rows) + 1), len(tiers))
            blocks[name] = SiteBlock(Block(rows, len(tiers), times), tiers, crane)
        except InputError as error:
            if rows != ("",) != tiers:
                table.fault("names", f"block {name}: {error}")
    if "block" not in _fields(position) and len(shapes) + len(skipped) > 1:
        export.wrong("block", 'is missing, and there are several; add it, as in block = "Block"')
    decimal, thousands = export.text("decimal") or ".", export.text("thousands") or ""
    if decimal not in (".", ",") or thousands not in {"", ".", ",", " ", "'"} - {decimal}:
        export.wrong("decimal", 'must be "." or ",", and thousands must be another sign')
    by_bay = export.value("size") == BY_BAY
    site = Site(
        form=_form(export),
        id=_column(export, "id"),
        position=position,
        size=None if by_bay else _size(export),
        size_by_bay=by_bay,
        present=tuple(map(_choice, export.tables("present"))),
        locked=tuple(map(_choice, export.tables("locked"))),
        order=(_first_key(export), *map(_further_key, export.tables("then"))),
        decimal=decimal,
        thousands=thousands,
        ignore=export.texts("ignore"),
        blocks=blocks,
        skipped=skipped,
        cranes=cranes,
        gantry=_gantry(file, needed=bool(cranes)),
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


def _form(export: Settings) -> Form:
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


def _column(table: Settings, key: str, needed: str = "") -> str | None:
    heading = table.text(key, needed)
    return None if heading is None else " ".join(heading.split())


def _position(export: Settings) -> Position:
    columns = {field: _column(export, field) or "" for field in FIELDS if field in export}
    position = Position(None, None, (), columns)
    if table := export.table("position"):
        column = _column(table, "column", '"Position"')
        pattern = table.text("pattern", '"{block}-{bay}-{row}-{tier}"')
        position = Position(column, pattern, table.texts("outside"), columns)
        try:
            for field in set(_fields(position._replace(columns={}))) & set(columns):
                export.wrong(field, "names a column, but the position's pattern has it too")
        except InputError as error:
            table.wrong("pattern", str(error).removeprefix("--position ").replace("stack", "row"))
            pattern = None
    if "position" in export and not (table and pattern):
        return Position(position.column, None, (), dict.fromkeys(FIELDS, "") | columns)
    for field in ("row", "tier"):
        if field not in _fields(position):
            export.wrong(
                field,
                f'is missing; name its column, as in {field} = "{field.title()}", '
                f"or put {{{field}}} in the position's pattern",
            )
    return position


def _fields(position: Position) -> list[str]:
    coded = fields_of(position.pattern) if position.pattern else []
    return [*position.columns, *("row" if field == "stack" else field for field in coded)]


def _size(export: Settings) -> Choice | None:
    if (table := export.table("size")) is None:
        return None
    if not [key for key in ("20", "40") if key in table]:
        table.wrong("40", 'is missing; list the codes of each size, as in 40 = ["42G1"]')
    if "45" in table:
        table.wrong("45", "is no size of ground; list those codes under 40")
    codes = _codes(table, {"20": table.texts("20"), "40": table.texts("40")}, yes="40")
    return Choice(_column(table, "column", '"Size"') or "", codes)


def _choice(table: Settings) -> Choice:
    lists, others = {}, []
    for key in ("yes", "no"):
        value = table.value(key, '["Y"]' if key == "yes" else '["N", ""]')
        if value == OTHERS:
            others.append(key == "yes")
        elif value is not None:
            lists[key] = table.as_texts(key, value)
    if len(others) > 1:
        table.wrong("no", f'and yes cannot both be "{OTHERS}"')
    column = _column(table, "column", '"Status"') or ""
    return Choice(column, _codes(table, lists, yes="yes"), others[0] if others else None)


def _codes(table: Settings, lists: dict[str, tuple[str, ...]], yes: str) -> dict[str, bool]:
    codes: dict[str, bool] = {}
    for key, listed in lists.items():
        for code in listed:
            if codes.setdefault(code, key == yes) != (key == yes):
                table.fault(key, f"{quoted(code)} is under both {' and '.join(lists)}")
    return codes


def _first_key(export: Settings) -> Key:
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


def _further_key(table: Settings) -> Key:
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
        _refuse_repeats(table, "order", listed, listed)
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


Shape = tuple[Settings, tuple[str, ...], tuple[str, ...]]  # its table, rows and tiers


def _shapes(file: Settings) -> tuple[dict[str, Shape], tuple[str, ...]]:
    shapes: dict[str, Shape] = {}
    skipped, seen = list[str](), set()
    for table in file.tables("blocks", '[[blocks]] with names = ["A"], rows = 6 and height = 5'):
        names = table.texts("names", '["A1"]')
        for name in names:
            if name_key(name) in seen:
                table.wrong("names", f"has the block {quoted(name)}, which is listed already")
            seen.add(name_key(name))
        if table.flag("skip"):
            skipped += names
            for key in ("rows", "height", "tiers"):
                _ = key in table  # they may stay, for the night when the block is planned again
            continue
        if "" in names:
            table.wrong("names", "has a blank name, which only a block with skip = true may have")
        shape = table, _rows(table), _tiers(table)
        shapes |= dict.fromkeys(names, shape)
    if file.value("blocks") == [] or (skipped and not shapes):
        file.wrong("blocks", "must have a block that is not skipped")
    return shapes, tuple(skipped)


def _rows(table: Settings) -> tuple[str, ...]:
    if isinstance(value := table.value("rows", "6"), list):
        return _names(table, "rows", MAX_STACKS)
    return _counted(None if value is None else table.whole("rows", 1, MAX_STACKS))


def _tiers(table: Settings) -> tuple[str, ...]:
    height = table.whole("height", 1, MAX_HEIGHT, "" if "tiers" in table else "5")
    if (value := table.value("tiers")) is None:
        return _counted(height)
    if not isinstance(value, list):
        table.wrong("tiers", "must name each tier from the ground up, as in [0, 1, 2, 3]")
        return ("",)
    tiers = _names(table, "tiers", MAX_HEIGHT)
    if height not in (None, len(tiers)):
        table.wrong("tiers", f"names {len(tiers)} tiers, but the height is {height}")
    return tiers


def _counted(count: int | None) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1)) if count else ("",)


def _names(table: Settings, key: str, most: int) -> tuple[str, ...]:
    names = table.texts(key)
    if not 1 <= len(names) <= most or "" in names:
        table.wrong(key, f"must list 1 to {most} names")
        return ("",)
    _refuse_repeats(table, key, names, [name_key(name) for name in names])
    return names


def _refuse_repeats(table: Settings, key: str, names: Sequence[str], keys: Sequence[str]) -> None:
    counts = Counter(keys)
    if twice := [name for name, x in zip(names, keys, strict=True) if counts[x] > 1]:
        table.wrong(key, f"has {quoted(twice[0])} twice")


def _cranes(
    file: Settings, blocks: list[str], skipped: Sequence[str], common: AnyCrane
) -> tuple[dict[str, tuple[str, ...]], dict[str, AnyCrane]]:
    """The blocks of each crane, and the kind of crane in each of those."""
    known = {name_key(name): name for name in blocks}
    cranes: dict[str, tuple[str, ...]] = {}
    kinds: dict[str, AnyCrane] = {}
    for table in file.tables("cranes"):
        name, kind, own = _column(table, "name", '"RTG1"'), crane_in(table, common), []
        if name is not None and (not name or name.casefold() in map(str.casefold, cranes)):
            table.wrong("name", f"is {quoted(name)}; each crane needs a name of its own")
        for written in table.texts("blocks", '["A1"]'):
            if (block := known.get(name_key(written))) is None:
                if name_key(written) not in map(name_key, skipped):
                    table.wrong("blocks", f"has {quoted(written)}, which is not under [[blocks]]")
            elif block in kinds:
                table.wrong("blocks", f"has {quoted(written)}, which has a crane already")
            else:
                kinds[block] = kind
                own.append(block)
        if name is not None:
            cranes[name] = tuple(own)
    return cranes, kinds


def _gantry(file: Settings, needed: bool) -> Gantry:
    example = "[gantry] with stop = 30, per_bay = 1.5 and change_block = 300"
    if (table := file.table("gantry", example if needed else "")) is None:
        return Gantry()
    examples = {"stop": "30", "per_bay": "1.5", "change_block": "300"}
    seconds = (table.number(key, 0, MOST_SECONDS, examples[key]) for key in Gantry._fields)
    return Gantry(*(round(1000 * (time or 0)) for time in seconds))
