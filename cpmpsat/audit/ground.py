"""Under a site file, bays of two sizes may stand on the same ground, and only one can use it."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain

from cpmpsat.bay import Bay
from cpmpsat.checker.budget import Answer
from cpmpsat.plan import Plan

EACH_ALONE = (
    "Some bays border on the same empty ground. Each plan holds for its bay alone, and two may "
    "need the same place; `cpmpsat shift` shares out such ground."
)


def shares_ground(bay: Bay) -> bool:
    return bool((bay.reading or {}).get("shared_rows"))


def ground_clash(answer: Answer, bays: Mapping[str, Bay]) -> str | None:
    """Why the answer's plans cannot all be carried out. For a curve, no two of them may clash."""
    sharing = [name for name, bay in bays.items() if shares_ground(bay)]
    if len(sharing) < 2:
        return None
    from cpmpsat.formats.sites.bays import clash

    def moves(name: str) -> Plan:
        if answer.budget is None:
            return tuple(chain.from_iterable(x.moves or () for x in answer.claims[name].values()))
        return (answer.reached and answer.plan(name, answer.reached.priority)) or ()

    return clash(bays, {name: moves(name) for name in sharing})
