"""The engine for plans. A bound that it finds on the way tells the others where to aim."""

from __future__ import annotations

from cpmpsat.clock import Clock
from cpmpsat.prover.board import Board
from cpmpsat.search.turns import Turns


def run(board: Board, seed: int) -> None:
    turns = Turns(board.bay, Clock(), memory=board.memory, exact=board.task["exact"], seed=seed)
    while board.refresh().search_bound < board.upper:
        turns.offer(board.plan, board.search_bound, board.upper)
        turns.take_turn(Clock())
        board.offer_plan(turns.plan)
        if turns.lower > board.search_bound:
            board.offer_search_bound(turns.lower)
