"""The command `check`: a certificate, or a folder of them, before the checker."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cpmpsat import checker
from cpmpsat.bay import InputError
from cpmpsat.checker.claim import read_claim
from cpmpsat.checker.folder import CertificateError
from cpmpsat.cli import options
from cpmpsat.cli.output import OTHER_WORDS, Exit, describe, differ, headline, say, say_json, warn
from cpmpsat.cli.reading import load_bay, one_bay
from cpmpsat.formats.output.writing import UNVERIFIED_TIMES, counted, in_own_terms, shown
from cpmpsat.formats.times.deadlines import priority_of


def _side_by_side(stacks: Iterable[Iterable[object]]) -> str:
    return " | ".join(" ".join(map(str, stack)) or "-" for stack in stacks)


def _fields(outcome: checker.Verdict | str) -> dict[str, Any]:
    if isinstance(outcome, str):
        return {"accepted": False, "reason": outcome}
    return {
        "accepted": True,
        "status": outcome.status,
        "lower_bound": outcome.lower_bound,
        "upper_bound": outcome.upper_bound,
        "proof": outcome.proof,
        "clear_through": outcome.clear_through,
        "height": outcome.bay.height,
        "stacks": outcome.bay.stacks,
        "verified": outcome.verified,
    }


@click.command(cls=options.Command, short_help="Check a certificate, or a whole results folder.")
@options.folder_argument
@click.option(
    "--bay",
    "file",
    type=options.PATH,
    metavar="BAY",
    help="Require the certificate to be for the bay in this file.",
)
@click.option(
    "--clear-through", metavar="P", help="Require the certificate to be for this deadline."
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
    **reading: Any,
) -> Exit:
    """Checks a certificate with the small trusted checker, which uses no solver.

    CERT_DIR may also be the folder of a batch or of a budget. Then all of it is checked.

    \b
    Examples:
      cpmpsat check certificates/koike-fig1 --bay instances/koike-fig1.bay
      cpmpsat check koike-fig1.cert --with drat-trim --with cake_lpr
      cpmpsat check results --with verified
    """
    if file is None and any(value is not None for value in reading.values()):
        raise InputError("the options for reading a bay describe the file of --bay")
    if not (folder / "certificate.json").is_file():
        from cpmpsat.audit import holds_several
        from cpmpsat.checker.budget import is_budget

        if is_budget(folder):
            if clear_through is not None:
                raise InputError("--clear-through goes with one certificate, and this is a budget")
            from cpmpsat.cli.commands.check_budget import check_answer

            return check_answer(folder, file, reading, tools, memory, as_json)
        if holds_several(folder):
            if file is not None or clear_through is not None:
                flag = "--clear-through" if file is None else "--bay"
                raise InputError(f"{flag} goes with one certificate, and this folder holds several")
            return _check_several(folder, tools, memory, as_json)
    bay = None if file is None else load_bay(file, reading)
    try:
        due = None
        if clear_through is not None and folder.is_dir():
            due = priority_of(bay or read_claim(folder).bay, clear_through)
        verdict = checker.check(folder, bay=bay, clear_through=due, tools=tools, memory=memory)
    except CertificateError as error:
        if as_json:
            say_json(_fields(str(error)))
        raise
    if bay is not None and (verdict.bay.ids or verdict.bay.times) and differ(bay, verdict.bay):
        warn(OTHER_WORDS)
    if as_json:
        say_json(_fields(verdict))
        return Exit.OK
    say(describe(bay or verdict.bay, verdict.clear_through))
    if bay is None:
        say(f"Stacks, bottom first: {_side_by_side(verdict.bay.stacks)}")
        if verdict.bay.times is not None:
            say(f"Their times, which are not verified: {_side_by_side(shown(verdict.bay))}")
    else:
        say(f"The certificate is for the bay in {file}, at this height.")
    verdict = replace(
        verdict, bay=bay or verdict.bay
    )  # the user's own times, not the certificate's
    say(*(in_own_terms(verdict.bay, line) for line in verdict.verified))
    say(f"Accepted. {headline(verdict)}")
    return Exit.OK


def _check_several(folder: Path, tools: tuple[str, ...], memory: int, as_json: bool) -> Exit:
    from cpmpsat.audit import audit
    from cpmpsat.checker.outside import locate

    for tool in tools:  # nothing is run from beside the certificates either
        locate(tool, folder)
    entries: list[dict[str, Any]] = []
    timed = False
    try:
        for name, outcome in audit(folder, tools, memory):
            if not isinstance(outcome, checker.Verdict | str):
                from cpmpsat.cli.commands.check_budget import answer_fields
                from cpmpsat.formats.output.budget_words import Wording

                entries.append({"name": name, **answer_fields(outcome)})
                timed = timed or any(bay.times for bay in outcome.bays.values())
                if not as_json:
                    say(f"{name}: accepted. {Wording(outcome).headline()}")
                continue
            entries.append({"name": name, **_fields(outcome)})
            if as_json:
                continue
            if isinstance(outcome, str):
                say(f"{name}: rejected: {outcome}")
            else:
                timed = timed or (outcome.clear_through is not None and bool(outcome.bay.times))
                say(f"{name}: accepted, height {outcome.bay.height}. {headline(outcome)}")
    except InputError as error:
        if all(entry["accepted"] for entry in entries):
            raise
        warn(f"error: {error}; the rest were not checked")  # the rejections stand
    rejected = sum(not entry["accepted"] for entry in entries)
    if not entries:
        raise CertificateError(f"there is no certificate in {folder}")
    if as_json:
        say_json({"accepted": not rejected, "certificates": entries})
    else:
        if timed:
            say(UNVERIFIED_TIMES)
        say(f"{counted(len(entries) - rejected, 'certificate')} accepted, {rejected} rejected.")
    return Exit.REJECTED if rejected else Exit.OK
