"""One solver's work on a family of cases, with a formula built for the box around them.

The formula starts coarse, which is enough for nearly every refutation. A model of it is seldom a
plan, but it has the hard part right, and local search often mends the rest.
"""

from __future__ import annotations

import os
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.fill import tight_ranks
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.encodings.size import BYTES_PER_CLAUSE, exact_estimate
from cpmpsat.plan import Plan
from cpmpsat.prover.cadical import Solver
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.pieces import Goal, cut_piece
from cpmpsat.search.rebuild import mend

SLICE = 1000  # conflicts between looks at the clock
# Simplifying a formula costs more than most cases do.
OPTIONS = {"inprocessing": 0, "lucky": 0, "chrono": 0}
FEW_MOVERS = 45  # up to which an exact formula is never coarse
MODELS = 3  # that give no plan, after which a relaxed formula is given up


@dataclass
class Outcome:
    """`tried` and `modelled` are cases by their place: left open, and satisfied by a relaxation."""

    plan: Plan | None = None
    excluded: list[Any] = field(default_factory=list)
    tried: list[int] = field(default_factory=list)
    modelled: list[int] = field(default_factory=list)
    too_large: bool = False
    piece: str | None = None  # the name of the file that proves `excluded`


def attempt(
    bay: Bay, job: dict[str, Any], folder: Path, memory: int, stop: Callable[[], bool]
) -> Outcome:
    """`job` has the length, the cases, the conflicts for each, the seconds for all, whether the
    formula is exact, and whether a piece of proof is to be left in `folder`."""
    cases = list(map(Case.from_json, job["cases"]))
    slack, box = job["length"] - bay.badly_placed, Box.around(case.box for case in cases)
    movers, slots = bay.containers - sum(box.floors), slack - box.digs(bay)
    if job["exact"] and exact_estimate(bay, movers, slots) * BYTES_PER_CLAUSE > memory:
        return Outcome(too_large=True)
    cubes = all(case.box.floors == case.box.ceilings for case in cases)
    encoding = (ExactEncoding if job["exact"] and slots > 0 else OrderEncoding)(
        bay,
        slack,
        box=box,
        fill=tight_ranks(bay, (case.box for case in cases)) if cubes else (),
        coarse=not job["exact"] or movers > FEW_MOVERS,
    )
    encoding.commit(slack, encoding.within(slack))
    log = tempfile.TemporaryFile(dir=folder) if job["proving"] else None  # noqa: SIM115
    with log or nullcontext(), Solver(encoding, log, OPTIONS) as solver:
        return _Attempt(solver, encoding, job, folder, stop).run(cases)


class _Attempt:
    def __init__(
        self,
        solver: Solver,
        encoding: OrderEncoding,
        job: dict[str, Any],
        folder: Path,
        stop: Callable[[], bool],
    ) -> None:
        self._solver, self._encoding, self._job = solver, encoding, job
        self._folder, self._stop = folder, stop
        self._outcome, self._goals = Outcome(), list[Goal]()

    def run(self, cases: list[Case]) -> Outcome:
        outcome, self._box = self._outcome, Box.around(case.box for case in cases)
        start = time.process_time()
        for place, case in enumerate(cases):
            if not any(excluded.holds(case) for excluded in outcome.excluded):
                self._settle(place, case)
            if outcome.plan or self._stop():
                return Outcome(outcome.plan)
            # A case with a model is the likeliest to have a plan, so it should not wait long.
            hurry = 1 + len(outcome.modelled)
            if hurry > MODELS or (time.process_time() - start) * hurry > self._job["seconds"]:
                break
        if outcome.excluded and self._job["proving"]:
            outside = self._encoding.outside
            unless = None if outside is None else self._goal(outside)
            path = self._folder / os.urandom(6).hex()
            piece = cut_piece(self._solver, self._goals, path, unless)
            piece.save()
            conclusions = map(piece.spelled, piece.conclusions)
            outcome.excluded = [Case.excluded_by(self._encoding.bay, c) for c in conclusions]
            outcome.piece = path.name
        return outcome

    def _settle(self, place: int, case: Case) -> None:
        e, solver, outcome = self._encoding, self._solver, self._outcome
        assumed = [*e.sides(case.box), *(int(e.before[c - 1, d - 1]) for c, d in case.order)]
        for _ in range(0, self._job["conflicts"], SLICE):
            self._mind_the_disk()
            answer = solver.solve(assumed, SLICE)
            if answer is False:
                return self._exclude(solver.core())
            if answer:
                model = solver.model()
                outcome.plan = e.plan(model) or mend(e.bay, e.outline(model), self._job["length"])
                if outcome.plan:
                    return None
                if not self._job["exact"]:
                    return outcome.modelled.append(place)
                e.refine()
            if self._stop():
                break
        return outcome.tried.append(place)

    def _exclude(self, core: list[int]) -> None:
        """CaDiCaL logs no clause for failed assumptions, but it does log a unit that stands for
        them."""
        e = self._encoding
        if core and self._job["proving"]:
            failing = e.some_fails(core)
            if self._solver.solve([-failing]) is not False:
                raise RuntimeError("the solver does not confirm its own core")
            self._goals.append(self._goal(failing))
        clause = (e.name(-x) for x in (*e.sides(self._box), *core))
        self._outcome.excluded.append(Case.excluded_by(e.bay, clause))

    def _goal(self, failing: int) -> Goal:
        e = self._encoding
        members = e.counters[e.counter_of(failing) - 1]
        return Goal([-failing, *members], " ".join(["split", *map(e.name, [failing, *members])]))

    def _mind_the_disk(self) -> None:
        log = self._solver.log
        if log and os.fstat(log.fileno()).st_size > shutil.disk_usage(self._folder).free:
            raise RuntimeError("the solver's proof log would fill the disk")
