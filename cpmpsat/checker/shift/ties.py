"""Whether a shift's folder is for the terminal, the minutes and the cranes that its user means."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from numbers import Real

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker.folder import CertificateError
from cpmpsat.checker.shift.claim import MAX_MILLISECONDS, ShiftClaim
from cpmpsat.checker.shift.due import Until, last_due
from cpmpsat.terminal import Container, Terminal


def shift_length(minutes: object) -> int:
    """In milliseconds."""
    longest = MAX_MILLISECONDS // 60_000
    if isinstance(minutes, bool) or not isinstance(minutes, Real):
        raise InputError(f"the minutes must be a number, not {excerpt(minutes)}")
    if minutes < 0 or not minutes <= longest:
        raise InputError(f"the minutes must be 0 to {longest}, not {excerpt(minutes)}")
    return round(float(minutes) * 60_000)


def check_ties(
    claim: ShiftClaim,
    terminal: Terminal | None,
    minutes: float | None,
    until: Until | None,
    cranes: Collection[str] | None,
) -> None:
    if terminal is not None:
        _check_terminal(claim.terminal, terminal)
    if minutes is not None and shift_length(minutes) != claim.milliseconds:
        raise CertificateError(f"the shift has {claim.milliseconds / 60_000:g} minutes")
    if cranes is not None and set(claim.lists) != ({cranes} if type(cranes) is str else {*cranes}):
        raise CertificateError(f"the cranes on duty are {excerpt(list(claim.lists))}")
    if until is not None:
        containers = (terminal or claim.terminal).containers
        due = last_due(containers, until)
        stated = sum(x.priority <= claim.due for x in claim.terminal.containers)
        if stated != sum(x.priority <= due for x in containers):
            raise CertificateError(f"other containers are due by {excerpt(str(until))}")


def _check_terminal(stated: Terminal, meant: Terminal) -> None:
    for name in [*stated.blocks, *meant.blocks]:
        if stated.blocks.get(name) != meant.blocks.get(name):
            raise CertificateError(
                f"the shift has other rows, tiers, sizes or crane times for block {excerpt(name)}"
            )
    one, other = ({name: set(own) for name, own in x.cranes.items()} for x in (stated, meant))
    if one != other:
        raise CertificateError("the shift has other cranes, or they work other blocks")
    if stated.gantry != meant.gantry:
        raise CertificateError("the shift has other times for the gantry")
    first, second = _ranked(stated), _ranked(meant)
    if first != second:
        # One new departure shifts the ranks of many, so name a plainer difference if there is one.
        plain = [Counter(x._replace(priority=0) for x in own.elements()) for own in (first, second)]
        first, second = (first, second) if plain[0] == plain[1] else plain
        name = min(container.id for container in (first - second) + (second - first))
        raise CertificateError(f"the shift is for other containers: {excerpt(name)} differs")


def _ranked(terminal: Terminal) -> Counter[Container]:
    rank = {p: i for i, p in enumerate(sorted({x.priority for x in terminal.containers}))}
    return Counter(x._replace(priority=rank[x.priority]) for x in terminal.containers)
