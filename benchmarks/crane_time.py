"""Measures the figures of docs/crane-time.md, and can fill optima/cv-time.csv in the same run.

python benchmarks/crane_time.py CV BF --journal crane.jsonl --published DIR --tables optima

CV and BF are the folders of the two sets' classes. Each result is added to the journal, and a run
passes over what that has at the same limit. The groups are:

\b
small    CV 3-3 to 4-7, 5-4 and 5-5, where most bays can be closed
large    CV 5-6 to 6-10
largest  CV 10-6 and 10-10, which only the table needs
bf       the first bay of each BF class
budget   budget --minutes 20 on every CV bay
"""

from __future__ import annotations

import csv
import json
import runpy
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import ExitStack
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import click
from measure import read

from cpmpsat import budget, check, prove_optimal
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.checker.claim import Claim
from cpmpsat.formats.text import natural
from cpmpsat.runtime.cores import usable_cores

LIMITS = {"small": 20.0, "large": 20.0, "largest": 2.0, "bf": 20.0, "budget": 60.0}
MINUTES = 20
COMPARED = 4  # of so many small bays, one has our checker timed beside the verified one
UPDATE = runpy.run_path(str(Path(__file__).parent.parent / "optima" / "update.py"))
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)

Record = dict[str, Any]


class Task(NamedTuple):
    group: str
    file: str  # from its set's folder
    limit: float
    path: Path
    cores: int
    verify: bool
    compare: bool


def group_of(name: str) -> str:
    tiers, stacks = map(int, name.split("-"))
    if tiers == 10:
        return "largest"
    return "small" if tiers < 5 or (tiers == 5 and stacks <= 5) else "large"


def files(cv: Path, bf: Path) -> Iterator[tuple[str, Path, Path]]:
    """Each group with each of its bays, and the folder of that bay's set."""
    for path in sorted(cv.glob("*/*.dat"), key=natural):
        yield group_of(path.parent.name), path, cv
        yield "budget", path, cv
    yield from (("bf", path, bf) for path in sorted(bf.glob("*/*_1.bay"), key=natural))


def measured(task: Task) -> tuple[Record, Claim | None]:
    """The run includes our checker. The claim is returned if the verified one has accepted it."""
    bay, claim = read(task.path), None
    record: Record = {"group": task.group, "file": task.file, "limit": task.limit}
    with tempfile.TemporaryDirectory() as out:
        limits: dict[str, Any] = {"out": out, "time_limit": task.limit, "jobs": task.cores}
        if task.group == "budget":
            answer = budget(bay, minutes=MINUTES, **limits)
            outcome = {"status": answer.status, "containers": answer.containers_cleared}
            return record | outcome | {"seconds": answer.seconds}, None
        result = prove_optimal(bay, minimise="time", **limits)
        record |= {"status": result.status, "seconds": result.seconds, "notes": result.notes}
        record |= {"lower": result.seconds_lower_bound, "upper": result.crane_seconds}
        if task.verify:
            start = time.perf_counter()
            claim = UPDATE["verified_claim"](Path(out))
            record["verified"] = time.perf_counter() - start
        if task.compare:
            start = time.perf_counter()
            check(out, memory=DEFAULT_MEMORY)
            record["checked"] = time.perf_counter() - start
    return record, claim


def rows_of(published: Path | None, name: str) -> list[dict[str, str]]:
    if published is None:
        return []
    with open(published / name, newline="") as file:
        return list(csv.DictReader(file))


def by_class(records: list[Record]) -> dict[str, list[Record]]:
    classes = defaultdict(list)
    for record in sorted(records, key=lambda record: natural(record["file"])):
        classes[record["file"].partition("/")[0]].append(record)
    return classes


def certified(records: list[Record]) -> int:
    return sum(record["status"] == "optimal" for record in records)


def gap(records: list[Record]) -> str:
    return f"{mean(1 - x['lower'] / x['upper'] if x['upper'] else 0 for x in records):.2%}"


def line(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def report_plans(records: list[Record], published: Path | None) -> Iterator[str]:
    paper = {row["class"]: row for row in rows_of(published, "published_least_time.csv")}
    yield line("class", "bays", "certified", "mean plan (s)", "mean gap", "mean run (s)", "paper")
    for name, members in [*by_class(records).items(), ("all", records)]:
        theirs = paper.get(name)
        yield line(
            name,
            len(members),
            certified(members),
            f"{mean(x['upper'] for x in members):.2f}",
            gap(members),
            f"{mean(x['seconds'] for x in members):.2f}",
            f"{theirs['proved_of_40']} proved, {theirs['with_a_plan']} plans of "
            f"{theirs['mean_seconds_of_plans']} s"
            if theirs
            else "",
        )
    known = {row["file"]: float(row["seconds"]) for row in rows_of(published, "least_times.csv")}
    if pairs := [(x, known[x["file"]]) for x in records if x["file"] in known]:
        wrong = [
            x["file"] for x, time in pairs if not x["lower"] - 0.01 <= time <= x["upper"] + 0.01
        ]
        yield f"Of {len(pairs)} optima, {len(wrong)} lie outside our bounds. {' '.join(wrong)}"
    if both := [x for x in records if "checked" in x]:
        ours, verified = (sum(x[name] for x in both) for name in ("checked", "verified"))
        yield f"On {len(both)} bays our checker took {ours:.1f} s, the verified {verified:.1f} s."


def report_budgets(records: list[Record], published: Path | None) -> Iterator[str]:
    rows = rows_of(published, "published_limited_time.csv")
    peer = {row["class"]: row for row in rows if int(row["seconds"]) == 60 * MINUTES}
    yield line("class", "bays", "certified", "containers", "mean run (s)", "longest", "peer")
    for name, members in [*by_class(records).items(), ("all", records)]:
        theirs, seconds = peer.get(name), [x["seconds"] for x in members]
        yield line(
            *(name, len(members), certified(members), sum(x["containers"] for x in members)),
            *(f"{mean(seconds):.2f}", f"{max(seconds):.2f}"),
            f"{theirs['proved_of_40']} proved, {theirs['containers_cleared_in_all']} containers"
            if theirs
            else "",
        )


def parse_limits(given: tuple[str, ...]) -> dict[str, float]:
    try:
        pairs = (text.partition("=") for text in given)
        return {
            group: float(seconds or LIMITS[group]) for group, _, seconds in pairs if LIMITS[group]
        }
    except (KeyError, ValueError):
        raise click.BadParameter(f"give GROUP or GROUP=SECONDS, of {', '.join(LIMITS)}") from None


@click.command(help=__doc__)
@click.argument("cv", type=FOLDER)
@click.argument("bf", type=FOLDER)
@click.option("--journal", type=click.Path(dir_okay=False, path_type=Path), required=True)
@click.option(
    "--group",
    "groups",
    multiple=True,
    default=list(LIMITS),
    metavar="NAME[=S]",
    help=f"Run this group, with S seconds for each bay. By default it runs all: {LIMITS}.",
)
@click.option("--only", default="*", help="Take only the files that fit this, such as '*-1.dat'.")
@click.option("--cores", default=1, show_default=True, help="Give each bay so many cores.")
@click.option("--at-once", type=int, help="Run so many bays at once; by default as many as fit.")
@click.option("--tables", type=FOLDER, help="Enter the CV bays in cv-time.csv of this folder.")
@click.option(
    "--published",
    type=FOLDER,
    help="Compare with published_least_time.csv, published_limited_time.csv and least_times.csv "
    "in this folder.",
)
def main(
    cv: Path,
    bf: Path,
    journal: Path,
    groups: tuple[str, ...],
    only: str,
    cores: int,
    at_once: int | None,
    tables: Path | None,
    published: Path | None,
) -> None:
    limits = parse_limits(groups)
    earlier = map(json.loads, journal.read_text().splitlines() if journal.exists() else ())
    records = {(x["group"], x["file"], x["limit"]): x for x in earlier}
    tasks = []
    for number, (group, path, top) in enumerate(x for x in files(cv, bf) if x[1].match(only)):
        if group in limits:
            verify = tables is not None and group in ("small", "large", "largest")
            compare = verify and group == "small" and number // 2 % COMPARED == 0
            file = path.relative_to(top).as_posix()
            tasks.append(Task(group, file, limits[group], path, cores, verify, compare))
    tasks.sort(key=lambda task: list(limits).index(task.group))
    with ExitStack() as stack:
        table = tables and stack.enter_context(UPDATE["opened_table"](tables, "cv-time", cv))
        log = stack.enter_context(open(journal, "a"))
        pool = ProcessPoolExecutor(at_once or max(1, usable_cores() // cores))
        stack.callback(pool.shutdown, cancel_futures=True)
        for future in as_completed(pool.submit(measured, x) for x in tasks if x[:3] not in records):
            record, claim = future.result()
            if table and claim:
                table.take((record["file"], ""), claim, record["seconds"], record["limit"])
                table.save()
            records[record["group"], record["file"], record["limit"]] = record
            print(json.dumps(record), file=log, flush=True)
    for group, limit in limits.items():
        if members := [records[task[:3]] for task in tasks if task.group == group]:
            report = report_budgets if group == "budget" else report_plans
            click.echo("\n".join([f"\n{group}, {limit:g} s a bay\n", *report(members, published)]))


if __name__ == "__main__":
    main()
