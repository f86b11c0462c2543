"""Small exports and their site files."""

from pathlib import Path

import pytest
from support import ROOT

from cpmpsat import InputError
from cpmpsat.formats.sites import read_export

EXPORT = ROOT / "examples" / "terminal.csv"
SITE = ROOT / "examples" / "terminal.toml"
EXAMPLE = EXPORT, "--site", SITE

BLOCKS = '[[blocks]]\nnames = ["A"]\nrows = 3\nheight = 3\n'
ENTRIES = {
    "id": '"Box"',
    "position": '{ column = "Slot", pattern = "{block}-{bay}-{row}-{tier}" }',
    "departure": '{ column = "ETD", format = "%Y-%m-%d %H:%M", unknown = [""] }',
}


def site_file(rest=BLOCKS, **entries):
    """An entry of None is left out."""
    lines = [f"{key} = {value}" for key, value in (ENTRIES | entries).items() if value is not None]
    Path("site.toml").write_text("\n".join(["format = 1", "[export]", *lines, rest]), "utf-8")
    return "site.toml"


def export_file(*lines, header="Box,Slot,ETD"):
    Path("export.csv").write_text("\n".join([header, *lines]) + "\n", "utf-8")
    return "export.csv"


def read(*lines, header="Box,Slot,ETD", rest=BLOCKS, **entries):
    return read_export(export_file(*lines, header=header), site_file(rest, **entries))


def refusal(*lines, **options):
    with pytest.raises(InputError) as error:
        read(*lines, **options)
    return str(error.value)
