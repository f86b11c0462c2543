"""Runs cpmpsat and the peer in turn on a list of bays, and writes a CSV and a cactus plot.
The certificates stay in DIR, in a folder for each solver.

python benchmarks/compare.py benchmarks/suite-98.txt --peer PMP --out DIR
"""

from __future__ import annotations

import csv
import re
from collections import Counter, defaultdict
from importlib.util import find_spec
from pathlib import Path
from statistics import mean, median
from typing import Any

import click
from measure import BAYS, CPMPSAT, listed_bays, read, run

from cpmpsat import Bay

Row = dict[str, Any]
SOLVERS = {
    "prove-2": "prove-optimal, 2 cores",
    "prove-1": "prove-optimal, 1 core",
    "fastest-2": "prove-optimal --proof fastest, 2 cores",
    "solve-2": "solve, 2 threads (uncertified)",
    "solve-1": "solve, 1 thread (uncertified)",
    "other-2": "prove-optimal of another release, 2 cores",
    "peer": "corrected pmp (uncertified)",
}
COLUMNS = (
    *("bay", "solver", "dense", "solved", "lower_bound", "upper_bound", "seconds", "mebibytes"),
    *("proof", "solve_seconds", "check_seconds", "certificate_kibibytes", "notes"),
)
PEER_GRACE = 2.0  # the peer looks at its clock only now and then


def ask_peer(peer: str, path: Path, bay: Bay, limit: int) -> Row:
    result = run(peer, "-T", bay.height, "-t", limit, path, timeout=limit + PEER_GRACE)

    def values(keys: str) -> list[int]:
        return [int(value) for value in re.findall(rf"\b(?:{keys})=(\d+)", result.err)]

    return {
        "lower_bound": max(values("lb|cub|opt"), default=0),
        "upper_bound": min(values("ub|best|opt"), default=None),
        "seconds": result.seconds,
        "mebibytes": result.mebibytes,
    }


def ask_cpmpsat(program: str, solver: str, path: Path, bay: Bay, limit: int, folder: Path) -> Row:
    kind, jobs = solver.split("-")
    command = {"prove": ["prove-optimal", "--out", folder], "solve": ["solve"]}
    command["fastest"] = [*command["prove"], "--proof", "fastest"]
    command["other"] = command["prove"]
    flags = "--height", bay.height, "--time-limit", limit, "--jobs", jobs, "--json"
    result = run(program, *command[kind], path, *flags)
    answer = result.json
    row = {key: answer[key] for key in ("lower_bound", "upper_bound", "proof")}
    row |= {"seconds": result.seconds, "mebibytes": result.mebibytes}
    row |= {"solve_seconds": answer["seconds"], "notes": "; ".join(answer["notes"])}
    if kind != "solve":
        checked = run(CPMPSAT, "check", folder, "--bay", path, "--height", bay.height)
        if checked.status:
            raise click.ClickException(f"{path}: {checked.err}")
        if "search for schedules" in checked.out:
            row["proof"] = "sat with schedules"
        size = sum(file.stat().st_size for file in folder.iterdir())
        row |= {"check_seconds": checked.seconds, "certificate_kibibytes": size / 1024}
    return row


def is_dense(bay: Bay) -> bool:
    """Tall and four fifths full, as BF13-16 and BF29-32 are."""
    return bay.height >= 8 and len(bay.stacks) >= 16 and 5 * bay.containers >= 32 * len(bay.stacks)


def summary(rows: dict[str, list[Row]]) -> str:
    lines = [
        "| solver | solved | median time, solved (s) | dense: mean bound | dense: plans "
        "| dense: mean gap | longest run (s) | peak memory (MiB) |",
        "| :-- |" + " --: |" * 7,
    ]
    for solver, own in rows.items():
        times = [row["seconds"] for row in own if row["solved"]]
        dense = [row for row in own if row["dense"]]
        gaps = [row["upper_bound"] - row["lower_bound"] for row in dense if row["upper_bound"]]
        cells = (
            SOLVERS[solver],
            f"{len(times)} of {len(own)}",
            f"{median(times):.2f}" if times else "-",
            f"{mean(row['lower_bound'] for row in dense):.2f}" if dense else "-",
            f"{len(gaps)} of {len(dense)}",
            f"{mean(gaps):.2f}" if gaps and len(gaps) == len(dense) else "-",
            f"{max(row['seconds'] for row in own):.1f}",
            f"{max(row['mebibytes'] for row in own):.0f}",
        )
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def cactus(rows: dict[str, list[Row]], limit: int, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    colours = {"prove": "#1f5fa8", "fastest": "#3d9970", "solve": "#8a96a3", "peer": "#c4571b"}
    colours["other"] = "#7b4fa3"
    for solver, own in rows.items():
        times = sorted(row["seconds"] for row in own if row["solved"])
        axes.step(
            [*times, limit],
            [*range(1, len(times) + 1), len(times)],
            where="post",
            color=colours[solver.split("-")[0]],
            linestyle="--" if solver.endswith("1") else "-",
            linewidth=1 if solver.startswith("solve") else 2,
            label=f"{SOLVERS[solver]}: {len(times)}",
        )
    axes.set(xscale="log", xlabel="seconds a bay, whole process", xlim=(None, limit))
    axes.set(ylabel=f"bays solved to optimality, of {len(own)}", ylim=(0, len(own)))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=120, metadata={"Software": None})


@click.command(help=__doc__)
@click.argument("listing", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@BAYS
@click.option("--peer", default="pmp", show_default=True, help="The path of corrected pmp.")
@click.option("--other", help="The path of another release's cpmpsat, for the solver other-2.")
@click.option("--height", type=int, help="For files that do not state theirs.")
@click.option("--out", required=True, type=click.Path(path_type=Path), help="A new folder.")
@click.option("--time-limit", default=20, show_default=True)
@click.option("--solver", "solvers", type=click.Choice(list(SOLVERS)), multiple=True)
def main(
    listing: Path,
    folder: Path | None,
    peer: str,
    other: str | None,
    height: int | None,
    out: Path,
    time_limit: int,
    solvers: tuple[str, ...],
) -> None:
    if out.exists():
        raise click.ClickException(f"{out} exists")
    if "other-2" in solvers and not other:
        raise click.ClickException("the solver other-2 needs --other")
    programs = dict.fromkeys(SOLVERS, CPMPSAT) | {"other-2": other or ""}
    bays = [(path, read(path, height)) for path in listed_bays(listing, folder)]
    if not find_spec("matplotlib"):
        raise click.ClickException('the plot needs matplotlib: pip install ".[bench]"')
    out.mkdir(parents=True)
    rows: dict[str, list[Row]] = defaultdict(list)
    with open(out / "results.csv", "w", newline="", buffering=1) as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        for path, bay in bays:
            name = f"{path.parent.name}/{path.name}"
            for solver in solvers or filter(programs.get, SOLVERS):
                if solver == "peer":
                    row = ask_peer(peer, path, bay, time_limit)
                else:
                    certificate = out / solver / name.replace("/", "-")
                    row = ask_cpmpsat(programs[solver], solver, path, bay, time_limit, certificate)
                solved = row["lower_bound"] == row["upper_bound"] and row["seconds"] <= time_limit
                row |= {
                    "bay": name,
                    "solver": solver,
                    "dense": is_dense(bay),
                    "solved": solved,
                }
                rows[solver].append(row)
                writer.writerow({k: round(v, 3) if type(v) is float else v for k, v in row.items()})
            answers = [own[-1] for own in rows.values()]
            lower = max(row["lower_bound"] or 0 for row in answers)
            if any(
                row["upper_bound"] is not None and row["upper_bound"] < lower for row in answers
            ):
                raise click.ClickException(f"{path}: the solvers contradict each other")
    cactus(rows, time_limit, out / "cactus.png")
    click.echo(summary(rows))
    for solver, own in rows.items():
        proofs = Counter(row["proof"] for row in own if row["solved"] and row.get("proof"))
        plans = [row["upper_bound"] for row in own if row["upper_bound"] is not None]
        click.echo(
            f"{solver}: {len(plans)} plans, mean {mean(plans or [0]):.2f}; optima {dict(proofs)}"
        )


if __name__ == "__main__":
    main()
