"""The command `check` on a budget's folder."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from cpmpsat.checker.budget import Answer, check_budget
from cpmpsat.checker.folder import CertificateError
from cpmpsat.cli.output import OTHER_WORDS, Exit, describe_yard, differ, say, say_json, warn
from cpmpsat.cli.yard import load_yard
from cpmpsat.formats.output.budget_words import Wording
from cpmpsat.formats.output.writing import UNVERIFIED_TIMES, counted


def answer_fields(answer: Answer) -> dict[str, Any]:
    return {"accepted": True} | {k: v for k, v in answer.stated().items() if k != "checksum"}


def check_answer(
    folder: Path,
    file: Path | None,
    reading: dict[str, Any],
    tools: tuple[str, ...],
    memory: int,
    as_json: bool,
) -> Exit:
    bays = None
    if file is not None:
        from cpmpsat.formats.times.scale import on_one_scale

        bays = on_one_scale(load_yard(file, reading))
    try:
        answer = check_budget(folder, bays=bays, tools=tools, memory=memory)
    except CertificateError as error:
        if as_json:
            say_json({"accepted": False, "reason": str(error)})
        raise
    if as_json:
        say_json(answer_fields(answer))
        return Exit.OK
    count = sum(map(len, answer.claims.values()))
    with_sat = sum(x.proof == "sat" for claims in answer.claims.values() for x in claims.values())
    if bays is not None and any(differ(bay, answer.bays[name]) for name, bay in bays.items()):
        warn(OTHER_WORDS)
    if bays is not None:  # the user's own times, and not the certificates'
        own = {
            name: {key: replace(claim, bay=bays[name]) for key, claim in claims.items()}
            for name, claims in answer.claims.items()
        }
        answer = Answer(answer.budget, own)
    words = Wording(answer)
    say(describe_yard(answer.bays))
    if file is not None:
        say(f"The answer is for what {file} holds, at this height.")
    elif any(bay.times for bay in answer.bays.values()):
        say(UNVERIFIED_TIMES)
    say(f"Our checker accepts the {counted(count, 'certificate')} in the folder.")
    for tool in tools:
        if tool == "verified":
            say("cpmpsat-verified, which is proved correct in Coq, accepts each of them too.")
        else:
            say(f"{tool} accepts the {with_sat} that have a SAT proof, and reads no other.")
    say(*(words.table() if answer.budget is None else words.reasons()))
    say(f"Accepted. {words.headline()}")
    return Exit.OK
