"""The options that say how a file is read. To add one, add it to `ReadingOptions`.

That makes it an argument of `read_bay` and `read_yard`, a flag of every command that reads a bay,
and an attribute of the `Options` that the readers get.
"""

import inspect
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, NamedTuple, TypedDict, TypeVar

from cpmpsat.bay import MAX_STACKS, InputError, excerpt, whole_number
from cpmpsat.formats.bays.height import checked_extra_tiers, checked_height
from cpmpsat.formats.bays.listing import mark_of
from cpmpsat.formats.layouts import LAYOUTS, known_layout
from cpmpsat.formats.tables.given import ROLES, Options
from cpmpsat.formats.tables.yards.selection import canonical
from cpmpsat.formats.text import DATE_ORDERS

ROLE_ALIASES = {"row": "stack", "level": "tier", "container": "id", "ampm": "am-pm"}
ROLE_ALIASES |= dict.fromkeys(("skip", "none", "unused"), "ignore")
SIDES = ("top", "bottom", "left", "right")
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
NONE = "none"

Several = str | int | Iterable[str | int]
Columns = Mapping[str, Several] | Iterable[str]
F = TypeVar("F", bound=Callable[..., Any])


class Option(NamedTuple):
    """`check` gives a value the one form that the readers use, or raises `InputError`."""

    metavar: str  # empty for a switch, which has a flag with "no-" too
    help: str
    check: Callable[[Any], Any] = str
    unset: Any = None  # what the readers get if the option is not given
    repeats: bool = False
    parse: Callable[[str], Any] = str  # from a word of the command line to a value
    flag: str = ""  # if it is not made from the option's name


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


def _number_or_text(word: str) -> int | str:
    return int(word) if re.fullmatch(r"\s*-?\d{1,30}\s*", word) else word


def _position(pattern: object) -> str:
    from cpmpsat.formats.tables.yards.position import compiled

    compiled(str(pattern))
    return str(pattern)


def _marks(value: Several) -> tuple[str, ...] | None:
    """No mark at all says that nothing marks an empty slot."""
    marks = _several(value)
    return tuple(mark.strip() for mark in marks if mark != NONE) if marks else None


def _sides(value: Several) -> frozenset[str] | None:
    sides = _choices(value, "--labels", (*SIDES, NONE))
    return sides - {NONE} if sides else None


def _header(line: int) -> int:
    if whole_number(line, "--header") < 0:
        raise InputError("--header takes the number of a line, or 0 if there is no header")
    return line


def _delimiter(name: object) -> str:
    sign = DELIMITER_NAMES.get(str(name).lower(), str(name))
    if len(sign) != 1 or sign in '"\r\n#\0' or sign.isalnum():
        raise InputError(f"--delimiter takes one sign, tab or space, not {excerpt(sign)}")
    return sign


def _size(feet: int) -> int:
    if feet not in (20, 40):
        raise InputError(f"--size must be 20 or 40, not {excerpt(feet)}")
    return feet


def _date_order(order: str) -> str:
    if order not in DATE_ORDERS:
        raise InputError(f"the date order must be dmy, mdy or ymd, not {excerpt(order)}")
    return order


def _lines(text: str) -> range:
    match = re.fullmatch(r"([0-9]{1,9})(?: ?- ?([0-9]{1,9}))?", text)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise InputError(f"--skip-lines takes lines such as 12 or 3-5, not {excerpt(text)}")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def _rows(value: Any) -> int | tuple[str, ...]:
    """A lone number is how many rows there are. Anything else names them."""
    counted = isinstance(value, int | str) and re.fullmatch(r"-?[0-9]{1,9}", str(value).strip())
    names = [] if counted else [name for part in _listed(value) for name in _run(part)]
    if not 1 <= (width := int(value) if counted else len(names)) <= MAX_STACKS:
        raise InputError(f"--rows must give 1 to {MAX_STACKS} rows")
    if len(set(map(canonical, names))) < len(names):
        raise InputError("--rows names a row twice")
    return width if counted else tuple(names)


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


class ReadingOptions(TypedDict, total=False):
    """The keyword arguments of `read_bay` and `read_yard`. None is the same as leaving one out."""

    site: Annotated[
        str | os.PathLike[str] | None,
        Option(
            "FILE",
            "Read the export as this site file describes it, with no guess and no other option.",
            os.fspath,
        ),
    ]
    height: Annotated[
        int | str | None,
        Option(
            "H",
            "A stack may hold H containers. With file+N, it may hold N more than the file says.",
            checked_height,
            parse=_number_or_text,
        ),
    ]
    extra_tiers: Annotated[
        int | None,
        Option("N", "The height is N above the tallest stack.", checked_extra_tiers, parse=int),
    ]
    layout: Annotated[
        str | None,
        Option("NAME", f"Read the file in this layout: {', '.join(LAYOUTS)}.", known_layout),
    ]
    columns: Annotated[
        Columns | None,
        Option(
            "ROLE=HEADING",
            "Take a role from this column, named by its heading or its number. The roles are "
            "stack, tier, priority, departure, id, block, bay, position, size, height and ignore. "
            "Repeat it for each role, and for a departure that spans several columns.",
            _columns,
            unset=(),
            repeats=True,
            flag="--column",
        ),
    ]
    position: Annotated[
        str | None,
        Option(
            "PATTERN",
            "Split a code in one column by this pattern, such as '{block}-{bay:2}{stack}/{tier}'.",
            _position,
        ),
    ]
    rows: Annotated[
        Several | None,
        Option(
            "ROWS",
            "Each bay has this many rows, such as 6, or these rows, such as A-F or 1,3,4.",
            _rows,
        ),
    ]
    empty: Annotated[
        Several | None,
        Option(
            "MARK",
            "This id or priority, such as EMPTY or -1, marks an empty slot. "
            "Give none if nothing does.",
            _marks,
            repeats=True,
        ),
    ]
    last: Annotated[
        Several | None,
        Option(
            "MARK",
            "A container with this departure or priority, such as '' or TBA, leaves last.",
            lambda value: frozenset(map(mark_of, _several(value))),
            unset=frozenset(),
            repeats=True,
        ),
    ]
    labels: Annotated[
        Several | None,
        Option(
            "SIDES",
            "The grid has labels at these sides: top, bottom, left, right, or none.",
            _sides,
            repeats=True,
        ),
    ]
    header: Annotated[
        int | None,
        Option("LINE", "The headings are on this line; 0 means none.", _header, parse=int),
    ]
    skip_lines: Annotated[
        Several | None,
        Option(
            "LINES",
            "Leave these lines of the file out, such as 12 or 3-5,9.",
            lambda value: tuple(map(_lines, _listed(value))),
            unset=(),
            repeats=True,
        ),
    ]
    delimiter: Annotated[
        str | None,
        Option("SIGN", "This character, or tab or space, is between the cells.", _delimiter),
    ]
    reverse: Annotated[
        Several | None,
        Option(
            "ROLE",
            "With tier, the tiers run the other way. With priority, the largest leaves first.",
            lambda value: _choices(value, "--reverse", ("tier", "priority")),
            unset=frozenset(),
            repeats=True,
        ),
    ]
    size: Annotated[
        int | None,
        Option(
            "FEET",
            "Plan only the containers of 20 or of 40 feet, without the other size's rows.",
            _size,
            parse=int,
        ),
    ]
    overlap: Annotated[
        bool | None,
        Option(
            "",
            "Say whether bay 02 takes the ground of bays 01 and 03. If so, a bay is planned "
            "without the rows that others cover.",
            bool,
        ),
    ]
    windows: Annotated[
        bool | None,
        Option(
            "",
            "Say whether 08:00-09:00 is a window, whose start counts, or an offset from UTC.",
            bool,
        ),
    ]
    date_order: Annotated[
        str | None,
        Option(
            "[dmy|mdy|ymd]",
            "Read a date such as 03/04/2026 in this order of day, month and year.",
            _date_order,
            parse=str.lower,
        ),
    ]
    sheet: Annotated[str | int | None, Option("NAME", "Read this sheet of an .xlsx workbook.")]
    hidden: Annotated[
        bool | None,
        Option(
            "", "Say whether the lines that a workbook hides, as a filter does, are read.", bool
        ),
    ]
    encoding: Annotated[
        str | None,
        Option(
            "NAME", "The files have this text encoding, such as cp1251. Unicode needs no option."
        ),
    ]


OPTIONS: dict[str, Option] = {
    name: declared.__metadata__[0] for name, declared in ReadingOptions.__annotations__.items()
}


def flag_of(name: str) -> str:
    return OPTIONS[name].flag or "--" + name.replace("_", "-")


def checked_options(given: Mapping[str, Any]) -> Options:
    for name in given.keys() - OPTIONS.keys():
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    others = [flag_of(x) for x in OPTIONS if x != "site" and given.get(x) is not None]
    if given.get("site") is not None and others:
        raise InputError(f"the site file says how the export is read, so leave out {others[0]}")
    if given.get("height") is not None and given.get("extra_tiers") is not None:
        raise InputError("give --height or --extra-tiers, not both")
    return Options(
        **{
            name: option.unset if given.get(name) is None else option.check(given[name])
            for name, option in OPTIONS.items()
        }
    )


def showing_options(function: F) -> F:
    """Lets `help` and `inspect` see each option in the place of the function's **options."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    own += [
        inspect.Parameter(name, keyword, default=None, annotation=declared.__origin__)
        for name, declared in ReadingOptions.__annotations__.items()
    ]
    vars(function)["__signature__"] = signature.replace(parameters=own)
    return function
