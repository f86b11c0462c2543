"""The command `check`: a certificate, or a folder of them, before the checker."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cpmpsat.bay import InputError
from cpmpsat.checker.folder import CertificateError, sole_content
from cpmpsat.cli import options
from cpmpsat.cli.commands.check.verdicts import other_words, verdict_fields, whose_crane
from cpmpsat.cli.output import Exit, caveats, describe, headline, say, say_json
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.formats.output.writing import in_own_terms, shown


def _side_by_side(stacks: Iterable[Iterable[object]]) -> str:
    return " | ".join(" ".join(map(str, stack)) or "-" for stack in stacks)


@click.command(cls=options.Command, short_help="Check a certificate, or a whole results folder.")
@options.folder_argument
@click.option(
    "--bay",
    "file",
    type=options.PATH,
    metavar="BAY",
    help="Require the certificate to be for the bay in this file. For the folder of a batch, "
    "give the folder of the bays.",
)
@click.option(
    "--clear-through", metavar="P", help="Require the certificate to be for this deadline."
)
@click.option(
    "--crane",
    type=options.PATH,
    metavar="FILE",
    help="Require the certificate to be about the time of the crane in this file.",
)
@one_bay
@click.option(
    "--with",
    "tools",
    type=click.Choice(["verified", "drat-trim", "cake_lpr"]),
    multiple=True,
    help="Also run this checker. The verified one is proved correct in Coq, and reads every "
    "certificate. The other two must be on PATH, and read only SAT proofs.",
)
@options.memory
@options.as_json
def check(
    folder: Path,
    file: Path | None,
    tools: tuple[str, ...],
    memory: int,
    as_json: bool,
    clear_through: str | None,
    crane: Path | None,
    **reading: Any,
) -> Exit:
    """Checks a certificate with the small trusted checker, which uses no solver.

    CERT_DIR may also be the folder of a batch, a budget or a shift. Then all of it is checked.

    \b
    Examples:
      cpmpsat check certificates/koike-fig1 --bay instances/koike-fig1.bay
      cpmpsat check koike-fig1.cert --with drat-trim --with cake_lpr
      cpmpsat check results --bay instances --with verified
    """
    if file is None and any(value is not None for value in reading.values()):
        raise InputError("the options for reading a bay describe the file of --bay")
    try:
        return _check(folder, file, reading, crane, tools, memory, as_json, clear_through)
    except CertificateError as error:
        if as_json:
            say_json(verdict_fields(str(error)))
        raise


def _check(
    folder: Path,
    file: Path | None,
    reading: dict[str, Any],
    crane: Path | None,
    tools: tuple[str, ...],
    memory: int,
    as_json: bool,
    clear_through: str | None,
) -> Exit:
    from cpmpsat import audit
    from cpmpsat.audit.results import holds_several

    if holds_several(folder):
        if clear_through is not None:
            raise InputError(
                "--clear-through goes with one certificate, and this folder holds several"
            )
        from cpmpsat.cli.commands.check.several import check_several

        return check_several(folder, file, reading, crane, tools, memory, as_json)
    if sole_content(folder) == "budget.json":
        if clear_through is not None:
            raise InputError("--clear-through goes with one certificate, and this is a budget")
        from cpmpsat.cli.commands.check.budget import check_answer

        return check_answer(folder, file, reading, crane, tools, memory, as_json)
    if sole_content(folder) == "shift.json":
        if crane is not None:
            raise InputError("a shift's cranes are those of its site; give --bay and --site")
        from cpmpsat.cli.commands.check.shift import check_shift_folder

        return check_shift_folder(folder, file, reading, tools, as_json, until=clear_through)
    bay = None if file is None else load_bay(file, reading)
    verdict = audit.check(
        folder, bay=bay, clear_through=clear_through, crane=crane, tools=tools, memory=memory
    )
    notes = [] if bay is None else other_words([(bay, verdict.bay)])
    doubts = [] if bay is None else caveats([bay.reading])
    whose = whose_crane([verdict], [bay] if bay else [], crane)
    if as_json:
        say_json(verdict_fields(verdict) | {"notes": notes + whose + doubts})
        return Exit.OK
    say(describe(bay or verdict.bay, verdict.clear_through))
    if bay is None:
        say(f"Stacks, bottom first: {_side_by_side(verdict.bay.stacks)}")
        if verdict.bay.times is not None:
            say(f"Their times, which are not verified: {_side_by_side(shown(verdict.bay))}")
    else:
        say(f"The certificate is for the bay in {file}, at this height.")
    verdict = replace(verdict, bay=bay or verdict.bay)  # for the user's own times
    say(*whose, *(in_own_terms(verdict.bay, line) for line in verdict.verified))
    say(f"Accepted. {headline(verdict)}", *doubts)
    return Exit.OK
