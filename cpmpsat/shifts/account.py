"""The account of some lists: when each move is made, and what becomes of each bay."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from cpmpsat.checker.shift.floors import movable
from cpmpsat.checker.shift.ground import LOCKED, Place, YardBay, rehandles
from cpmpsat.checker.shift.replay import Impossible, Replay
from cpmpsat.shifts.question import Question
from cpmpsat.shifts.result import REASONS, BayOutcome, CraneList, Refusal, ShiftMove, ShiftResult
from cpmpsat.terminal import Carry, Order, Slot


class Account:
    """Carries out lists. A move may leave out its container, its source or its tiers."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._replay = Replay(question.terminal, question.bays, question.due)
        self._before = {place: self._replay.rehandles(place) for place in question.bays}
        self._slots: dict[str, dict[Place, Slot]] = {}  # a number may be used anew in each bay
        for container in question.terminal.containers:
            self._slots.setdefault(container.id, {})[container.slot[:2]] = container.slot
        self.moves: dict[str, list[ShiftMove]] = {crane: [] for crane in question.cranes}
        self.refusals: list[Refusal] = []

    def source_of(self, move: Carry | Order) -> Slot | None:
        slots = self._slots.get(move.container, {})
        return move.source or slots.get(move.target[:2]) or next(iter(slots.values()), None)

    def carry_out(self, crane: str, moves: Iterable[Carry | Order]) -> None:
        """Up to the first move that cannot be made. One that ends too late is refused, but made."""
        replay, limit = self._replay, self._question.milliseconds
        for number, given in enumerate(moves, 1):
            start = replay.milliseconds[crane]
            try:
                move = self._completed(given)
                saved = replay.carry(crane, move)
            except Impossible as error:
                self.refusals.append(Refusal(crane, number, given.container, str(error)))
                return
            end = replay.milliseconds[crane]
            self._slots[move.container][move.target[:2]] = move.target
            self.moves[crane].append(ShiftMove(*move, start / 1000, end / 1000, saved))
            if start <= limit < end:
                reason = f"it ends after {end / 60_000:.1f} minutes, of {limit / 60_000:g}"
                self.refusals.append(Refusal(crane, number, move.container, reason))

    def _completed(self, move: Carry | Order) -> Carry:
        name, target = move.container, move.target
        if (source := self.source_of(move)) is None:
            raise Impossible("the yard has no such container")
        stack = self._replay.stack(source)
        if not source.tier:
            tiers = [x.slot.tier for x in stack if x.id == name]
            source = source._replace(tier=tiers[0] if tiers else len(stack))
        if not name and 1 <= source.tier <= len(stack):
            name = stack[source.tier - 1].id
        if not target.tier:
            target = target._replace(tier=len(self._replay.stack(target)) + 1)
        return Carry(name, source, target)

    def result(
        self, bounds: Mapping[str, CraneList], reachable: Mapping[Place, int]
    ) -> ShiftResult:
        """`bounds` has each crane's bound and curve, and `reachable` the most that a plan of any
        length was found to save in a bay."""
        question = self._question
        cranes = tuple(
            bounds[name]._replace(
                seconds=self._replay.milliseconds[name] / 1000,
                saved=sum(move.saved for move in moves),
                moves=tuple(moves),
            )
            for name, moves in self.moves.items()
        )
        return ShiftResult(
            question.terminal,
            question.milliseconds / 60_000,
            question.until,
            question.due,
            cranes,
            tuple(self._outcomes(reachable)),
            tuple(fault for bay in question.bays.values() for fault in bay.faults),
        )

    def _outcomes(self, reachable: Mapping[Place, int]) -> Iterator[BayOutcome]:
        question = self._question
        crane_of = {x: name for name in question.cranes for x in question.terminal.cranes[name]}
        moves = Counter(move.source[:2] for own in self.moves.values() for move in own)
        for place, bay in question.bays.items():
            (before, later), (after, later_after) = (
                self._before[place],
                self._replay.rehandles(place),
            )
            crane = crane_of.get(bay.block)
            reasons: tuple[str, ...] = ("no crane",) if after else ()
            if after and crane is not None:
                reasons = self._reasons(bay, before - after, reachable.get(place))
            yield BayOutcome(
                *place,
                bay.long,
                crane,
                sum(map(len, bay.stacks.values())),
                before,
                after,
                later,
                later_after,
                moves[place],
                reasons,
            )

    def _reasons(self, bay: YardBay, saved: int, reachable: int | None) -> tuple[str, ...]:
        due, found = self._question.due, set()
        for row in bay.closed:
            if rehandles(bay.stacks.get(row, ()), due)[0]:
                found.add("locked" if bay.closed[row] == LOCKED else "faulty")
        stacks = [self._replay.stack(Slot(bay.block, bay.number, row, 1)) for row in bay.open_rows]
        if left := sum(rehandles(stack, due)[0] for stack in stacks):
            reachable = movable(bay, due) if reachable is None else max(saved, reachable)
            if reachable < saved + left:
                found.add("no room")
            if reachable > saved:
                found.add("no time")
        return tuple(reason for reason in REASONS if reason in found)
