"""The race and the solvers, each using what the other learns."""

import json
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import pytest
from clusters import running_dask
from oracle import sorts
from support import NINE_CUBES, needs_dask, wait_for

from cpmpsat.cluster import scheduler
from cpmpsat.encodings.box import Box
from cpmpsat.prover import plans, portfolio
from cpmpsat.prover.board import Board, post
from cpmpsat.prover.cubes import attempt, campaign, engine
from cpmpsat.prover.cubes.arrival import admit
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.dispatch import Dispatcher
from cpmpsat.prover.cubes.jobs import Admitted, Attempted, AttemptJob, Listed, read_job, to_message
from cpmpsat.prover.cubes.listing import scheduled_cubes
from cpmpsat.prover.cubes.racing import race
from cpmpsat.prover.cubes.remote import Cluster
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.run import Run
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.race import Race

MEMORY = 1 << 30


def cubes(length):
    return scheduled_cubes(NINE_CUBES, length, Clock())[0]


def plan_of(length):
    """The optimum of 21 moves, after a move and its undoing for each two more."""
    search, plan = Race(NINE_CUBES, 1), first_plan(NINE_CUBES, Clock())
    while len(plan) > 21:
        plan = search.shorten(plan, Clock()) or plan
    return (plan[0], plan[0][::-1]) * ((length - 21) // 2) + plan


def dispatching(length):
    """With a plan of that length, and 20 moves to be refuted next."""
    ledger = Ledger(NINE_CUBES, Run(Path(), MEMORY))
    ledger.offer_plan(plan_of(length))
    ledger.search_bound = 21 if length > 21 else 0
    ledger.bound = ledger.bound._replace(lower=20)
    dispatcher = Dispatcher(ledger, False, MEMORY)
    dispatcher.aim()
    post(ledger)
    return ledger, dispatcher


def test_the_leaders_go_first_in_the_campaign_that_proves(monkeypatch):
    monkeypatch.setattr(campaign, "FAMILY", 1)
    dispatcher, listed = dispatching(21)[1], cubes(20)
    dispatcher.finish(dispatcher.take(True, 1), Listed(list(map(Case, listed)), complete=True))
    dispatcher.lead(20, [listed[7].floors, listed[4].floors])
    order = [dispatcher.take(True, 1).job.cases[0].box for _ in listed]
    assert order == [listed[i] for i in (7, 4, 0, 1, 2, 3, 5, 6, 8)]


def test_the_leaders_are_a_family_of_their_own_whose_refutation_counts_for_the_proof():
    dispatcher, listed = dispatching(21)[1], cubes(20)
    dispatcher.finish(dispatcher.take(True, 1), Listed(list(map(Case, listed)), complete=True))
    dispatcher.lead(20, [listed[7].floors, listed[4].floors])
    ticket, others = dispatcher.take(True, 1), dispatcher.take(True, 1).job
    assert ticket.job.hunting and ticket.job.cases == [Case(listed[7]), Case(listed[4])]
    assert not others.hunting and len(others.cases) == 7
    outcome = attempt.attempt(NINE_CUBES, ticket.job, Path(), MEMORY, bool)
    assert admit(NINE_CUBES, 20, Path(outcome.piece), MEMORY) == Admitted(outcome.excluded)
    dispatcher.finish(ticket, outcome)
    assert dispatcher.progress[1] >= 2


def test_the_solver_for_plans_waits_for_leaders_and_finds_a_plan_in_them():
    ledger, dispatcher = dispatching(23)
    own = Box.of_plan(NINE_CUBES, ledger.plan)
    dispatcher.lead(23, [own.floors])  # out of date
    dispatcher.lead(22, [[0], [99] * len(own.floors)])  # no cubes
    assert dispatcher.take(False, 1) is None
    dispatcher.lead(22, [own.floors])
    job = dispatcher.take(False, 1).job
    assert (job.cases, job.proving, job.exact) == ([Case(own)], False, False)
    plan = attempt.attempt(NINE_CUBES, job, Path(), MEMORY, bool).plan
    assert len(plan) <= 22 and sorts(NINE_CUBES, plan)


def test_a_model_that_is_not_mended_is_followed_by_others_and_never_by_the_exact_formula(
    monkeypatch,
):
    outlines = []
    monkeypatch.setattr(attempt, "mend", lambda _, outline, __: outlines.append(outline))
    ledger, dispatcher = dispatching(23)
    dispatcher.lead(22, [Box.of_plan(NINE_CUBES, ledger.plan).floors])
    for _ in range(campaign.SPLIT_ROUND):
        outlines.clear()
        ticket = dispatcher.take(False, 1)
        outcome = attempt.attempt(NINE_CUBES, ticket.job, Path(), MEMORY, bool)
        dispatcher.finish(ticket, outcome)
        parked = {frozenset(c for c, stack in outline if stack < 0) for outline in outlines}
        assert len(parked) == len(outlines) > 1
        assert outcome.modelled == [0] and not ticket.job.exact


def test_a_proof_is_sound_after_further_models_were_asked_for(monkeypatch):
    """Their failed assumptions use up ids in the solver's log."""
    monkeypatch.setattr(attempt, "SMALL", 0)
    monkeypatch.setattr(attempt, "mend", lambda *_: None)
    own = Box.of_plan(NINE_CUBES, plan_of(21))
    others = [cube for cube in cubes(21) if cube != own]
    job = AttemptJob(21, list(map(Case, [own, *others[-8:]])), False, True, 10**5, 10**5)
    outcome = attempt.attempt(NINE_CUBES, job, Path(), MEMORY, bool)
    assert 0 in outcome.modelled and outcome.excluded
    assert admit(NINE_CUBES, 21, Path(outcome.piece), MEMORY) == Admitted(outcome.excluded)


def test_the_cubes_decide_only_while_they_refute_far_more_than_they_leave_open(monkeypatch):
    monkeypatch.setattr(campaign, "FAMILY", 1)
    dispatcher, listed = dispatching(21)[1], list(map(Case, cubes(20)))
    dispatcher.finish(dispatcher.take(True, 1), Listed(listed, complete=True))
    assert not dispatcher.deciding
    dispatcher.finish(dispatcher.take(True, 1), Attempted(excluded=listed[:4]))
    assert dispatcher.deciding
    for _ in range(2):
        dispatcher.finish(dispatcher.take(True, 1), Attempted(tried=[0]))
    assert not dispatcher.deciding


@pytest.mark.parametrize(("length", "complete"), [(23, True), (21, False)])
def test_cubes_that_cannot_close_the_gap_do_not_decide(length, complete):
    dispatcher, listed = dispatching(length)[1], list(map(Case, cubes(20)))
    dispatcher.finish(dispatcher.take(True, 1), Listed(listed, complete))
    dispatcher.finish(dispatcher.take(True, 1), Attempted(excluded=listed[:8]))
    assert not dispatcher.deciding and not dispatcher.settling


@pytest.mark.parametrize(
    ("stacks", "seconds", "growth"), [(3, 20, 1), (3, 90, 3), (3, 9000, 10), (10, 90, 1)]
)
def test_the_last_cubes_of_a_wide_bay_gain_while_it_stands_still(
    monkeypatch, stacks, seconds, growth
):
    monkeypatch.setattr(portfolio, "MIDDLING", stacks)
    with ExitStack() as cleanup:
        shares = portfolio._Portfolio(dispatching(21)[0], portfolio.Settings(True), cleanup)
        monkeypatch.setattr(shares._standstill, "elapsed", lambda: seconds)
        (dispatcher := shares._dispatcher).aim()
        assert shares._proving(urgent=False) == portfolio.PROVING
        dispatcher.finish(dispatcher.take(True, 1), Listed(list(map(Case, cubes(20))), True))
        assert shares._proving(urgent=False) == growth * portfolio.PROVING


def test_leaders_get_no_family_of_their_own_in_a_campaign_that_advances():
    dispatcher, listed = dispatching(21)[1], list(map(Case, cubes(20)))
    dispatcher.finish(dispatcher.take(True, 1), Listed(listed, complete=True))
    dispatcher.finish(dispatcher.take(True, 1), Attempted(excluded=listed[:4]))
    dispatcher.lead(20, [listed[7].box.floors])
    job = dispatcher.take(True, 1).job
    assert not job.hunting and job.cases[0] == listed[7] and len(job.cases) == 5


def test_the_cover_uses_the_boxes_that_were_listed_beside_the_attempts(monkeypatch):
    dispatcher, listed = dispatching(21)[1], list(map(Case, cubes(20)))
    reports = []
    board = Board(NINE_CUBES, Path(), MEMORY, reports.append, task={"cap": MEMORY})
    dispatcher.finish(dispatcher.take(True, 1), Listed(listed, complete=True))
    assert dispatcher.take_boxes() is None
    ticket = dispatcher.take(True, 1)
    most = replace(ticket.job, cases=listed[:5])
    dispatcher.finish(ticket, engine._do(board, most, Clock()))
    boxes = dispatcher.take_boxes()
    assert dispatcher.take_boxes() is None
    dispatcher.finish(boxes, engine._do(board, boxes.job, Clock()))
    monkeypatch.delattr(engine, "unscheduled_boxes")
    while ticket := dispatcher.take(True, 1):
        dispatcher.finish(ticket, engine._do(board, ticket.job, Clock()))
    assert [report["bound"].lower for report in reports] == [21]


def test_a_refuted_cube_reaches_a_race_once_and_only_at_a_length_that_it_covers():
    dispatcher, listed = dispatching(23)[1], list(map(Case, cubes(20)))
    board = Board(NINE_CUBES, Path(), MEMORY, print)
    assert board.newly_refuted(20) == []
    dispatcher.finish(dispatcher.take(True, 1), Listed(listed, complete=True))
    half = listed[1].halves(NINE_CUBES)[0]
    dispatcher.finish(dispatcher.take(True, 1), Attempted(excluded=[listed[0], half]))
    assert board.newly_refuted(21) == []
    assert board.newly_refuted(20) == [listed[0].box]
    assert board.newly_refuted(20) == []


def test_the_worker_for_plans_reports_leaders_that_are_not_refuted(monkeypatch):
    monkeypatch.setattr("cpmpsat.search.turns.Turns._play", lambda *_: time.sleep(0.01))
    dispatcher, listed = dispatching(21)[1], list(map(Case, cubes(20)))
    dispatcher.finish(dispatcher.take(True, 1), Listed(listed, complete=True))
    dispatcher.finish(dispatcher.take(True, 1), Attempted(excluded=listed[:5]))

    class Reported(Exception):
        pass

    def send(message):
        if message.get("leaders"):
            raise Reported(message)

    with pytest.raises(Reported) as report:
        plans.run(Board(NINE_CUBES, Path(), MEMORY, send, task={"exact": False}), 1)
    (message,) = report.value.args
    assert message["length"] == 20
    assert set(message["leaders"]) <= {case.box.floors for case in listed[5:]}


def test_a_race_for_another_machine_starts_from_what_is_known():
    dispatcher, listed = dispatching(21)[1], list(map(Case, cubes(20)))
    assert dispatcher.take_race() is None
    dispatcher.finish(dispatcher.take(True, 1), Listed(listed, complete=True))
    dispatcher.finish(dispatcher.take(True, 1), Attempted(excluded=listed[:7]))
    dispatcher.lead(20, [listed[0].box.floors, listed[8].box.floors])
    job = read_job(json.loads(json.dumps(to_message(dispatcher.take_race().job))))
    outcome = race(NINE_CUBES, replace(job, steps=1000), Clock())
    assert outcome.plan is None and outcome.leaders[0] == listed[8].box.floors
    assert set(outcome.leaders) <= {case.box.floors for case in listed[7:]}


@needs_dask
def test_a_dask_worker_races():
    ledger, dispatcher = dispatching(23)
    dispatcher.lead(22, [])
    with running_dask() as dask:
        dask.worker()
        with scheduler.connect(dask.address) as client, scheduler.Tasks(client, Clock()) as tasks:
            cluster = Cluster(tasks, ledger)
            wait_for(lambda: cluster.tick(dispatcher) or ledger.upper < 23)
    assert sorts(NINE_CUBES, ledger.plan) and not ledger.run.notes
