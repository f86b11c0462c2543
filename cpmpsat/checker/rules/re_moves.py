"""Rules on re-moves: the layer that makes the encoding exact (encodings/re-moves.md)."""

from __future__ import annotations

from cpmpsat.checker.atoms import (
    Container,
    Slot,
    Stack,
    again,
    at,
    before,
    dest,
    in_source,
    left,
    moved,
    newer,
    put_on_source,
    source,
    target,
    together,
    turn,
    used,
    who,
)
from cpmpsat.checker.frame import Frame, require
from cpmpsat.checker.rules.registry import Clause, rule

# Which re-moves there are, and whose.


@rule
def some_slot(bay: Frame, c: Container, last: Slot) -> Clause:
    require(last >= bay.slack, "there may be later re-moves")
    return [~again(c), *(who(j, c) for j in range(1, last + 1))]


@rule
def some_mover(bay: Frame, j: Slot) -> Clause:
    return [~used(j), *(who(j, c) for c in bay.home)]


@rule
def one_mover(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    return [~who(j, c), ~who(j, d)]


@rule
def used_in_order(bay: Frame, j: Slot) -> Clause:
    return [~used(j + 1), used(j)]


@rule
def who_used(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~who(j, c), used(j)]


@rule
def who_again(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~who(j, c), again(c)]


@rule
def who_left(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~who(j, c), left(j, c)]


# How first moves fall between re-moves.


@rule
def left_moved(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~left(j, c), moved(c)]


@rule
def left_at_end(bay: Frame, j: Slot, c: Container) -> Clause:
    return [used(j), ~moved(c), left(j, c)]


@rule
def left_for_good(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~left(j, c), left(j + 1, c)]


@rule
def left_in_order(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    return [~left(j, c), left(j, d), before(c, d)]


@rule
def takes_turn(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~left(j, c), *([left(j - 1, c)] if j > 1 else []), turn(j, c)]


@rule
def uncovered(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    return [~turn(j, d), ~at(j, c, bay.home[d]), before(d, c)]


# Where containers stop on their way.


@rule
def first_stop(bay: Frame, c: Container) -> Clause:
    return [~moved(c), ~at(1, c, bay.home[c])]


@rule
def some_stop(bay: Frame, j: Slot, c: Container) -> Clause:
    return [at(j, c, s) for s in bay.stacks]


@rule
def one_stop(bay: Frame, j: Slot, c: Container, s: Stack, t: Stack) -> Clause:
    require(s != t, "the stacks are the same")
    return [~at(j, c, s), ~at(j, c, t)]


@rule
def waits(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [who(j, c), ~at(j, c, s), at(j + 1, c, s)]


@rule
def waited(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [who(j, c), at(j, c, s), ~at(j + 1, c, s)]


@rule
def last_stop(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [used(j), ~at(j, c, s), dest(c, s)]


@rule
def last_stop_back(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [used(j), at(j, c, s), ~dest(c, s)]


# The two stacks of a re-move.


@rule
def source_of(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [~who(j, c), ~at(j, c, s), source(j, s)]


@rule
def from_source(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [~who(j, c), at(j, c, s), ~source(j, s)]


@rule
def target_of(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [~who(j, c), ~at(j + 1, c, s), target(j, s)]


@rule
def to_target(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [~who(j, c), at(j + 1, c, s), ~target(j, s)]


@rule
def some_source(bay: Frame, j: Slot) -> Clause:
    return [~used(j), *(source(j, s) for s in bay.stacks)]


@rule
def one_source(bay: Frame, j: Slot, s: Stack, t: Stack) -> Clause:
    require(s != t, "the stacks are the same")
    return [~source(j, s), ~source(j, t)]


@rule
def changes_stack(bay: Frame, j: Slot, s: Stack) -> Clause:
    return [~source(j, s), ~target(j, s)]


@rule
def lies_on_source(bay: Frame, j: Slot, c: Container, s: Stack) -> Clause:
    return [~left(j, c), ~at(j, c, s), ~source(j, s), put_on_source(j, c)]


@rule
def put_in_source(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~put_on_source(j, c), in_source(j, c)]


@rule
def still_in_source(bay: Frame, j: Slot, c: Container) -> Clause:
    return [~source(j, bay.home[c]), left(j, c), in_source(j, c)]


# The order in which containers were last put down.


@rule
def on_top(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    return [~who(j, c), ~put_on_source(j, d), newer(j, c, d)]


@rule
def newer_kept(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    return [who(j, d), ~newer(j, c, d), newer(j + 1, c, d)]


@rule
def newer_than_left(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    return [~who(j, c), ~left(j, d), newer(j + 1, c, d)]


@rule
def older_than_rest(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    return [~who(j, c), left(j, d), ~newer(j + 1, c, d)]


@rule
def stacked(bay: Frame, j: Slot, c: Container, d: Container) -> Clause:
    require(bay.priority[d] > bay.priority[c], "the second container's number is not larger")
    return [used(j), ~together(c, d), ~moved(d), newer(j, c, d)]
