"""The worker for cubes. It does one job after another, as `dispatch` hands them out."""

from __future__ import annotations

import gc
import json
import os
from dataclasses import replace
from functools import partial

from cpmpsat.encodings.box import Box
from cpmpsat.prover.board import Board
from cpmpsat.prover.cubes.arrival import admit
from cpmpsat.prover.cubes.attempt import attempt
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.cover import write_cube_proof
from cpmpsat.prover.cubes.jobs import (
    AdmitJob,
    Attempted,
    AttemptJob,
    Boxed,
    BoxJob,
    Covered,
    CoverJob,
    Job,
    Listed,
    ListJob,
    Outcome,
    Unfinished,
    read_job,
    to_message,
)
from cpmpsat.prover.cubes.listing import MOST_CUBES, scheduled_cubes, unscheduled_boxes
from cpmpsat.prover.ledger import certify
from cpmpsat.runtime.clock import Clock

LISTING_SECONDS = 30.0


def run(board: Board, seed: int) -> None:
    gc.set_threshold(1_000_000)  # a formula is many small lists, and has no cycles
    for job in map(read_job, board.jobs):
        wanted = Clock().until(partial(_dropped, board, job.length))
        board.finish(to_message(_do(board.refresh(), job, wanted)))


def _do(board: Board, job: Job, clock: Clock) -> Outcome:
    match job:
        case ListJob():
            return _list(board, job, clock)
        case AttemptJob():
            return _attempt(board, job, clock)
        case AdmitJob():
            return admit(board.bay, job.length, board.scratch / job.piece, board.task["cap"])
        case BoxJob():
            return Unfinished() if _unscheduled(board, job.length, clock) is None else Boxed()
        case CoverJob():
            return _cover(board, job, clock)
    raise ValueError("on this machine, the workers for plans do the racing")


def _dropped(board: Board, length: int) -> bool:
    return length not in board.refresh().lengths


def _list(board: Board, job: ListJob, clock: Clock) -> Listed:
    """With `plain`, the solver is to refute the boxes without a schedule too. So it is where there
    is nothing else: a proof that rested on the search for schedules alone would be no SAT proof."""
    bay, length, clock = board.bay, job.length, clock.within(LISTING_SECONDS * job.patience)
    boxes, complete = scheduled_cubes(bay, length, clock, MOST_CUBES * job.patience)
    plain = job.plain or not boxes
    if complete and plain:
        others = unscheduled_boxes(bay, length, clock)
        boxes, complete = boxes + (others or []), others is not None
    return Listed(list(map(Case, boxes)), complete, plain)


def _attempt(board: Board, job: AttemptJob, clock: Clock) -> Attempted:
    """A case that comes alone may use the memory of all solvers: the proof depends on it."""
    memory = board.task["cap"] if job.proving and len(job.cases) == 1 else board.memory
    outcome = attempt(board.bay, job, board.scratch, memory, clock.cancelled)
    board.offer_plan(outcome.plan)
    return replace(outcome, plan=None)


def _unscheduled(board: Board, length: int, clock: Clock) -> list[Box] | None:
    """They are kept in a file, since the worker that needs them may be another."""
    path = board.scratch / f"unscheduled-{length}"
    if path.exists():
        return [Box(*map(tuple, sides)) for sides in json.loads(path.read_text())]
    if (boxes := unscheduled_boxes(board.bay, length, clock)) is not None:
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(boxes))
        draft.replace(path)
    return boxes


def _cover(board: Board, job: CoverJob, clock: Clock) -> Covered | Unfinished:
    bay, length = board.bay, job.length
    boxes = [] if job.plain else _unscheduled(board, length, clock)
    if boxes is None:
        return Unfinished()
    pieces = [board.scratch / name for name in job.pieces]
    write = partial(write_cube_proof, bay, length, pieces, boxes)
    board.offer_bound(certify(bay, length + 1, "sat", board.scratch, board.task["cap"], write))
    return Covered()
