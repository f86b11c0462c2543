"""The manual is true: its commands print what it shows, and its links lead somewhere."""

import re
import shutil

import click
import pytest
from support import ROOT
from walks import commands_of, outputs, search_path

from cpmpsat.cli import main

FOLDERS = (".", "certificates", "docs", "encodings", "examples", "instances", "optima", "verified")
PAGES = [page for folder in FOLDERS for page in (ROOT / folder).glob("*.md")]
MAY_DIFFER = (
    (r"(?m)^Time: .*", "Time"),
    (r"(?m)\| \d+\.\d\d (\| \S+ )(\| \d+\.\d\d ){2}\|$", r"| time \1| times |"),
    (r"(?m)^((?:dis)?agree +\S+) +\d+\.\d\d( .*?) +\d+\.\d\d ", r"\1\2 "),
    (r"(?m)^( *Move \d+): .*", r"\1"),  # the choice among equal plans
    (r"takes at least \d+ moves", "takes more"),  # any bound above the budget will do
    (r"(?m)^(A/\d+,\d+),.*", r"\1"),
    (r"(?m)(^ *DEMU\d+[ ,].*\n)+", "moves\n"),  # the choice among lists that save equally many
    (r"with \d+ moves in [\d.]+ minutes|lists' \d+ moves|times for \d+ bays", "a list"),
    (r"(?m)^(For later days|Due containers stay buried|  The (shift|bay)|  A row with).*\n", ""),
)


def plain(output):
    for pattern, replacement in MAY_DIFFER:
        output = re.sub(pattern, replacement, output)
    return output


@pytest.mark.parametrize("page", ["README.md", "docs/planner.md", "docs/researcher.md"])
def test_the_commands_print_what_the_page_shows(page):
    steps = [
        (command, shown)
        for command, needs, shown in commands_of((ROOT / page).read_text())
        if not needs or shutil.which(needs, path=search_path())
    ]
    assert len(steps) > 4
    for (command, shown), (printed, status) in zip(
        steps, outputs(x for x, _ in steps), strict=True
    ):
        if shown is None:
            assert status == 0, (command, printed)
        else:
            assert plain(printed) == plain(shown), command


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
    assert len(PAGES) > 20 and broken == []


@pytest.mark.parametrize("name", main.commands)
def test_every_option_is_explained_in_a_sentence(name):
    for option in main.commands[name].params:
        if isinstance(option, click.Option):
            sentence = (option.help or "").partition("  [")[0]
            assert re.fullmatch(r"[A-Z]\S* \S+ \S.*\.", sentence), option.name
