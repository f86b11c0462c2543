"""Proves whole folders of bays, and takes up where an earlier run stopped."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from cpmpsat.batch.jobs import Job
from cpmpsat.batch.journal import (
    Aim,
    Record,
    open_journal,
)
from cpmpsat.batch.local import run_locally
from cpmpsat.batch.plans import Listing
from cpmpsat.batch.runs import record_run
from cpmpsat.batch.state import Batch, Timing
from cpmpsat.batch.tables import row_of
from cpmpsat.formats.folders import Found, find_bays
from cpmpsat.formats.text import as_number
from cpmpsat.runtime.clock import Clock

TABLE_SECONDS = 2.0  # between rewrites of the tables


class Finished(NamedTuple):
    records: list[Record]
    rows: list[dict[str, Any]]  # the same, as in the table
    before: int  # how many were finished already
    others: int  # how many rows the tables have from runs on other paths
    caveats: list[str]


def run_batch(
    paths: Sequence[Path],
    out: Path,
    *,
    reading: dict[str, Any],
    options: dict[str, Any],
    deadline: str | None,
    minimise: str,
    crane: Path | None,
    listed: Listing,
    stop_at_bound: bool,
    scheduler: str | None,
    clock: Clock,
    progress: Callable[[int, int], None],
    tell: Callable[[str], None],
    seen: Callable[[Found], None],
) -> Finished:
    """Proves the bays of these paths, each from the plan that is `listed` for its hash, if any.

    `reading` goes to `read_bay` and `options` to `prove_optimal`. Cancelling `clock` stops it.
    Only results under the same `deadline` and `minimise` are taken up, and are in the tables.
    `tell` gets what the user should know at once, such as that a worker is unfit, and `seen` gets
    each bay as it is read.
    """
    found = find_bays(paths, skip=out, **reading)
    timing = _timing(crane) if minimise == "time" else lambda _: None
    with ExitStack() as stack:
        if scheduler is not None:
            from cpmpsat.batch import cluster

            client = stack.enter_context(cluster.connect(scheduler, clock))
        journal = stack.enter_context(
            open_journal(out, Aim(deadline and _spelled(deadline), minimise))
        )
        batch = Batch(journal, options["proof"] == "sat", listed, timing, stop_at_bound)
        stated = (
            options | reading | {"clear_through": deadline, "minimise": minimise, "crane": crane}
        )
        record_run(
            out, stated | {"stop_at_bound": stop_at_bound, "on_cluster": scheduler is not None}
        )
        stack.callback(batch.tidy)
        jobs: list[Job] = []
        for item in takewhile(lambda _: not clock.cancelled(), found):
            seen(item)
            jobs += filter(None, [batch.admit(item)])
        if not clock.cancelled():
            batch.withdraw_the_missing()
        batch.write_tables()
        if scheduler is None:
            outcomes = run_locally(jobs, options, clock)
        else:
            outcomes = cluster.run_on_cluster(client, jobs, options, clock, tell)
        done, pause = 0, Clock(TABLE_SECONDS)
        for outcome in stack.enter_context(closing(outcomes)):
            if outcome:
                batch.record(outcome)
                done += 1
                if not pause.left():
                    batch.write_tables()
                    pause = Clock(TABLE_SECONDS)
            progress(done, len(jobs))
    records = [batch.journal.records[key] for key in batch.keys]
    rows = [row_of(record, batch.plan_of(record)) for record in records]
    return Finished(
        records,
        rows,
        batch.finished_before,
        len(journal.records) - len(records),
        list(batch.caveats),
    )


def _timing(file: Path | None) -> Timing:
    from cpmpsat.formats.cranes import crane_times, read_crane

    crane = None if file is None else read_crane(file)
    return lambda bay: crane_times(bay, crane)


def _spelled(deadline: str) -> str:
    """One text for the ways of writing one number."""
    text = " ".join(deadline.split())
    return str(as_number(text)) if not text.startswith("0") else text
