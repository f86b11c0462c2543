"""The engine for bounds and plans by the search over the game, after a bound by counting.

It takes the lengths in rising order. What it learns from an earlier run or from other machines is
not checked on arrival, but no bound is reported until the checker has accepted its whole proof.
"""

from __future__ import annotations

import time
from contextlib import suppress

from cpmpsat.checker.folder import CertificateError
from cpmpsat.prover.board import Board
from cpmpsat.prover.game import LEARNT, TABLE_PART, game_evidence
from cpmpsat.prover.ledger import UNFINISHED
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.game import MAX_HORIZON, MIDDLING, NARROW, Answer, GameSearch, suits

TOO_LARGE = "the search that would decide whether {} moves suffice needs a higher memory cap"
FOR_ITS_SIZE = "needs more memory", "is larger than"  # in a rejection that finds no fault
COUNTING_EFFORT = 2_000_000
COUNTING_SECONDS = 5.0

# Shares of the time.
GAME_SHARE = 1.0  # the game of a wide bay, at a new length
FADED_SHARE = 0.3  # that game, once patience has run out; and the search of a wide bay's moves
CHECKING_SHARE = 3.0  # while a wide bay's proof is written and checked
NARROW_SHARE = 50.0  # on a narrow bay, for each core: the cubes seldom close one first
FAR_SHARE = 2.0  # the same, where the gap is too wide to be closed, so that plans matter more
FAR = 7  # moves
MIDDLING_SHARE = 7.0  # on a middling bay with a small gap, for each core

# Seconds, of the processor's time unless they say otherwise.
TURN = 0.25  # of the wall clock, between two looks at the shares and at what has arrived
PATIENCE = 2.0  # at one length, after which a wide bay's game seldom ends
SPREADING = 2.0  # at one length, after which it is worth sending to a cluster; and between offers
SAVING = 20.0  # between two saves at least. Later it is a tenth of the time so far.
PARTS, DEEPEST_PART = 100, 6  # as many parts are sought for a cluster, of at most so many moves


def run(board: Board, seed: int) -> None:
    bay = board.bay
    board.offer_proof(digging_bound(bay, Clock(COUNTING_SECONDS), COUNTING_EFFORT) - 1, "counting")
    if suits(bay):
        _Engine(board).run()


class _Engine:
    def __init__(self, board: Board) -> None:
        self._board, self._stacks = board, len(board.bay.stacks)
        self._search = GameSearch(board.bay, board.memory // TABLE_PART)
        self._trusting, self._has_learnt = True, False
        self._saved = self._offered = time.process_time()
        self._depth = 0  # of the parts on offer
        with suppress(FileNotFoundError):
            self._learn((board.scratch / UNFINISHED).read_bytes())

    def run(self) -> None:
        board = self._board
        while (horizon := board.next_horizon()) is not None and horizon <= MAX_HORIZON:
            answer = self._decide(horizon)
            if answer is Answer.FULL or (answer is Answer.LOST and not self._certify(horizon)):
                self._save()
                return board.note(TOO_LARGE.format(horizon))
            if answer is Answer.WON:
                board.offer_plan(self._search.plan)
        return None

    def _decide(self, horizon: int) -> Answer:
        """First the bay's own game, which threads cannot share, and then its moves."""
        board, search, began = self._board, self._search, time.process_time()
        still_open, game_won = board.while_open(horizon), False
        self._offered, self._depth, answer = began, 0, Answer.STOPPED
        while answer is Answer.STOPPED and still_open.left():
            turn = still_open.within(TURN)
            if game_won:
                cores = board.task["cores"] if self._promising(horizon) else 1
                self._claim(horizon, FADED_SHARE, cores)
                answer = search.search(horizon, turn, threads=cores)
                self._spread(horizon, still_open)
            else:
                patient = time.process_time() - began < PATIENCE
                self._claim(horizon, GAME_SHARE if patient else FADED_SHARE)
                answer = search.play(horizon, turn)
                if game_won := answer is Answer.WON:
                    answer = Answer.STOPPED
            if time.process_time() > self._saved + max(SAVING, self._saved / 10):
                self._save()
        if self._depth:
            board.offer_parts(horizon, [])
        return answer

    def _promising(self, horizon: int) -> bool:
        return self._stacks <= MIDDLING and self._board.upper - horizon < FAR

    def _claim(self, horizon: int, if_wide: float, cores: int = 1) -> None:
        narrow = self._stacks <= NARROW
        if self._promising(horizon):
            share = (NARROW_SHARE if narrow else MIDDLING_SHARE) * self._board.task["cores"]
        else:
            share = FAR_SHARE if narrow else if_wide
        self._board.claim_share(share, cores)

    def _certify(self, horizon: int) -> bool:
        """False if the checker has too little memory for the proof."""
        board = self._board
        self._claim(horizon, CHECKING_SHARE)
        if not self._has_learnt:
            board.offer_search_bound(horizon + 1)
        if time.process_time() > SAVING:
            self._save()
        proof = self._search.proof(horizon, board.while_open(horizon))
        try:
            if proof is not None:
                board.offer_proof(horizon, *game_evidence(proof))
        except CertificateError as error:
            if any(words in str(error) for words in FOR_ITS_SIZE):
                return False
            if not self._has_learnt:
                raise
            board.note(
                "the search began again without the work of earlier runs and other machines, "
                f"since the proof was rejected: {error}"
            )
            (board.scratch / UNFINISHED).unlink(missing_ok=True)
            self._search = GameSearch(board.bay, board.memory // TABLE_PART)
            self._trusting = self._has_learnt = False
        return True

    def _learn(self, losses: bytes) -> None:
        self._search.learn(losses)
        self._has_learnt = True

    def _save(self) -> None:
        draft = self._board.scratch / f"{UNFINISHED}.new"
        draft.write_bytes(self._search.losses())
        draft.replace(self._board.scratch / UNFINISHED)
        self._saved = time.process_time()

    def _spread(self, horizon: int, clock: Clock) -> None:
        """Takes in what the cluster has found, and tells it which parts are still open."""
        board = self._board
        if not (board.task["spread"] and self._promising(horizon) and self._trusting):
            return
        for path in board.scratch.glob(f"*{LEARNT}"):
            self._learn(path.read_bytes())
            path.unlink()
        if time.process_time() < self._offered + SPREADING:
            return
        for depth in [self._depth] if self._depth else range(1, DEEPEST_PART + 1):
            self._depth, paths = depth, self._search.parts(horizon, clock, depth)
            if len(paths) >= PARTS:
                break
        board.offer_parts(horizon, paths)
        self._offered = time.process_time()
