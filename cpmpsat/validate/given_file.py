"""Where a solver that is given the user's own file may find another problem in it than we do."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cpmpsat.bay import Bay, InputError
from cpmpsat.formats import BayFile

COMMON_LAYOUTS = ("counts", "keyed")


class GivenFile(NamedTuple):
    other_height: int | None = None  # that the file states, if it is not the one in use
    rare_layout: bool = False

    def caveat(self) -> str:
        causes = []
        if self.other_height is not None:
            causes.append(f"states the height {self.other_height}, which the solver may have used")
        if self.rare_layout:
            causes.append("is in a layout that the solver may not read")
        advice = "; {counts} is a copy in the count layout, with no height"
        return f"the file {', and '.join(causes)}{advice}" if causes else ""


def inspect_file(path: Path, bay: Bay, reading: dict[str, Any]) -> GivenFile:
    """`path` holds `bay` alone, under the options `reading` of `read_bay`."""
    if not path.is_file():  # a pipe cannot be read again
        return GivenFile()
    options = {name: value for name, value in reading.items() if name != "select"}
    stated, common = None, False
    with suppress(InputError):
        stated = BayFile(path, **options).listings[0].height.value
    for layout in COMMON_LAYOUTS:
        with suppress(InputError):
            stacks = (
                BayFile(path, encoding=options.get("encoding"), layout=layout).listings[0].stacks
            )
            common |= list(map(list, stacks)) == list(map(list, bay.stacks))
    return GivenFile(stated if type(stated) is int and stated != bay.height else None, not common)
