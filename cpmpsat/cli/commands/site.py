"""The command `site`: drafts a site file from an export, or tries a finished one on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cpmpsat.bay import InputError, excerpt
from cpmpsat.cli import options
from cpmpsat.cli.output import Exit, emit, say, warn
from cpmpsat.formats.output.writing import counted

if TYPE_CHECKING:
    from cpmpsat.formats.sites import Export


@click.command(short_help="Draft the site file that describes a terminal's export.")
@click.argument("file", metavar="EXPORT", type=options.PATH)
@options.output
@options.force
@click.option(
    "--site",
    "finished",
    type=options.PATH,
    metavar="FILE",
    help="Draft nothing, but try this site file on the export, and say what it reads.",
)
@click.option(
    "--column",
    "columns",
    metavar="ROLE=HEADING",
    multiple=True,
    help="Give this column a role in the draft: id, position, block, bay, row, tier, size, "
    "departure or priority.",
)
@click.option(
    "--position",
    metavar="PATTERN",
    help="Split the position by this pattern, such as '{block}{bay:2}{row:1}{tier:1}'.",
)
@click.option("--sheet", metavar="NAME", help="Draft from this sheet of a workbook.")
@click.option("--encoding", metavar="NAME", help="The export has this encoding, such as cp1251.")
@click.option("--delimiter", metavar="SIGN", help="This character, or tab, is between the cells.")
@click.option(
    "--header",
    type=click.IntRange(0, 1000),
    metavar="LINE",
    help="The headings are on this line; 0 means none.",
)
def site(
    file: Path,
    output: Path | None,
    force: bool,
    finished: Path | None,
    columns: tuple[str, ...],
    position: str | None,
    sheet: str | None,
    encoding: str | None,
    delimiter: str | None,
    header: int | None,
) -> Exit:
    """Drafts a site file, which says once how a terminal's exports are read.

    The draft lists each column of EXPORT with its values. It fills in what is sure, and marks the
    rest with FILL IN. A site file is refused until each of those gaps is filled.

    \b
    Examples:
      cpmpsat site examples/terminal.csv -o my-site.toml
      cpmpsat site examples/terminal.csv --site examples/terminal.toml
    """
    from cpmpsat.formats.settings import GAP
    from cpmpsat.formats.sites import read_export
    from cpmpsat.formats.sites.draft import draft
    from cpmpsat.formats.sites.site import Form

    form = Form(sheet, encoding, "\t" if delimiter in ("tab", "\\t") else delimiter, header)
    if finished is not None:
        if columns or position or output or form != Form():
            raise InputError("--site tries a finished site file, and takes no option of a draft")
        say(*_summary(read_export(file, finished)))
        return Exit.OK
    if form.delimiter is not None and (len(form.delimiter) != 1 or form.delimiter in '"\r\n'):
        raise InputError(f"--delimiter must be one character, or tab, not {excerpt(delimiter)}")
    if output is not None and output.resolve() == file.resolve():
        raise InputError("the draft needs another name than the export's")
    text = draft(file, form, list(map(_role, columns)), position)
    emit([text], output, force)
    gaps = sum(line.count(f'"{GAP}') for line in text.split("\n") if not line.startswith("#"))
    saved = output is not None and str(output) != "-"
    return warn(
        f"{f'wrote {output}, with' if saved else 'the draft has'} {counted(gaps, 'gap')} marked "
        f"{GAP}; fill them, and try it with --site {output if saved else 'FILE'}"
    )


def _role(given: str) -> tuple[str, str]:
    from cpmpsat.formats.sites.draft import ROLES

    role, _, heading = (part.strip() for part in given.partition("="))
    role = role.lower().replace("stack", "row")
    if role not in ROLES or not heading:
        raise InputError(
            f"--column needs ROLE=HEADING, not {excerpt(given)}; the roles are {', '.join(ROLES)}"
        )
    return role, " ".join(heading.split())


def _summary(export: Export) -> Iterator[str]:
    from cpmpsat.checker.shift.ground import survey
    from cpmpsat.formats.output.account import told
    from cpmpsat.shifts.output.words import fault_lines, table

    terminal, account = export.terminal, told(export.account)
    yield account[0].upper() + account[1:]
    crane_of = {block: name for name, blocks in terminal.cranes.items() for block in blocks}
    bays = Counter(block for block, _ in {x.slot[:2] for x in terminal.containers})
    rows: list[tuple[object, ...]] = [
        ("block", "crane", "rows", "height", "bays", "containers", "40 feet", "locked")
    ]
    for name, block in terminal.blocks.items():
        own = [x for x in terminal.containers if x.slot.block == name]
        counts = bays[name], len(own), sum(x.long for x in own), sum(x.locked for x in own)
        rows.append((name, crane_of.get(name, "none"), len(block.rows), block.height, *counts))
    yield from table(rows)
    last = export.due(None)
    known = [x for x in terminal.containers if x.priority <= last]
    for word, choose in (("first", min), ("last", max)) if known else ():
        one = choose(known, key=lambda x: x.priority)
        when = f", on {one.departure}" * bool(one.departure)
        yield f"The {word} to leave is {one.id} at {export.positions.code(one.slot)}{when}."
    if unknown := len(terminal.containers) - len(known):
        yield f"No departure is known for {counted(unknown, 'container')}."
    faults = [fault for bay in survey(terminal).values() for fault in bay.faults]
    yield from fault_lines(faults, export.positions)
