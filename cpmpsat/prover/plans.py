"""The engine for plans: beam search, and exact search while the gap is small."""

from __future__ import annotations

from cpmpsat.clock import Clock
from cpmpsat.prover.board import Board
from cpmpsat.search.deepening import Deepening
from cpmpsat.search.heuristic import Widening

SMALL_GAP = 3
EXACT_SHARE = 0.4  # of the time that the beams have had


def run(board: Board, seed: int) -> None:
    beams = Widening(board.bay, Clock(), seed, board.memory // 2)
    exact = Deepening(min(board.memory // 2, 64 << 20))
    owed = 0.0
    while board.refresh().search_bound < board.upper:
        clock = Clock()
        board.offer_plan(beams.step(board.search_bound, board.upper, clock))
        owed += EXACT_SHARE * clock.elapsed()
        if seed == 1 and owed > 0.05 and 0 < board.upper - board.refresh().search_bound <= SMALL_GAP:
            _search_exactly(board, exact, Clock(owed))
            owed = 0.0


def _search_exactly(board: Board, exact: Deepening, clock: Clock) -> None:
    """The history keeps what a round has settled, so a later call goes on from there."""
    while (horizon := board.refresh().search_bound) < board.upper:
        plan, finished = exact.search(board.bay, horizon, clock)
        board.offer_plan(plan)
        if plan is not None or not finished:
            return
        board.offer_search_bound(horizon + 1)
