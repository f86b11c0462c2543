"""What `check` says of a certificate, of the other checkers, and of the user's own words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from cpmpsat.audit.cranes import has_site_crane
from cpmpsat.bay import Bay
from cpmpsat.checker import Verdict
from cpmpsat.checker.claim import Claim
from cpmpsat.cli.output import warn
from cpmpsat.formats.output.writing import counted
from cpmpsat.result import time_fields

OTHER_WORDS = "the certificate has other ids, times or names of rows than your file"


def verdict_fields(outcome: Verdict | str) -> dict[str, Any]:
    if isinstance(outcome, str):
        return {"accepted": False, "reason": outcome}
    return {
        "accepted": True,
        "status": outcome.status,
        "lower_bound": outcome.lower_bound,
        "upper_bound": outcome.upper_bound,
        **(time_fields(outcome) if outcome.crane else {}),
        "proof": outcome.proof,
        "clear_through": outcome.clear_through,
        "height": outcome.bay.height,
        "stacks": outcome.bay.stacks,
        "verified": outcome.verified,
    }


def other_words(pairs: Iterable[tuple[Bay, Bay]]) -> list[str]:
    """For the user's bays, each beside a certificate's: a note if their words differ. It is told.

    No checker verifies those words, and a certificate need not have any.
    """
    for own, stated in pairs:
        words = zip(
            (own.ids, own.times, own.rows), (stated.ids, stated.times, stated.rows), strict=True
        )
        if any(theirs not in (None, ours) for ours, theirs in words):
            warn(f"note: {OTHER_WORDS}")
            return [OTHER_WORDS]
    return []


def whose_crane(claims: Iterable[Claim], bays: Iterable[Bay], crane: Path | None) -> list[str]:
    """For claims about time: a sentence on their tables. `bays` are the user's own, if any."""
    stated = {(claim.crane, claim.goal) for claim in claims if claim.crane}
    if not stated:
        return []
    if crane is not None:
        return [f"The times are those of the crane in {crane}."]
    if any(map(has_site_crane, bays)):
        return ["The times are those of the site's crane."]
    from cpmpsat.formats.cranes import crane_times

    if all(tables == crane_times(bay) for tables, bay in stated):
        return ["The times are those of the default crane."]
    return ["The times are not the default crane's; check --crane compares them with yours."]


def second_opinions(tools: Sequence[str], accepted: Sequence[Claim]) -> Iterator[str]:
    """What each of the other checkers has done with these certificates."""
    for tool in dict.fromkeys(tools):
        if tool == "verified":
            count = counted(len(accepted), "certificate")
            yield f"cpmpsat-verified, which is proved correct in Coq, accepts {count} too."
        else:
            with_sat = sum(claim.proof == "sat" for claim in accepted)
            yield f"{tool} accepts the {with_sat} that have a SAT proof, and reads no other."
