import os
import re
import subprocess
from pathlib import Path

import pytest
from support import COMMAND, ROOT, TWO_PLANS, run

from cpmpsat import __version__, read_bay
from cpmpsat.cli import main
from cpmpsat.generate import bf_style, cv_style


@pytest.mark.parametrize("folder", [".", ROOT])
def test_python_dash_m_works_in_the_checkout_too(folder):
    text = subprocess.check_output([*COMMAND, "--version"], text=True, cwd=folder)
    assert text == f"cpmpsat {__version__}\n"


@pytest.mark.parametrize("name", main.commands)
def test_each_command_has_an_example_and_each_option_is_in_the_manual(name):
    text = run(name, "--help").stdout
    assert f"  cpmpsat {name} " in text
    manual = (ROOT / "docs" / "commands.md").read_text()
    assert [flag for flag in re.findall(r"--[a-z-]+", text) if flag not in manual] == []


@pytest.mark.parametrize(
    "arguments",
    [
        ["prove-optimal", "absent"],
        ["prove-optimal", "."],
        ["prove-optimal", TWO_PLANS, "--time-limit", "nan"],
        ["prove-optimal", TWO_PLANS, "--jobs", "0"],
        ["prove-optimal", TWO_PLANS, "--memory", "1M"],
        ["prove-optimal", TWO_PLANS, "--memory", "lots"],
        ["prove-optimal", TWO_PLANS, "--encoding", "nothing"],
        ["prove-optimal", TWO_PLANS, "--height", "9" * 400],
        ["check", "absent"],
        ["check", ".", "--height", "4"],
        ["encode", TWO_PLANS, "--horizon", "-1"],
        ["encode", TWO_PLANS, "--horizon", "6", "-o", "absent/file"],
        ["generate", "cv", "--groups", "3"],
        ["generate", "cv", "--count", "2"],
        ["generate", "cv", "--tiers", "4", "--height", "3"],
        ["generate", "bf", "--containers", "81"],
        ["generate", "bf", "--badly-placed", "47"],
        ["generate", "bf", "--stacks", "100000000"],
        ["generate", "bf", "--height", "0"],
    ],
)
def test_bad_usage_is_exit_2_and_writes_nothing(arguments):
    result = run(*arguments, expect=2)
    assert "error" in result.stderr.lower() and not result.stdout and os.listdir() == ["tmp"]


def test_generated_bays_have_the_counts_asked_for():
    for seed in range(200):
        bad = seed % 20
        bay = bf_style(6, 5, 24, 2 + seed % 7, bad, seed)
        assert (len(bay.stacks), bay.containers, bay.badly_placed) == (6, 24, bad)
        assert {p for stack in bay.stacks for p in stack} <= set(range(1, 3 + seed % 7))
    bay = cv_style(5, 4, 6, seed=1)
    assert sorted(p for stack in bay.stacks for p in stack) == list(range(1, 21))
    assert {len(stack) for stack in bay.stacks} == {4}


def test_a_seed_always_gives_the_same_bay():
    run("generate", "cv", "--stacks", 3, "--tiers", 2, "--count", 3, "--out", "bays")
    bays = [read_bay(path) for path in sorted(Path("bays").iterdir())]
    assert bays[0].stacks == ((1, 4), (6, 5), (3, 2)) and len(set(bays)) == 3
    assert (
        "exists"
        in run("generate", "cv", "--stacks", 3, "--tiers", 2, "--out", "bays", expect=2).stderr
    )
