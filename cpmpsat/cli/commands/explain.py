"""The command `explain`: a certificate in a planner's words."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import click

from cpmpsat import checker
from cpmpsat.cli import options
from cpmpsat.cli.commands.check.verdicts import whose_crane
from cpmpsat.cli.output import describe, describe_yard, headline, say, warn
from cpmpsat.formats.output.writing import UNVERIFIED_TIMES


@click.command(short_help="Say why no better plan exists.")
@options.folder_argument
@click.option(
    "--html",
    type=options.PATH,
    metavar="FILE",
    help="Also write the explanation as a web page, on which you can step through the plan.",
)
@options.force
@options.memory
def explain(folder: Path, html: Path | None, force: bool, memory: int) -> None:
    """Checks a certificate, and says in a planner's words why no shorter, or faster, plan exists.

    For a budget's folder, it says why no later departure can be cleared, and draws the curve.

    \b
    Example:
      cpmpsat explain certificates/koike-fig1 --html koike.html
    """
    from cpmpsat.checker.budget import is_budget
    from cpmpsat.runtime.storage import write_file

    lines, page = (_budget if is_budget(folder) else _certificate)(folder, memory)
    if html is not None:
        write_file(html, [page()], replace=force)
    say(*lines)
    if html is not None:
        warn(f"wrote {html}")


def _certificate(folder: Path, memory: int) -> tuple[list[str], Callable[[], str]]:
    from cpmpsat import explain as explaining
    from cpmpsat.explain.page import page

    verdict = checker.check(folder, memory=memory)
    story = explaining.explain(verdict, folder, memory)
    story.sentences += [UNVERIFIED_TIMES] * (
        verdict.clear_through is not None and bool(verdict.bay.times)
    )
    story.sentences += whose_crane([verdict], [], None)
    lines = [describe(verdict.bay, verdict.clear_through), headline(verdict), "", *story.sentences]
    return lines, lambda: page(verdict, story, headline(verdict))


def _budget(folder: Path, memory: int) -> tuple[list[str], Callable[[], str]]:
    from cpmpsat.checker.budget import check_budget
    from cpmpsat.explain.budget import explain_budget
    from cpmpsat.explain.page import budget_page
    from cpmpsat.formats.output.budget_words import Wording

    answer = check_budget(folder, memory=memory)
    story, words = explain_budget(answer, folder, memory), Wording(answer)
    story.sentences += [UNVERIFIED_TIMES] * any(bay.times for bay in answer.bays.values())
    story.sentences += whose_crane(answer.all_claims, [], None)
    table = words.table() if answer.budget is None else ()
    lines = [describe_yard(answer.bays), *table, words.headline(), "", *story.sentences]
    return lines, lambda: budget_page(answer, story)
