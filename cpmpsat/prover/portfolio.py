"""Runs the engines side by side, and decides how much of the time and the memory each gets."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from cpmpsat.encodings.size import cube_formula_fits
from cpmpsat.prover.board import post
from cpmpsat.prover.cubes.dispatch import Dispatcher
from cpmpsat.prover.cubes.jobs import AdmitJob
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.sat.fault import sat_fault
from cpmpsat.prover.workers import RESERVE, Worker, Workers
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.game import MIDDLING, NARROW, is_narrow

if TYPE_CHECKING:
    from cpmpsat.prover.cubes.remote import Cluster

TICK = 0.05  # seconds that a worker runs before the turns are dealt again
SEALING = 4e-6  # seconds that writing and checking a plan take, for each move
SPARE_SECONDS = 1.0  # of the time limit, that an optimum in hand does not spend on a second proof

# Parts of the memory cap. The engines seldom need them at the same time.
MEMORY = {"plans": 0.15, "horizons": 0.35, "game": 0.45, "cubes": 0.55}
NARROW_GAME_MEMORY = 0.65  # in place of that for `game` on a narrow bay, where the rest need little
SOLVER_MEMORY = 128 << 20  # that each worker for cubes has at least, unless it is the only one
PLANNER_MEMORY = 256 << 20  # of the whole cap, for each worker for plans

# Shares of the time. `horizons` and `game` claim their own.
UNCLAIMED = 1.0  # until they do
PROVING = 3.0  # an attempt of the campaign that proves
PLANNING, PLANNING_IN_VAIN = 5.0, 0.5  # of the other; and where its relaxed formula says little
URGENT = 12.0  # a job that other workers wait for
# The workers for plans: as a rule, once the solvers have taken up the race's leaders, and while the
# cubes settle the last move anyway. These three are doubled where there are two cores or more.
PLANS, PLANS_BESIDE_SOLVERS, PLANS_WHILE_DECIDING = 2.0, 1.2, 0.3
PLANS_AT_WIDE_GAP = 10.0
WIDE_GAP = 6  # between the bounds, from which they are unlikely to meet
# Seconds without a better bound or plan. After that the share of the attempts that will settle a
# wide bay grows in step with the time, up to so many times its size.
STANDSTILL, MOST_GROWTH = 30.0, 10.0

# The workers for cubes start as if they had used so much time, since the searches settle many bays
# before numpy would load.
PROVING_DELAY = 0.05


@dataclass(frozen=True)
class Settings:
    """As the arguments of `prove_optimal`."""

    search: bool
    progress: Callable[[int, int | None], None] | None = None
    cube_progress: Callable[[int, int, int], None] | None = None


def run_portfolio(ledger: Ledger, clock: Clock, settings: Settings, extra_seconds: float) -> None:
    """Until the ledger is closed; and then for `extra_seconds`, if its proof is not by SAT."""
    with ExitStack() as cleanup:
        portfolio = _Portfolio(ledger, settings, cleanup)
        portfolio.run(clock, lambda: ledger.closed)
        extra_seconds = min(extra_seconds, clock.left() - SPARE_SECONDS)
        if ledger.closed and extra_seconds > 0:
            portfolio.keep_only_cubes()
            portfolio.run(clock.within(extra_seconds), lambda: ledger.outside_readable)


def _solver_count(ledger: Ledger, jobs: int, memory: int) -> int:
    """As many workers for cubes as have room for this bay's formulas."""
    slack = max(ledger.lower, ledger.search_bound) + 1 - ledger.bay.badly_placed
    counts = range(min(jobs, memory // SOLVER_MEMORY), 1, -1)
    return next((n for n in counts if cube_formula_fits(ledger.bay, slack, memory // n)), 1)


class _Portfolio:
    def __init__(self, ledger: Ledger, settings: Settings, cleanup: ExitStack) -> None:
        self._ledger, self._settings, self._run = ledger, settings, ledger.run
        self._memory = {name: int((ledger.memory - RESERVE) * x) for name, x in MEMORY.items()}
        if is_narrow(ledger.bay):
            self._memory["game"] = int((ledger.memory - RESERVE) * NARROW_GAME_MEMORY)
        self._solvers = _solver_count(ledger, self._run.jobs, self._memory["cubes"])
        each = self._memory["cubes"] // self._solvers
        self._dispatcher = Dispatcher(ledger, self._run.sat_only, each)
        self._workers = cleanup.enter_context(
            Workers(ledger, self._run.jobs, self._dispatcher.lead)
        )
        self._cluster: Cluster | None = None
        self._posted: object = None
        self._standstill = Clock()  # since it was posted
        if settings.search:
            self._add_searches()
        if fault := sat_fault():
            ledger.note(fault)
        elif not settings.search:
            self._workers.add("horizons", UNCLAIMED, ledger.memory - RESERVE, role="alone")
        else:
            self._add_solvers(each)
            if self._run.client:
                from cpmpsat.cluster.scheduler import Tasks
                from cpmpsat.prover.cubes.remote import Cluster

                tasks = cleanup.enter_context(Tasks(self._run.client, Clock()))
                self._cluster = Cluster(tasks, ledger)

    def _add_searches(self) -> None:
        planners = max(1, min(self._run.jobs, self._ledger.memory // PLANNER_MEMORY))
        memory, sat_only = self._memory["plans"] // planners, self._run.sat_only
        game_first = is_narrow(self._ledger.bay) and not sat_only
        if game_first:
            self._add_game()
        self._workers.add("plans", PLANS, memory, exact=not game_first)
        if not (game_first or sat_only):
            self._add_game()
        for _ in range(1, planners):
            self._workers.add("plans", 0, memory, exact=False)

    def _add_game(self) -> None:
        memory, spread = self._memory["game"], self._run.client is not None
        self._workers.add("game.engine", UNCLAIMED, memory, cores=self._run.jobs, spread=spread)

    def _add_solvers(self, memory: int) -> None:
        if self._run.sat_only or self._ledger.lower == self._ledger.bay.badly_placed:
            role = "climb" if self._run.sat_only else "first bound"
            self._workers.add("horizons", UNCLAIMED, self._memory["horizons"], role=role)
        for proving in [True] * self._solvers + [False]:
            worker = self._workers.add(
                "cubes.engine", PROVING, memory, proving=proving, cap=self._memory["cubes"]
            )
            worker.takes_jobs, worker.used = True, PROVING_DELAY

    def keep_only_cubes(self) -> None:
        for worker in self._workers:
            if not worker.takes_jobs:
                self._workers.end(worker)
            worker.used = 0

    def run(self, clock: Clock, finished: Callable[[], bool]) -> None:
        ledger, settings, dispatcher = self._ledger, self._settings, self._dispatcher
        while not finished() and clock.left() > SEALING * (ledger.upper or 0):
            if self._cluster:
                self._cluster.tick(dispatcher, *self._workers.parts)
            dispatcher.aim()
            state = ledger.lower, ledger.upper, ledger.search_bound, dispatcher.lengths
            if state != self._posted:
                post(ledger, dispatcher.lengths)
                self._posted, self._standstill = state, Clock()
            for worker in self._workers:
                if worker.idle:
                    self._employ(worker)
            admitting = any(worker.task.get("proving") for worker in self._workers)
            waiting = self._cluster and admitting and self._cluster.busy(dispatcher)
            if not waiting and all(worker.idle for worker in self._workers):
                break
            self._share_plans()
            self._workers.tick(min(TICK, clock.left()))
            if settings.cube_progress and (cubes := dispatcher.progress):
                settings.cube_progress(*cubes)
            if settings.progress:
                settings.progress(ledger.lower, ledger.upper)

    def _employ(self, worker: Worker) -> None:
        cluster, dispatcher, proving = self._cluster, self._dispatcher, worker.task["proving"]
        if proving and cluster and (local := cluster.next_local_job(dispatcher)):
            worker.share = URGENT if isinstance(local[0], AdmitJob) else PROVING
            self._workers.assign(worker, *local)
            return
        ticket = dispatcher.take_boxes() if proving and (cluster or self._solvers > 1) else None
        if not ticket and not (proving and cluster and cluster.working and dispatcher.attempting):
            ticket = dispatcher.take(proving, self._solvers if proving else 1)
        if ticket:
            worker.share = self._proving(ticket.urgent) if proving else self._planning()
            self._workers.assign(worker, ticket.job, partial(dispatcher.finish, ticket))

    def _gap_is_wide(self) -> bool:
        ledger = self._ledger
        lower = max(ledger.lower, ledger.search_bound)
        return ledger.upper is None or ledger.upper - lower >= WIDE_GAP

    def _solvers_can_plan(self) -> bool:
        return len(self._ledger.bay.stacks) > NARROW and not self._gap_is_wide()

    def _proving(self, urgent: bool) -> float:
        """The cubes of the last open length give either the proof or the plan. The other engines
        tend to find what they can early."""
        share = URGENT if urgent else PROVING
        if len(self._ledger.bay.stacks) > MIDDLING and self._dispatcher.settling:
            share *= min(max(1.0, self._standstill.elapsed() / STANDSTILL), MOST_GROWTH)
        return share

    def _planning(self) -> float:
        return PLANNING if self._solvers_can_plan() else PLANNING_IN_VAIN

    def _plans(self) -> float:
        if self._dispatcher.deciding:
            return PLANS_WHILE_DECIDING
        return PLANS_BESIDE_SOLVERS if self._dispatcher.led and self._solvers_can_plan() else PLANS

    def _share_plans(self) -> None:
        """Half of the workers for plans run; more where the gap is wide, or cores would be idle."""
        jobs, wide = self._run.jobs, self._gap_is_wide()
        planners = [worker for worker in self._workers if worker.engine == "plans"]
        others = sum(not worker.idle for worker in self._workers) - len(planners)
        usual = self._plans() * min(jobs, 2)
        for place, worker in enumerate(planners):
            share = usual if place < max(1, jobs // 2, jobs - others) else 0
            self._workers.reshare(worker, PLANS_AT_WIDE_GAP if wide else share)
