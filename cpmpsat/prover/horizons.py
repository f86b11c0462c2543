"""The engine for SAT: it refutes one length after another, with the weakest encoding that can.

A satisfiable answer moves on to a stronger encoding: sub-bays of the largest numbers, the whole
bay relaxed, and last the exact one. One solver serves several lengths and keeps what it learns.

It begins with Koike's procedure, and in the `role` "first bound" that is all. With "alone" it aims
as high as the searches allow, and with "climb" at every length in turn, so that a bound stands
whenever the time runs out.
"""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.encodings.size import BYTES_PER_CLAUSE, clause_estimate
from cpmpsat.plan import numbered
from cpmpsat.prover.board import Board
from cpmpsat.prover.ledger import LOG_TOO_LARGE, Accepted, certify
from cpmpsat.prover.sat.cadical import Solver
from cpmpsat.prover.sat.impossibility import no_bg_plan
from cpmpsat.prover.sat.proof import write_sat_proof
from cpmpsat.search.turns import NO_PLAN

SLICE = 5000  # conflicts between looks at the board
LOOK_AHEAD = 2  # further lengths that one solver is built for
SUB_BAYS = (0.35,)  # of the badly placed containers
FEW_BAD = 30  # badly placed containers, up to which only the whole bay is tried
CLIMBING_SHARE = 4.0  # of the time


class Strength(NamedTuple):
    subset: frozenset[int] | None = None  # badly placed containers, from 0; None for all
    exact: bool = False

    def build(self, bay: Bay, slack: int) -> OrderEncoding:
        if self.exact and slack:
            return ExactEncoding(bay, slack)
        return OrderEncoding(bay, slack, self.subset)

    def fits(self, bay: Bay, slack: int, memory: int) -> bool:
        bad = None if self.subset is None else len(self.subset)
        return clause_estimate(bay, slack, bad, self.exact) * BYTES_PER_CLAUSE <= memory


def run(board: Board, seed: int) -> None:
    bay = board.bay
    if board.lower == bay.badly_placed and (witnesses := no_bg_plan(bay)):
        few = Strength(frozenset(c - 1 for c in witnesses))
        if few.fits(bay, 0, board.memory):
            _climb(board, few, 0, 0)
    if board.task.get("role") == "first bound":
        return
    board.claim_share(CLIMBING_SHARE)
    for strength in _strengths(bay):
        while (horizon := _next_horizon(board)) is not None:
            k = horizon - bay.badly_placed
            # At slack 0 the BG-only formula is far smaller than any other.
            slack = min(k + LOOK_AHEAD, board.upper - 1 - bay.badly_placed) if k else 0
            slack = slack if strength.fits(bay, slack, board.memory) else k
            if not strength.fits(bay, slack, board.memory):
                if board.upper == NO_PLAN:
                    raise RuntimeError("the formula would not fit within the memory cap")
                return
            if not _climb(board, strength, k, slack):
                break


def _next_horizon(board: Board) -> int | None:
    horizon = board.next_horizon()
    return board.lower if horizon is not None and board.task.get("role") == "climb" else horizon


def _strengths(bay: Bay) -> Iterator[Strength]:
    priority = [p for stack in bay.stacks for p in stack]
    rows = [[c - 1 for c in row[good:]] for row, good in zip(numbered(bay), bay.good, strict=True)]
    lowest = {row[0] for row in rows if row}
    largest = sorted((c for row in rows for c in row), key=lambda c: -priority[c])
    for part in SUB_BAYS if len(largest) > FEW_BAD else ():
        yield Strength(frozenset(lowest.union(largest[: int(part * len(largest))])))
    yield Strength()
    yield Strength(exact=True)


def _climb(board: Board, strength: Strength, k: int, slack: int) -> bool:
    """Refutes the budgets from k to `slack` in one solver. False if it meets a satisfiable one."""
    bad = board.bay.badly_placed
    encoding = strength.build(board.bay, slack)
    with tempfile.TemporaryFile(dir=board.scratch) as log, Solver(encoding, log) as solver:
        while k <= slack:
            selector = encoding.within(k)
            if k == slack:
                encoding.commit(k, selector)
            clock, answer = board.while_open(bad + k), None
            while answer is None and not clock.cancelled():
                if os.fstat(log.fileno()).st_size > shutil.disk_usage(board.scratch).free:
                    raise RuntimeError(LOG_TOO_LARGE)
                answer = solver.solve([selector] if k < slack else [], SLICE)
            if answer:
                board.offer_plan(encoding.plan(solver.model()))
                return False
            if answer is False:
                board.offer_proof(bad + k, "sat", partial(write_sat_proof, solver, k, selector))
            horizon = _next_horizon(board)
            if horizon is None or horizon - bad <= k:
                break
            k = horizon - bad
    return True


def refute_once(bay: Bay, k: int, conflicts: int, scratch: Path, memory: int) -> Accepted | None:
    """A SAT proof that slack k is not enough, if a few conflicts find one."""
    for strength in (Strength(), Strength(exact=True)):
        encoding = strength.build(bay, k)
        selector = encoding.within(k)
        encoding.commit(k, selector)
        with tempfile.TemporaryFile(dir=scratch) as log, Solver(encoding, log) as solver:
            answer = solver.solve([], conflicts)
            if answer is False:
                write = partial(write_sat_proof, solver, k, selector)
                return certify(bay, bay.badly_placed + k + 1, "sat", scratch, memory, write)
        if answer is None:
            break
    return None
