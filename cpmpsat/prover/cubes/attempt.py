"""One solver's work on a family of cases, with a formula built for the box around them.

The formula starts coarse, which is enough for nearly every refutation. A model of it is seldom a
plan, but it has the hard part right, and local search often mends the rest. Where it does not,
a model in which other containers move twice is cheap, and gets its chance too.
"""

from __future__ import annotations

import os
import random
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

from cpmpsat.bay import Bay
from cpmpsat.encodings.box import Box
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.fill import tight_ranks
from cpmpsat.encodings.formula import Array
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.encodings.size import BYTES_PER_CLAUSE, exact_estimate
from cpmpsat.plan import Plan
from cpmpsat.prover.cubes.campaign import SMALL
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.jobs import Attempted, AttemptJob
from cpmpsat.prover.ledger import LOG_TOO_LARGE
from cpmpsat.prover.sat.cadical import Solver
from cpmpsat.prover.sat.pieces import Goal, cut_piece
from cpmpsat.search.rebuild import mend

SLICE = 1000  # conflicts between looks at the clock
# Simplifying a formula costs more than most cases do.
OPTIONS = {"inprocessing": 0, "lucky": 0, "chrono": 0}
# CaDiCaL's stable mode is slower to refute, but finds a model in less than half the time. It needs
# longer calls, since each call starts its schedule of phases again.
HUNTING_OPTIONS, HUNTING_SLICE = OPTIONS | {"stabilizeonly": 1}, 4000
FEW_MOVERS = 45  # up to which an exact formula is never coarse
MODELS = 3  # that give no plan, after which a relaxed formula is given up
VARIANTS = 4  # further models of one case
VARIANT_CONFLICTS = 3000  # for each


def attempt(
    bay: Bay, job: AttemptJob, folder: Path, memory: int, stop: Callable[[], bool]
) -> Attempted:
    """If the job is `proving`, its piece of proof is left in `folder`."""
    cases = job.cases
    slack, box = job.length - bay.badly_placed, Box.around(case.box for case in cases)
    movers, slots = bay.containers - sum(box.floors), slack - box.digs(bay)
    if job.exact and exact_estimate(bay, movers, slots) * BYTES_PER_CLAUSE > memory:
        return Attempted(too_large=True)
    cubes = all(case.box.floors == case.box.ceilings for case in cases)
    encoding = (ExactEncoding if job.exact and slots > 0 else OrderEncoding)(
        bay,
        slack,
        box=box,
        fill=tight_ranks(bay, (case.box for case in cases)) if cubes else (),
        coarse=not job.exact or movers > FEW_MOVERS,
    )
    encoding.commit(slack, encoding.within(slack))
    log = tempfile.TemporaryFile(dir=folder) if job.proving else None  # noqa: SIM115
    options = HUNTING_OPTIONS if job.hunting else OPTIONS
    with log or nullcontext(), Solver(encoding, log, options) as solver:
        return _Attempt(solver, encoding, job, folder, stop).run()


class _Attempt:
    def __init__(
        self,
        solver: Solver,
        encoding: OrderEncoding,
        job: AttemptJob,
        folder: Path,
        stop: Callable[[], bool],
    ) -> None:
        self._solver, self._encoding, self._job = solver, encoding, job
        self._folder, self._stop = folder, stop
        self._box = Box.around(case.box for case in job.cases)
        self._plan: Plan | None = None
        self._excluded, self._goals = list[Case](), list[Goal]()
        self._tried, self._modelled = list[int](), list[int]()

    def run(self) -> Attempted:
        start = time.process_time()
        for place, case in enumerate(self._job.cases):
            if not any(excluded.holds(case) for excluded in self._excluded):
                self._settle(place, case)
            if self._plan or self._stop():
                return Attempted(self._plan)
            # A case with a model is the likeliest to have a plan, so it should not wait long.
            hurry = 1 + len(self._modelled)
            if hurry > MODELS or (time.process_time() - start) * hurry > self._job.seconds:
                break
        excluded, name = self._excluded, None
        if excluded and self._job.proving:
            outside = self._encoding.outside
            unless = None if outside is None else self._goal(outside)
            name = os.urandom(6).hex()
            piece = cut_piece(self._solver, self._goals, self._folder / name, unless)
            piece.save()
            conclusions = map(piece.spelled, piece.conclusions)
            excluded = [Case.excluded_by(self._encoding.bay, c) for c in conclusions]
        return Attempted(self._plan, excluded, self._tried, self._modelled, piece=name)

    def _settle(self, place: int, case: Case) -> None:
        e, solver = self._encoding, self._solver
        assumed = [*e.sides(case.box), *(int(e.before[c - 1, d - 1]) for c, d in case.order)]
        conflicts = HUNTING_SLICE if self._job.hunting else SLICE
        for _ in range(0, self._job.conflicts, conflicts):
            self._mind_the_disk()
            answer = solver.solve(assumed, conflicts)
            if answer is False:
                return self._exclude(solver.core())
            if answer:
                model = solver.model()
                self._plan = self._mend(model) or self._vary(assumed, model)
                if self._plan:
                    return None
                if not self._job.exact:
                    return self._modelled.append(place)
                e.refine()
            if self._stop():
                break
        return self._tried.append(place)

    def _mend(self, model: Array) -> Plan | None:
        e = self._encoding
        return e.plan(model) or mend(e.bay, e.outline(model), self._job.length)

    def _vary(self, assumed: list[int], model: Array) -> Plan | None:
        """Each further model sends straight to its last stack one more of those that moved again.
        Where a proof is wanted of a small bay, the exact formula is the quicker way on."""
        e, solver, dice = self._encoding, self._solver, random.Random(self._job.conflicts)
        if self._job.exact or (self._job.proving and e.bay.containers <= SMALL):
            return None
        tried, left = set[int](), VARIANTS
        while left and not self._stop():
            if not (choices := sorted(set(e.again[model[e.again]].tolist()) - tried)):
                break
            tried.add(again := dice.choice(choices))
            answer = solver.solve([*assumed, -again], VARIANT_CONFLICTS)
            left -= answer is not False
            if answer:
                assumed, model = [*assumed, -again], solver.model()
                if plan := self._mend(model):
                    return plan
        return None

    def _exclude(self, core: list[int]) -> None:
        """CaDiCaL logs no clause for failed assumptions, but it does log a unit that stands for
        them."""
        e = self._encoding
        if core and self._job.proving:
            failing = e.some_fails(core)
            if self._solver.solve([-failing]) is not False:
                raise RuntimeError("the solver does not confirm its own core")
            self._goals.append(self._goal(failing))
        clause = (e.name(-x) for x in (*e.sides(self._box), *core))
        self._excluded.append(Case.excluded_by(e.bay, clause))

    def _goal(self, failing: int) -> Goal:
        e = self._encoding
        members = e.counters[e.counter_of(failing) - 1]
        return Goal([-failing, *members], " ".join(["split", *map(e.name, [failing, *members])]))

    def _mind_the_disk(self) -> None:
        log = self._solver.log
        if log and os.fstat(log.fileno()).st_size > shutil.disk_usage(self._folder).free:
            raise RuntimeError(LOG_TOO_LARGE)
