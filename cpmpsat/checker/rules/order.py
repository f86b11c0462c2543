"""Rules on first moves and the final layout: the relaxed encoding (encodings/order.md)."""

from __future__ import annotations

from cpmpsat.checker.atoms import Container, Stack, again, before, dest, moved, together, true
from cpmpsat.checker.frame import Frame, require
from cpmpsat.checker.rules.registry import Clause, rule


@rule
def truth(bay: Frame) -> Clause:
    return [true()]


@rule
def again_moved(bay: Frame, c: Container) -> Clause:
    return [~again(c), moved(c)]


@rule
def uncover(bay: Frame, c: Container, d: Container) -> Clause:
    require(bay.home[c] == bay.home[d], "the containers are in different stacks")
    require(c < d, "the second container is not above the first")
    return [~moved(c), moved(d)]


@rule
def transitive(bay: Frame, a: Container, b: Container, c: Container) -> Clause:
    return [~before(a, b), ~before(b, c), before(a, c)]


@rule
def some_dest(bay: Frame, c: Container) -> Clause:
    return [dest(c, s) for s in bay.stacks]


@rule
def one_dest(bay: Frame, c: Container, s: Stack, t: Stack) -> Clause:
    require(s != t, "the stacks are the same")
    return [~dest(c, s), ~dest(c, t)]


@rule
def stays(bay: Frame, c: Container) -> Clause:
    return [moved(c), dest(c, bay.home[c])]


@rule
def leaves(bay: Frame, c: Container) -> Clause:
    return [~moved(c), again(c), ~dest(c, bay.home[c])]


@rule
def blocker(bay: Frame, c: Container, d: Container) -> Clause:
    require(bay.priority[d] < bay.priority[c], "the blocker's number is not smaller")
    return [~moved(c), ~dest(c, bay.home[d]), moved(d)]


@rule
def cleared(bay: Frame, c: Container, d: Container) -> Clause:
    return [again(c), ~dest(c, bay.home[d]), ~moved(d), before(d, c)]


@rule
def share(bay: Frame, c: Container, d: Container, s: Stack) -> Clause:
    return [~dest(c, s), ~dest(d, s), together(c, d)]


@rule
def larger_first(bay: Frame, c: Container, d: Container) -> Clause:
    require(bay.priority[d] > bay.priority[c], "the second container's number is not larger")
    return [again(c), ~together(c, d), ~moved(d), before(d, c)]
