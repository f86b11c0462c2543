"""The worker for cubes. It does one job after another, as `dispatch` hands them out."""

from __future__ import annotations

import gc
from collections.abc import Callable
from functools import partial
from typing import Any

from cpmpsat.clock import Clock
from cpmpsat.processes import Message
from cpmpsat.prover.board import Board
from cpmpsat.prover.cubes.arrival import admit
from cpmpsat.prover.cubes.attempt import attempt
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.cover import write_cube_proof
from cpmpsat.prover.cubes.listing import MOST_CUBES, scheduled_cubes, unscheduled_boxes
from cpmpsat.prover.cubes.neighbourhood import cubes_near
from cpmpsat.prover.ledger import certify

LISTING_SECONDS = 30.0


def run(board: Board, seed: int) -> None:
    gc.set_threshold(1_000_000)  # a formula is many small lists, and has no cycles
    for job in board.jobs:
        wanted = Clock().until(partial(_dropped, board, job["length"]))
        board.finish(JOBS[job["kind"]](board.refresh(), job, wanted))


def _dropped(board: Board, length: int) -> bool:
    return length not in board.refresh().lengths


def _list(board: Board, job: Message, clock: Clock) -> Message:
    """With `plain`, the solver is to refute the boxes without a schedule too. So it is where there
    is nothing else: a proof that rested on the search for schedules alone would be no SAT proof."""
    bay, length, clock = board.bay, job["length"], clock.within(LISTING_SECONDS * job["patience"])
    if not job["proving"]:
        return {"cases": list(map(Case, cubes_near(bay, board.plan, length, clock)))}
    boxes, complete = scheduled_cubes(bay, length, clock, MOST_CUBES * job["patience"])
    plain = job["plain"] or not boxes
    if complete and plain:
        others = unscheduled_boxes(bay, length, clock)
        boxes, complete = boxes + (others or []), others is not None
    return {"cases": list(map(Case, boxes)), "complete": complete, "plain": plain}


def _attempt(board: Board, job: Message, clock: Clock) -> Message:
    """A case that comes alone may use the memory of all solvers: the proof depends on it."""
    memory = board.task["cap"] if job["proving"] and len(job["cases"]) == 1 else board.memory
    outcome = attempt(board.bay, job, board.scratch, memory, clock.cancelled)
    board.offer_plan(outcome.plan)
    return vars(outcome) | {"plan": None}


def _admit(board: Board, job: Message, clock: Clock) -> Message:
    return admit(board.bay, job["length"], board.scratch / job["piece"], board.task["cap"])


def _cover(board: Board, job: Message, clock: Clock) -> Message:
    bay, length = board.bay, job["length"]
    boxes = [] if job["plain"] else unscheduled_boxes(bay, length, clock)
    if boxes is None:
        return {}
    pieces = [board.scratch / name for name in job["pieces"]]
    write = partial(write_cube_proof, bay, length, pieces, boxes)
    board.offer_bound(certify(bay, length + 1, "sat", board.scratch, board.task["cap"], write))
    return {"covered": True}


JOBS: dict[str, Callable[[Board, Message, Clock], dict[str, Any]]] = {
    "list": _list,
    "attempt": _attempt,
    "admit": _admit,
    "cover": _cover,
}
