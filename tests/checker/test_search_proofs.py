"""The rules `digging`, `buffer` and `exhaustion`: true claims pass, and false ones never do."""

import random
from pathlib import Path

import pytest
from oracle import bay_with_plan, optimum, solvable_bays, successors
from plain_proofs import buffer_proof, search_proof
from support import CERTIFICATES

from cpmpsat import Bay, CertificateError, check
from cpmpsat.checker import DEFAULT_MEMORY, check_bound
from cpmpsat.checker.claim import Claim
from cpmpsat.generate import cv_style
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound

FILES = {"buffer": "positions.txt", "search": "search.bin"}
PROVERS = {"buffer": buffer_proof, "search": search_proof}


def accepts(bay, horizon, kind, proof=b"", memory=DEFAULT_MEMORY):
    if kind in FILES:
        Path(FILES[kind]).write_bytes(proof)
    try:
        return bool(check_bound(Claim(bay, horizon + 1, None, kind), Path(), memory))
    except CertificateError:
        return False


def test_counting_never_excludes_a_real_plan():
    rng = random.Random(0)
    for _ in range(3000):
        bay, plan = bay_with_plan(rng)
        assert not accepts(bay, len(plan), "counting"), (bay, plan)


def test_the_checker_counts_exactly_as_far_as_the_search():
    wider = [(cv_style(3 + seed % 5, 4, 6, seed), None) for seed in range(200)]
    for bay, best in (*solvable_bays(2000), *wider):
        bound = digging_bound(bay, Clock(), 10**9)
        assert bound == bay.badly_placed or accepts(bay, bound - 1, "counting"), bay
        assert not accepts(bay, bound, "counting") and (best is None or bound <= best), bay


@pytest.mark.parametrize("kind", FILES)
def test_proofs_pass_below_the_optimum_and_fail_at_it(kind):
    passed = 0
    for bay, best in solvable_bays(2000)[:800]:
        proof = PROVERS[kind](bay, best - 1)
        if best > bay.badly_placed and proof:
            passed += 1
            assert accepts(bay, best - 1, kind, proof), bay
            assert not accepts(bay, best, kind, proof), bay
            taller = Bay(bay.stacks, bay.height + 1)
            assert not accepts(taller, best - 1, kind, proof) or optimum(taller) == best, bay
        assert kind == "buffer" or proof is not None
    assert passed > 50


def test_a_generous_buffer_proof_cannot_hide_a_plan():
    """Lists every position that any step could reach. The last step must still be noticed."""
    for bay, best in solvable_bays(2000)[:300]:
        lines = []
        for horizon in range(bay.badly_placed, best):
            for line in (buffer_proof(bay, horizon) or b"").splitlines():
                budget, rest = line.split(b" ", 1)
                lines.append(b"%d %s\n" % (int(budget) + best - horizon, rest))
        assert not accepts(bay, best, "buffer", b"".join(lines)), bay


def test_a_whole_tree_cannot_hide_a_plan():
    for bay, best in solvable_bays(2000)[:300]:
        layer, seen, proof = [bay.stacks], {tuple(sorted(bay.stacks))}, b""
        for _ in range(best + 1):
            parents, layer = layer, []
            for stacks in parents:
                for (source, target), after in successors(stacks, bay.height):
                    if tuple(sorted(after)) not in seen and Bay(after, bay.height).badly_placed:
                        seen.add(tuple(sorted(after)))
                        layer.append(after)
                        proof += bytes([source - 1, target - 1])
                proof += b"\xff"
            assert not accepts(bay, best, "search", proof + b"\xff" * len(layer)), bay


@pytest.mark.parametrize("kind", FILES)
def test_every_listed_entry_is_needed_and_memory_is_capped(kind):
    claim, proof = check(CERTIFICATES / kind), (CERTIFICATES / kind / FILES[kind]).read_bytes()
    bay, horizon = claim.bay, claim.lower_bound - 1
    assert accepts(bay, horizon, kind, proof)
    assert not accepts(bay, horizon, kind, proof, memory=4096)
    if kind == "buffer":
        lines = proof.splitlines(keepends=True)
        for i in range(len(lines)):
            twin = sum(line.split()[1:] == lines[i].split()[1:] for line in lines) > 1
            assert twin or not accepts(bay, horizon, kind, b"".join(lines[:i] + lines[i + 1 :]))
    else:
        assert not any(accepts(bay, horizon, kind, proof[:i]) for i in range(0, len(proof), 7))
