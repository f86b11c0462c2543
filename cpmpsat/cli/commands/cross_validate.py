"""The command `cross-validate`: the SAT prover against another solver."""

from __future__ import annotations

import sys
from collections import Counter
from pathlib import Path
from typing import Any

import click

from cpmpsat.cli import options
from cpmpsat.cli.output import Exit, say, say_json, warn
from cpmpsat.cli.reading import one_bay, tell_reading
from cpmpsat.cli.report import check_outputs
from cpmpsat.formats.output.writing import spreadsheet

VERDICTS = {
    "undecided": "consistent but undecided",
    "failed": "solver failed",
    "sat-failed": "SAT prover failed",
}


@click.command(
    "cross-validate", cls=options.Command, short_help="Compare the SAT prover with another solver."
)
@options.paths_argument
@one_bay
@click.option(
    "--solver",
    metavar="'COMMAND'",
    help="Test this program instead of the search. In the command, {counts} stands for a copy of "
    "the bay in the counts layout, {height} for its height, and {bay} for the file as it is.",
)
@options.time_limit("Give each of the two solvers S seconds on each bay.", default=10)
@click.option(
    "--evidence",
    type=options.PATH,
    metavar="DIR",
    default="disagreements",
    show_default=True,
    help="Keep the files of each disagreement in this folder.",
)
@click.option("--csv", type=options.PATH, metavar="FILE", help="Also write the table as CSV.")
@options.force
@options.jobs
@options.memory
@options.as_json
def cross_validate(
    paths: tuple[Path, ...],
    solver: str | None,
    time_limit: float,
    evidence: Path,
    csv: Path | None,
    force: bool,
    jobs: int | None,
    memory: int,
    as_json: bool,
    **reading: Any,
) -> Exit:
    """Tests a solver against certified answers, on every bay in the given files and folders.

    Without --solver, it tests our own search against our SAT prover.

    \b
    Examples:
      cpmpsat cross-validate instances --time-limit 5
      cpmpsat cross-validate BF --solver './your-solver {counts} {height}'
    """
    from dataclasses import asdict

    from cpmpsat import validate
    from cpmpsat.formats.folders import find_bays
    from cpmpsat.runtime.storage import write_file
    from cpmpsat.validate.external import parse_command

    command = None if solver is None else parse_command(solver)
    validate.require_sat()
    check_outputs({"--csv": csv}, paths, None, force)
    bays, status = find_bays(paths, skip=evidence, **reading), None
    rows: list[validate.Row] = []
    line = "{:<24}  {:>9}  {:>7}  {:>9}  {:>7}  {}".format
    if not as_json:
        say(
            line(
                "verdict",
                "SAT",
                "seconds",
                "search" if command is None else "solver",
                "seconds",
                "bay",
            )
        )
    try:
        for found in bays:
            path, bay, name = found.path, found.bay, found.name or None
            if not rows or rows[-1].file != str(path):
                tell_reading(path, found.account, ())
            if bay is None:
                verdict = "skipped" if found.stray else "unreadable"
                row = validate.Row(str(path), verdict, found.message, bay=name)
            else:
                row = validate.cross_validate(
                    path,
                    bay,
                    command,
                    time_limit=time_limit,
                    jobs=jobs,
                    memory=memory,
                    evidence=evidence,
                    name=name,
                    note=found.message,
                    reading=reading,
                )
            rows.append(row)
            if not as_json:
                answers = (*_cells(row.sat), *_cells(row.other))
                height = "" if bay is None else f" (height {bay.height})"
                say(line(VERDICTS.get(row.verdict, row.verdict), *answers, found.title + height))
                kept = row.evidence and f"evidence: {row.evidence}"
                say(*(f"    {text}" for text in (row.detail, kept) if text))
                sys.stdout.flush()
    except KeyboardInterrupt:
        status = warn("interrupted; these are the bays so far", Exit.INTERRUPTED)
    counts = Counter(row.verdict for row in rows)
    if as_json:
        say_json({"counts": counts, "rows": [asdict(row) for row in rows]})
    else:
        say(", ".join(f"{n} {VERDICTS.get(name, name)}" for name, n in counts.most_common()) + ".")
    if csv is not None:
        write_file(
            csv, [spreadsheet([validate.COLUMNS, *(row.cells() for row in rows)])], replace=force
        )
        warn(f"wrote {csv}")
    if status is not None or counts["disagree"]:
        return status or Exit.REJECTED
    if counts["unreadable"] or counts["sat-failed"] or counts["skipped"] == len(rows):
        return Exit.BAD_INPUT
    return Exit.BOUNDED if counts["failed"] else Exit.OK


def _cells(side: dict[str, Any] | None) -> tuple[str, str]:
    return ("-", "-") if side is None else (side["answer"], f"{side['seconds']:.2f}")
