"""The engine for plans. A bound that it finds on the way tells the others where to aim, and
so do the leaders of its race."""

from __future__ import annotations

from cpmpsat.prover.board import Board
from cpmpsat.prover.cubes.exchange import LEADERS
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.turns import Turns

STALLED_STEPS = 40_000  # of the race without a gain, from which its leaders mean something


def run(board: Board, seed: int) -> None:
    exact = board.task["exact"]
    turns = Turns(board.bay, Clock(), memory=board.memory, exact=exact, for_plans=True, seed=seed)
    while board.refresh().search_bound < board.upper:
        turns.offer(board.plan, board.search_bound, board.upper)
        for box in board.newly_refuted(turns.upper - 1):
            turns.race.exclude(*box)
        steps = turns.race.stalled
        turns.take_turn(Clock())
        board.offer_plan(turns.plan)
        if turns.lower > board.search_bound:
            board.offer_search_bound(turns.lower)
        if turns.race.stalled > max(steps, STALLED_STEPS):
            board.offer_leaders(turns.race.length, turns.race.leaders(LEADERS))
