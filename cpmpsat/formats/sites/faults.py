"""The faults of an export. One cause on many lines is one fault, since one entry mends it."""

from __future__ import annotations

import re
from collections.abc import Hashable

from cpmpsat.formats.settings import quoted, refusal

LONGEST_QUOTE = 80


class Unknown(Exception):
    """A value that the site file does not allow for. Those of one `kind` are told once."""

    def __init__(self, cause: str, kind: Hashable = None) -> None:
        self.cause, self.kind = cause, kind or cause


class Faults:
    def __init__(self) -> None:
        self._found: dict[Hashable, tuple[str, list[int]]] = {}

    def add(self, line: int, fault: Unknown) -> None:
        self._found.setdefault(fault.kind, (fault.cause, []))[1].append(line)

    def finish(self) -> None:
        told = []
        for cause, lines in sorted(self._found.values(), key=lambda fault: fault[1][0]):
            more = f" and {len(lines) - 1:,} more" * (len(lines) > 1)
            told.append(f"line {lines[0]}{more}: {cause}")
        if told:
            raise refusal(told, " under this site file")


def cited(cell: str) -> str:
    """A cell as it would be entered in the site file."""
    return quoted(cell if len(cell) <= LONGEST_QUOTE else cell[:LONGEST_QUOTE] + "...")


def shape(cell: str) -> str:
    """Values that differ only in their digits mostly fail for one reason."""
    return re.sub(r"\d+", "0", cell)
