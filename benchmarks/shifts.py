"""Measures `shift` on made-up terminals: what it saves, its bound, its time and its memory.

python benchmarks/shifts.py gaps       terminals of other heights, widths, fill and horizons
python benchmarks/shifts.py growth     7,500 to 60,000 containers, each in a fresh process
python benchmarks/shifts.py write DIR  one terminal's export.csv and terminal.toml
"""

from __future__ import annotations

import argparse
import csv
import datetime
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

TOMORROW = datetime.datetime(2027, 1, 12)
DAYS = 6
COLUMNS = ("Unit", "Size", "Position", "Departure", "Port", "Weight", "Special")
SITE = """format = 1

[export]
id = "Unit"
position = { column = "Position", pattern = "{block}.{bay}.{row}.{tier}" }
size = { column = "Size", 20 = ["20"], 40 = ["40"] }
locked = [{ column = "Special", yes = ["Y"], no = ["N"] }]
departure = { columns = ["Departure"], format = "%Y-%m-%d %H:%M", unknown = [""] }
then = [{ column = "Port", order = "descending" }, { column = "Weight", order = ["H", "M", "L"] }]

[gantry]
stop = 30
per_bay = 1.5
change_block = 300
"""


@dataclass(frozen=True)
class Layout:
    """Each crane has two blocks: one for vessels, and one for trucks. `fill` is the share of a
    row's slots that are taken, and `mixed` that of the lengths where both sizes stand."""

    blocks: int = 4
    lengths: int = 20  # of 40 feet, in each block
    rows: int = 6
    height: int = 5
    fill: float = 0.78
    mixed: float = 0.2
    seed: int = 1


def write_terminal(layout: Layout, folder: Path) -> tuple[Path, Path]:
    """Writes an export and its site file."""
    rng = random.Random(layout.seed)
    names = [f"B{number:02}" for number in range(1, layout.blocks + 1)]
    lines = [line for i, name in enumerate(names) for line in _block(layout, name, i % 2 == 0, rng)]
    rng.shuffle(lines)
    export, site = folder / "export.csv", folder / "terminal.toml"
    with export.open("w", newline="") as file:
        csv.writer(file).writerows([COLUMNS, *((f"DEMU{i:07}", *x) for i, x in enumerate(lines))])
    blocks = f"names = {json.dumps(names)}\nrows = {layout.rows}\nheight = {layout.height}\n"
    cranes = (
        f'\n[[cranes]]\nname = "RTG{i // 2 + 1}"\nblocks = {json.dumps(names[i : i + 2])}\n'
        for i in range(0, len(names), 2)
    )
    site.write_text(f"{SITE}\n[[blocks]]\n{blocks}{''.join(cranes)}")
    return export, site


def _block(
    layout: Layout, name: str, for_vessels: bool, rng: random.Random
) -> Iterator[tuple[str, ...]]:
    vessels = [TOMORROW + datetime.timedelta(hours=14 + 17 * i) for i in range(DAYS + 2)]
    for even in range(2, 4 * layout.lengths, 4):
        mixed, long = rng.random() < layout.mixed, rng.random() < 0.55
        calls = {bay: rng.sample(vessels, 2) for bay in (even - 1, even, even + 1)}
        for row in range(1, layout.rows + 1):
            long = rng.random() < 0.5 if mixed else long
            for bay in [even] if long else [even - 1, even + 1]:
                if rng.random() < (0.3 if mixed else 0.1):
                    continue
                size = round(rng.gauss(layout.fill * layout.height, 0.16 * layout.height))
                for tier in range(1, min(size, layout.height) + 1):
                    yield (
                        "40" if long else "20",
                        f"{name}.{bay:03}.{row:02}.{tier}",
                        *_departure(calls[bay] if for_vessels else None, rng),
                        rng.choice("HML"),
                        "Y" if rng.random() < 0.005 else "N",
                    )


def _departure(vessels: list[datetime.datetime] | None, rng: random.Random) -> tuple[str, str]:
    if rng.random() < (0.06 if vessels else 0.42):
        return "", ""
    if vessels:
        return f"{rng.choice(vessels):%Y-%m-%d %H:%M}", str(rng.randint(1, 3))
    slot = datetime.timedelta(days=min(rng.choices(range(DAYS), k=2)), hours=rng.randint(6, 19))
    return f"{TOMORROW + slot:%Y-%m-%d %H:%M}", ""


KINDS = {
    "6x5": Layout(),
    "6x4": Layout(height=4),
    "4x4": Layout(rows=4, height=4),
    "7x6": Layout(rows=7, height=6),
    "10x6": Layout(rows=10, height=6),
    "8x7": Layout(rows=8, height=7),
    "6x5 half full": Layout(fill=0.5),
    "6x5 nearly full": Layout(fill=0.92),
    "7x5 all mixed": Layout(rows=7, mixed=1.0),
    "6x5 short blocks": Layout(lengths=6),
}
HORIZONS = {"one day": "2027-01-12", "three days": "2027-01-14", "all": None}


def gaps(folder: Path, seed: int, minutes: list[float], jobs: int | None, only: str) -> None:
    from cpmpsat.shifts import shift

    print("| terminal | due | minutes | rehandles | saved | bound | within 8% + 1 | CPU s |")
    print("| --- | --- | --: | --: | --: | --: | --- | --: |")
    for name, layout in KINDS.items():
        export, site = write_terminal(replace(layout, seed=seed), folder)
        for (horizon, until), length in product(HORIZONS.items(), minutes if only in name else ()):
            start = time.process_time()
            found = shift(export, site=site, minutes=length, until=until, jobs=jobs)
            close = "yes" if found.most_saved <= 1.08 * found.saved + 1 else "NO"
            print(
                f"| {name} | {horizon} | {length:g} | {found.rehandles_before} | {found.saved} | "
                f"{found.most_saved} | {close} | {time.process_time() - start:.1f} |",
                flush=True,
            )


def growth(folder: Path, seed: int, minutes: list[float], jobs: int | None, only: str) -> None:
    """Forty blocks hold about 30,000 containers. The times include reading and checking."""
    program = (
        "import sys, json; from cpmpsat.shifts import shift; "
        "r = shift(sys.argv[1], **json.loads(sys.argv[2])); "
        "print(len(r.terminal.containers), len(r.cranes), r.saved, r.most_saved, sep=' | ')"
    )
    print("| due | minutes | containers | cranes | saved | bound | seconds | CPU s | MB |")
    print("| --- | --: | --: | --: | --: | --: | --: | --: | --: |")
    for blocks in (x for x in (10, 20, 40, 80) if only in ("", str(x))):
        export, site = write_terminal(Layout(blocks, lengths=22, rows=7, seed=seed), folder)
        for horizon, length in product(("one day", "all"), minutes):
            options = {
                "site": str(site),
                "minutes": length,
                "until": HORIZONS[horizon],
                "jobs": jobs,
            }
            start = time.monotonic()
            command = [sys.executable, "-c", program, str(export), json.dumps(options)]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
                assert child.stdout is not None
                counts = child.stdout.read().strip()
                usage = os.wait4(child.pid, 0)[2]
            print(
                f"| {horizon} | {length:g} | {counts} | {time.monotonic() - start:.1f} | "
                f"{usage.ru_utime + usage.ru_stime:.1f} | {usage.ru_maxrss >> 10} |",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", choices=["gaps", "growth", "write"])
    parser.add_argument("folder", nargs="?", type=Path, default=Path())
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--minutes", type=float, nargs="+")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--only", default="", help="a terminal's name, or a number of blocks")
    args = parser.parse_args()
    if args.what == "write":
        write_terminal(replace(KINDS[args.only or "6x5"], seed=args.seed), args.folder)
        return
    measure, minutes = (gaps, [30.0, 90.0]) if args.what == "gaps" else (growth, [90.0])
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), args.seed, args.minutes or minutes, args.jobs, args.only)


if __name__ == "__main__":
    main()
