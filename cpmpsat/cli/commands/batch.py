"""The command `batch`: folders of bays, proved into a results folder."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cpmpsat.bay import InputError
from cpmpsat.cli import objective, options, progress
from cpmpsat.cli.output import Exit, say, say_json, warn
from cpmpsat.cli.reading import all_bays, tell_reading
from cpmpsat.formats.output.writing import counted
from cpmpsat.formats.results_folder import RESULTS

if TYPE_CHECKING:
    from cpmpsat.batch.journal import Record
    from cpmpsat.batch.plans import Listed, Listing
    from cpmpsat.formats.folders import Found


@click.command(cls=options.Command, short_help="Prove folders of bays, with tables for a paper.")
@options.paths_argument
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    required=True,
    help="Put the tables and the certificates in this folder.",
)
@click.option(
    "--start-from",
    type=options.PATH,
    metavar="TABLE",
    multiple=True,
    help="Start each bay from its plan in this table, such as an earlier batch's results.csv.",
)
@click.option(
    "--stop-at-bound",
    is_flag=True,
    help="Stop each bay once it has the lower bound that the table of --start-from states.",
)
@options.clear_through
@objective.minimise
@all_bays
@options.time_limit("Give each bay S seconds. With inf, there is no limit.", default=60)
@options.jobs
@options.memory
@options.proof
@options.scheduler
@options.as_json
def batch(
    paths: tuple[Path, ...],
    out: Path,
    time_limit: float,
    jobs: int | None,
    memory: int,
    proof: str,
    scheduler: str | None,
    start_from: tuple[Path, ...],
    stop_at_bound: bool,
    as_json: bool,
    clear_through: str | None,
    minimise: str,
    crane: Path | None,
    **reading: Any,
) -> Exit:
    """Proves every bay in the given files and folders, and writes tables of the results.

    If you run the same command again, it goes on where it stopped.

    \b
    Examples:
      cpmpsat batch instances --out results --time-limit 20
      cpmpsat batch BF CV --out results --scheduler tcp://127.0.0.1:8786
      cpmpsat batch instances --out timed --minimise time
    """
    from cpmpsat.batch import run_batch
    from cpmpsat.batch.plans import read_tables
    from cpmpsat.result import resources
    from cpmpsat.runtime.clock import Clock

    objective.check_objective(minimise, crane, proof)
    if stop_at_bound and not start_from:
        raise InputError("--stop-at-bound needs the table of --start-from")
    limits = {"time_limit": time_limit, "jobs": resources(jobs, memory), "memory": memory}
    listed = read_tables(start_from)
    files: dict[str, Found] = {}

    def seen(found: Found) -> None:
        if files.setdefault(str(found.path), found) is found:
            tell_reading(found.path, found.account, found.file_notes, named=True)

    with Clock().cancelled_by_signals() as clock, progress.counting("bays") as update:
        records, rows, finished_before, others, doubts = run_batch(
            paths,
            out,
            reading=reading,
            options=limits | {"proof": proof},
            deadline=clear_through,
            minimise=minimise,
            crane=crane,
            listed=listed,
            stop_at_bound=stop_at_bound,
            scheduler=scheduler,
            clock=clock,
            progress=update,
            tell=update.tell,
            seen=seen,
        )
    for record in records:
        told = "; ".join(files[record.file].file_notes) if record.file in files else ""
        if message := record.message.replace(told, "").strip("; "):
            bay = f", bay {record.name}" if record.name else ""
            warn(f"{record.file}{bay}: {record.status}: {message}")
    counts = Counter(record.status for record in records)
    if as_json:
        readings = {name: found.account for name, found in files.items() if found.account}
        say_json(
            {"results": str(out / RESULTS), "rows": rows, "reading": readings, "notes": doubts}
        )
    else:
        _sum_up(records, finished_before, out, doubts)
    if others:
        warn(f"note: the tables also have {counted(others, 'row')} from earlier runs in {out}")
    if start_from:
        _compare(records, listed)
    if clock.cancelled():
        return warn("interrupted; run the same command again to go on", Exit.INTERRUPTED)
    if counts["error"] or counts["skipped"] == len(records):
        return Exit.BAD_INPUT
    return Exit.BOUNDED if counts["bounded"] else Exit.OK


def _sum_up(records: list[Record], finished_before: int, out: Path, doubts: list[str]) -> None:
    counts = Counter(record.status for record in records)
    tally = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    verb = "was" if finished_before == 1 else "were"
    files = counted(len({record.path for record in records}), "file")
    rows = f", {counted(len(records), 'row')}" if any(record.name for record in records) else ""
    aim = f", through {records[0].deadline}" if records and records[0].deadline else ""
    aim += ", for crane time" * any(record.minimise == "time" for record in records)
    say(
        f"{files}{rows}{aim}: {tally}.",
        *doubts,
        *([f"{finished_before} of them {verb} finished before."] if finished_before else []),
        f"Results: {out / RESULTS}, with summary.md, summary.tex and certificates/.",
    )


def _compare(records: list[Record], listed: Listing) -> None:
    """Says how much of the table has now been proved again."""
    pairs = [(record, listed[record.bay or ""]) for record in records if record.bay in listed]
    confirmed = sum(_confirms(record, rows) for record, rows in pairs)
    unlisted = f"; {len(records) - len(pairs)} more are not in it" * (len(records) > len(pairs))
    warn(
        f"the table's result is confirmed for {confirmed} of {counted(len(pairs), 'bay')}{unlisted}"
    )


def _confirms(record: Record, rows: Sequence[Listed]) -> bool:
    """For time, a table that has no bound for this crane has only its plan to be confirmed."""
    from cpmpsat.batch.plans import stated_bound

    lower: float | None
    upper: float | None
    stated, row = stated_bound(rows, record.crane)
    if record.minimise == "time":
        lower, upper, unit = record.seconds_lower_bound, record.crane_seconds, "seconds"
    else:
        lower, upper, unit = record.lower_bound, record.upper_bound, "moves"
    if upper is not None and upper < stated:
        warn(f"{row.where}: its lower bound {stated} is wrong: {upper} {unit} do")
        return False
    used = bool(record.certificate) and "was not used" not in record.message
    return used and (lower is None or lower >= stated)
