"""The files that a folder of certificates is said to be for, as `check --bay` names them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile
from pathlib import PurePath

from cpmpsat.bay import Bay
from cpmpsat.formats.folders import Found
from cpmpsat.formats.output.writing import plain


class Sources:
    def __init__(self, found: Iterable[Found]) -> None:
        self._named: dict[tuple[str, str], list[Found]] = defaultdict(list)
        self._holding: dict[Bay, list[Found]] = defaultdict(list)
        self.tied: dict[str, Found] = {}  # by title
        self.pairs: list[tuple[Bay, Bay]] = []  # of a file's bay and its certificate's
        for item in found:
            self._named[_parts(item.path)[0], _as_in_table(item.name)].append(item)
            if item.bay:
                self._holding[item.bay].append(item)

    @property
    def untied(self) -> int:
        """How many bays of the files no certificate has been found for."""
        return sum(map(len, self._holding.values())) - len(self.tied)

    def holding(self, bay: Bay) -> Found | str:
        """A file that holds this bay, or the objection."""
        items = self._holding.get(bay)
        if not items:
            return "none of the files holds its bay, at its height"
        return self._tie(next((x for x in items if x.title not in self.tied), items[0]), bay)

    def of_row(self, file: str, name: str, bay: Bay) -> Found | str:
        """The file that a table's row names, if it holds the bay; or the objection.

        The files may have moved, so it is the one whose path ends most like the row's.
        """
        wanted = _parts(PurePath(file))

        def likeness(item: Found) -> int:
            pairs = zip(_parts(item.path.absolute()), wanted, strict=False)
            return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))

        items = self._named.get((wanted[0], _as_in_table(name)))
        if not items:
            return f"{file}{f', bay {name},' * bool(name)} is not among the files"
        best = max(map(likeness, items))
        for item in (item for item in items if likeness(item) == best):
            if item.bay is None:
                return f"{item.title} cannot be read: {item.message}"
            if item.bay.stacks != bay.stacks:
                return f"its certificate is for another bay than {item.title}"
            if item.bay.height != bay.height:
                return f"its height is {bay.height}, and that of {item.title} is {item.bay.height}"
        return self._tie(max(items, key=likeness), bay)

    def _tie(self, item: Found, bay: Bay) -> Found:
        self.pairs.append((item.bay or bay, bay))
        return self.tied.setdefault(item.title, item)


def _parts(path: PurePath) -> list[str]:
    """From the file's name upwards."""
    return [_as_in_table(part) for part in reversed(path.parts)] or [""]


def _as_in_table(text: str) -> str:
    """A table has an apostrophe wherever a spreadsheet would see a formula."""
    return plain(text).replace("'", "")
