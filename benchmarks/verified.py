"""Times `cpmpsat-verified` beside `cpmpsat check`, on every certificate under a folder.

Each is a whole process, and they take turns; run nothing else meanwhile. Linux only.
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import click
from measure import CPMPSAT

from cpmpsat import InputError
from cpmpsat.checker.claim import read_claim
from cpmpsat.checker.outside import locate


class Cost(NamedTuple):
    seconds: float
    mebibytes: float
    accepted: bool


def cost(*command: object) -> Cost:
    """The peak is the kernel's own figure, which is never below this script's size."""
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024, process.returncode == 0)


def row(name: str, pairs: list[tuple[Cost, Cost]]) -> str:
    ours, verified = (sum(c.seconds for c in side) for side in zip(*pairs, strict=True))
    peaks = (max(c.mebibytes for c in side) for side in zip(*pairs, strict=True))
    figures = f"{ours:.2f} | {verified:.2f} | {verified / ours:.2f}"
    return f"| {name} | {len(pairs)} | {figures} | {' | '.join(f'{p:.0f}' for p in peaks)} |"


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--each", is_flag=True, help="Also print a row for each certificate.")
def main(folder: Path, each: bool) -> None:
    certificates = sorted(path.parent for path in folder.rglob("certificate.json"))
    if not certificates:
        raise click.UsageError(f"there is no certificate under {folder}")
    try:
        program = locate("verified", folder)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    print("| proof | certificates | check, s | verified, s | ratio | check, MiB | verified, MiB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    kinds: dict[str, list[tuple[Cost, Cost]]] = {}
    for certificate in certificates:
        pair = cost(CPMPSAT, "check", certificate), cost(program, certificate)
        if not all(c.accepted for c in pair):
            print(f"{certificate} is not accepted by both", file=sys.stderr)
            continue
        claim = read_claim(certificate)
        kind = claim.proof if claim.crane is None else "time"
        kinds.setdefault(kind, []).append(pair)
        if each:
            print(row(f"{kind}: {certificate.name}", [pair]), flush=True)
    pairs = [pair for kind in kinds.values() for pair in kind]
    for kind in sorted(kinds):
        print(row(kind, kinds[kind]))
    if pairs:
        print(row("all", pairs))
        quickest = min(ours.seconds for ours, _ in pairs)
        print(f"\nThe quickest `cpmpsat check`, mostly Python's start-up, took {quickest:.2f} s.")
    if len(pairs) < len(certificates):
        sys.exit(f"{len(certificates) - len(pairs)} of {len(certificates)} were not accepted")


if __name__ == "__main__":
    main()
