"""Unary counters (the totalizer of Bailleux and Boufkhad), that only force outputs true."""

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


def _merge(formula: Formula, left: Sum, right: Sum, cap: int, lowest: int = 1) -> Sum:
    members = left.members + right.members
    formula.counters.append(members)
    counts = range(lowest, min(cap, len(members)) + 1)
    outputs = list(formula.named("at_least", [(len(formula.counters), n) for n in counts]))
    for n, output in zip(counts, outputs, strict=True):
        for i in range(max(0, n - len(right.outputs)), min(n, len(left.outputs)) + 1):
            if 0 < i < n:
                clause = [-left.outputs[i - 1], -right.outputs[n - i - 1], output]
                formula.add_one("tally {total} {0} {1}", clause)
            else:
                formula.add_one(
                    "tally {total} {0}", [-(left if i else right).outputs[n - 1], output]
                )
    return Sum(members, outputs, defined=True)
