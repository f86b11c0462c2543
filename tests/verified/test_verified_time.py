"""The verified checker and ours give the same verdict on certificates of crane time."""

import random
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from oracle import random_bay
from support import CERTIFICATES
from time_support import (
    FORGED_CLAIMS,
    edited,
    forged,
    searched,
    tiny_cases,
    unsound_constants,
    written,
)
from verified_support import FUZZ, agreed, needs_verified, run_verified

from cpmpsat.checker.claim import Claim
from cpmpsat.formats.cranes import crane_times
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.timed.exact import TimedSearch

pytestmark = needs_verified


def test_both_accept_the_least_time_and_no_more():
    for bay, crane, deadline, best in tiny_cases(60 * FUZZ):
        claim, search = searched(bay, crane, deadline)
        assert agreed(written(claim, search.proof())).time_bound == best
        assert not agreed(written(replace(claim, moves=None, time_bound=best + 1), search.proof()))


def test_they_agree_on_forged_proofs():
    rng, verdicts = random.Random(1), set()
    for bay, crane, deadline, best in tiny_cases(60 * FUZZ):
        claim, search = searched(bay, crane, deadline)
        for bound in (best, best, best * 9 // 10, best + 1):
            proof = forged(search.proof(), bay, rng)
            verdict = agreed(written(replace(claim, moves=None, time_bound=bound), proof))
            assert verdict is None or bound <= best
            verdicts.add(verdict is None)
    assert verdicts == {True, False}


def test_both_reject_forged_claims():
    for number, (changes, _) in enumerate(FORGED_CLAIMS):
        folder = Path(shutil.copytree(CERTIFICATES / "time", f"forged-{number}"))
        assert not agreed(edited(folder, **changes)), changes


def test_each_constant_is_tested():
    for claim, proof in unsound_constants():
        assert "constant" in run_verified(written(claim, proof)).stderr


@pytest.mark.parametrize("width, height, containers", [(5, 7, 25), (12, 6, 50), (20, 8, 128)])
def test_both_accept_a_search_that_was_cut_short(width, height, containers):
    bay = random_bay(random.Random(width), width, height, containers, 30)
    crane = crane_times(bay)
    search = TimedSearch(bay, crane, least_moves=bay.badly_placed, memory=2 << 20)
    search.run(Clock())
    claim = Claim(bay, bay.badly_placed, None, "badly-placed", crane=crane, time_bound=search.lower)
    assert agreed(written(claim, search.proof()))
    assert not agreed(written(replace(claim, time_bound=search.lower + 60_000), search.proof()))
