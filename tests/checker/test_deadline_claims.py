"""Certificates of format 2, against breadth-first search on the bay as it really is."""

import json
from collections import Counter
from dataclasses import fields
from pathlib import Path

import pytest
from mutants import mutations
from oracle import is_cleared, is_sorted, optimum, optimum_through, tiny_bays
from support import CERTIFICATES, require_program
from verified_support import honest_certificates, is_true, read_fields, write_fields

from cpmpsat import Bay, CertificateError, InputError, check
from cpmpsat.checker import Verdict
from cpmpsat.checker.claim import Claim, read_claim
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.kinds import KINDS
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.formats.output.certificate import write_claim

BAY = Bay([[10, 30], [20, 40, 50], []], 3)


def written(claim):
    write_claim(claim, Path())
    return Path()


def one_move():
    """The move frees priority 10, and leaves 20 buried."""
    return written(Claim(BAY, 1, ((1, 3),), "badly-placed", clear_through=15))


def verdict_or_none(folder):
    try:
        return check(folder)
    except CertificateError as error:
        assert "\n" not in str(error) and len(str(error)) < 400
        return None


def test_the_oracle_looks_at_every_container_above():
    assert is_cleared([(2, 3, 1)], 1) and not is_cleared([(2, 3, 1)], 2)
    assert is_cleared([(2, 2), (3, 4)], 2) and not is_cleared([(2, 2, 3)], 2)


def test_sorting_the_merged_bay_is_clearing_the_real_one():
    easier = 0
    for bay in tiny_bays(60):
        for p in {0, *(p for stack in bay.stacks for p in stack)}:
            goal, best = merged(bay, p), optimum_through(bay, p)
            assert is_sorted(goal.stacks) == is_cleared(bay.stacks, p)
            assert optimum(goal) == best and (why_no_plan(bay, p) is None) == (best is not None)
            easier += best != optimum(bay)
    assert easier > 60


def test_merging_changes_only_the_later_priorities():
    texts = [["a", "b"], ["c", "d"]]
    words = {"label": "x", "ids": texts, "times": texts, "rows": ["A", "B"], "height_source": "y"}
    bay = Bay([[-5, 9], [3, -5]], 3, **words)
    goal = merged(bay, -4)
    assert goal.stacks == ((-5, 3), (3, -5)) and merged(bay, -6).stacks == ((-5, -5), (-5, -5))
    kept = [field.name for field in fields(Bay) if field.name != "stacks"]
    assert all(getattr(goal, name) == getattr(bay, name) for name in kept)
    assert merged(bay, None) is bay and merged(bay, 3) == merged(bay, 9) == bay


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_proof_with_its_own_deadline_and_with_others(kind):
    accepted = Counter()
    for folder, claim in honest_certificates(kind, 8, deadlines=True):
        verdict = check(folder, bay=claim.bay, clear_through=claim.clear_through)
        assert read_claim(folder) == claim and is_true(verdict)
        assert (verdict.bay, verdict.clear_through) == (claim.bay, claim.clear_through)
        for sentence in verdict.verified:
            assert "sort" not in sentence
            assert f"through priority {claim.clear_through}" in sentence or "deadline" in sentence
        honest = read_fields(folder)
        for p in {p - step for stack in claim.bay.stacks for p in stack for step in (0, 1)}:
            for moves in {None, claim.moves}:
                write_fields(folder, honest | {"clear_through": p, "moves": moves})
                verdict = verdict_or_none(folder)
                assert verdict is None or is_true(verdict), verdict
                assert verdict or merged(claim.bay, p) != claim.goal
                accepted[verdict is not None] += 1
    assert accepted[True] > 8 and accepted[False] > 8


@pytest.mark.parametrize("tool", ["drat-trim", "cake_lpr"])
def test_outside_checkers_accept_the_proof_files(tool, monkeypatch):
    require_program(tool)
    monkeypatch.setenv("CML_HEAP_SIZE", "100")
    monkeypatch.setenv("CML_STACK_SIZE", "100")
    for folder, _ in honest_certificates("sat", 3, deadlines=True):
        assert check(folder, tools=[tool]).verified[-1] == f"{tool} accepts the proof too."


def test_the_verdict_and_the_refusals_name_the_deadline():
    assert check(one_move()).verified == (
        "The plan of 1 moves is legal and clears the bay through priority 15.",
        "Each of the 1 badly placed containers for this deadline must move.",
    )
    honest = read_fields(".")
    write_fields(".", honest | {"clear_through": 20})
    with pytest.raises(CertificateError, match="leaves stack 2 not cleared through priority 20"):
        check(".")
    write_fields(".", honest | {"clear_through": 9})
    with pytest.raises(CertificateError, match="0 containers are badly placed for this deadline"):
        check(".")


def test_the_wanted_deadline_must_clear_the_same_containers():
    folder = one_move()
    assert all(check(folder, clear_through=p).clear_through == 15 for p in (10, 15, 19))
    for p in (0, 9, 20, 50):
        with pytest.raises(CertificateError, match=f"priority 15, not through priority {p}$"):
            check(folder, clear_through=p)
    with pytest.raises(InputError, match="the deadline must be a whole number"):
        check(folder, clear_through="soon")
    assert check(CERTIFICATES / "two-plans", clear_through=7).clear_through is None
    with pytest.raises(CertificateError, match="for a full sort, not through priority 6"):
        check(CERTIFICATES / "two-plans", clear_through=6)


def test_the_example_is_easier_than_a_full_sort():
    verdict = check(CERTIFICATES / "deadline", clear_through=2)
    assert verdict.lower_bound == optimum_through(verdict.bay, 2) < optimum(verdict.bay)


def test_a_deadline_of_zero_is_a_deadline():
    bay = Bay([[0, 1], [1, 2], []], 2)
    assert check(written(Claim(bay, 1, ((1, 3),), "badly-placed", clear_through=0))).goal != bay
    assert read_fields(".")["format"] == 2


@pytest.mark.parametrize("lower, kind", [(1, "badly-placed"), (2, "sat")])
def test_the_usual_proof_goes_by_the_merged_bay(lower, kind):
    stated = read_fields(one_move()) | {"lower_bound": lower, "moves": None}
    del stated["proof"]
    write_fields(".", stated)
    assert read_claim(Path()).proof == kind


@pytest.mark.parametrize(
    "head, reason",
    [
        ({"format": 1, "clear_through": 15}, "format 1 is a full sort"),
        ({"format": 1, "clear_through": None}, "format 1 is a full sort"),
        ({"format": 2}, "'clear_through' is missing"),
        ({"clear_through": 15}, "'format' is missing"),
        ({"format": 4, "clear_through": 15}, "format 4 is unknown; this release reads 1, 2 and 3"),
        ({"format": 2, "clear_through": -(10**18)}, "more than 18 digits"),
        *(({"format": 2, "clear_through": p}, "whole number") for p in (None, True, 15.0, "15")),
    ],
)
def test_the_format_and_the_deadline_must_agree(head, reason):
    rest = read_fields(written(Claim(BAY, 0, None, "badly-placed")))
    assert check(".") and rest.pop("format") == 1
    Path("certificate.json").write_text(json.dumps(head | rest))
    with pytest.raises(CertificateError, match=reason):
        check(".")


def test_a_full_sort_is_written_as_it_was_released():
    folder = CERTIFICATES / "two-plans"
    verdict = check(folder)
    assert verdict == Verdict(verdict.bay, 6, verdict.moves, "sat", verdict.verified)
    copy = written(verdict) / "certificate.json"
    assert copy.read_bytes() == (folder / "certificate.json").read_bytes()


def test_fuzzed_claims_are_rejected_or_true():
    path, accepted = one_move() / "certificate.json", Counter()
    for mutant in mutations(path.read_bytes()):
        path.write_bytes(mutant)
        verdict = verdict_or_none(".")
        assert verdict is None or is_true(verdict), mutant
        accepted[verdict is not None] += 1
    assert accepted[False] > accepted[True] > 0
