"""Improves a table of certified optima. Nothing enters it that cpmpsat-verified has not accepted.

python optima/update.py prove bf BF --time-limit 300
python optima/update.py add bf BF RESULTS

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

import click

from cpmpsat import Bay, CpmpsatError, Interrupted, prove_optimal
from cpmpsat.batch.plans import parse_plan, table_rows
from cpmpsat.checker import DEFAULT_MEMORY, outside
from cpmpsat.checker.claim import read_claim
from cpmpsat.formats.folders import find_bays
from cpmpsat.formats.output.writing import spreadsheet
from cpmpsat.formats.results_folder import DECIDED, RESULTS, bay_digest, plan_text
from cpmpsat.formats.text import Line, natural
from cpmpsat.runtime.storage import write_file

HEIGHTS = {"bf": None, "cv": None, "emm": "file+2"}
COLUMNS = (
    *("file", "bay", "hash", "height", "status", "lower_bound", "upper_bound"),
    *("proof", "seconds", "limit", "plan"),
)
START, END = "<!-- update.py writes from here -->", "<!-- to here -->"

Row = dict[str, str]


class Table:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.rows = path, {}
        if path.exists():
            self.rows = {(row["file"], row["bay"]): row for _, row in table_rows(path)}
        self.bays: dict[tuple[str, str], Bay] = {}
        for found in find_bays([folder], height=HEIGHTS[path.stem]):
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
        """Takes whatever the certificate has that is better than the row."""
        claim, bay = read_claim(certificate), self.bays[key]
        if claim.bay != bay or claim.clear_through is not None:
            raise click.ClickException(f"{certificate} is not for a full sort of {key[0]}")
        verified = outside.locate("verified", certificate)
        outside.second_opinion(verified, certificate, claim, 4 * DEFAULT_MEMORY)
        row = dict.fromkeys(COLUMNS, "") | self.rows.get(key, {})
        row |= {"file": key[0], "bay": key[1], "hash": bay_digest(bay), "height": str(bay.height)}
        if claim.lower_bound is None:
            row["proof"] = claim.proof
        elif not row["lower_bound"] or claim.lower_bound > int(row["lower_bound"]):
            row |= {"lower_bound": str(claim.lower_bound), "proof": claim.proof}
        if claim.moves is not None and len(claim.moves) < float(row["upper_bound"] or "inf"):
            row |= {"upper_bound": str(len(claim.moves)), "plan": plan_text(claim.moves)}
        if float(row["upper_bound"] or "inf") < float(row["lower_bound"] or 0):
            raise click.ClickException(f"{certificate} contradicts the table's row for {key[0]}")
        closed = "optimal" if row["lower_bound"] == row["upper_bound"] else "bounded"
        row["status"] = "infeasible" if row["proof"] == "no-plan" else closed
        row["seconds"] = f"{float(row['seconds'] or 0) + seconds:.2f}"
        row["limit"] = f"{max(float(row['limit'] or 0), limit):g}"
        self.rows[key] = row

    def save(self) -> None:
        rows = (self.rows[key] for key in sorted(self.rows, key=natural))
        text = spreadsheet([COLUMNS, *([row[column] for column in COLUMNS] for row in rows)])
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
    for path in (path for name in HEIGHTS if (path := folder / f"{name}.csv").exists()):
        rows, classes = [row for _, row in table_rows(path)], defaultdict(list)
        for row in rows:
            classes[row["file"].partition("/")[0]].append(row)
        lines += ["", f"## {path.stem.upper()}", ""]
        lines += [
            "| class | bays | certified | mean lower bound | mean plan | open bays (bounds) |"
        ]
        lines += ["| :-- | --: | --: | --: | --: | :-- |"]
        lines += [_class_line(name, members, True) for name, members in classes.items()]
        lines += [_class_line("all", rows, False)]
    return "\n" + "\n".join(lines) + "\n\n"


def _class_line(name: str, rows: list[Row], listed: bool) -> str:
    planned = [row for row in rows if row["upper_bound"]]
    means = [
        f"{mean(int(row[column]) for row in planned):.2f}" if planned else "-"
        for column in ("lower_bound", "upper_bound")
    ]
    opened = [row for row in rows if row["status"] not in DECIDED]
    names = (
        f"{natural(Path(row['file']).stem)[-2][1]} ({row['lower_bound']}-{row['upper_bound']})"
        for row in opened
    )
    cells = name, len(rows), len(rows) - len(opened), *means, ", ".join(names) * listed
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
@click.argument("name", type=click.Choice(list(HEIGHTS)))
@click.argument("folder", type=FOLDER)
@click.option("--time-limit", type=click.FloatRange(0), default=300.0, show_default=True)
@click.option("--jobs", type=int, help="Use so many cores; by default all.")
@click.option("--only", default="*", help="Take only the files that fit this, such as '6-6/*'.")
@click.option("--again", is_flag=True, help="Also take the bays that have had this limit before.")
@click.pass_obj
def prove(
    tables: Path,
    name: str,
    folder: Path,
    time_limit: float,
    jobs: int | None,
    only: str,
    again: bool,
) -> None:
    with opened_table(tables, name, folder) as table:
        outside.locate("verified", folder)

        def gap(key: tuple[str, str]) -> float:
            row = table.rows.get(key)
            return float(row["upper_bound"] or "inf") - float(row["lower_bound"] or 0) if row else 0

        for key in sorted((key for key in table.bays if Path(key[0]).match(only)), key=gap):
            row, stopped = table.rows.get(key), False
            if row and (
                row["status"] in DECIDED or (float(row["limit"]) >= time_limit and not again)
            ):
                continue
            plan = parse_plan(row["plan"], Line(0, "")) if row else None
            with tempfile.TemporaryDirectory() as out:
                limits = {"time_limit": time_limit, "jobs": jobs, "proof": "fastest"}
                try:
                    result = prove_optimal(table.bays[key], plan=plan, out=out, **limits)
                except Interrupted as interrupted:
                    result, stopped = interrupted.result, True
                table.enter(key, Path(out), result.seconds, 0 if stopped else time_limit)
            table.save()
            row = table.rows[key]
            click.echo(f"{key[0]}: {row['status']}, {row['lower_bound']} to {row['upper_bound']}")
            if stopped:
                raise click.Abort


@main.command(help="Enters the certificates of a batch's results folder.")
@click.argument("name", type=click.Choice(list(HEIGHTS)))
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
            if new and (not row or _improves(new, row)):
                table.enter(key, results / new["certificate"], float(new["seconds"]), 0)


def _improves(new: Row, row: Row) -> bool:
    """By the batch's own word, which only decides whether its certificate is looked at."""
    higher = float(new["lower_bound"] or "inf") > float(row["lower_bound"] or "inf")
    return higher or float(new["upper_bound"] or "inf") < float(row["upper_bound"] or "inf")


if __name__ == "__main__":
    main()
