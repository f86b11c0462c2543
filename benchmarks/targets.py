"""The smaller benchmarks. Each prints its figures; run nothing else meanwhile."""

from __future__ import annotations

import csv
import sys
import tempfile
from itertools import product
from pathlib import Path
from statistics import mean, median

import click
from measure import CPMPSAT, WHERE_TO_GET, Run, read, run

# BF13-16 and BF29-32: stacks, containers, the numbers of priorities, and the badly placed counts.
DENSE = (16, 103, (21, 42), (62, 78)), (20, 128, (26, 52), (77, 96))

main = click.Group(help=__doc__)


def prove(path: Path, *flags: object) -> tuple[Run, float]:
    """The run, and its certificate's size in KiB."""
    with tempfile.TemporaryDirectory() as folder:
        result = run(CPMPSAT, "prove-optimal", path, "--out", folder, "--json", *flags)
        return result, sum(file.stat().st_size for file in Path(folder).iterdir()) / 1024


@main.command()
@click.option("--bays", envvar="CPMPSAT_BAYS", default=".", type=Path, help="The folder with BF.")
@click.argument("peer")
def easy(bays: Path, peer: str) -> None:
    """BF1-4: one bay with `--proof fastest` against importing click, and a batch against PEER."""
    folders = [bays / "BF" / f"BF{n}" for n in (1, 2, 3, 4)]
    paths = sorted(path for folder in folders for path in folder.glob("*.bay"))
    if not paths:
        raise click.ClickException(f"there is no bay in {folders[0]}; {WHERE_TO_GET}")
    pairs = [
        (run(sys.executable, "-c", "import click"), prove(path, "--proof", "fastest")[0])
        for path in paths
    ]
    floor = median(base.seconds for base, _ in pairs)
    times = [r.seconds for _, r in pairs if r.json["upper_bound"] == r.json["badly_placed"]]
    click.echo(
        f"import click: {floor:.3f} s; prove-optimal on the {len(times)} bays whose optimum is "
        f"their count: median {median(times):.3f} s, slowest {max(times):.3f} s"
    )
    rounds = []
    for _ in range(5):
        theirs = sum(run(peer, "-T", read(path).height, path).seconds for path in paths)
        with tempfile.TemporaryDirectory() as out:
            ours = run(CPMPSAT, "batch", *folders, "--out", out)
        if ours.status:
            raise click.ClickException(ours.err)
        rounds.append((ours.seconds, theirs))
    ours_median, theirs_median = (median(column) for column in zip(*rounds, strict=True))
    click.echo(f"batch of {len(paths)}: {ours_median:.2f} s; the peer {theirs_median:.2f} s")


@main.command()
@click.option("--bays", envvar="CPMPSAT_BAYS", default=".", type=Path, help="The folder with CVS.")
@click.option("--other", help="The path of another release's cpmpsat, to run before this one.")
def narrow(bays: Path, other: str | None) -> None:
    """CV 5-4 to 5-7 as a batch on one core, at 10 s a bay."""
    if not (paths := sorted(bays.glob("CV*/5-[4-7]/*.dat"))):
        raise click.ClickException(f"there is no bay of CV 5-4 to 5-7 in {bays}; {WHERE_TO_GET}")
    for program in filter(None, (other, CPMPSAT)):
        with tempfile.TemporaryDirectory() as out:
            flags = "--out", out, "--jobs", 1, "--time-limit", 10, "--proof", "fastest"
            result = run(program, "batch", *paths, *flags)
            with open(Path(out, "results.csv"), newline="") as file:
                rows = list(csv.DictReader(file))
        times = [float(row["seconds"]) for row in rows if row["status"] == "optimal"]
        click.echo(
            f"{program}: {len(times)} of {len(paths)} certified in {result.seconds:.1f} s; "
            f"of those, the median {median(times):.2f} s and the longest {max(times):.1f} s"
        )


@main.command()
@click.option("--seed", default=101, show_default=True, help="That of the first bay.")
@click.option("--count", default=12, show_default=True)
def tall(seed: int, count: int) -> None:
    """Generated bays like CV 6-6, at 20 s each."""
    gaps = []
    for each in range(seed, seed + count):
        with tempfile.TemporaryDirectory() as folder:
            shape = "--stacks", 6, "--tiers", 6, "--height", 8, "--seed", each
            run(CPMPSAT, "generate", "cv", *shape, "-o", path := Path(folder, "bay"))
            answer = prove(path, "--time-limit", 20, "--proof", "fastest")[0].json
        gaps.append(answer["upper_bound"] - answer["lower_bound"])
    click.echo(f"{gaps.count(0)} of {count} certified; mean gap {mean(gaps):.2f} of {gaps}")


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


@main.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--seed", default=1, show_default=True, help="That of each class's first bay.")
def dense(folder: Path, seed: int) -> None:
    """Generates four bays of each dense BF class in a new FOLDER, and list.txt for compare.py."""
    if folder.exists():
        raise click.ClickException(f"{folder} exists")
    for stacks, containers, groups, counts in DENSE:
        for group, count in product(groups, counts):
            shape = "--stacks", stacks, "--height", 8, "--containers", containers
            flags = "--groups", group, "--badly-placed", count, "--seed", seed, "--count", 4
            out = folder / f"{stacks}-{group}-{count}"
            if (made := run(CPMPSAT, "generate", "bf", *shape, *flags, "--out", out)).status:
                raise click.ClickException(made.err)
    paths = sorted(path.relative_to(folder) for path in folder.glob("*/*"))
    (folder / "list.txt").write_text("".join(f"{path}\n" for path in paths))


if __name__ == "__main__":
    main()
