"""Cube and conquer, driven in this process: the listing, the attempts, and the joined proof."""

import json
import random
import re
import shutil
import signal
from itertools import product
from pathlib import Path

import dratify
import pytest
from oracle import bay_with_plan, solvable_bays, sorts
from support import (
    CERTIFICATES,
    HARD_BAY,
    NINE_CUBES,
    leave_out,
    needs_linux,
    run,
    save,
    wait_for_sat_proofs,
)

from cpmpsat import CertificateError, check, prove_optimal
from cpmpsat.batch.jobs import Outcome, prove
from cpmpsat.checker.atoms import Trace, before
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.rules import RULES
from cpmpsat.encodings.box import Box
from cpmpsat.formats.output.certificate import write_claim
from cpmpsat.generate import bf_style
from cpmpsat.prover import opening
from cpmpsat.prover.cubes import attempt, campaign
from cpmpsat.prover.cubes.arrival import admit
from cpmpsat.prover.cubes.cases import Case
from cpmpsat.prover.cubes.cover import write_cube_proof
from cpmpsat.prover.cubes.dispatch import Dispatcher
from cpmpsat.prover.cubes.jobs import (
    Attempted,
    Listed,
    ListJob,
    Rejected,
    read_job,
    read_outcome,
    to_message,
)
from cpmpsat.prover.cubes.listing import scheduled_cubes, unscheduled_boxes
from cpmpsat.prover.ledger import Ledger
from cpmpsat.prover.run import Run
from cpmpsat.prover.sat.pieces import Piece
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.processes import Child

MEMORY = 1 << 30


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    wait_for_sat_proofs(monkeypatch)


def sent(value):
    return json.loads(json.dumps(to_message(value)))


def conquer(bay, length, boxes, proving=True, exact=False, solvers=1):
    """A plan, or else the finished campaign."""
    work = campaign.Campaign(bay, length, map(Case, boxes), proving, exact)
    while taken := work.take(solvers):
        job = read_job(sent(taken[0]))
        outcome = attempt.attempt(bay, job, Path(), MEMORY, bool)
        if outcome.plan is not None:
            return outcome.plan
        work.give_back(*taken, read_outcome(sent(outcome)))
    return work


def refute(bay, length, plain=False, name="proof", **options):
    cubes, others = (
        scheduled_cubes(bay, length, Clock())[0],
        unscheduled_boxes(bay, length, Clock()),
    )
    plain = plain or not cubes
    work = conquer(bay, length, cubes + others * plain, **options)
    Path(name).mkdir()
    write_cube_proof(bay, length, map(Path, work.pieces), [] if plain else others, Path(name))
    write_claim(Claim(bay, length + 1, None, "sat"), Path(name))
    return work, check(name, bay=bay)


def test_each_choice_of_keeps_is_a_listed_cube_or_in_a_box_and_a_real_plans_is_listed():
    rng = random.Random(1)
    for _ in range(400):
        bay, plan = bay_with_plan(rng)
        cubes, complete = scheduled_cubes(bay, len(plan), Clock())
        assert complete and Box.of_plan(bay, plan) in cubes
        boxes, slack = unscheduled_boxes(bay, len(plan), Clock()), len(plan) - bay.badly_placed
        for keeps in product(*(range(max(0, good - slack), good + 1) for good in bay.good)):
            cube = Box.cube(keeps)
            assert (cube in cubes) != any(box.holds(cube) for box in boxes)


def test_a_plan_lies_in_just_one_half_of_its_case():
    rng, kinds = random.Random(2), set()
    for _ in range(300):
        bay, plan = bay_with_plan(rng)
        cube, trace = Box.of_plan(bay, plan), Trace(bay, plan, {})
        case = Case(Box((0,) * len(bay.stacks), bay.good))
        while (halves := case.halves(bay)) != [case]:
            (case,) = [
                half
                for half in halves
                if half.box.holds(cube) and all(trace.holds(before(*pair)) for pair in half.order)
            ]
            kinds.add(bool(case.order))
        assert case.box == cube
    assert kinds == {False, True}


@pytest.mark.parametrize("plain", [False, True])
def test_cubes_refute_one_move_less_than_the_optimum_and_find_the_optimum(plain):
    bays = [(bay, best) for bay, best in solvable_bays(2000) if 0 < best - bay.badly_placed <= 5]
    for i, (bay, best) in enumerate(bays[50 * plain : 50 * plain + 50]):
        verdict = refute(bay, best - 1, plain, f"proof-{i}", exact=i % 2)[1]
        assert verdict.lower_bound == best
        assert not (plain and "search for schedules" in verdict.verified[0])
        plan = conquer(bay, best, scheduled_cubes(bay, best, Clock())[0], exact=i % 2)
        assert len(plan) == best and sorts(bay, plan)


def test_coarse_formulas_lose_no_plan(monkeypatch):
    """Without local search, so that the refined exact formula has to give it."""
    monkeypatch.setattr(attempt, "FEW_MOVERS", 0)
    monkeypatch.setattr(attempt, "mend", lambda *_: None)
    rng = random.Random(3)
    for _ in range(60):
        bay, plan = bay_with_plan(rng)
        if bay.badly_placed and len(plan) - bay.badly_placed <= 5:
            found = conquer(bay, len(plan), [Box.of_plan(bay, plan)], proving=False)
            assert len(found) <= len(plan) and sorts(bay, found)


def test_hard_cubes_are_split_and_the_proof_still_joins(monkeypatch):
    monkeypatch.setattr(attempt, "SLICE", 5)
    monkeypatch.setattr(campaign, "FIRST_CONFLICTS", 5)
    monkeypatch.setattr(campaign, "SPLIT_ROUND", 1)
    work, verdict = refute(NINE_CUBES, 20)
    assert verdict.lower_bound == 21 and work.done > 9 and len(work.pieces) > 1
    assert re.search(r"^clause split .* -?before", Path("proof/rules.txt").read_text(), re.M)


def test_other_peoples_checkers_accept_a_joined_proof(monkeypatch):
    monkeypatch.setattr(campaign, "FAMILY", 3)
    work, verdict = refute(NINE_CUBES, 20)
    assert len(work.pieces) > 1 and "by a search for schedules" in verdict.verified[0]
    formula = dratify.parse_dimacs(Path("proof/formula.cnf").read_text())
    assert dratify.check_proof(formula, Path("proof/proof.drat").read_text()).ok
    for tool in filter(shutil.which, ("drat-trim", "cake_lpr")):
        assert f"{tool} accepts" in run("check", "proof", "--with", tool).stdout


def test_a_proof_without_one_of_its_cubes_is_rejected():
    cubes = scheduled_cubes(NINE_CUBES, 20, Clock())[0]
    others = unscheduled_boxes(NINE_CUBES, 20, Clock())
    pieces = [Path(conquer(NINE_CUBES, 20, [cube]).pieces[0]) for cube in cubes]
    Path("proof").mkdir()
    with pytest.raises(RuntimeError, match="left out"):
        write_cube_proof(NINE_CUBES, 20, pieces[1:], others, Path("proof"))

    # Passed off as having no schedule, it gives a proof that only our checker can tell is wrong.
    write_cube_proof(NINE_CUBES, 20, pieces[1:], [*others, cubes[0]], Path("proof"))
    write_claim(Claim(NINE_CUBES, 21, None, "sat"), Path("proof"))
    with pytest.raises(CertificateError, match="have a schedule"):
        check("proof")


def test_a_piece_is_admitted_only_for_what_it_proves():
    cubes = scheduled_cubes(NINE_CUBES, 20, Clock())[0]
    for family in (cubes, cubes[:1]):
        path = Path(conquer(NINE_CUBES, 20, family).pieces[0])
        excluded = admit(NINE_CUBES, 20, path, MEMORY).excluded
        assert all(any(case.box.holds(cube) for case in excluded) for cube in family)
    assert isinstance(admit(NINE_CUBES, 21, path, MEMORY), Rejected)

    honest, lemmas = Piece.load(path), path.read_bytes()
    for change in (
        {"conclusions": [honest.conclusions[0][1:]]},
        {"conclusions": [[]]},
        {"conclusions": []},
        {"labels": ["truth"] * len(honest.labels)},
        {"clauses": [[10**6]] * len(honest.clauses)},
    ):
        Piece(**vars(honest) | change).save()
        assert isinstance(admit(NINE_CUBES, 20, path, MEMORY), Rejected), change
    honest.save()
    for damaged in (b"", lemmas[: len(lemmas) // 2], b"\x7f" * 99, lemmas[1:]):
        path.write_bytes(damaged)
        assert isinstance(admit(NINE_CUBES, 20, path, MEMORY), Rejected)


@pytest.mark.parametrize("proof", ["auto", "sat"])
def test_the_portfolio_gives_a_sat_proof_and_counts_its_cubes(proof, monkeypatch):
    leave_out(monkeypatch, "horizons")
    counts = []
    result = prove_optimal(
        NINE_CUBES, out="proof", proof=proof, jobs=2, cube_progress=lambda *x: counts.append(x)
    )
    assert (result.status, result.upper_bound, result.proof) == ("optimal", 21, "sat")
    assert not result.notes and any(done + left >= 9 for _, done, left in counts)
    assert proof == "auto" or "no_schedule" not in Path("proof/rules.txt").read_text()


def test_auto_proves_a_counted_optimum_again_and_fastest_does_not(monkeypatch):
    monkeypatch.setattr(
        opening, "OPENING_SECONDS", 600
    )  # so that no engine starts before the count
    bay = bf_style(16, 5, 64, 13, 39, seed=3)
    quick, twice = (prove_optimal(bay, out=kind, proof=kind) for kind in ("fastest", "auto"))
    assert (quick.proof, twice.proof) == ("counting", "sat")
    assert quick.status == twice.status == "optimal" and quick.lower_bound == twice.lower_bound
    assert "no_schedule" not in Path("auto/rules.txt").read_text()


def test_proof_sat_takes_over_no_clause_that_rests_on_schedules(monkeypatch):
    earlier = check(CERTIFICATES / "cubes")
    result = prove_optimal(earlier.bay, out="proof", proof="sat", resume=CERTIFICATES / "cubes")
    assert result.status == "optimal" and "no_schedule" not in Path("proof/rules.txt").read_text()

    def run_here(jobs, options, _):  # a worker's process might not be as patient
        for job in jobs:
            yield Outcome(job, prove(job.message(options), job.out, job.resume).certificate)

    monkeypatch.setattr("cpmpsat.batch.run_locally", run_here)
    save(NINE_CUBES, "in/bay")
    for proof, searched in ("auto", True), ("sat", False):
        run("batch", "in", "--out", "out", "--proof", proof, "--time-limit", 600)
        (rules,) = Path("out").rglob("rules.txt")
        assert ("no_schedule" in rules.read_text()) == searched


@needs_linux
@pytest.mark.parametrize("kind", ["AttemptJob", "CoverJob"])
def test_the_only_solver_is_killed_and_its_job_is_done_again(kind, monkeypatch):
    send, killed = Child.send, []

    def send_or_kill(child, message):
        if message.get("kind") == kind and message.get("proving", True) and not killed:
            return killed.append(child.signal(signal.SIGKILL))
        return send(child, message)

    monkeypatch.setattr(Child, "send", send_or_kill)
    leave_out(monkeypatch, "horizons")
    result = prove_optimal(NINE_CUBES, jobs=1)
    assert killed and (result.status, result.proof) == ("optimal", "sat")
    assert "killed by signal 9" in result.notes[0]


def test_a_family_that_is_too_large_is_tried_singly_and_then_given_up_with_a_note():
    ledger = Ledger(NINE_CUBES, Run(Path(), MEMORY))
    ledger.search_bound = 21
    dispatcher, sizes = Dispatcher(ledger, False, MEMORY), []
    dispatcher.aim()
    cases = list(map(Case, scheduled_cubes(NINE_CUBES, 20, Clock())[0]))
    dispatcher.finish(dispatcher.take(True, 1), Listed(cases, complete=True))
    while ticket := dispatcher.take(True, 1):
        sizes.append(len(ticket.job.cases))
        dispatcher.finish(ticket, Attempted(too_large=True))
    assert sizes == [9] + [1] * 9 and "memory cap" in ledger.run.notes[0]


def test_an_incomplete_listing_is_made_again_with_more_room():
    ledger = Ledger(NINE_CUBES, Run(Path(), MEMORY))
    ledger.search_bound = 21
    dispatcher = Dispatcher(ledger, False, MEMORY)
    dispatcher.aim()
    first = dispatcher.take(True, 1)
    dispatcher.finish(first, Listed([], complete=False))
    second = dispatcher.take(True, 1)
    assert isinstance(second.job, ListJob) and second.job.patience > first.job.patience


def test_proof_sat_climbs_while_its_highest_attempt_is_out_of_reach():
    bounds = [HARD_BAY.badly_placed]
    result = prove_optimal(
        HARD_BAY,
        proof="sat",
        progress=lambda lower, _: bounds.append(lower),
        stop=lambda: bounds[-1] >= bounds[0] + 3,
    )
    assert result.proof == "sat" and result.status == "bounded"
    assert result.lower_bound >= HARD_BAY.badly_placed + 3


def test_the_encodings_use_every_rule_for_cubes():
    refute(NINE_CUBES, 20, exact=True)
    used = set(re.findall(r"^clause (\w+)", Path("proof/rules.txt").read_text(), re.M))
    assert used >= {name for name, rule in RULES.items() if rule.__module__.endswith("cubes")}


def test_explain_tells_a_cube_proof():
    text = run("explain", CERTIFICATES / "cubes").stdout
    steps = "how deep to dig", r"Counting rules out \d+ groups", "case by case", "Slots are scarce"
    assert re.search(".*".join(steps), text, re.S) and "any height" not in text
