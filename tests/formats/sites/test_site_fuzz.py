"""A damaged site file, export or list is read or refused, and never raises anything else."""

import json
import os
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest
from site_files import EXPORT, SITE

from cpmpsat import InputError
from cpmpsat.formats.sites import read_export
from cpmpsat.formats.sites.draft import draft
from cpmpsat.formats.sites.lists import Yard, read_lists
from cpmpsat.formats.sites.site import Form
from cpmpsat.shifts import shift
from cpmpsat.shifts.output import tables, words

ROUNDS = 40 * int(os.environ.get("CPMPSAT_FUZZ", 1))
PIECES = [
    *'"[]{},;.-*%#=\n\t 0\u0663\u00b2x',
    "",
    '""',
    "[]",
    "{}",
    "-1",
    "1e400",
    "9" * 30,
    "true",
]


def damaged(text, seed):
    draw, pieces = random.Random(seed), re.findall(r'"[^"\n]*"|\w+|.', text, re.S)
    for _ in range(draw.randint(1, 3)):
        pieces[draw.randrange(len(pieces))] = draw.choice(draw.choice([PIECES, pieces]))
    Path("damaged").write_text("".join(pieces), "utf-8")
    return Path("damaged")


def outcomes(text, read):
    """How many of the damaged texts were read."""
    count = 0
    for seed in range(ROUNDS):
        with suppress(InputError):
            read(damaged(text, seed))
            count += 1
    return count


def used(export):
    for container in export.terminal.containers:
        assert export.positions.slot(export.positions.code(container.slot)) == container.slot
    with suppress(InputError):
        export.due("2027-03-09")


def test_site_files():
    assert 0 < outcomes(SITE.read_text(), lambda site: used(read_export(EXPORT, site))) < ROUNDS


def test_exports():
    text = "".join(EXPORT.read_text().splitlines(keepends=True)[:12])
    assert 0 < outcomes(text, lambda export: used(read_export(export, SITE))) < ROUNDS


def test_drafts():
    def drafted(export):
        Path("site.toml").write_text(draft(export, Form()).replace("FILL IN: ", ""), "utf-8")
        try:
            used(read_export(export, "site.toml"))
        except InputError as error:
            assert "not valid TOML" not in str(error)

    assert outcomes("".join(EXPORT.read_text().splitlines(keepends=True)[:6]), drafted) > 0


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_lists(form):
    export = read_export(EXPORT, SITE)
    result, codes = shift(export, minutes=6, jobs=1), export.positions
    text = {
        "text": "\n".join(words.result_lines(result, codes)),
        "csv": tables.as_csv(result, codes).decode(),
        "json": json.dumps({"cranes": result.to_json()["cranes"]}),
    }[form]
    yard = Yard(codes, [x.id for x in export.terminal.containers], export.terminal.cranes)
    assert outcomes(text, lambda path: read_lists(path, yard, [])) < ROUNDS
