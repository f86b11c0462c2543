"""The bays of a yard on one scale of priorities."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

from cpmpsat.bay import Bay, InputError, ranks
from cpmpsat.formats.text import DATE_ORDERS


def on_one_scale(bays: Mapping[str, Bay]) -> dict[str, Bay]:
    """A bay's departures are ranked within that bay. Here they are ranked across the whole yard."""
    if not isinstance(bays, Mapping) or not bays:
        raise InputError("give a bay, or a mapping from names to at least one bay")
    if not all(isinstance(name, str) and isinstance(bay, Bay) for name, bay in bays.items()):
        raise InputError("a yard maps names, which are texts, to bays")
    timed = [bay for bay in bays.values() if bay.times is not None and bay.containers]
    if len(bays) == 1 or not timed:
        return dict(bays)
    if all(map(_is_scaled, timed)) and all(
        bay.times is not None for bay in bays.values() if bay.containers
    ):
        return dict(bays)
    if any(bay.times is None and bay.containers for bay in bays.values()):
        raise InputError(
            "some bays have departures and others have priorities; they share no scale"
        )
    rank = _ranks(timed)
    yard = {}
    for name, bay in bays.items():
        stacks = [[rank[time] for time in stack] for stack in bay.times or ()]
        yard[name] = replace(bay, stacks=tuple(map(tuple, stacks))) if bay.containers else bay
        if ranks(yard[name]) != ranks(bay):
            raise InputError(f"the departures of bay {name} are not in the order of its priorities")
    return yard


def _is_scaled(bay: Bay) -> bool:
    """Has its reader ranked the whole file? It does where more than the times gives the order."""
    return bool(bay.reading and (bay.reading.get("one_scale") or bay.reading.get("site")))


def _ranks(bays: list[Bay]) -> dict[str, int]:
    from cpmpsat.formats.text import Line
    from cpmpsat.formats.times.departures import departure_ranks
    from cpmpsat.formats.times.parsing import parse_time

    texts = list(dict.fromkeys(time for bay in bays for time in chain(*bay.times or ())))
    orders = [
        order
        for order in DATE_ORDERS
        if all(order in ((bay.reading or {}).get("date_orders") or DATE_ORDERS) for bay in bays)
        and all(time is None or order in time.seconds for time in map(parse_time, texts))
    ]
    if not orders:
        raise InputError("no one order of day and month fits the dates of all the bays")
    try:
        return dict(
            zip(texts, departure_ranks([Line(0, x) for x in texts], orders, []), strict=True)
        )
    except InputError as error:
        cause = str(error).removeprefix("line 0: ").replace(" on line 0", "")
        raise InputError(f"the bays' departures cannot be compared: {cause}") from None
