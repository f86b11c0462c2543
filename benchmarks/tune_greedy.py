"""Fits one style of the greedy's weights to a kind of bay, by the cross-entropy method.

python benchmarks/tune_greedy.py --style dense $CPMPSAT_BAYS/BF/BF{13,14,15,16,29,30,31,32}/*

It prints a column for cpmpsat/search/weights.py. "loose" is for BF9-12 and BF25-28, and "narrow"
for CV 5-5 to 10-10. "tall" is for bays from `cpmpsat generate cv`, of 8 to 40 stacks and 14 to 60
tiers. The bays are reshuffled many times over, so that no weight fits one bay.
"""

from __future__ import annotations

import random
from pathlib import Path

import click
import numpy as np
from measure import read

from cpmpsat import Bay
from cpmpsat.search import _kernels
from cpmpsat.search.bounds import layout
from cpmpsat.search.weights import STYLE_NAMES, STYLES, WEIGHTS, scaled

POPULATION, ELITE = 64, 14


def reshuffled(bay: Bay, rng: random.Random) -> Bay:
    """Shuffles what lies above each stack's lowest badly placed container."""
    rows = [
        (stack[: good + 1], stack[good + 1 :])
        for stack, good in zip(bay.stacks, bay.good, strict=True)
    ]
    loose = [p for _, upper in rows for p in upper]
    rng.shuffle(loose)
    return Bay([(*lower, *(loose.pop() for _ in upper)) for lower, upper in rows], bay.height)


def score(style: list[float], bay: Bay, native: _kernels.Layout) -> float:
    """Moves for each badly placed container. A greedy that goes in circles is cut short."""
    weights, bad = scaled(style, bay.height, bay.containers), max(1, bay.badly_placed)
    limit = bad * max(3, min(6, bay.height // 4))
    return _kernels.greedy_length(native, weights, limit, 60, bool) / bad


@click.command(help=__doc__)
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--style", type=click.Choice(STYLE_NAMES), required=True)
@click.option("--rounds", default=80, show_default=True)
@click.option("--sample", "size", default=80, show_default=True, help="The bays of each round.")
def main(paths: tuple[Path, ...], style: str, rounds: int, size: int) -> None:
    rng, normal = random.Random(0), np.random.default_rng(0)
    bays = [read(path) for path in paths]
    mean = np.array(STYLES[STYLE_NAMES.index(style)])
    covariance = np.diag(np.maximum(abs(mean) / 2, 0.03) ** 2)
    for _ in range(rounds):
        sample = [reshuffled(rng.choice(bays), rng) for _ in range(size)]
        native = [(bay, layout(bay)) for bay in sample]
        population = normal.multivariate_normal(mean, covariance, POPULATION)
        scores = [np.mean([score(w, *bay) for bay in native]) for w in population.tolist()]
        elite = population[np.argsort(scores)[:ELITE]]
        covariance = 0.88 * covariance + 0.13 * (elite - mean).T @ (elite - mean) / ELITE
        mean = elite.mean(axis=0)
        click.echo(f"moves for each badly placed container: {np.median(scores):.3f}", err=True)
    for name, value in zip(WEIGHTS, mean, strict=True):
        click.echo(f"{name} {value:.3g}")


if __name__ == "__main__":
    main()
