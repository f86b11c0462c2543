"""The command `check` on a batch's folder, or on any folder of certificates."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cpmpsat.audit.ground import EACH_ALONE, shares_ground
from cpmpsat.audit.results import audit, uncited
from cpmpsat.audit.sources import Sources
from cpmpsat.bay import InputError
from cpmpsat.checker import Verdict
from cpmpsat.checker.budget import Answer
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.folder import CertificateError
from cpmpsat.checker.outside import locate
from cpmpsat.cli.commands.check.budget import answer_fields
from cpmpsat.cli.commands.check.verdicts import (
    other_words,
    second_opinions,
    verdict_fields,
    whose_crane,
)
from cpmpsat.cli.output import Exit, caveats, headline, say, say_json, warn
from cpmpsat.formats.folders import find_bays
from cpmpsat.formats.output.budget_words import Wording
from cpmpsat.formats.output.writing import UNVERIFIED_TIMES, counted


def check_several(
    folder: Path,
    files: Path | None,
    reading: dict[str, Any],
    crane: Path | None,
    tools: tuple[str, ...],
    memory: int,
    as_json: bool,
) -> Exit:
    for tool in tools:  # nothing is run from beside the certificates either
        locate(tool, folder)
    sources = None if files is None else Sources(find_bays([files], skip=folder, **reading))
    entries: list[dict[str, Any]] = []
    claims: list[Claim] = []
    cited: list[Claim] = []
    strays = uncited(folder)
    try:
        for name, outcome in audit(folder, tools, memory, sources, crane):
            if isinstance(outcome, Answer):
                fields, line = answer_fields(outcome), f"accepted. {Wording(outcome).headline()}"
                claims += outcome.all_claims
                cited += outcome.all_claims
            elif isinstance(outcome, Verdict):
                fields = verdict_fields(outcome)
                line = f"accepted, height {outcome.bay.height}. {headline(outcome)}"
                claims.append(outcome)
                if name in strays:
                    fields, line = fields | {"cited": False}, f"{line} No row cites it."
                else:
                    cited.append(outcome)
            elif isinstance(outcome, str):
                fields, line = verdict_fields(outcome), f"rejected: {outcome}"
            else:
                from cpmpsat.cli.commands.check.shift import shift_fields, shift_headline

                fields, line = shift_fields(outcome), f"accepted. {shift_headline(outcome)}"
            entries.append({"name": name, **fields})
            if not as_json:
                say(f"{name}: {line}")
    except InputError as error:
        if all(entry["accepted"] for entry in entries):
            raise
        warn(f"error: {error}; the rest were not checked")  # the rejections stand
    rejected = sum(not entry["accepted"] for entry in entries)
    if not entries:
        raise CertificateError(f"there is no certificate in {folder}")
    remarks = list(_ties(sources, files)) if sources else []
    if not sources and any(x.bay.times and x.clear_through is not None for x in claims):
        remarks.append(UNVERIFIED_TIMES)
    remarks += whose_crane(cited, (own for own, _ in sources.pairs) if sources else (), crane)
    notes = other_words(sources.pairs if sources else ())
    if as_json:
        fields = {"certificates": entries, "with": list(tools), "notes": notes + remarks}
        say_json({"accepted": not rejected} | fields)
    else:
        say(*remarks, *second_opinions(tools, claims))
        say(f"{counted(len(entries) - rejected, 'certificate')} accepted, {rejected} rejected.")
    return Exit.REJECTED if rejected else Exit.OK


def _ties(sources: Sources, files: Path | None) -> Iterator[str]:
    left = f", and {sources.untied} with no certificate here" * bool(sources.untied)
    yield f"{files} has {counted(len(sources.tied), 'bay')} that the certificates are for{left}."
    yield from caveats(item.account for item in sources.tied.values())
    if any(item.bay and shares_ground(item.bay) for item in sources.tied.values()):
        yield EACH_ALONE
