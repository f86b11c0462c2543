"""The least crane time of a bay. A bound counts only once the checker has accepted its proof.

The bound on time rests on a bound on moves, which a `Ledger` holds and the usual engines raise.
"""

from __future__ import annotations

import math
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from cpmpsat.checker import check_plan, check_time
from cpmpsat.checker.claim import TIME_PROOF, Claim, read_claim
from cpmpsat.checker.folder import CertificateError, open_file
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan, verify
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.opening import open_quickly
from cpmpsat.prover.run import Run
from cpmpsat.runtime.storage import remove
from cpmpsat.search.timed.exact import TimedSearch
from cpmpsat.search.timed.turns import OUT_OF_MEMORY, TimedTurns

# Where the exact search is unlikely to close the bay, the engines for moves get this part of the
# time that is left, up to so many seconds. Each move that they add to the bound, or take from the
# plan, is worth more than the other searches gain in that time.
FOR_MOVES, MOST_FOR_MOVES = 0.35, 30.0
HASTY_CHECK = 1.0  # seconds that the check may take after Ctrl-C, and beyond the time limit


def certify_time(claim: Claim, write: Callable[[Path], object], run: Run) -> Path:
    """Has `write` fill the proof's file in a new folder, and the checker judge it."""
    folder = run.in_new_folder().scratch
    try:
        write(folder / TIME_PROOF)
        check_time(claim, folder, run.memory)
    except BaseException:
        remove(folder)
        raise
    return folder


def writing(search: TimedSearch, bound: int) -> Callable[[Path], object]:
    return lambda path: path.write_bytes(search.proof(bound))


def proof_of_zero(claim: Claim, run: Run) -> Path:
    """Even a bound of 0 has its file."""
    assert claim.crane is not None
    return certify_time(claim, writing(TimedSearch(claim.goal, claim.crane), 0), run)


class TimeLedger:
    """The fastest plan, and the best bound in milliseconds that the checker has accepted."""

    def __init__(self, moves: Ledger, crane: CraneTimes, run: Run) -> None:
        """`moves` must have a scratch folder of its own."""
        self._moves, self._crane, self._run = moves, crane, run
        self.plan: Plan | None = None
        self.lower = 0
        self._folder: Path | None = None  # that holds its proof

    @property
    def upper(self) -> float:
        return math.inf if self.plan is None else self._crane.of_plan(self._moves.bay, self.plan)

    def offer_plan(self, plan: Plan | None) -> None:
        if plan is not None:
            verify(self._moves.bay, plan)
            self._moves.offer_plan(plan)
            if self._crane.of_plan(self._moves.bay, plan) < self.upper:
                self.plan = plan

    def adopt(self, certificate: Path) -> None:
        """As `Ledger.adopt`. A bound on time is taken over only if it is for this crane."""
        self._moves.adopt(certificate)
        earlier = read_claim(certificate)
        self.offer_plan(earlier.moves)

        def copy(path: Path) -> None:
            with open_file(certificate, TIME_PROOF) as source, open(path, "wb") as target:
                shutil.copyfileobj(source, target)

        if earlier.crane == self._crane and earlier.time_bound is not None:
            self._certify(earlier.time_bound, copy)

    def close(self, progress: Callable[[int, int | None], None], enough: float) -> None:
        """Until the bounds meet, the lower is `enough`, or time is up. `progress` gets seconds."""
        moves, run = self._moves, self._run
        open_quickly(moves, run.clock)
        self.offer_plan(moves.plan)
        if self.plan is None or self.lower >= min(self.upper, enough):
            return
        turns = TimedTurns(
            moves.bay, self._crane, self.plan, moves.lower, memory=run.memory, threads=run.jobs
        )
        turns.offer(moves.plan)

        def report(*_: object) -> None:
            progress(max(self.lower, turns.lower) // 1000, turns.upper // 1000)

        def done() -> bool:
            return turns.settled() or self.lower >= turns.upper or turns.lower >= enough

        def pursue(while_: Callable[[], bool]) -> None:
            while while_() and not done():
                if not turns.can_use(left := run.clock.left() - turns.search.check_seconds):
                    break
                turns.take_turn(run.clock.within(left))
                self.offer_plan(turns.plan)
                report()

        pursue(lambda: turns.within_reach)
        if not turns.within_reach and not done():
            self._raise_moves(turns, report)
        pursue(lambda: True)
        if turns.search.stuck and not turns.settled():
            run.note(OUT_OF_MEMORY)
        self._keep_bound(turns)

    def _raise_moves(self, turns: TimedTurns, report: Callable[..., None]) -> None:
        moves, clock = self._moves, self._run.clock
        moves.offer_plan(turns.shortest)
        if not moves.closed and clock.left():
            from cpmpsat.prover.portfolio import Settings, run_portfolio

            spell = clock.within(min(FOR_MOVES * clock.left(), MOST_FOR_MOVES))
            run_portfolio(moves, spell, Settings(True, report), 0)
            self.offer_plan(moves.plan)
            turns.offer(moves.plan)
        if moves.lower > turns.least_moves and clock.left() > 2 * turns.reached[-1].searching:
            turns.start_again(moves.lower)

    def _keep_bound(self, turns: TimedTurns) -> None:
        """Has the search's bound checked, or the best earlier one that there is time to check."""
        allowed = math.inf if turns.settled() else self._run.clock.left() + HASTY_CHECK
        for bound, _, seconds in reversed(turns.reached):
            if bound > self.lower and seconds <= allowed:
                try:
                    self._certify(bound, writing(turns.search, bound))
                except CertificateError as error:
                    self._run.note(f"a higher bound on time was not accepted: {error}")
                    allowed = seconds / 2

    def _certify(self, bound: int, write: Callable[[Path], object]) -> None:
        moves = self._moves
        claim = Claim(
            moves.bay, moves.lower, None, moves.bound.proof, crane=self._crane, time_bound=bound
        )
        folder = certify_time(claim, write, self._run)
        if self._folder is not None:
            remove(self._folder)
        self.lower, self._folder = bound, folder

    def claim(self) -> Claim:
        on_moves = self._moves.claim(infeasible=False)
        claim = replace(on_moves, moves=self.plan, crane=self._crane, time_bound=self.lower)
        check_plan(claim)
        return claim

    def seal(self, claim: Claim) -> Path:
        moves, folder = self._moves, self._folder or proof_of_zero(claim, self._run)
        (folder / TIME_PROOF).rename(moves.scratch / moves.bound.folder / TIME_PROOF)
        return moves.seal(claim)
