"""All cranes' work, side by side, and the claim that it comes to."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from cpmpsat.checker.shift.bound import Bound, Split
from cpmpsat.checker.shift.claim import ListClaim, ShiftClaim
from cpmpsat.checker.shift.ground import Place
from cpmpsat.runtime.clock import Clock
from cpmpsat.shifts.account import Account
from cpmpsat.shifts.crane import CraneWork
from cpmpsat.shifts.question import Question
from cpmpsat.shifts.result import CraneList, ShiftResult
from cpmpsat.terminal import Carry, Order, Slot

# Steps for closing the gap, of about a nanosecond each. They grow in line with the yard.
STEPS_FOR_EACH_BAY = 6 * 10**6
LEAST_STEPS = 6 * 10**8  # in all, so that a single bay is worked on for a second or two
TURN = 0.1  # seconds that a crane is worked on before the others, and before the clock is read


class Planning:
    def __init__(self, question: Question) -> None:
        self._question = question
        terminal, bays = question.terminal, question.bays
        self._works = {
            crane: CraneWork(terminal, bays, crane, question.due, question.milliseconds)
            for crane in question.cranes
        }

    def pursue(self, clock: Clock, jobs: int, progress: Callable[[int, int], None]) -> bool:
        """Works until all is done, which it then says, or until the clock ends."""
        works = self._works.values()
        each = max(STEPS_FOR_EACH_BAY, LEAST_STEPS // max(1, sum(len(x.active) for x in works)))
        going = {work: work.pursue(each * len(work.active)) for work in works}
        with ThreadPoolExecutor(jobs) as pool:
            while going and (left := clock.left()):
                seconds = min(TURN, min(left, 10 * TURN) * jobs / len(going))
                done = list(pool.map(_turn, going.values(), [seconds] * len(going)))
                going = {x: going[x] for x, over in zip(going, done, strict=True) if not over}
                progress(sum(x.saved for x in works), sum(x.most_saved for x in works))
        for work in going:
            work.finish()
        return not going

    def reachable(self) -> dict[Place, int]:
        """For each bay that was searched, the most that a plan of any length was found to save."""
        return dict(pair for work in self._works.values() for pair in work.reachable())

    def answer(self) -> tuple[ShiftResult, ShiftClaim]:
        """The lists and the bounds. They are still to be checked."""
        question, works = self._question, self._works
        floors = tuple(floors for work in works.values() for floors in work.floors())
        splits: dict[str, tuple[Split, ...]] = {}
        for block, split in (split for work in works.values() for split in work.splits()):
            splits[block] = (*splits.get(block, ()), split)
        bound = Bound(question.terminal, question.bays, question.due, floors, splits)
        account, bounds = Account(question), {}
        for name, work in works.items():
            account.carry_out(name, _moves(work))
            curve = tuple((time / 60_000, saved) for time, saved in work.curve())
            most_saved = bound.most_saved(name, question.milliseconds)
            bounds[name] = CraneList(name, 0.0, 0, most_saved, (), curve)
        assert not account.refusals, account.refusals
        result = account.result(bounds, self.reachable())
        lists = {
            x.name: ListClaim(
                tuple(Carry(*move[:3]) for move in x.moves),
                round(1000 * x.seconds),
                x.saved,
                x.most_saved,
            )
            for x in result.cranes
        }
        return result, ShiftClaim(
            question.terminal,
            question.milliseconds,
            question.due,
            question.checkable_until,
            lists,
            result.rehandles_before,
            result.rehandles_after,
            result.most_saved,
            floors,
            splits,
        )


def _turn(work: Iterator[None], seconds: float) -> bool:
    end = time.monotonic() + seconds
    return all(time.monotonic() < end for _ in work)


def _moves(crane: CraneWork) -> Iterator[Order]:
    for work, plan in crane.visits:
        for rows in plan.moves:
            yield Order("", *(Slot(work.bay.block, work.bay.number, row, 0) for row in rows))
