"""The proof `game`, and the search that writes it: true claims pass, and false ones never do."""

import random
from pathlib import Path

import pytest
from game_support import (
    CLOSE,
    GAME,
    LISTED,
    LOOSE,
    MOVE,
    START,
    STEP,
    WITHOUT_EQUAL_UNPARKS,
    decode,
    encode,
    game_proof,
    listing_the_plan,
    shortest_plan,
    tight_bays,
    unlisted,
)
from oracle import clears, optimum, optimum_through, solvable_bays, sorts
from plain_proofs import buffer_proof
from support import CERTIFICATES

from cpmpsat import Bay, CertificateError, check
from cpmpsat.checker import DEFAULT_MEMORY, check_bound
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.deadline import merged
from cpmpsat.generate import cv_style
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.deepening import Deepening, Pruning


def fault(bay, horizon, proof, memory=DEFAULT_MEMORY):
    Path("game.bin").write_bytes(proof)
    try:
        check_bound(Claim(bay, horizon + 1, None, "game"), Path(), memory)
    except CertificateError as error:
        return str(error)
    return None


def example(name="game"):
    claim = check(CERTIFICATES / name)
    return claim.bay, claim.lower_bound - 1, (CERTIFICATES / name / "game.bin").read_bytes()


def test_proofs_pass_below_the_optimum_and_fail_at_it():
    listing = 0
    for bay, best in (*solvable_bays(2000), *tight_bays(400)):
        plan = shortest_plan(bay)
        assert len(plan) == best and sorts(bay, plan), bay
        if best > bay.badly_placed:
            proof = game_proof(bay, best - 1)
            listing += bool(proof)
            assert fault(bay, best - 1, proof) is None, bay
            assert fault(bay, best, proof), bay
            taller = Bay(bay.stacks, bay.height + 1)
            assert fault(taller, best - 1, proof) or optimum(taller) == best, bay
    assert listing > 100


def test_deadlines_agree_with_breadth_first_search():
    for bay, _ in tight_bays(400)[:150]:
        due = sorted({p for stack in bay.stacks for p in stack})[-1] - 2
        goal, best = merged(bay, due), optimum_through(bay, due)
        plan = shortest_plan(goal)
        assert len(plan) == best and clears(bay, plan, due), bay
        if best > goal.badly_placed:
            proof = game_proof(goal, best - 1)
            assert fault(goal, best - 1, proof) is None and fault(goal, best, proof), bay


def test_tolls_refute_what_the_buffer_game_cannot():
    def by_the_game_alone(bay, horizon):
        records = decode(game_proof(bay, horizon))
        return records and all(head % LISTED != MOVE for head, *_ in records)

    assert any(
        by_the_game_alone(bay, best - 1) and buffer_proof(bay, best - 1) is None
        for bay, best in tight_bays(400)
    )


@pytest.mark.parametrize("bay, forged", WITHOUT_EQUAL_UNPARKS, ids=["3 tiers", "4 tiers"])
def test_an_equal_rank_may_have_to_be_unparked_first(bay, forged):
    assert "leaves out" in fault(bay, optimum(bay), forged)
    assert len(shortest_plan(bay)) == optimum(bay)


def test_larger_bays_agree_with_plain_deepening():
    for seed in range(30):
        bay = cv_style(4 + seed % 2, 3, 5, seed)
        plain = Deepening(1 << 22, Pruning.HISTORY | Pruning.COUNTING)
        best = next(n for n in range(bay.badly_placed, 40) if plain.search(bay, n, Clock())[0])
        assert len(shortest_plan(bay)) == best
        assert best == bay.badly_placed or fault(bay, best - 1, game_proof(bay, best - 1)) is None


def test_listing_more_cannot_hide_a_plan():
    for bay, best in tight_bays(400)[:200]:
        shorter = b"".join(game_proof(bay, n) for n in range(bay.badly_placed, best))
        records = listing_the_plan(bay, shortest_plan(bay))
        for forged in (records, records[:-1]):
            assert fault(bay, best, shorter + encode(forged)), bay


def test_a_finished_bay_or_position_may_not_be_listed():
    bay = Bay([[1, 2], []], 2)
    assert "a sorted bay" in fault(bay, 1, encode(listing_the_plan(bay, [(1, 2)])))
    # The empty stack closes, the first delivers to it, and closes too.
    records = [[START], [GAME + LISTED], [CLOSE + LISTED], [STEP + LISTED, 2], [CLOSE + LISTED]]
    assert "every stack is closed" in fault(bay, 1, encode(records))


@pytest.mark.parametrize("name", ["game", "loose-game"])
def test_nearly_every_entry_is_needed_and_parts_join_in_any_order(name):
    bay, horizon, proof = example(name)
    records = decode(proof)
    assert encode(records) == proof and {head % LISTED for head, *_ in records} == set(range(8))
    listed = [i for i, (head, *_) in enumerate(records) if head & LISTED]
    tried = random.Random(0).sample(listed, 60)
    assert sum(bool(fault(bay, horizon, encode(unlisted(records, {i})))) for i in tried) > 45
    first, second = (encode(unlisted(records, set(listed[i::2]))) for i in range(2))
    assert fault(bay, horizon, first) and fault(bay, horizon, second)
    assert not fault(bay, horizon, first + second) and not fault(bay, horizon, second + first)


def test_a_loss_that_rests_on_tolls_or_the_buffer_is_no_loss_of_the_loose_game():
    """The search lists a position with tolls only where it did not find the loosening lost."""
    refused = 0
    for bay, best in tight_bays(400):
        records = decode(game_proof(bay, best - 1))
        if records[:2] == [[START], [GAME + LISTED]]:
            assert fault(bay, best - 1, encode(records)) is None
            loosened = [[START], [GAME], [LOOSE + LISTED], *records[2:]]
            assert fault(bay, best - 1, encode(loosened)), bay
            refused += 1
    assert refused > 20


def test_a_tall_bay_is_refuted_with_the_loose_game():
    bay = cv_style(6, 6, 8, 12)
    records = decode(proof := game_proof(bay, 39))
    assert all(head % LISTED != MOVE for head, *_ in records)
    assert any(head % (2 * LISTED) == LOOSE + LISTED for head, *_ in records[2:])
    assert fault(bay, 39, proof) is None and fault(bay, 40, proof)


def test_damage_and_the_memory_cap_are_named():
    bay, horizon, proof = example()
    assert "leaves out" in fault(bay, horizon, b"")
    assert "more memory" in fault(bay, horizon, proof, memory=8 * len(proof) + 8)
    for damaged in (proof + b"\x80", proof[1:], b"\x80" * 4 + b"\0", encode([[START], [MOVE, 0]])):
        assert "breaks the rules" in fault(bay, horizon, damaged)


@pytest.mark.parametrize("horizon", [(1 << 20) + 1, (1 << 31) - 1])
def test_a_horizon_that_could_overflow_is_refused(horizon):
    assert "beyond the limits" in fault(Bay([[1, 2], []], 2), horizon, encode([[START + LISTED]]))


def test_the_memory_cap_holds_while_a_wide_bays_moves_are_tried():
    bay = Bay([[1, 1 + n] for n in range(1, 251)], 4)
    assert "more memory" in fault(bay, 250, encode([[START + LISTED]]), memory=1 << 20)
