"""What the user has said about how a file is read. What is not set here is left to `guess`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from cpmpsat.bay import MAX_STACKS, InputError, excerpt, whole_number
from cpmpsat.formats.text import DATE_ORDERS

# The parts of a departure that is spread over several columns, the weightiest first.
TIME_PARTS = ("year", "month", "week", "day", "date", "time", "hour", "minute", "am-pm", "zone")
ORDER_ROLES = ("priority", "departure", *TIME_PARTS)
SINGLE_ROLES = ("stack", "tier", "id", "position", "size")
ROLES = (*SINGLE_ROLES, "block", "bay", *ORDER_ROLES, "ignore")
ROLE_ALIASES = {"row": "stack", "level": "tier", "container": "id", "ampm": "am-pm"}
ROLE_ALIASES |= dict.fromkeys(("skip", "none", "unused"), "ignore")
SIDES = ("top", "bottom", "left", "right")
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
NONE = "none"

Several = str | int | Iterable[str | int]
Columns = Mapping[str, Several] | Iterable[str]


class Options(NamedTuple):
    """The arguments of `read_bay` that describe a table, checked and in one form each."""

    columns: tuple[tuple[str, str], ...] = ()  # a role, and a heading or a column's number
    position: str | None = None
    width: int | None = None
    rows: tuple[str, ...] | None = None
    empty: tuple[str, ...] | None = None  # () says that nothing marks an empty slot
    labels: frozenset[str] | None = None
    header: int | None = None  # its line; 0 says that there is none
    skip_lines: tuple[range, ...] = ()
    delimiter: str | None = None
    reverse: frozenset[str] = frozenset()
    size: int | None = None
    windows: bool | None = None
    date_order: str | None = None
    sheet: str | None = None

    @property
    def describes_a_list(self) -> bool:
        return bool(self.columns) or self.position is not None

    def skips(self, line: int) -> bool:
        return any(line in lines for lines in self.skip_lines)


def checked_options(
    *,
    columns: Columns | None = None,
    position: str | None = None,
    rows: Several | None = None,
    empty: Several | None = None,
    labels: Several | None = None,
    header: int | None = None,
    skip_lines: Several | None = None,
    delimiter: str | None = None,
    reverse: Several | None = None,
    size: int | None = None,
    windows: bool | None = None,
    date_order: str | None = None,
    sheet: str | int | None = None,
) -> Options:
    if date_order not in (None, *DATE_ORDERS):
        raise InputError(f"the date order must be dmy, mdy or ymd, not {excerpt(date_order)}")
    if header is not None and whole_number(header, "--header") < 0:
        raise InputError("--header takes the number of a line, or 0 if there is no header")
    if size not in (None, 20, 40):
        raise InputError(f"--size must be 20 or 40, not {excerpt(size)}")
    if delimiter is not None:
        delimiter = DELIMITER_NAMES.get(str(delimiter).lower(), str(delimiter))
        if len(delimiter) != 1 or delimiter in '"\r\n#\0' or delimiter.isalnum():
            raise InputError(f"--delimiter takes one sign, tab or space, not {excerpt(delimiter)}")
    if position is not None:
        from cpmpsat.formats.tables.yards.position import compiled

        compiled(position := str(position))
    marks, sides = _several(empty), _choices(labels, "--labels", (*SIDES, NONE))
    return Options(
        _columns(columns or ()),
        position,
        *_rows(rows),
        empty=tuple(mark.strip() for mark in marks if mark != NONE) if marks else None,
        labels=sides - {NONE} if sides else None,
        header=header,
        skip_lines=tuple(map(_lines, _listed(skip_lines))),
        delimiter=delimiter,
        reverse=_choices(reverse, "--reverse", ("tier", "priority")),
        size=size,
        windows=windows,
        date_order=date_order,
        sheet=None if sheet is None else str(sheet),
    )


def pasteable(flag: str, value: object) -> str:
    """An option as a shell must be given it."""
    from shlex import quote

    return f"{flag} {quote(str(value))}"


def _several(value: Any) -> list[str]:
    one = isinstance(value, str) or not isinstance(value, Iterable)
    return [] if value is None else list(map(str, [value] if one else value))


def _listed(value: Any) -> list[str]:
    return [part.strip() for item in _several(value) for part in item.split(",")]


def _choices(value: Any, flag: str, known: tuple[str, ...]) -> frozenset[str]:
    chosen = frozenset(part.lower() for part in _listed(value))
    for name in sorted(chosen.difference(known)):
        raise InputError(f"{flag} takes {', '.join(known)}, not {excerpt(name)}")
    return chosen


def _columns(columns: Columns) -> tuple[tuple[str, str], ...]:
    if isinstance(columns, Mapping):
        columns = [f"{role}={name}" for role, names in columns.items() for name in _several(names)]
    pairs = []
    for text in _several(columns):
        role, _, name = (part.strip() for part in text.partition("="))
        role = ROLE_ALIASES.get(role.lower(), role.lower())
        if not name:
            raise InputError(f"--column takes ROLE=HEADING, such as tier=Lage, not {excerpt(text)}")
        if role not in ROLES:
            raise InputError(f"--column has no role {excerpt(role)}; give {', '.join(ROLES)}")
        pairs.append((role, name))
    return tuple(dict.fromkeys(pairs))


def _lines(text: str) -> range:
    match = re.fullmatch(r"([0-9]{1,9})(?: ?- ?([0-9]{1,9}))?", text)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise InputError(f"--skip-lines takes lines such as 12 or 3-5, not {excerpt(text)}")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def _rows(value: Any) -> tuple[int | None, tuple[str, ...] | None]:
    """A lone number is how many rows there are. Anything else names them."""
    from cpmpsat.formats.tables.yards.selection import canonical

    if value is None:
        return None, None
    counted = isinstance(value, int | str) and re.fullmatch(r"-?[0-9]{1,9}", str(value).strip())
    names = [] if counted else [name for part in _listed(value) for name in _run(part)]
    if not 1 <= (width := int(value) if counted else len(names)) <= MAX_STACKS:
        raise InputError(f"--rows must give 1 to {MAX_STACKS} rows")
    if len(set(map(canonical, names))) < len(names):
        raise InputError("--rows names a row twice")
    return (width, None) if counted else (None, tuple(names))


def _run(text: str) -> list[str]:
    """The rows of 1-6, A-F or R01-R06, or the one row that is named."""
    if match := re.fullmatch(r"(\D{0,9}?)([0-9]{1,6}) ?(?:-|\.\.) ?\1?([0-9]{1,6})", text):
        numbers = range(int(match[2]), int(match[3]) + 1)[: MAX_STACKS + 1]
        names = [f"{match[1]}{n:0{len(match[2]) if match[1] else 1}}" for n in numbers]
    elif match := re.fullmatch(r"([A-Z]) ?(?:-|\.\.) ?([A-Z])", text.upper()):
        names = list(map(chr, range(ord(match[1]), ord(match[2]) + 1)))
    else:
        names = [text] if re.fullmatch(r"\w[\w .-]{0,19}", text) else []
    if not names:
        raise InputError(
            f"--rows takes a count, or rows as in 1-6, A-F or 1,3,4; not {excerpt(text)}"
        )
    return names
