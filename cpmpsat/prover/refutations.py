"""The engine for bounds by searches that write their own proofs, the cheapest kind first:
counting, then the buffer game, then every real move."""

from __future__ import annotations

from cpmpsat.checker.kinds import KINDS
from cpmpsat.prover.board import Board
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import digging_bound, layout

COUNTING_EFFORT = 2_000_000
COUNTING_SECONDS = 5.0
EFFORT = 1000  # of the digging bound, for each bay or position searched
# Stacks up to which searching every real move tends to end, and to do so before the cubes.
NARROW, VERY_NARROW = 7, 5
PATIENCE = 3.0  # seconds at one length, after which the buffer game seldom ends

# Shares of the time.
BUFFER_SHARE = 1.0  # the buffer game, at a new length
CHECKING_SHARE = 2.0  # while a proof by that game is checked
FADED_SHARE = 0.3  # that game, once patience has run out
VERY_NARROW_SHARE, NARROW_SHARE, WIDE_SHARE = 8.0, 2.0, 0.15  # the search of every real move


def run(board: Board, seed: int) -> None:
    bay, native = board.bay, layout(board.bay)
    board.offer_proof(digging_bound(bay, Clock(COUNTING_SECONDS), COUNTING_EFFORT) - 1, "counting")

    while (horizon := board.next_horizon()) is not None:
        board.claim_share(BUFFER_SHARE)
        clock = _fading(board, horizon)
        proof, _ = _kernels.refute_buffered(
            native, horizon, EFFORT, board.memory, clock.left(), clock.cancelled
        )
        if proof is not None:
            board.claim_share(CHECKING_SHARE)
            _offer(board, horizon, "buffer", proof)
        elif not clock.cancelled():
            break

    board.claim_share(_search_share(len(bay.stacks)))
    while (horizon := board.next_horizon()) is not None:
        clock = board.while_open(horizon)
        proof, plan = _kernels.refute(
            native, horizon, EFFORT, board.memory, clock.left(), clock.cancelled
        )
        if proof is not None:
            board.offer_search_bound(horizon + 1)
            _offer(board, horizon, "search", proof)
        elif plan is not None:
            board.offer_plan(tuple(plan))
        elif not clock.cancelled():
            return


def _search_share(stacks: int) -> float:
    if stacks <= VERY_NARROW:
        return VERY_NARROW_SHARE
    return NARROW_SHARE if stacks <= NARROW else WIDE_SHARE


def _fading(board: Board, horizon: int) -> Clock:
    """Runs while the length is open, and gives most of its share away once patience runs out."""
    patience, faded = Clock(PATIENCE), False

    def fade() -> bool:
        nonlocal faded
        if not faded and not patience.left():
            faded = True
            board.claim_share(FADED_SHARE)
        return False

    return board.while_open(horizon).until(fade)


def _offer(board: Board, horizon: int, kind: str, proof: bytes) -> None:
    """A search that counting cuts off at its root lists nothing: its proof is that count."""
    if proof:
        (name,) = KINDS[kind].files
        board.offer_proof(horizon, kind, lambda folder: (folder / name).write_bytes(proof))
    else:
        board.offer_proof(horizon, "counting")
