"""A table's header, with the roles that the user has given to its columns."""

from __future__ import annotations

import re
from typing import NamedTuple

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.tables.given import SINGLE_ROLES, Options
from cpmpsat.formats.text import Line, fold, pasteable

SITE = "`cpmpsat site EXPORT` starts a site file, which settles this once"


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
        unique = sum(heading_key(other) == heading_key(heading) for other in self.headings) == 1
        plain = heading.isprintable() and "'" not in heading and not heading.isdecimal()
        usable = unique and plain and 0 < len(heading) < 60
        return pasteable("--column", f"{role}={heading if usable else column + 1}")

    def error(self, cause: str) -> InputError:
        return Line(self.line or self.first_line, "").error(cause)


def listed_columns(header: Header) -> str:
    if not header.line:
        return f"the table has no header, and its columns are 1 to {len(header.headings)}"
    return "the columns are " + ", ".join(excerpt(x) for x in header.headings[:40] if x)


def check_given(header: Header) -> None:
    for role in SINGLE_ROLES:
        if len(header.columns(role)) > 1:
            raise InputError(f"--column gives two columns for the {role}")
    roles: dict[int, str] = {}
    for role, i in header.given:
        other = roles.setdefault(i, role)
        if other != role and ("id" not in (role, other) or "ignore" in (role, other)):
            raise InputError(f"--column gives {header.name(i)} two roles, {other} and {role}")


def heading_key(heading: str) -> str:
    return "".join(fold(heading).split()).replace("_", "")


def _find(header: Header, name: str) -> list[int]:
    """The columns that a heading or a number names. Several may be joined by + or a comma."""
    if re.fullmatch(r"[0-9]{1,4}", name):
        return [int(name) - 1] if 1 <= int(name) <= len(header.headings) else []
    for same in (str, heading_key):
        found = [i for i, heading in enumerate(header.headings) if same(heading) == same(name)]
        if len(found) > 1:
            numbers = " or ".join(str(i + 1) for i in found)
            raise header.error(f"{excerpt(name)} heads several columns; name it by {numbers}")
        if found:
            return found
    parts = [_find(header, x.strip()) for x in re.split("[+,]", name) if x != name and x.strip()]
    return [i for part in parts for i in part] if all(parts) else []


def with_given(header: Header, options: Options) -> Header | None:
    found = [(role, _find(header, name)) for role, name in options.columns]
    if not all(columns for _, columns in found):
        return None
    given = tuple(dict.fromkeys((role, i) for role, columns in found for i in columns))
    return header._replace(given=given)


def resolved(header: Header, options: Options) -> Header:
    for _, name in options.columns:
        if not _find(header, name):
            raise header.error(f"there is no column {excerpt(name)}; {listed_columns(header)}")
    return with_given(header, options) or header
