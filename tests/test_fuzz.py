"""Seeded mutations of everything that we read. CPMPSAT_FUZZ multiplies the number of rounds."""

import os
import shlex
import shutil
from itertools import islice
from pathlib import Path

import pytest
from exported import EXPORTED, Export
from mutants import ROUNDS, mutations
from oracle import optimum
from samples import BAYS, EXPORTS, LAYOUTS, advised
from support import CERTIFICATES, ROOT, TWO_PLANS

from cpmpsat import CertificateError, InputError, check, read_bay, read_plan
from cpmpsat.batch.journal import read_journal
from cpmpsat.cli.commands.show import show
from cpmpsat.formats.options import OPTIONS
from cpmpsat.prover._trim import Trimmer
from cpmpsat.validate.external import Opinion, read_opinion

# The options without which a file is refused.
NEEDED = {
    "two-bays.csv": "--select 3",
    "position-code.csv": "--position {block}-{bay}-{stack}-{tier}",
    "block-and-position.tsv": "--position '{block} {bay} {stack} {tier}'",
    "packed-positions.txt": "--position {block:2}{bay:2}{stack:1}{tier:1}",
    "group-beats-load-seq.csv": "--column priority=Group",
    "empty-slots-listed.csv": "--empty EMPTY",
    "minus-one-padding.json": "--empty=-1",
    "same-id-twice.csv": "--skip-lines 11",
    "mixed-sizes.csv": "--size 40",
    "forty-foot-even-bay.csv": "--size 20",
}
UNREAD = {"hash-plan.txt", *(name for name, export in EXPORTED.items() if export.stacks is None)}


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


def fuzz_bay(path, rounds, *given):
    """The file is read unmutated, so its mutants reach every step of its reader."""
    data = path.read_bytes()
    options = show.make_context("show", [str(path), *map(str, given)]).params
    options = {name: options[name] for name in (*OPTIONS, "select")}
    Path("bay").write_bytes(data)
    assert read_bay("bay", **options).containers
    assert refusals(data, Path("bay"), lambda: read_bay("bay", **options), InputError, rounds)


@pytest.mark.parametrize("name", sorted(os.listdir(BAYS)))
def test_the_fields_layouts(name):
    fuzz_bay(BAYS / name, ROUNDS, *NEEDED.get(name, "").split())


@pytest.mark.parametrize("name", sorted(set(os.listdir(EXPORTS)) - UNREAD))
def test_planners_exports(name):
    export = EXPORTED.get(name, Export([], f"--height 5 {NEEDED.get(name, '')}"))
    given = [*export.options, *shlex.split(export.by)]
    if export.cause and not export.by:
        given += advised(EXPORTS / name, *given)[1]
    fuzz_bay(EXPORTS / name, ROUNDS // 5, *given)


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
        ("game", "game.bin"),
        ("loose-game", "game.bin"),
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
