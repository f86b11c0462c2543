"""The smaller benchmarks. Each prints its figures; run nothing else meanwhile."""

from __future__ import annotations

import csv
import sys
import tempfile
from pathlib import Path
from statistics import mean, median

import click
from compare import is_dense
from measure import CPMPSAT, Run, listed_bays, run

from cpmpsat import read_bay, solve

KOIKE = Path(__file__).parent.parent / "instances" / "koike-fig1.bay"
LARGE_CV = ("6-6", "6-10", "10-6", "10-10")
bays_argument = click.argument("bays", type=click.Path(exists=True, path_type=Path))
main = click.Group(help=__doc__)


def prove(path: Path, *flags: object) -> tuple[Run, float]:
    """The run, and its certificate's size in KiB."""
    with tempfile.TemporaryDirectory() as folder:
        result = run(CPMPSAT, "prove-optimal", path, "--out", folder, "--json", *flags)
        return result, sum(file.stat().st_size for file in Path(folder).iterdir()) / 1024


@main.command()
@bays_argument
@click.argument("script")
def sketch(bays: Path, script: str) -> None:
    """Koike's bay and all of BF28, beside SCRIPT, the plain Python order encoding."""
    counted = bays / "BF" / "BF28" / "cpmp_20_8_96_39_72_17.bay"
    for jobs in (2, 1):
        rounds = [
            (run(sys.executable, script, counted, 8), *prove(KOIKE, "-j", jobs)) for _ in range(5)
        ]
        theirs, ours, sizes = zip(*rounds, strict=True)
        click.echo(
            f"Koike's bay, {jobs} jobs: {median(r.seconds for r in ours):.2f} s, "
            f"{max(r.mebibytes for r in ours):.0f} MiB, certificate {max(sizes):.1f} KiB; "
            f"the sketch {median(r.seconds for r in theirs):.2f} s"
        )
    totals = {"sketch": 0.0, "2 jobs": 0.0, "1 job": 0.0}
    for path in sorted(counted.parent.iterdir()):
        theirs = run(sys.executable, script, path, 8)
        totals["sketch"] += theirs.seconds
        for name in ("2 jobs", "1 job"):
            ours = prove(path, "-j", name[0])[0]
            if f"L={ours.json['lower_bound']} SAT" not in theirs.out or ours.status:
                raise click.ClickException(f"{path}: the optima differ")
            totals[name] += ours.seconds
    click.echo("BF28: " + ", ".join(f"{name} {total:.1f} s" for name, total in totals.items()))


@main.command()
@bays_argument
@click.argument("peer")
def easy(bays: Path, peer: str) -> None:
    """BF1-4: one bay against importing click, and a batch against PEER."""
    folders = [bays / "BF" / f"BF{n}" for n in (1, 2, 3, 4)]
    paths = sorted(path for folder in folders for path in folder.iterdir())
    pairs = [(run(sys.executable, "-c", "import click"), prove(path)[0]) for path in paths]
    floor = median(base.seconds for base, _ in pairs)
    times = [r.seconds for _, r in pairs if r.json["upper_bound"] == r.json["badly_placed"]]
    click.echo(
        f"import click: {floor:.3f} s; prove-optimal on the {len(times)} bays whose optimum is "
        f"their count: median {median(times):.3f} s, slowest {max(times):.3f} s"
    )
    rounds = []
    for _ in range(5):
        theirs = sum(run(peer, "-T", read_bay(path).height, path).seconds for path in paths)
        with tempfile.TemporaryDirectory() as out:
            ours = run(CPMPSAT, "batch", *folders, "--out", out)
        if ours.status:
            raise click.ClickException(ours.err)
        rounds.append((ours.seconds, theirs))
    ours_median, theirs_median = (median(column) for column in zip(*rounds, strict=True))
    click.echo(f"batch of {len(paths)}: {ours_median:.2f} s; the peer {theirs_median:.2f} s")


@main.command()
@bays_argument
def heuristic(bays: Path) -> None:
    """Plan lengths after 5 s on one thread, against the `beam` column of reference.csv."""
    with open(bays / "reference.csv") as file:
        beam = {bays / row["file"]: row["beam"] for row in csv.DictReader(file)}
    groups = {
        "dense": [path for path in listed_bays(bays / "suite-98.txt") if is_dense(read_bay(path))],
        "CV 6-6 to 10-10": [path for path in beam if path.parent.name in LARGE_CV],
    }
    for name, paths in groups.items():
        flags = "--heuristic", "--time-limit", 5, "--jobs", 1, "--json"
        ours = [run(CPMPSAT, "solve", path, *flags).json["upper_bound"] for path in paths]
        theirs = [int(beam[path]) for path in paths]
        click.echo(
            f"{name}, {len(paths)} bays: total {sum(ours)}, mean {mean(ours):.2f}; "
            f"beam: total {sum(theirs)}, mean {mean(theirs):.2f}"
        )
    plans = sum(
        solve(read_bay(path), heuristic=True, time_limit=0).moves is not None for path in beam
    )
    click.echo(f"a plan at once for {plans} of {len(beam)} bays")


@main.command()
def scale() -> None:
    """Generated bays of 120 to 2,000 containers, at a time limit of 10 s."""
    shapes = [
        ("bf", "--stacks", 20, "--height", 8, "--containers", 120),
        ("bf", "--stacks", 200, "--height", 8, "--containers", 1200),
        ("cv", "--stacks", 100, "--tiers", 12),
        ("cv", "--stacks", 33, "--tiers", 60, "--height", 62),
    ]
    for shape in shapes:
        with tempfile.TemporaryDirectory() as folder:
            run(CPMPSAT, "generate", *shape, "-o", path := Path(folder, "bay"))
            for cap in ("2G", "256M"):
                result = prove(path, "--time-limit", 10, "--memory", cap)[0]
                answer = result.json
                click.echo(
                    f"{' '.join(map(str, shape))}, cap {cap}: {answer['badly_placed']} badly "
                    f"placed, bounds {answer['lower_bound']}..{answer['upper_bound']}, "
                    f"{result.seconds:.2f} s, {result.mebibytes:.0f} MiB, notes {answer['notes']}"
                )


if __name__ == "__main__":
    main()
