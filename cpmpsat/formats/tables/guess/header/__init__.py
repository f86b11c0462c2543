"""A table's header: `finding` looks for it, `roles` and `direction` read its headings."""

from __future__ import annotations

from typing import NamedTuple

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.tables.given import SINGLE_ROLES, pasteable
from cpmpsat.formats.tables.guess import words
from cpmpsat.formats.text import Line, fold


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


def unknown_columns(header: Header) -> set[int]:
    """The columns that may hold anything, so that only their cells can clear them.

    In English, a heading that has none of our words is about something else. In another
    language, it may be a word that we lack.
    """
    english = any(words.ENGLISH.occur_in(x) for x in header.headings if not x.startswith("{"))
    headed = [] if english or not header.line else header.free
    return {i for i in headed if not words.is_known(header.headings[i])}
