"""`cpmpsat-verified` reads strangers' files as our checker does, and answers in one line."""

import json
import os
import resource
import shutil
import subprocess
from itertools import islice
from pathlib import Path

import pytest
from mutants import mutations
from support import CERTIFICATES
from verified_support import (
    FUZZ,
    PROGRAM,
    agreed,
    is_true,
    needs_verified,
    read_fields,
    run_verified,
)

pytestmark = needs_verified

FIELDS = {
    "format": 1,
    "status": "optimal",
    "lower_bound": 1,
    "height": 2,
    "stacks": [[-1, 20], [], [3]],
    "moves": [[1, 2]],
    "label": 'Кейтеринг \U0001f6a2 "quoted" \\ \n',
    "ids": [["a", "é"], [], ["c"]],
    "other": {"a": [1.5e-3, True, None], "b": {}},
}
TEXT = json.dumps(FIELDS, ensure_ascii=False)
# One move clears it through -1, and does not sort it.
DEADLINE = {
    "format": 2,
    "clear_through": -1,
    "status": "optimal",
    "lower_bound": 1,
    "height": 2,
    "stacks": [[-1, 20], [], [3, 4]],
    "moves": [[1, 2]],
}


def some_mutations(data):
    """Each costs a process, so there are fewer than for our own readers."""
    return islice(mutations(data), 75 * FUZZ)


def both_accept(data):
    Path("certificate.json").write_bytes(data)
    return agreed(".") is not None


@pytest.mark.parametrize("encoding", ["8", "8-sig", "16", "16-le", "16-be", "32", "32-le", "32-be"])
def test_every_encoding_of_json(encoding):
    data = TEXT.encode(f"utf-{encoding}")
    assert both_accept(data)
    assert not both_accept(data[:-1]) and not both_accept(data + b"\0")


@pytest.mark.parametrize(
    "member, accepted",
    [
        (b'"x": [NaN, -Infinity, Infinity, -0, 0.0e+0, 1E9, false]', True),
        (b'"x": ' + b"9" * 400, True),
        (b'"x": ' + b"[" * 200 + b"]" * 200, True),
        (b'"x": ' + b"[" * 200_000 + b"]" * 200_000, False),
        *((b'"x": ' + bad, False) for bad in b"01 1. .5 +1 1e - -NaN nul [1,] {,} 0x1".split()),
        (rb'"x": "\ud800 \udc00 \/ \b\f\r\t \u0000"', True),
        (b'"x": "\xed\xa0\x80 \x7f"', True),
        *(
            (b'"x": "%s"' % bad, False)
            for bad in (b"\t", b"\\x", b"\\u12", b"\\u+123", b"\\ud800\\u")
        ),
        *(
            (b'"x": "%s"' % bad, False)
            for bad in (b"\xc0\xaf", b"\x80", b"\xf4\x90\x80\x80", b"\xe2")
        ),
        (b'"height": 2', False),
        (rb'"h\u0065ight": 2', False),
        (b'"x": {"a": 1, "a": 1}', False),
        (b'"\\ud83d\\udea2": 1, "\xf0\x9f\x9a\xa2": 1', False),
        (b'"\\ud83d\\udea2": 1, "\xed\xa0\xbd\xed\xba\xa2": 1', True),
        (b'"\\\\{e9}": 1, "\xc3\xa9": 1', True),
        (b'"proof": "badly-placed"', True),
        (rb'"pr\u006fof": "badly\u002dplaced"', True),
        *((b'"proof": ' + bad, False) for bad in (b"null", b'"sat"', b'"no-plan"', b'"x"', b"[]")),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_a_further_member(member, accepted):
    assert both_accept(TEXT.encode()[:-1] + b", " + member + b"}") == accepted


ODD_VALUES = [
    *(
        None,
        True,
        0,
        1,
        -1,
        1.0,
        2.0,
        64,
        65,
        10**6,
        10**6 + 1,
        10**18,
        2**63 + 2,
        "",
        "1",
        "bounded",
    ),
    *(
        {},
        [],
        [[]],
        [1],
        [[1]],
        [[1, 2, 3]],
        [[1, 2.0]],
        [[0, 2]],
        [[2**63 + 1, 2]],
        ["a", "b", "c"],
    ),
    *(["a", "a", "c"], [["a", "b"], [], ["c"]], [["a", "b"], [], [3]], [["a", "b"], []]),
    *([[-1, 10**18 - 1], [], [3]], [[-(10**18), 2], [], [3]], [[1, 2], [], [3, 3, 3]]),
    *([[1, 2], *[[]] * 249], [[1, 2], *[[]] * 250]),
]


@pytest.mark.parametrize("key", [*FIELDS, "proof", "times", "rows"])
def test_each_member_missing_or_odd(key):
    rest = {name: value for name, value in FIELDS.items() if name not in (key, "ids")}
    variants = [rest, *(rest | {key: value} for value in (FIELDS.get(key), *ODD_VALUES))]
    verdicts = {both_accept(json.dumps(fields).encode()) for fields in variants}
    assert verdicts == ({True} if key == "other" else {False, True})


@pytest.mark.parametrize("key", ["format", "clear_through"])
def test_a_deadline_missing_or_odd(key):
    rest = {name: value for name, value in DEADLINE.items() if name != key}
    assert not both_accept(json.dumps(rest).encode())
    values = (*ODD_VALUES, 2, 3, -2, -(10**18))
    accepted = [value for value in values if both_accept(json.dumps(rest | {key: value}).encode())]
    assert accepted == ([2] if key == "format" else [0, 1, -1, 2])


@pytest.mark.parametrize("value", [None, 20])
def test_format_1_has_no_deadline(value):
    assert not both_accept(json.dumps(FIELDS | {"clear_through": value}).encode())
    assert "format 1 is a full sort" in run_verified(".").stderr


@pytest.mark.parametrize("due, bad", [(-(10**18) + 1, 1), (10**18 - 2, 2), (10**18 - 1, 2)])
def test_the_most_extreme_deadlines(due, bad):
    stacks = [[-(10**18) + 1, 10**18 - 1], [], [3, 4]]
    fields = DEADLINE | {"clear_through": due, "stacks": stacks, "moves": None, "status": "bounded"}
    assert both_accept(json.dumps(fields | {"lower_bound": bad}).encode())
    assert not both_accept(json.dumps(fields | {"lower_bound": bad + 1}).encode())


def test_the_deadline_is_printed_and_explains_a_refusal():
    assert both_accept(json.dumps(DEADLINE).encode())
    assert "-1 20 | - | 3 4\nCleared through: -1\nLower bound: 1\n" in run_verified(".").stdout
    assert not both_accept(json.dumps(DEADLINE | {"clear_through": 3}).encode())
    assert "with the priorities above 3 merged, the plan" in run_verified(".").stderr


def test_fuzzed_claims_with_a_deadline():
    verdicts = []
    for data in some_mutations(json.dumps(DEADLINE, indent=8).encode()):
        Path("certificate.json").write_bytes(data)
        verdicts.append(agreed("."))
    assert None in verdicts and any(verdicts) and all(map(is_true, filter(None, verdicts)))


@pytest.mark.parametrize("count, accepted", [(2000, True), (2001, False)])
def test_the_limit_on_containers(count, accepted):
    stacks = [[1] * min(50, count - start) for start in range(0, count, 50)]
    fields = FIELDS | {"stacks": stacks, "height": 50, "lower_bound": 0, "moves": [], "ids": None}
    assert both_accept(json.dumps(fields).encode()) == accepted


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_fuzzed_claims(encoding):
    assert {both_accept(data) for data in some_mutations(TEXT.encode(encoding))} == {False, True}


PROOF_FILES = [
    *(("two-plans", file) for file in sorted(os.listdir(CERTIFICATES / "two-plans"))),
    ("buffer", "positions.txt"),
    ("search", "search.bin"),
    ("game", "game.bin"),
]


@pytest.mark.parametrize("name, file", PROOF_FILES)
def test_fuzzed_files(name, file):
    path = Path(shutil.copytree(CERTIFICATES / name, "cert"), file)
    refused = 0
    for data in some_mutations(path.read_bytes()):
        path.write_bytes(data)
        verdict = agreed("cert")
        refused += verdict is None
        assert verdict is None or file != "certificate.json" or is_true(verdict)
    assert refused


@pytest.mark.parametrize("name, file", PROOF_FILES)
def test_only_plain_files_are_opened(name, file):
    path = Path(shutil.copytree(CERTIFICATES / name, "cert"), file)
    original = path.rename("original").absolute()
    assert not agreed("cert") and f"{file} is missing" in run_verified("cert").stderr
    for make in (lambda: path.symlink_to(original), lambda: os.mkfifo(path), path.mkdir):
        path.unlink(missing_ok=True)
        make()
        assert not agreed("cert") and f"{file} is not a plain file" in run_verified("cert").stderr


@pytest.mark.parametrize("name, file", PROOF_FILES)
def test_a_huge_file_of_nothing_is_refused(name, file):
    path = Path(shutil.copytree(CERTIFICATES / name, "cert"), file)
    os.truncate(path, 1 << 36)
    answer = run_verified("--memory", "256M", "cert")
    assert answer.returncode in (1, 2) and answer.stderr.count("\n") == 1 and not answer.stdout


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["nowhere"], "nowhere is not a folder"),
        ([CERTIFICATES / "README.md"], "is not a folder"),
        ([], "Usage:"),
        (["a", "b"], "Usage:"),
        *((["--memory", size, "."], "takes a size") for size in ("", "0", "-1", "4X", "9" * 30)),
    ],
)
def test_bad_usage_decides_nothing(arguments, message):
    answer = run_verified(*arguments)
    assert (answer.returncode, answer.stdout) == (2, "") and message in answer.stderr


@pytest.mark.parametrize("file, mebibytes", [("search.bin", 256), ("certificate.json", 16)])
def test_a_file_too_large_to_read_decides_nothing_until_the_memory_is_raised(file, mebibytes):
    os.truncate(Path(shutil.copytree(CERTIFICATES / "search", "cert"), file), (mebibytes << 20) + 1)
    answer = run_verified("cert")
    assert (answer.returncode, answer.stdout) == (2, "")
    assert f"{file} is larger than {mebibytes} MiB; a larger --memory" in answer.stderr
    answer = run_verified("--memory", "5G", "cert")  # it now reads as far as the added zeros
    assert answer.returncode == 1 and "after the end" in answer.stderr.replace("follow", "after")


def test_running_out_of_descriptors_decides_nothing():
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (5, 5))

    command = [PROGRAM, CERTIFICATES / "two-plans"]
    answer = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit)
    assert (answer.returncode, answer.stdout) == (2, "") and "cannot be read" in answer.stderr


def test_running_out_of_memory_decides_nothing():
    fields = read_fields(CERTIFICATES / "no-plan") | {"other": [[0]] * 500_000}
    assert both_accept(json.dumps(fields).encode())
    for size in ("8M", "24M", "48M"):
        answer = run_verified("--memory", size, ".")
        assert (answer.returncode, answer.stdout) == (2, "") and "out of memory" in answer.stderr
