"""Improves a table of certified optima. Nothing enters it that cpmpsat-verified has not accepted.

python optima/update.py prove bf BF --time-limit 300
python optima/update.py add bf BF RESULTS
python optima/update.py prove cv-time CV --time-limit 20

BF is the folder of the set's classes, and RESULTS that of a batch on it. Either command may be
stopped and run again, on any machine. Neither ever makes a row worse.
"""

from __future__ import annotations

import fcntl
import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import click

from cpmpsat import Bay, CpmpsatError, Interrupted, prove_optimal
from cpmpsat.batch.plans import parse_plan, table_rows
from cpmpsat.checker import DEFAULT_MEMORY, outside
from cpmpsat.checker.claim import Claim, read_claim
from cpmpsat.cli import options
from cpmpsat.formats.cranes import crane_times
from cpmpsat.formats.folders import find_bays
from cpmpsat.formats.objective import Objective
from cpmpsat.formats.output.writing import spreadsheet
from cpmpsat.formats.results_folder import (
    DECIDED,
    RESULTS,
    bay_digest,
    crane_digest,
    plan_text,
    seconds_text,
)
from cpmpsat.formats.text import Line, natural
from cpmpsat.runtime.storage import write_file

Row = dict[str, str]


class Measure(NamedTuple):
    """What a table minimises, and the columns of its two bounds."""

    minimise: Objective
    lower: str
    upper: str
    beside: tuple[str, ...]  # further columns

    @property
    def columns(self) -> tuple[str, ...]:
        first = "file", "bay", "hash", "height", "status", self.lower, self.upper
        return *first, *self.beside, "seconds", "limit", "plan"

    def bounds(self, row: Row) -> tuple[float, float]:
        """Where there is no plan, both are infinite."""
        lower = "inf" if row["status"] == "infeasible" else row.get(self.lower) or 0
        return float(lower), float(row.get(self.upper) or "inf")

    def row(self, claim: Claim) -> tuple[Row, Row]:
        """The cells that go with a claim's bound, and those that go with its plan."""
        moves = "" if claim.moves is None else str(len(claim.moves))
        if self.minimise == "moves":
            lower = "" if claim.lower_bound is None else str(claim.lower_bound)
            bound, plan = {self.lower: lower, "proof": claim.proof}, {self.upper: moves}
        else:
            crane = crane_digest(crane_times(claim.bay))
            bound = {self.lower: seconds_text(claim.seconds_lower_bound), "crane": crane}
            plan = {self.upper: seconds_text(claim.crane_seconds), "moves": moves}
        return bound | {"status": claim.status}, plan | {"plan": plan_text(claim.moves)}


MOVES = Measure("moves", "lower_bound", "upper_bound", ("proof",))
TIME = Measure("time", "seconds_lower_bound", "crane_seconds", ("moves", "crane"))
TABLES = {"bf": MOVES, "cv": MOVES, "emm": MOVES, "cv-time": TIME}
HEIGHTS = {"emm": "file+2"}
START, END = "<!-- update.py writes from here -->", "<!-- to here -->"


def verified_claim(certificate: Path) -> Claim:
    claim, verified = read_claim(certificate), outside.locate("verified", certificate)
    outside.second_opinion(verified, certificate, claim, 4 * DEFAULT_MEMORY)
    return claim


class Table:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.rows, self.measure = path, {}, TABLES[path.stem]
        if path.exists():
            self.rows = {(row["file"], row["bay"]): row for _, row in table_rows(path)}
        self.bays: dict[tuple[str, str], Bay] = {}
        for found in find_bays([folder], height=HEIGHTS.get(path.stem)):
            if found.path.suffix not in (".bay", ".dat"):
                continue
            if found.bay is None:
                raise click.ClickException(f"{found.title}: {found.message}")
            key = found.path.relative_to(folder).as_posix(), found.name
            self.bays[key] = found.bay
            if key in self.rows and self.rows[key]["hash"] != bay_digest(found.bay):
                raise click.ClickException(f"{found.title} is not the bay that the table has")
        if self.rows and not self.rows.keys() & self.bays.keys():
            raise click.ClickException(
                f"{folder} must hold the set's classes, as the table names them"
            )

    def enter(self, key: tuple[str, str], certificate: Path, seconds: float, limit: float) -> None:
        self.take(key, verified_claim(certificate), seconds, limit)

    def take(self, key: tuple[str, str], claim: Claim, seconds: float, limit: float) -> None:
        """Takes whatever a verified claim has that is better than the row."""
        bay, measure = self.bays[key], self.measure
        if claim.bay != bay or claim.clear_through is not None:
            raise click.ClickException(f"the certificate is not for a full sort of {key[0]}")
        crane = crane_times(bay) if measure is TIME else None
        if claim.lower_bound is not None and claim.crane != crane:
            wanted = "the default crane's time" if crane else "moves"
            raise click.ClickException(f"the certificate of {key[0]} is not about {wanted}")
        row = dict.fromkeys(measure.columns, "") | self.rows.get(key, {})
        row |= {"file": key[0], "bay": key[1], "hash": bay_digest(bay), "height": str(bay.height)}
        bound, plan = measure.row(claim)
        (lower, upper), (old_lower, old_upper) = measure.bounds(bound | plan), measure.bounds(row)
        row |= bound if lower > old_lower or not row["status"] else {}
        row |= plan if upper < old_upper else {}
        lower, upper = max(lower, old_lower), min(upper, old_upper)
        if upper < lower:
            raise click.ClickException(f"the certificate contradicts the table's row for {key[0]}")
        if row["status"] != "infeasible":
            row["status"] = "optimal" if lower == upper else "bounded"
        row["seconds"] = f"{float(row['seconds'] or 0) + seconds:.2f}"
        row["limit"] = f"{max(float(row['limit'] or 0), limit):g}"
        self.rows[key] = row

    def save(self) -> None:
        rows = (self.rows[key] for key in sorted(self.rows, key=natural))
        columns = self.measure.columns
        text = spreadsheet([columns, *([row[column] for column in columns] for row in rows)])
        write_file(self.path, [text], replace=True)
        readme = self.path.with_name("README.md")
        if readme.exists():
            text = readme.read_text()
            parts = (
                text[: text.index(START)],
                START,
                summary(readme.parent),
                text[text.index(END) :],
            )
            write_file(readme, parts, replace=True)


def summary(folder: Path) -> str:
    lines = []
    for path in (path for name in TABLES if (path := folder / f"{name}.csv").exists()):
        rows, classes = [row for _, row in table_rows(path)], defaultdict(list)
        for row in rows:
            classes[row["file"].partition("/")[0]].append(row)
        measure = TABLES[path.stem]
        title = path.stem.upper().replace("-TIME", ", in seconds of crane time")
        last = "open bays (bounds)" if measure is MOVES else "largest gap"
        lines += ["", f"## {title}", ""]
        lines += [f"| class | bays | certified | mean lower bound | mean plan | {last} |"]
        lines += ["| :-- | --: | --: | --: | --: | :-- |"]
        lines += [_class_line(name, members, measure, True) for name, members in classes.items()]
        lines += [_class_line("all", rows, measure, False)]
    return "\n" + "\n".join(lines) + "\n\n"


def _class_line(name: str, rows: list[Row], measure: Measure, listed: bool) -> str:
    planned = [measure.bounds(row) for row in rows if row[measure.upper]]
    means = [f"{mean(x[side] for x in planned):.2f}" if planned else "-" for side in (0, 1)]
    opened = [row for row in rows if row["status"] not in DECIDED]
    if measure is TIME:
        gaps = [1 - lower / upper for lower, upper in planned if lower < upper]
        last = f"{max(gaps):.1%}" if gaps else ""
    else:
        last = listed * ", ".join(
            f"{natural(Path(row['file']).stem)[-2][1]} ({row['lower_bound']}-{row['upper_bound']})"
            for row in opened
        )
    cells = name, len(rows), len(rows) - len(opened), *means, last
    return f"| {' | '.join(map(str, cells))} |"


@contextmanager
def opened_table(tables: Path, name: str, folder: Path) -> Iterator[Table]:
    """Only one command at a time may hold the tables. What it has entered is saved in any case."""
    lock = os.open(tables, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        table = Table(tables / f"{name}.csv", folder)
        try:
            yield table
        finally:
            table.save()
    except BlockingIOError:
        raise click.ClickException(f"another run is writing to {tables}") from None
    except CpmpsatError as error:
        raise click.ClickException(str(error)) from None
    finally:
        os.close(lock)


FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.group(help=__doc__)
@click.option("--tables", type=FOLDER, default=Path(__file__).parent, help="The tables' folder.")
@click.pass_context
def main(context: click.Context, tables: Path) -> None:
    context.obj = tables


@main.command(help="Gives each open bay the time limit, unless it has had as much before.")
@click.argument("name", type=click.Choice(list(TABLES)))
@click.argument("folder", type=FOLDER)
@click.option("--time-limit", type=click.FloatRange(0), default=300.0, show_default=True)
@click.option("--jobs", type=int, help="Use so many cores; by default all.")
@options.memory
@click.option("--only", default="*", help="Take only the files that fit this, such as '6-6/*'.")
@click.option("--again", is_flag=True, help="Also take the bays that have had this limit before.")
@click.pass_obj
def prove(
    tables: Path,
    name: str,
    folder: Path,
    time_limit: float,
    jobs: int | None,
    memory: int,
    only: str,
    again: bool,
) -> None:
    with opened_table(tables, name, folder) as table:
        outside.locate("verified", folder)

        def gap(key: tuple[str, str]) -> float:
            row = table.rows.get(key)
            lower, upper = table.measure.bounds(row) if row else (0, 0)
            return upper - lower if lower < upper else 0

        for key in sorted((key for key in table.bays if Path(key[0]).match(only)), key=gap):
            row, stopped = table.rows.get(key), False
            if row and (
                row["status"] in DECIDED or (float(row["limit"]) >= time_limit and not again)
            ):
                continue
            plan = parse_plan(row["plan"], Line(0, "")) if row else None
            with tempfile.TemporaryDirectory() as out:
                limits = {
                    "time_limit": time_limit,
                    "jobs": jobs,
                    "memory": memory,
                    "proof": "fastest",
                }
                limits["minimise"] = table.measure.minimise
                try:
                    result = prove_optimal(table.bays[key], plan=plan, out=out, **limits)
                except Interrupted as interrupted:
                    result, stopped = interrupted.result, True
                table.enter(key, Path(out), result.seconds, 0 if stopped else time_limit)
            table.save()
            row = table.rows[key]
            bounds = f"{row[table.measure.lower]} to {row[table.measure.upper]}"
            click.echo(f"{key[0]}: {row['status']}, {bounds}")
            if stopped:
                raise click.Abort


@main.command(help="Enters the certificates of a batch's results folder.")
@click.argument("name", type=click.Choice(list(TABLES)))
@click.argument("folder", type=FOLDER)
@click.argument("results", type=FOLDER)
@click.pass_obj
def add(tables: Path, name: str, folder: Path, results: Path) -> None:
    with opened_table(tables, name, folder) as table:
        proved = {
            row["hash"]: row for _, row in table_rows(results / RESULTS) if row["certificate"]
        }
        for key, bay in table.bays.items():
            row, new = table.rows.get(key), proved.get(bay_digest(bay))
            if new and (not row or _improves(new, row, table.measure)):
                table.enter(key, results / new["certificate"], float(new["seconds"]), 0)


def _improves(new: Row, row: Row, measure: Measure) -> bool:
    """By the batch's own word, which only decides whether its certificate is looked at."""
    (lower, upper), (old_lower, old_upper) = measure.bounds(new), measure.bounds(row)
    return lower > old_lower or upper < old_upper


if __name__ == "__main__":
    main()
