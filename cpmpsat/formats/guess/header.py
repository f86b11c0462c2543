"""Where a yard list starts, and which column has the stack, the tier and the id."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.guess import words
from cpmpsat.formats.options import ORDER_ROLES, SINGLE_ROLES, Options, pasteable
from cpmpsat.formats.text import INTEGER, Line, fold
from cpmpsat.formats.yards.position import fields_of, split_code
from cpmpsat.formats.yards.table import split_line

DELIMITERS = ",;\t| "
TITLE_LINES = 200
LONGEST_LINE = 10_000
# Words that may stand around the one that matters, as in "Planned departure time (UTC)".
AROUND = (
    "(?:date|day|time|stamp|at|on|of|by|estimated|est|expected|planned|scheduled|sched|vessel"
    "|container|utc|gmt|local|iso|dt|ts|in|days|hours?|minutes?){0,5}"
)
DEPARTURE = "departure|departs?|departing|dep|etd|due|deadline|pickup|retrieval|leaves?|leaving"

# What a heading says of the order in which containers leave, the surest first.
CLAIMS = ("plain priority", "priority", "group", "plain departure", "sequence", "departure")

# A remark in a heading that speaks of a direction must state the usual one.
TURNED = r"top|last|down|revers|desc|(high|larg|bigg|great)(er|est)\b.*(first|earl|soon)|oben|haut"
DIRECTED = rf"{TURNED}|[=:<>]|\d.*\w\w|\w\w.*\d|first"
FROM_ONE = (
    r"[01]-based|(counted )?from [01]|[01] ?(-|\.\.|to) ?\w+|asc\w*|(utc|gmt).*|.*(yy|hh|24).*"
)
IS = r"[01] ?(=|:|is|ist) ?(the |on the |at the |leaves |loaded |goes )?"
USUAL = {
    "tier": rf"{FROM_ONE}|({IS}|from (the )?)(ground|bottom|floor|lowest|unten|boden|sol|bas|suelo"
    r"|abajo|chao|terra|onder|низ|底).*|(ground|bottom) ?(= ?[01]|first|up)",
    "priority": rf"{FROM_ONE}|{IS}(first|earl|next|soon|high|top|most|zuerst|erste|prem|prim|eerst"
    r"|перв|最先).*|(low|small)\w* ?(numbers?|values?)? ?(=|leaves?)? ?(first|earl|soon)\w*",
}
MEANINGS = {
    "tier": ("the tiers count up from the ground", "the tiers count from the top"),
    "priority": ("a smaller number leaves earlier", "a larger number leaves earlier"),
}


class Header(NamedTuple):
    line: int  # 0 if there is none, and then the headings are blank
    first_line: int
    delimiter: str
    headings: tuple[str, ...]
    given: tuple[tuple[str, int], ...] = ()  # the roles that the user has given to columns

    def columns(self, *roles: str) -> list[int]:
        return [i for role, i in self.given if role in roles]

    @property
    def free(self) -> list[int]:
        """The columns of which the user has said nothing."""
        taken = {i for _, i in self.given}
        return [i for i in range(len(self.headings)) if i not in taken]

    def name(self, column: int) -> str:
        heading = self.headings[column]
        return excerpt(heading) if heading else f"column {column + 1}"

    def option(self, role: str, column: int) -> str:
        heading = self.headings[column]
        unique = sum(_key(other) == _key(heading) for other in self.headings) == 1
        plain = heading.isprintable() and "'" not in heading and not heading.isdecimal()
        usable = unique and plain and 0 < len(heading) < 60
        return pasteable("--column", f"{role}={heading if usable else column + 1}")

    def error(self, cause: str) -> InputError:
        return Line(self.line or self.first_line, "").error(cause)


def find_header(text: str, options: Options) -> Header | None:
    """The line that has the user's headings, or ours; else the start of a table without any."""
    if options.header:
        lines = [x for x in _candidates(text, options, options.header) if x.line == options.header]
        if not lines:
            raise InputError(f"line {options.header}, which --header names, has no headings")
        fitting = [x for x in lines if _with_given(x, options)] or lines
        return _resolved(max(fitting, key=lambda x: (x.delimiter != " ", len(x.headings))), options)
    named = any(not name.isdecimal() for _, name in options.columns)
    found = []
    for candidate in _candidates(text, options) if options.header is None else ():
        header = _with_given(candidate, options)
        if header and (named or _has_known_headings(header)):
            found.append((len(missing_roles(header, options)), header.delimiter == " ", header))
    lacking, _, best = min(found, key=lambda x: x[:2], default=(0, 0, None))
    if best and (not lacking or named):
        return best
    if options.describes_a_list and (table := likely_table(text, options)):
        return _resolved(table, options)
    return None


def nearest_header(text: str, options: Options) -> Header | None:
    """A line that lacks only one of a header's columns."""
    for header in _candidates(text, options):
        if header.delimiter != " " and len(missing_roles(header, Options())) == 1:
            return header
    return None


def likely_table(text: str, options: Options) -> Header | None:
    """By the shape of the lines alone: most are alike, and have digits in the same columns."""
    for delimiter in options.delimiter or DELIMITERS:
        rows = {
            x.line: x.headings for x in _candidates(text, options._replace(delimiter=delimiter))
        }
        digits = {
            line: frozenset(i for i, cell in enumerate(cells) if re.search(r"\d", cell))
            for line, cells in rows.items()
        }
        usual = Counter(x for x in digits.values() if len(x) > 1).most_common(1)
        if not usual:
            continue
        body = [line for line in rows if 2 * len(digits[line] & usual[0][0]) > len(usual[0][0])]
        if 2 * len(body) < sum(x.number >= body[0] for x in _lines(text, options)):
            continue
        width = max(len(rows[line]) for line in body)
        above = max((line for line in rows if line < body[0]), default=0)
        cells = rows.get(above, ())
        wordy = 2 * sum(map(bool, cells)) > width and not any(map(INTEGER.fullmatch, cells))
        if options.header is None and wordy and len(cells) > max(usual[0][0]):
            return Header(above, above + 1, delimiter, cells)
        if options.header is None and rows[body[0]] == tuple(map(str, range(max(width, 3)))):
            raise Line(body[0], "").error(
                f"this may be a container, or the columns' numbers; give --header {body[0]} if it "
                "is a header, or --header 0 if there is none"
            )
        return Header(0, body[0], delimiter, ("",) * width)
    return None


def column_for(role: str, header: Header) -> int | None:
    """The user's column for the stack, the tier or the id; else the only one headed so."""
    if given := header.columns(role):
        return given[0]
    names = {i: words.english(header.headings[i]) for i in header.free}
    plain = ([i for i in names if names[i] == heading] for heading in words.PLAIN[role])
    known = {"stack": words.STACK, "tier": words.TIER, "id": words.ID}[role]
    others = [i for i in names if words.bare(header.headings[i]) in known]
    return next(iter(next(filter(None, plain), others)), None)


def check_single(role: str, column: int, header: Header) -> None:
    """Refuses a guess for which another column has as good a claim."""
    if column not in header.free:
        return
    name = words.english(header.headings[column])
    for i in header.free:
        heading = header.headings[i]
        if name in words.PLAIN[role]:
            rival = words.english(heading) == name
        else:
            known = {"stack": words.STACK, "tier": words.TIER}.get(role, ())
            rival = words.bare(heading) in known
        if rival and i != column:
            raise header.error(
                f"there are two columns for the {role}; "
                f"give {header.option(role, column)} or {header.option(role, i)}"
            )


def claim_of(heading: str) -> str | None:
    """Which of `CLAIMS` a heading makes."""
    text = words.bare(heading)
    if words.english(heading) in words.PLAIN["priority"]:
        return "plain priority"
    if text in words.PRIORITY:
        return "priority"
    if words.english(heading) == "group" or text in words.GROUP:
        return "group"
    unremarked = words.english(re.sub(r"\(.*\)|\[.*\]", "", heading[:200]))[:60]
    if re.fullmatch(f"{AROUND}(?:{DEPARTURE}){AROUND}", unremarked):
        return "plain departure"
    if re.search("unload|discharg|descarga|entlad", fold(heading)):
        return None
    leaving = words.LEAVING.occur_in(text)
    ordered = words.SEQUENCE.occur_in(text) or words.PRIORITY.occur_in(text)
    if words.LOADING_ORDER.occur_in(text) or (leaving and ordered):
        return "sequence"
    timed = any(kind.occur_in(text) for kind in words.TIME_WORDS.values())
    if leaving and (timed or len(words.tokens(text)) == 1 or "window" in text or "gate" in text):
        return "departure"
    return None


def missing_roles(header: Header, options: Options) -> list[str]:
    coded = fields_of(options.position) if options.position else []
    missing = [x for x in ("stack", "tier") if x not in coded and column_for(x, header) is None]
    ordered = header.columns(*ORDER_ROLES) or any(claim_of(header.headings[i]) for i in header.free)
    return missing + ["priority"] * (not ordered)


def position_column(header: Header, text: str, pattern: str) -> int:
    """The user's, or else the column in which most cells fit the pattern."""
    if given := header.columns("position"):
        return given[0]
    lines = _lines(text, Options(), header.first_line + TITLE_LINES)
    rows = [_cells(x.text, header.delimiter) for x in lines if x.number >= header.first_line]
    fits = Counter(
        i for cells in rows for i in header.free if cells[i:] and split_code(pattern, cells[i])
    )
    best = [i for i in fits if fits[i] == max(fits.values())]
    if len(best) > 1:  # an id or a date may fit by chance
        known = column_for("id", header)
        best = [i for i in best if i != known and not claim_of(header.headings[i])] or best
    if len(best) == 1:
        return best[0]
    if best:
        choices = " or ".join(header.option("position", i) for i in best)
        raise header.error(f"several columns fit the pattern of the position; give {choices}")
    shown = ", ".join(map(excerpt, next(filter(None, rows), ())[:12]))
    raise InputError(f"line {header.first_line}: no cell fits the pattern {pattern!r}: {shown}")


def _has_known_headings(header: Header) -> bool:
    bare = header._replace(given=())
    return len(missing_roles(bare, Options())) < (3 if header.delimiter != " " else 2)


def _lines(text: str, options: Options, last: int = TITLE_LINES) -> Iterator[Line]:
    for number, line in enumerate(text.split("\n", last)[:last], 1):
        if line.strip(',; \t"') and not line.lstrip().startswith("#") and not options.skips(number):
            yield Line(number, line)


def _cells(line: str, delimiter: str) -> tuple[str, ...]:
    try:
        return tuple(split_line(line, delimiter)) if line and len(line) <= LONGEST_LINE else ()
    except csv.Error:
        return ()


def _candidates(text: str, options: Options, last: int = TITLE_LINES) -> Iterator[Header]:
    for number, line in _lines(text, options, last):
        for delimiter in options.delimiter or DELIMITERS:
            if delimiter in line and len(cells := _cells(line, delimiter)) > 1:
                yield Header(number, number + 1, delimiter, cells)


def _key(heading: str) -> str:
    return "".join(fold(heading).split()).replace("_", "")


def _find(header: Header, name: str) -> list[int]:
    """The columns that a heading or a number names. Several may be joined by + or a comma."""
    if re.fullmatch(r"[0-9]{1,4}", name):
        return [int(name) - 1] if 1 <= int(name) <= len(header.headings) else []
    for same in (str, _key):
        found = [i for i, heading in enumerate(header.headings) if same(heading) == same(name)]
        if len(found) > 1:
            numbers = " or ".join(str(i + 1) for i in found)
            raise header.error(f"{excerpt(name)} heads several columns; name it by {numbers}")
        if found:
            return found
    parts = [_find(header, x.strip()) for x in re.split("[+,]", name) if x != name and x.strip()]
    return [i for part in parts for i in part] if all(parts) else []


def _with_given(header: Header, options: Options) -> Header | None:
    found = [(role, _find(header, name)) for role, name in options.columns]
    if not all(columns for _, columns in found):
        return None
    given = tuple(dict.fromkeys((role, i) for role, columns in found for i in columns))
    return header._replace(given=given)


def _resolved(header: Header, options: Options) -> Header:
    for _, name in options.columns:
        if not _find(header, name):
            raise header.error(f"there is no column {excerpt(name)}; {listed_columns(header)}")
    return _with_given(header, options) or header


def listed_columns(header: Header) -> str:
    if not header.line:
        return f"the table has no header, and its columns are 1 to {len(header.headings)}"
    return "the columns are " + ", ".join(excerpt(x) for x in header.headings[:40] if x)


def counts_down(role: str, column: int, header: Header, options: Options) -> bool:
    """Do the tiers count from the top, or does the largest priority leave first?"""
    remark = words.remark(header.headings[column])
    if role in options.reverse or column not in header.free or not re.search(DIRECTED, remark):
        return role in options.reverse
    if re.fullmatch(USUAL[role], remark.strip()):
        return False
    usual, other = MEANINGS[role]
    choices = [f"{header.option(role, column)} if {usual}", f"--reverse {role} if {other}"]
    raise header.error(
        f"the heading {header.name(column)} may turn the usual direction round; give "
        + ", or ".join(reversed(choices) if re.search(TURNED, remark) else choices)
    )


def check_given(header: Header) -> None:
    for role in SINGLE_ROLES:
        if len(header.columns(role)) > 1:
            raise InputError(f"--column gives two columns for the {role}")
    roles: dict[int, str] = {}
    for role, i in header.given:
        other = roles.setdefault(i, role)
        if other != role and ("id" not in (role, other) or "ignore" in (role, other)):
            raise InputError(f"--column gives {header.name(i)} two roles, {other} and {role}")
