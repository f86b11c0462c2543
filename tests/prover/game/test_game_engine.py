"""The search over the game in the portfolio: threads, memory, resumed runs and Dask."""

import shutil
import struct
from pathlib import Path

import pytest
from clusters import running_dask
from game_support import MEMORY, game_proof, shortest_plan
from oracle import sorts
from support import leave_out, wait_for

from cpmpsat import Bay, check, prove_optimal
from cpmpsat.checker import check_bound
from cpmpsat.checker.claim import Claim
from cpmpsat.cluster import scheduler
from cpmpsat.generate import cv_style
from cpmpsat.prover import opening
from cpmpsat.prover.board import Board, post
from cpmpsat.prover.cubes.dispatch import Dispatcher
from cpmpsat.prover.cubes.remote import Cluster
from cpmpsat.prover.game import LEARNT, engine
from cpmpsat.prover.ledger import UNFINISHED, Ledger
from cpmpsat.prover.run import Run
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.game import Answer, GameSearch, suits

BAY = cv_style(4, 5, 7, 1)
BEST = len(shortest_plan(BAY))


def accepted(bay, horizon, search):
    Path("game.bin").write_bytes(search.proof(horizon, Clock()))
    return check_bound(Claim(bay, horizon + 1, None, "game"), Path(), 1 << 28)


def run_engine(spread=False):
    messages = []
    ledger = Ledger(BAY, Run(Path(), 1 << 28))
    ledger.offer_plan(((1, 2), (2, 1), *shortest_plan(BAY)))
    post(ledger)
    task = {"cores": 2, "spread": spread}
    engine.run(Board(BAY, Path(), 1 << 28, messages.append, task=task), seed=1)
    assert [message["bound"] for message in messages if "bound" in message][-1].lower == BEST
    return messages


@pytest.mark.parametrize("threads", [1, 4])
def test_threads_and_stops_change_no_answer(threads):
    search, stops = GameSearch(BAY, MEMORY), 0
    while (answer := search.search(BEST - 1, Clock(0.002), threads=threads)) is Answer.STOPPED:
        stops += 1
    assert answer is Answer.LOST and stops and accepted(BAY, BEST - 1, search)
    assert search.search(BEST, Clock(), threads=threads) is Answer.WON and sorts(BAY, search.plan)


def test_a_full_table_ends_the_search():
    assert GameSearch(cv_style(6, 6, 8, 0), 1 << 18).search(37, Clock()) is Answer.FULL


def test_large_positions_agree_with_small_ones():
    """Full sorted stacks of small priorities make the bay large, and are no use to any plan."""
    bay = cv_style(3, 3, 5, 2)
    raised = [[100 + p for p in stack] for stack in bay.stacks]
    large = Bay([*raised, *([5 * s + 5 - t for t in range(5)] for s in range(14))], 5)
    plan = shortest_plan(large)
    assert sorts(large, plan) and large.badly_placed < len(plan) <= len(shortest_plan(bay))
    Path("game.bin").write_bytes(game_proof(large, len(plan) - 1))
    assert check_bound(Claim(large, len(plan), None, "game"), Path(), 1 << 28)
    assert suits(large) and not suits(Bay([[1]] * 65, 2))


def test_parts_that_are_searched_apart_join_into_one_proof():
    whole = GameSearch(BAY, MEMORY)
    paths = whole.parts(BEST - 1, Clock(), 2)
    assert len(paths) > 2
    for path in paths:
        part = GameSearch(BAY, MEMORY)
        assert part.search(BEST - 1, Clock(), path) is Answer.LOST
        whole.learn(part.losses())
    assert whole.parts(BEST - 1, Clock(), 2) == []
    assert whole.search(BEST - 1, Clock()) is Answer.LOST and accepted(BAY, BEST - 1, whole)


def test_false_losses_cost_a_note_and_no_wrong_bound():
    search = GameSearch(BAY, MEMORY)
    search.search(BEST - 1, Clock())
    losses = struct.iter_unpack("=Qh", search.losses())
    Path(UNFINISHED).write_bytes(b"".join(struct.pack("=Qh", key, n + 1) for key, n in losses))
    messages = run_engine()
    assert any("began again" in message.get("note", "") for message in messages)
    assert all(message.get("search_bound", 0) <= BEST for message in messages)


@pytest.mark.parametrize("outgrown", ["table", "checker"])
def test_a_search_that_outgrows_its_memory_says_so_and_keeps_its_work(monkeypatch, outgrown):
    bay, messages = cv_style(6, 6, 8, 1), []
    if outgrown == "checker":
        monkeypatch.setattr(engine, "GameSearch", lambda bay, _: GameSearch(bay, MEMORY))
    post(Ledger(bay, Run(Path(), 1 << 28)))
    Path(UNFINISHED).write_bytes(b"")
    task = {"cores": 1, "spread": False}
    engine.run(Board(bay, Path(), 1 << 16, messages.append, task=task), seed=1)
    (note,) = (message["note"] for message in messages if "note" in message)
    assert "a higher memory cap" in note and Path(UNFINISHED).stat().st_size > 0


def test_a_long_search_offers_its_parts(monkeypatch):
    monkeypatch.setattr(engine, "SPREADING", 0)
    monkeypatch.setattr(engine, "TURN", 0.002)
    monkeypatch.setattr(engine, "PARTS", 3)
    offers = [message["parts"] for message in run_engine(spread=True) if "parts" in message]
    assert max(map(len, offers)) >= 3 and offers[-1] == []


def test_an_open_run_keeps_its_work_and_a_closed_one_does_not(monkeypatch):
    monkeypatch.setattr(engine, "SAVING", 0)
    leave_out(monkeypatch, "horizons", "cubes")
    hard = cv_style(6, 7, 9, 0)
    prove_optimal(hard, out="first", stop=lambda: any(Path().glob(f".*/{UNFINISHED}")))
    assert check("first").status == "bounded"
    prove_optimal(hard, out="second", resume="first", time_limit=0)
    assert Path("second", UNFINISHED).read_bytes() == Path("first", UNFINISHED).read_bytes()

    prove_optimal(BAY, out="open", time_limit=0)
    shutil.copy(Path("first", UNFINISHED), "open")
    assert prove_optimal(BAY, out="closed", resume="open", proof="fastest").lower_bound == BEST
    assert not Path("closed", UNFINISHED).exists()


def test_a_dask_worker_searches_parts_and_finds_plans():
    ledger, search = Ledger(BAY, Run(Path(), 1 << 28)), GameSearch(BAY, MEMORY)
    dispatcher = Dispatcher(ledger, False, 1 << 28)

    def all_refuted():
        cluster.tick(dispatcher, BEST - 1, paths)
        for path in Path().glob(f"*{LEARNT}"):
            search.learn(path.read_bytes())
        return not search.parts(BEST - 1, Clock(), 1)

    with running_dask() as dask:
        dask.worker()
        with scheduler.connect(dask.address) as client, scheduler.Tasks(client, Clock()) as tasks:
            cluster, paths = Cluster(tasks, ledger), search.parts(BEST - 1, Clock(), 1)
            assert paths
            wait_for(all_refuted)
            paths = search.parts(BEST, Clock(), 1)
            wait_for(lambda: cluster.tick(dispatcher, BEST, paths) or ledger.upper == BEST)
    assert search.search(BEST - 1, Clock()) is Answer.LOST and accepted(BAY, BEST - 1, search)


@pytest.mark.parametrize("proof", ["fastest", "sat"])
def test_the_opening_certifies_a_short_search_unless_only_sat_counts(monkeypatch, proof):
    monkeypatch.setattr(opening, "OPENING_SECONDS", 60)
    ledger = Ledger(BAY, Run(Path(), 1 << 28, proof=proof))
    opening.open_quickly(ledger, Clock())
    assert ledger.upper == ledger.search_bound == BEST
    wanted = (True, "game") if proof == "fastest" else (False, "badly-placed")
    assert (ledger.closed, ledger.bound.proof) == wanted
