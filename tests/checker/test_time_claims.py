"""Certificates of crane time: no forgery proves too much, and no reader mistakes their kind."""

import random
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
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

from cpmpsat import CertificateError, check
from cpmpsat.checker import DEFAULT_MEMORY, check_bound
from cpmpsat.checker.claim import TIME_PROOF, read_claim
from cpmpsat.crane import CraneTimes


@pytest.fixture
def example():
    return Path(shutil.copytree(CERTIFICATES / "time", "example"))


def test_the_verdict_speaks_of_time_and_keeps_the_bound_on_moves(example):
    verdict = check(example)
    assert (verdict.status, verdict.lower_bound, verdict.upper_bound) == ("optimal", 4, 4)
    assert verdict.crane_seconds == verdict.seconds_lower_bound == 452.266
    assert (
        check(edited(example, milliseconds_lower_bound=452265, status="bounded")).status
        == "bounded"
    )
    assert check(edited(example, moves=None, milliseconds=None)).crane_seconds is None


def test_a_claim_on_moves_has_no_times():
    verdict = check(CERTIFICATES / "deadline")
    assert verdict.crane is verdict.crane_seconds is verdict.seconds_lower_bound is None


def test_a_crane_can_be_required(example):
    crane = read_claim(example).crane
    assert check(example, crane=crane).crane == crane
    with pytest.raises(CertificateError, match="about another crane"):
        check(example, crane=CraneTimes(**crane.tables | {"start": [0, 0, 0]}))
    with pytest.raises(CertificateError, match="about moves, not time"):
        check(CERTIFICATES / "deadline", crane=crane)


@pytest.mark.parametrize("changes, reason", FORGED_CLAIMS)
def test_a_forged_claim_is_rejected(example, changes, reason):
    with pytest.raises(CertificateError, match=reason):
        check(edited(example, **changes))


def test_the_check_of_a_bound_needs_the_proof_of_time(example):
    (example / TIME_PROOF).unlink()
    with pytest.raises(CertificateError, match=r"time\.bin is missing"):
        check_bound(read_claim(example), example, DEFAULT_MEMORY)


def test_each_constant_is_tested():
    for claim, proof in unsound_constants():
        with pytest.raises(CertificateError, match="constant"):
            check(written(claim, proof))


def test_no_proof_shows_a_millisecond_more_than_the_least_time():
    rng, reasons = random.Random(0), set()
    for bay, crane, deadline, best in tiny_cases(150):
        claim, search = searched(bay, crane, deadline)
        folder = written(replace(claim, moves=None, time_bound=best + 1), proof := search.proof())
        for _ in range(8):
            with pytest.raises(CertificateError) as error:
                check(folder)
            reasons.add(str(error.value))
            (folder / TIME_PROOF).write_bytes(forged(proof, bay, rng))
    for part in ("a cube", "a move", "repeats", "illegal", "cut short", "suit", "well placed"):
        assert any(part in reason for reason in reasons), part


def test_the_memory_is_capped():
    claim, search = max(
        (searched(*case[:3]) for case in tiny_cases(150)), key=lambda x: len(x[1].proof())
    )
    folder = written(claim, search.proof())
    with pytest.raises(CertificateError, match="more memory than the cap"):
        check(folder, memory=8 * len(search.proof()))
