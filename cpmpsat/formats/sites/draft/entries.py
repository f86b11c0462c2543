"""The pieces of a draft's text."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator

from cpmpsat.formats.settings import GAP, quoted
from cpmpsat.formats.sites.faults import cited

WIDTH = 110


def gap(proposal: object = "") -> str:
    return f"{GAP}: {proposal}"


def unless_sure(value: str, sure: bool) -> str:
    return quoted(value if sure else gap(value))


def comment(text: str, indent: str = "") -> Iterator[str]:
    first = "# " + indent
    wrapper = textwrap.TextWrapper(
        WIDTH, first, first + 2 * indent, break_on_hyphens=False, break_long_words=False
    )
    unbroken = re.sub(r'"[^"]*"( \([\d,]+\))?', lambda x: x[0].replace(" ", "\0"), text)
    yield from (line.replace("\0", " ") for line in wrapper.wrap(unbroken))


def some(values: Iterable[str], most: int = 8) -> str:
    values = list(values)
    more = f" and {len(values) - most:,} more" * (len(values) > most)
    return ", ".join(map(cited, values[:most])) + more
