"""Seeded mutations of everything that we read. CPMPSAT_FUZZ multiplies the number of rounds."""

import os
import shutil
from itertools import islice
from pathlib import Path

import pytest
from mutants import ROUNDS, mutations
from oracle import optimum
from samples import BAYS, EXPORTS, LAYOUTS
from support import CERTIFICATES, ROOT, TWO_PLANS

from cpmpsat import CertificateError, InputError, check, read_bay, read_plan
from cpmpsat.batch.journal import read_journal
from cpmpsat.prover._trim import Trimmer
from cpmpsat.validate.external import Opinion, read_opinion


def refusals(data, path, read, error, rounds=ROUNDS):
    """Any other exception, or a message of more than one line, fails the test."""
    count = 0
    for mutant in islice(mutations(data), rounds):
        path.write_bytes(mutant)
        try:
            read()
        except error as refusal:
            count += 1
            assert "\n" not in str(refusal) and len(str(refusal)) < 600, mutant
    return count


@pytest.mark.parametrize("layout", LAYOUTS)
def test_bay_readers(layout):
    assert refusals(
        LAYOUTS[layout].encode(), Path("bay"), lambda: read_bay("bay", height=4), InputError
    )


@pytest.mark.parametrize("name", sorted(os.listdir(BAYS)))
def test_the_fields_layouts(name):
    select = "3" if name == "two-bays.csv" else None
    data = (BAYS / name).read_bytes()
    assert refusals(data, Path("bay"), lambda: read_bay("bay", select=select), InputError)


@pytest.mark.parametrize("name", sorted(os.listdir(EXPORTS)))
def test_planners_exports(name):
    patterns = {
        "position-code.csv": "{block}-{bay}-{stack}-{tier}",
        "block-and-position.tsv": "{block} {bay} {stack} {tier}",
        "packed-positions.txt": "{block:2}{bay:2}{stack:1}{tier:1}",
    }

    def read():
        read_bay("bay", height=4, position=patterns.get(name))

    assert refusals((EXPORTS / name).read_bytes(), Path("bay"), read, InputError, ROUNDS // 5)


@pytest.mark.parametrize(
    "text",
    ["(7 3 2) (1, 3)\n1 3\n2->1", '{"moves": [[3, 2], [1, 3]]}', "opt=1\nRelocation 1: < 7> 3->2"],
)
def test_plan_readers(text):
    bay = read_bay(TWO_PLANS)

    def read():
        read_opinion(bay, [Path("plan").read_text("latin-1")], Opinion())
        read_plan("plan", bay)

    assert refusals(text.encode(), Path("plan"), read, InputError)


@pytest.mark.parametrize(
    "name, file",
    [
        *(("two-plans", file) for file in sorted(os.listdir(CERTIFICATES / "two-plans"))),
        ("no-plan", "certificate.json"),
        ("buffer", "positions.txt"),
        ("search", "search.bin"),
    ],
)
def test_certificate_readers(name, file):
    path = Path(shutil.copytree(CERTIFICATES / name, "cert"), file)

    def read():
        verdict = check("cert")
        if file == "certificate.json":  # whatever is still accepted must be true
            best = optimum(verdict.bay)
            assert best is None or verdict.lower_bound <= best

    assert refusals(path.read_bytes(), path, read, CertificateError) > ROUNDS // 2


def test_the_journal_reader():
    data = (ROOT / "tests" / "released" / "batch-1" / "journal.jsonl").read_bytes()
    assert refusals(data, Path("journal.jsonl"), lambda: read_journal(Path()), InputError)


def test_the_trimmers_reader():
    log = b"a\n\x05\x00\x04\x08\x00a\x0c\x03\x00\n\x06\x00d\x04\x00a\x0e\x07\x00\x0c\n\x02\x00"

    def read():
        with open("log", "rb") as file:
            return Trimmer(file.fileno(), [-3], 0).inputs

    Path("log").write_bytes(log)
    assert read() == [0, 1, 2, 3]
    assert refusals(log, Path("log"), read, RuntimeError)
