"""The command `explain`: a certificate in a planner's words."""

from __future__ import annotations

from pathlib import Path

import click

from cpmpsat import checker
from cpmpsat.cli import options
from cpmpsat.cli.output import describe, headline, say, warn


@click.command(short_help="Say why no shorter plan exists.")
@options.folder_argument
@click.option("--html", type=options.PATH, metavar="FILE", help="Also write it as one web page.")
@options.force
@options.memory
def explain(folder: Path, html: Path | None, force: bool, memory: int) -> None:
    """Checks a certificate, and says in a planner's words why no shorter plan exists.

    \b
    Example:
      cpmpsat explain certificates/koike-fig1 --html koike.html
    """
    from cpmpsat import explain as explaining
    from cpmpsat.explain.page import page
    from cpmpsat.storage import write_file

    verdict = checker.check(folder, memory=memory)
    story = explaining.explain(verdict, folder, memory)
    if html is not None:
        write_file(html, [page(verdict, story, headline(verdict))], replace=force)
    say(describe(verdict.bay), headline(verdict), "", *story.sentences)
    if html is not None:
        warn(f"wrote {html}")
