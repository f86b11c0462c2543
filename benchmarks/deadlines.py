"""Measures budgets and deadlines: whole processes, with the certificates written and checked.

python benchmarks/deadlines.py budgets benchmarks/suite-98.txt
python benchmarks/deadlines.py shares benchmarks/suite-98.txt --peer PMP
python benchmarks/deadlines.py yard --size 200 --moves 300
"""

from __future__ import annotations

import datetime
import random
import tempfile
from collections import Counter
from itertools import chain
from pathlib import Path
from statistics import median

import click
from compare import ask_peer
from measure import BAYS, CPMPSAT, Run, listed_bays, read, run

from cpmpsat.checker.deadline import merged
from cpmpsat.formats.output.writing import count_layout

LISTING = click.argument("listing", type=click.Path(exists=True, dir_okay=False, path_type=Path))


def checked(command: str, path: Path, *flags: object) -> tuple[Run, Run]:
    """The command, and then `check` on what it wrote."""
    with tempfile.TemporaryDirectory() as scratch:
        result = run(CPMPSAT, command, path, "--out", scratch, "--json", *flags)
        check = run(CPMPSAT, "check", scratch, "--bay", path)
    if check.status:
        raise click.ClickException(f"{path}: {result.err}{check.err}")
    return result, check


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command(help="How many bays each budget settles, and how fast.")
@LISTING
@BAYS
@click.option("--moves", "budgets", type=int, multiple=True, default=(10, 20, 40))
@click.option("--time-limit", default=20)
def budgets(listing: Path, folder: Path | None, budgets: tuple[int, ...], time_limit: int) -> None:
    for moves in budgets:
        flags = "--moves", moves, "--time-limit", time_limit
        runs = {path: checked("budget", path, *flags)[0] for path in listed_bays(listing, folder)}
        missed = [path.name for path, x in runs.items() if x.status or x.seconds > time_limit]
        times = [x.seconds for x in runs.values()]
        click.echo(
            f"{moves} moves: {len(runs) - len(missed)} of {len(runs)} settled, median "
            f"{median(times):.2f} s, longest {max(times):.1f} s, "
            f"{max(x.mebibytes for x in runs.values()):.0f} MiB; missed: {missed}"
        )


@main.command(help="Clears a share of each bay's containers, beside the peer on the merged bay.")
@LISTING
@BAYS
@click.option("--peer", default="pmp", show_default=True, help="The path of corrected pmp.")
@click.option("--share", "shares", type=float, multiple=True, default=(0.25, 0.5))
@click.option("--time-limit", default=20)
def shares(
    listing: Path, folder: Path | None, peer: str, shares: tuple[float, ...], time_limit: int
) -> None:
    for share in shares:
        times: dict[str, dict[str, float]] = {"cpmpsat": {}, "pmp": {}}
        proofs, paths = Counter[str](), listed_bays(listing, folder)
        for path in paths:
            bay = read(path)
            due = sorted(chain(*bay.stacks))[max(1, round(share * bay.containers)) - 1]
            flags = "--clear-through", due, "--time-limit", time_limit
            ours = checked("prove-optimal", path, *flags)[0]
            with tempfile.NamedTemporaryFile("w") as file:
                print(count_layout(merged(bay, due)), file=file, flush=True)
                theirs = ask_peer(peer, Path(file.name), bay, time_limit)
            answers = {"cpmpsat": ours.json | {"seconds": ours.seconds}, "pmp": theirs}
            lower = max(x["lower_bound"] for x in answers.values())
            for solver, x in answers.items():
                if x["upper_bound"] is not None and x["upper_bound"] < lower:
                    raise click.ClickException(f"{path}: the solvers contradict each other")
                if x["lower_bound"] == x["upper_bound"] and x["seconds"] <= time_limit:
                    times[solver][path.name] = x["seconds"]
            proofs.update([ours.json["proof"]] * (path.name in times["cpmpsat"]))
        for solver, own in times.items():
            click.echo(
                f"{share:.0%}, {solver}: {len(own)} of {len(paths)}, "
                f"median {median(own.values()):.2f} s"
            )
        missed = [path.name for path in paths if path.name not in times["cpmpsat"]]
        click.echo(f"proofs: {dict(proofs)}; missed: {missed}")


def yard_list(bays: int, rows: int, tiers: int, full: float, hours: int, seed: int) -> str:
    """Each container leaves at a random minute within so many hours."""
    rng, start = random.Random(seed), datetime.datetime(2026, 3, 16)
    lines = [f"Height: {tiers}", f"Width: {rows}", "container,block,bay,row,tier,departure"]
    for bay in range(bays):
        sizes = [0] * rows
        for _ in range(round(full * rows * tiers)):
            row = rng.choice([row for row in range(rows) if sizes[row] < tiers])
            sizes[row] += 1
            due = start + datetime.timedelta(minutes=rng.randrange(60 * hours))
            place = f"B{bay // 20 + 1},{bay % 20 + 1},{row + 1},{sizes[row]}"
            lines.append(f"DEMO{len(lines):07},{place},{due:%Y-%m-%d %H:%M}")
    return "\n".join(lines) + "\n"


@main.command(help="A generated yard of bays of 6 rows by 5 tiers, 70% full, under one budget.")
@click.option("--size", "bays", default=200, help="The yard has so many bays.")
@click.option("--moves", default=300)
@click.option("--hours", default=168, help="The departures lie within so many.")
@click.option("--seed", default=1)
def yard(bays: int, moves: int, hours: int, seed: int) -> None:
    with tempfile.NamedTemporaryFile("w") as file:
        print(yard_list(bays, 6, 5, 0.7, hours, seed), file=file, flush=True)
        result, check = checked("budget", Path(file.name), "--moves", moves)
    answer = result.json
    click.echo(
        f"{bays} bays, {moves} moves: {answer['status']}, {answer['containers_cleared']} of "
        f"{answer['containers']} containers in {result.seconds:.1f} s and {result.mebibytes:.0f} "
        f"MiB; check takes {check.seconds:.1f} s"
    )


if __name__ == "__main__":
    main()
