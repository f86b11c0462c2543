"""The command `check` on a budget's folder."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from cpmpsat.audit import check_budget
from cpmpsat.checker.budget import Answer
from cpmpsat.cli.commands.check.verdicts import other_words, second_opinions, whose_crane
from cpmpsat.cli.output import Exit, caveats, describe_yard, say, say_json
from cpmpsat.cli.yard import load_yard
from cpmpsat.formats.output.budget_words import Wording
from cpmpsat.formats.output.writing import UNVERIFIED_TIMES, counted
from cpmpsat.formats.times.scale import on_one_scale


def answer_fields(answer: Answer) -> dict[str, Any]:
    return {"accepted": True} | {k: v for k, v in answer.stated().items() if k != "checksum"}


def check_answer(
    folder: Path,
    file: Path | None,
    reading: dict[str, Any],
    crane: Path | None,
    tools: tuple[str, ...],
    memory: int,
    as_json: bool,
) -> Exit:
    bays = None if file is None else on_one_scale(load_yard(file, reading))
    answer = check_budget(folder, bays=bays, crane=crane, tools=tools, memory=memory)
    claims, own_bays = answer.all_claims, (bays or {}).items()
    notes = other_words(
        (bay, x.bay) for name, bay in own_bays for x in answer.claims[name].values()
    )
    doubts = caveats(bay.reading for _, bay in own_bays)
    whose = whose_crane(claims, (bay for _, bay in own_bays), crane)
    if as_json:
        say_json(answer_fields(answer) | {"with": list(tools), "notes": notes + whose + doubts})
        return Exit.OK
    if bays is not None:  # the user's own times, and not the certificates'
        own = {
            name: {key: replace(claim, bay=bays[name]) for key, claim in named.items()}
            for name, named in answer.claims.items()
        }
        answer = replace(answer, claims=own)
    words = Wording(answer)
    say(describe_yard(answer.bays))
    if file is not None:
        say(f"The answer is for what {file} holds, at this height.")
    elif any(bay.times for bay in answer.bays.values()):
        say(UNVERIFIED_TIMES)
    say(*whose, f"Our checker accepts the {counted(len(claims), 'certificate')} in the folder.")
    say(*second_opinions(tools, claims))
    say(*(words.table() if answer.budget is None else words.reasons()))
    say(f"Accepted. {words.headline()}", *doubts)
    return Exit.OK
