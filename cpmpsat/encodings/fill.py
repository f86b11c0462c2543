"""Fill: the containers from some rank upwards all end somewhere, so where slots for them are
scarce, no stack can take much fewer than it has room for (encodings/cubes.md).

It is redundant, but CDCL does not find this count by itself.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cpmpsat.bay import Bay, ranks
from cpmpsat.encodings.box import Box
from cpmpsat.encodings.formula import Array, Formula
from cpmpsat.encodings.totalizer import Sum, two_way, units

TIGHT = 6  # spare slots, from which a rank gets no count


def spare_slots(bay: Bay, cubes: Iterable[Box]) -> Array:
    """[cube, g]: the slots that are open to rank g, less the containers of rank g or more."""
    stacks = ranks(bay)
    flat = np.array([rank for stack in stacks for rank in stack])
    every = np.arange(flat.max() + 1)
    spare = -(flat[:, None] >= every).sum(axis=0)
    keeps = np.array([cube.ceilings for cube in cubes])
    for s, (stack, good) in enumerate(zip(stacks, bay.good, strict=True)):
        larger = (np.array(stack[:good], dtype=int)[:, None] >= every).sum(axis=0)
        spare = spare + np.where(keeps[:, s, None] <= larger, bay.height, larger)
    return np.asarray(spare)


def tight_ranks(bay: Bay, cubes: Iterable[Box]) -> list[int]:
    return [int(g) for g in np.flatnonzero(spare_slots(bay, cubes).min(axis=0) < TIGHT)]


class Endings(NamedTuple):
    """The tables of a formula that say where containers end, each indexed by container first."""

    rank: Array
    home: Array
    staying: Array
    may_end: Array  # [c, s]: c is a mover that may end in stack s
    dest: Array  # [c, s]: the literal that says so


class _Span(NamedTuple):
    """The atoms `filled` of some stacks, by n. At most `most` containers can end there."""

    first: int
    last: int
    most: int
    atoms: dict[int, int]


def arrivals_by_rank(
    formula: Formula, e: Endings, s: int, height: int, thresholds: Sequence[int]
) -> dict[int, Sum]:
    """For each threshold and for rank 0, the count of such movers that end in stack s."""
    movers = np.flatnonzero(e.may_end[:, s])
    movers = movers[np.argsort(-e.rank[movers], kind="stable")]
    cap = height - int((e.staying & (e.home == s)).sum()) + 1
    counts, done = {}, 0
    count = two_way(formula, [], cap)
    for g in sorted({0, *thresholds}, reverse=True):
        upto = int((e.rank[movers] >= g).sum())
        if upto > done:
            more = units(e.dest[movers[done:upto], s].tolist())
            count = two_way(formula, more, cap, onto=count)
        counts[g], done = count, upto
    return counts


def add_fill(formula: Formula, e: Endings, g: int, counts: Sequence[Sum]) -> None:
    """`counts` has, for each stack, the movers of rank g or more that end there."""
    c, large = int(np.argmax(e.rank == g)) + 1, e.rank >= g
    kept = np.bincount(e.home[large & e.staying], minlength=len(counts)).tolist()
    most = [k + len(count.outputs) - 1 for k, count in zip(kept, counts, strict=True)]
    needed = int(large.sum())
    spare = max(0, sum(most) - needed)

    def span(first: int, last: int, lowest: int, highest: int) -> _Span:
        wanted = range(lowest, highest + 1)
        atoms = formula.named("filled", [(c, first + 1, last + 1, n) for n in wanted])
        top = sum(most[first : last + 1])
        return _Span(first, last, top, dict(zip(wanted, atoms, strict=True)))

    def count(first: int, last: int) -> _Span:
        top = sum(most[first : last + 1])
        lowest = max(sum(kept[first : last + 1]) + 1, top - spare)
        whole = span(first, last, lowest, top + 1)
        if first == last:
            others = large & ~e.may_end[:, first] & ~(e.staying & (e.home == first))
            strays = [x for x in e.dest[others, first].tolist() if x > 0]
            for n, atom in whole.atoms.items():
                output = counts[first].outputs[n - kept[first] - 1]
                formula.add_one(
                    f"fill_stack {c} {first + 1} {n} {{total}}", [-atom, *strays, output]
                )
        else:
            halve(whole)
        return whole

    def halve(whole: _Span) -> None:
        middle = (whole.first + whole.last) // 2
        left, right = count(whole.first, middle), count(middle + 1, whole.last)
        label = f"fill_halves {c} {whole.first + 1} {middle + 1} {whole.last + 1}"
        for n, atom in whole.atoms.items():
            for i, first in left.atoms.items():
                j = min(n + 1 - i, right.most + 1) if i > left.most else n + 1 - i
                if second := right.atoms.get(j):
                    formula.add_one(f"{label} {n} {i} {j}", [-atom, first, second])

    everything = span(0, len(counts) - 1, needed, needed)
    formula.add_one(f"fill {c}", [everything.atoms[needed]])
    halve(everything)
