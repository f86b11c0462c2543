"""Unary counters (the totalizer of Bailleux and Boufkhad). All but `two_way` only force their
outputs true."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from cpmpsat.encodings.formula import Formula


class Sum(NamedTuple):
    members: list[int]
    outputs: list[int]  # outputs[i] is true when more than i members are
    defined: bool = False  # the outputs are at_least atoms, not the members themselves


def units(literals: Iterable[int]) -> list[Sum]:
    return [Sum([x], [x]) for x in literals]


def total(formula: Formula, parts: list[Sum], cap: int) -> Sum:
    """The sum of the parts, counted up to `cap`."""
    parts = [part for part in parts if part.members]
    if len(parts) <= 1:
        return parts[0] if parts else Sum([], [])
    half = len(parts) // 2
    return _merge(
        formula, total(formula, parts[:half], cap), total(formula, parts[half:], cap), cap
    )


def exceeds(formula: Formula, parts: list[Sum], bound: int) -> int | None:
    """An at_least atom that is true when the sum is above `bound`; None if it cannot be."""
    if sum(len(part.members) for part in parts) <= bound:
        return None
    if bound < 0:
        formula.counters.append([])
        (always,) = formula.named("at_least", [(len(formula.counters), 0)])
        formula.add_one("tally {total}", [always])
        return always
    half = len(parts) // 2
    left, right = (total(formula, side, bound + 1) for side in (parts[:half], parts[half:]))
    return _merge(formula, left, right, bound + 1, lowest=bound + 1).outputs[0]


def defined(formula: Formula, number: Sum, cap: int) -> Sum:
    """The same number, with at_least atoms as its outputs."""
    return number if number.defined else _merge(formula, number, Sum([], []), cap)


def two_way(formula: Formula, parts: list[Sum], cap: int, onto: Sum | None = None) -> Sum:
    """The sum of the parts and `onto`, whose outputs also force members true.

    The last output is for `cap`, or for one more than there are members.
    """
    if onto is not None and onto.members:
        left, right = onto, parts[0] if len(parts) == 1 else two_way(formula, parts, cap)
    else:
        half = len(parts) // 2
        left, right = (
            two_way(formula, side, cap) if len(side) > 1 else side[0] if side else Sum([], [])
            for side in (parts[:half], parts[half:])
        )
    number = _merge(formula, left, right, cap)
    if len(number.members) < cap:
        number.outputs.extend(
            formula.named("at_least", [(len(formula.counters), len(number.members) + 1)])
        )
    for n, output in enumerate(number.outputs, 1):
        # Either more than i of the left are true, or at least n - i of the right.
        for i in range(max(0, n - 1 - len(right.members)), min(n - 1, len(left.members)) + 1):
            first = left.outputs[i : i + 1] if i < len(left.members) else []
            second = right.outputs[n - i - 1 : n - i] if n - i <= len(right.members) else []
            formula.add_one("split {0} {rest}", [-output, *first, *second])
    return number


def _merge(formula: Formula, left: Sum, right: Sum, cap: int, lowest: int = 1) -> Sum:
    members = left.members + right.members
    formula.counters.append(members)
    counts = range(lowest, min(cap, len(members)) + 1)
    outputs = list(formula.named("at_least", [(len(formula.counters), n) for n in counts]))
    for n, output in zip(counts, outputs, strict=True):
        for i in range(max(0, n - _reach(right)), min(n, _reach(left)) + 1):
            if 0 < i < n:
                clause = [-left.outputs[i - 1], -right.outputs[n - i - 1], output]
                formula.add_one("tally {total} {0} {1}", clause)
            else:
                formula.add_one(
                    "tally {total} {0}", [-(left if i else right).outputs[n - 1], output]
                )
    return Sum(members, outputs, defined=True)


def _reach(number: Sum) -> int:
    return min(len(number.members), len(number.outputs))
