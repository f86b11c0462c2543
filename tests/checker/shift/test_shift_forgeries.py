import copy
import json
import os
import random
from dataclasses import replace
from pathlib import Path

import pytest
from tiny_yards import terminal

from cpmpsat import Bay, CertificateError
from cpmpsat.checker import shift as checker
from cpmpsat.checker.shift import check_shift
from cpmpsat.shifts import shift
from cpmpsat.terminal import Gantry

YARD = terminal(
    {
        ("A", 1): [[1, 2], [], [], [2, 3]],
        ("A", 2): [[], [1, 3, 2], [], []],
        ("A", 7): [[1, 3], [2, 3], [1, 2], [3]],
        ("B", 1): [[1, 2], [], [], []],
    },
    cranes={"K": ("A",), "L": ("B",)},
)
MINUTES = 16


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    result = shift(YARD, minutes=MINUTES, until=2, out=tmp_path_factory.mktemp("shift"))
    return json.loads((result.certificate / "shift.json").read_text())


def written(fields):
    os.makedirs("s", exist_ok=True)
    Path("s/shift.json").write_text(json.dumps(fields))
    return "s"


def changed(fields, path, change):
    fields = copy.deepcopy(fields)
    inner = fields
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = change(inner[path[-1]]) if callable(change) else change
    return fields


def test_the_honest_folder_is_accepted_with_all_its_ties(honest):
    shuffled = replace(YARD, containers=YARD.containers[::-1])
    ties = {"terminal": shuffled, "minutes": MINUTES, "until": 2, "cranes": ["L", "K"]}
    verdict = check_shift(written(honest), jobs=2, **ties)
    assert (verdict.status, verdict.rehandles_before) == ("optimal", 8)
    assert verdict.saved == verdict.to_json()["most_saved"] < 8 and honest["splits"]


@pytest.mark.parametrize(
    ("path", "change", "message"),
    [
        (["format"], 2, "reads format 1"),
        (["rehandles_before"], 9, "before should be 8"),
        (["rehandles_after"], 0, "after should be"),
        (["most_saved"], 0, "'most_saved' should be"),
        (["milliseconds"], 60_000, "takes longer than the shift"),
        (["milliseconds"], lambda x: 3 * x, "the floors allow crane 'K'"),
        (["until"], "2027-01-12", "other containers are due"),
        (["due"], 1, "should be"),
        (["lists", "K", "saved"], 8, "that crane 'K' saves should be"),
        (["lists", "K", "milliseconds"], lambda x: x - 1, "milliseconds of crane 'K'"),
        (["lists", "K", "moves"], lambda x: x[:1] + x, "crane 'K', move 2"),
        (["lists"], lambda x: {**x, "M": x["L"]}, "no crane 'M'"),
        (["cranes", "L"], ["A", "B"], "given to a crane twice"),
        (["containers"], lambda x: [[*c[:7], True, ""] for c in x], "locked"),
        (["containers", 0, 3], 5, "lies outside block"),
        (["blocks", "A", "height"], 4, "do not fit"),
        (["blocks", "A", "pick", 0], -1, "must be 0 to"),
        (["gantry", "stop"], -1, "gantry's times"),
        (["floors"], [], "the floors allow crane 'K'"),
        (["splits"], {}, "the floors allow crane 'K'"),
        (["splits", "A"], lambda x: 2 * x, "span the same bay"),
        (["splits", "A", 0, "row"], 1, "do not contest row 1"),
        (["splits", "A", 0, "bays"], [1, 7], "do not contest"),
        (["splits", "A", 0, "bays"], [1, 1], "do not contest"),
        (["floors"], lambda x: [{**f, "without": []} for f in x], "a plan saves"),
        (["floors", 0, "without"], [1], "only an open row that is empty"),
        (["floors", 0, "bay"], 9, "no crane on duty works there"),
        (["floors", 0, "least"], lambda x: x[:-1], "a floor for each of"),
        (["floors", 0, "least"], lambda x: [1, *x[1:]], "must rise from 0"),
        (["floors", -1, "least"], [0, 10**6], "a plan saves 1 in"),
        (["floors", 0, "prices", 0], lambda x: x[1:], "a list must have"),
        (["floors", 0, "prices", 0, 0], -1, "a list must have"),
        (["floors"], lambda x: 600 * x, "too many"),
    ],
)
def test_a_forgery_is_rejected(honest, path, change, message):
    with pytest.raises(CertificateError, match=message):
        check_shift(written(changed(honest, path, change)))


def test_a_shorter_list_cannot_pass_as_optimal():
    result = shift(YARD, minutes=MINUTES, until=2, out="s", time_limit=0)
    fields = json.loads(Path("s/shift.json").read_text())
    assert result.saved == 0 < result.most_saved
    fields["most_saved"] = fields["lists"]["K"]["most_saved"] = fields["lists"]["L"][
        "most_saved"
    ] = 0
    with pytest.raises(CertificateError, match="the floors allow"):
        check_shift(written(fields))


@pytest.mark.parametrize(
    ("ties", "message"),
    [
        ({"minutes": 17}, "has 16 minutes"),
        ({"until": 1}, "other containers are due"),
        ({"cranes": ["K"]}, "cranes on duty are"),
        ({"terminal": replace(YARD, gantry=Gantry())}, "other times for the gantry"),
        ({"terminal": replace(YARD, cranes={"K": ("A", "B")})}, "other cranes"),
        ({"terminal": replace(YARD, containers=YARD.containers[1:])}, "'A1.1.1' differs"),
        ({"terminal": terminal({("A", 1): [[]] * 4}, height=4)}, "crane times for block 'A'"),
    ],
)
def test_a_folder_for_another_question_is_rejected(honest, ties, message):
    with pytest.raises(CertificateError, match=message):
        check_shift(written(honest), **ties)


def test_a_folder_with_another_order_of_leaving_is_rejected(honest):
    first, *rest = YARD.containers
    other = replace(YARD, containers=(first._replace(priority=3), *rest))
    with pytest.raises(CertificateError, match="other containers"):
        check_shift(written(honest), terminal=other)


def test_an_endless_search_is_cut_short(monkeypatch):
    rng = random.Random(1)
    shift(Bay([rng.sample(range(99), 5) for _ in range(6)], 7), minutes=3, out="s")
    fields = json.loads(Path("s/shift.json").read_text())
    fields["floors"][0].update(prices=[], least=[0] + [10**9] * fields["rehandles_before"])
    monkeypatch.setattr(checker, "MAX_STEPS", 10**7)
    with pytest.raises(CertificateError, match="the search takes too long"):
        check_shift(written(fields))


def test_many_searches_are_cut_short(honest, monkeypatch):
    monkeypatch.setattr(checker, "MAX_STEPS_OF_FOLDER", 10**6)
    assert check_shift(written(honest))
    with pytest.raises(CertificateError, match="the searches for the floors take too long"):
        check_shift(written(changed(honest, ["floors"], lambda x: 100 * x)))


def test_no_damage_to_a_folder_gets_past_a_verdict(honest):
    def paths(value, path):
        yield path
        if isinstance(value, dict | list):
            for key in value if isinstance(value, dict) else range(min(len(value), 9)):
                yield from paths(value[key], [*path, key])

    odd = [None, True, -1, 0, 1, 3, 10**11, 10**17, -(10**17), 1.5, "", "A", [], {}, [[]], [0]]
    rng, rejected, places = random.Random(0), 0, list(paths(honest, []))[1:]
    for _ in range(500):
        damaged = changed(honest, rng.choice(places), rng.choice(odd))
        try:
            verdict = check_shift(written(damaged), terminal=YARD if rng.random() < 0.3 else None)
        except CertificateError:
            rejected += 1
        else:
            assert verdict.saved <= verdict.most_saved
    assert rejected > 300
