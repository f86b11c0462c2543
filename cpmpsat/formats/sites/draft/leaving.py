"""The entries for the order of leaving."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from cpmpsat.formats.settings import quoted
from cpmpsat.formats.sites import times
from cpmpsat.formats.sites.draft.columns import Column
from cpmpsat.formats.sites.draft.entries import comment, gap, some, unless_sure
from cpmpsat.formats.sites.draft.time_formats import Fit, fit_of

NUMBER = r"[+-]?\d+([.,]\d+)*"

Source = tuple[str, ...]


def time_sources(columns: Sequence[Column]) -> dict[Source, Fit]:
    """The columns of times. A date and the clock beside it are one source."""
    fits = {column.name: fit for column in columns if (fit := fit_of(column))}
    sources: dict[Source, Fit] = {(name,): fit for name, fit in fits.items()}
    for day, clock in pairwise(columns):
        if day.name in fits and clock.name in fits and not fits[clock.name].dated:
            cells = [f"{a} {b}".strip() for a, b in zip(day.cells, clock.cells, strict=True)]
            if fits[day.name].dated and (fit := fit_of(Column("", cells))):
                del sources[day.name,], sources[clock.name,]
                sources[day.name, clock.name] = fit
    return sources


def departure(
    sources: dict[Source, Fit], columns: Sequence[Column], given: Sequence[str]
) -> tuple[list[str], list[str]]:
    """The entry's lines, and the columns that it takes."""
    by_name = {column.name: column for column in columns}
    named = [x for x in sources if by_name[x[0]].says("departure", anywhere=True)]
    chosen = [next((x for x in sources if name in x), (name,)) for name in given]
    sure = bool(given) or (len(named) == len(sources) == 1)
    chosen = list(dict.fromkeys(chosen)) or _complementing(named or list(sources), by_name)
    fits = [sources[source] for source in chosen if source in sources]
    formats = list(dict.fromkeys(x for fit in fits for x in fit.readings[0])) or [""]
    rivals = [x[0] for fit in fits for x in fit.readings[1:]]
    blank = any("" in by_name[source[0]].counts for source in chosen)
    unknown = ["", *(x for fit in fits for x in fit.placeholders)]
    unknown += [gap(x) for fit in fits for x in fit.strays[:20]]
    lines = list(comment("When a container leaves: the first of these columns that has a time."))
    if others := [" with ".join(source) for source in sources if source not in chosen]:
        lines += comment(f"There are times in {some(others)} too.")
    if rivals:
        lines += comment(f"The dates would also fit {some(dict.fromkeys(rivals))}.")
    written = (
        unless_sure(source[0], sure)
        if len(source) == 1
        else f"[{', '.join(unless_sure(name, sure) for name in source)}]"
        for source in chosen
    )
    lines.append(f"departure.columns = [{', '.join(written)}]")
    settled = len(fits) == len(chosen) and not rivals
    lines.append(f"departure.format = [{', '.join(unless_sure(x, settled) for x in formats)}]")
    if words := {word: english for fit in fits for word, english in fit.words.items()}:
        pairs = ", ".join(f"{quoted(word)} = {quoted(x)}" for word, x in words.items())
        lines.append(f"departure.words = {{ {pairs} }}")
    lines.append(
        f"departure.unknown = {quoted(list(dict.fromkeys(unknown if blank else unknown[1:])))}"
        "  # a container with no departure leaves last"
    )
    return lines, [name for source in chosen for name in source]


def _complementing(sources: list[Source], columns: dict[str, Column]) -> list[Source]:
    """The first source, and each further one that has a time where those before it have none."""
    chosen, covered = list[Source](), set[int]()
    for source in sources:
        lines = {i for i, cell in enumerate(columns[source[0]].cells) if _is_real(cell)}
        if not chosen or 2 * len(lines - covered) > len(lines):
            chosen.append(source)
            covered |= lines
    return chosen


def _is_real(cell: str) -> bool:
    unreal = ("1899", "1900", "1970", str(times.REAL_YEARS.stop), "9999")
    return any(map(str.isdecimal, cell)) and not any(year in cell for year in unreal)


def priority(columns: Sequence[Column], given: Sequence[str]) -> tuple[list[str], list[str]]:
    named = [x for x in columns if x.name in given] or [x for x in columns if x.says("priority")]
    numbers = [x for x in columns if x.values and x.share(NUMBER) == 1]
    column = next(iter(named or numbers), None)
    lines = list(comment("The order of leaving, since no column has times: smaller is earlier."))
    if len(named) != 1 and numbers:
        lines += comment(f"There are numbers in {some(x.name for x in numbers)}.")
    entry = [f"column = {unless_sure(column.name if column else '', len(named) == 1)}"]
    if column and column.share(NUMBER) < 1:
        entry.append(f"order = {quoted([gap(value) for value in column.values[:50]])}")
    else:
        entry.append('order = "ascending"')
    if column and "" in column.counts:
        entry.append('unknown = [""]')
    return [*lines, f"priority = {{ {', '.join(entry)} }}"], [column.name] if column else []


def further_keys(columns: Sequence[Column], sources: dict[Source, Fit]) -> Iterator[str]:
    """An entry of `then` for each column that could be one."""
    for column in columns:
        entry = f"column = {quoted(column.name)}, order = "
        if (fit := sources.get((column.name,))) and not fit.words:
            yield f'{{ {entry}"ascending", format = {quoted(fit.readings[0])} }}'
        elif len(column.values) > 1 and (column.share(NUMBER) == 1 or column.distinct):
            yield f'{{ {entry}"ascending" }}'
        elif 1 < len(column.values) <= 50:
            yield f"{{ {entry}{quoted(column.values)} }}"
