"""What a solver is asked to minimise: the number of moves, or a crane's time."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, get_args

from cpmpsat.bay import Bay, InputError, excerpt

if TYPE_CHECKING:
    import os
    from typing import TypeAlias

    from cpmpsat.crane import CraneTimes
    from cpmpsat.formats.cranes import AnyCrane

    GivenCrane: TypeAlias = str | os.PathLike[str] | AnyCrane | CraneTimes

Objective = Literal["moves", "time"]


def timing(
    bay: Bay, minimise: Objective | None, minimize: Objective | None, crane: GivenCrane | None
) -> CraneTimes | None:
    """The crane's tables for this bay if time is to be minimised, and None if moves are."""
    if minimise is not None and minimize is not None and minimise != minimize:
        raise InputError("minimise and minimize are one argument in two spellings; give only one")
    objective = minimize if minimise is None else minimise
    if objective is not None and objective not in get_args(Objective):
        raise InputError(f"minimise must be moves or time, not {excerpt(objective)}")
    if objective == "time":
        from cpmpsat.formats.cranes import crane_times

        return crane_times(bay, crane)
    if crane is not None:
        raise InputError('a crane matters only where time is minimised; add minimise="time"')
    return None
