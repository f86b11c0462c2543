"""Fits one style of the greedy's weights to a kind of bay, by the cross-entropy method.

python benchmarks/tune_greedy.py --style dense BAYS/BF/BF{13,14,15,16,29,30,31,32}/*

It prints a column for cpmpsat/search/weights.py. "loose" is for BF9-12 and BF25-28, and "narrow"
for CV 5-5 to 10-10. The bays are reshuffled many times over, so that no weight fits one bay.
"""

from __future__ import annotations

import random
from pathlib import Path

import click
import numpy as np

from cpmpsat import Bay, read_bay
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout
from cpmpsat.search.weights import STYLE_NAMES, STYLES, WEIGHTS

POPULATION, ELITE, SAMPLE = 64, 14, 80


def reshuffled(bay: Bay, rng: random.Random) -> Bay:
    """Shuffles what lies above each stack's lowest badly placed container."""
    rows = [
        (stack[: good + 1], stack[good + 1 :])
        for stack, good in zip(bay.stacks, bay.good, strict=True)
    ]
    loose = [p for _, upper in rows for p in upper]
    rng.shuffle(loose)
    return Bay([(*lower, *(loose.pop() for _ in upper)) for lower, upper in rows], bay.height)


@click.command(help=__doc__)
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--style", type=click.Choice(STYLE_NAMES), required=True)
@click.option("--rounds", default=80, show_default=True)
def main(paths: tuple[Path, ...], style: str, rounds: int) -> None:
    rng, normal = random.Random(0), np.random.default_rng(0)
    bays = [read_bay(path) for path in paths]
    mean = np.array(STYLES[STYLE_NAMES.index(style)])
    covariance = np.diag(np.maximum(abs(mean) / 2, 0.03) ** 2)
    for _ in range(rounds):
        sample = [reshuffled(rng.choice(bays), rng) for _ in range(SAMPLE)]
        native = [(layout(bay), max(1, bay.badly_placed)) for bay in sample]
        population = normal.multivariate_normal(mean, covariance, POPULATION)
        scores = [
            np.mean([_kernels.greedy_length(x, w, 3 * bad, 60, bool) / bad for x, bad in native])
            for w in population.tolist()
        ]
        elite = population[np.argsort(scores)[:ELITE]]
        covariance = 0.88 * covariance + 0.13 * (elite - mean).T @ (elite - mean) / ELITE
        mean = elite.mean(axis=0)
        click.echo(f"moves for each badly placed container: {np.median(scores):.3f}", err=True)
    for name, value in zip(WEIGHTS, mean, strict=True):
        click.echo(f"{name} {value:.3g}")


if __name__ == "__main__":
    main()
