"""The weights of the greedy's scores, in the order of `Weights` in native/plans/greedy.hpp.

Each column is a style, fitted to one kind of bay; benchmarks/tune_greedy.py fits one anew.
The first three are tried on every bay. They often go in circles on a tall, nearly full bay, so the
last is tried too where the height is above FITTED_HEIGHT.
"""

from collections.abc import Sequence

STYLE_NAMES = ("loose", "dense", "narrow", "tall")

WEIGHTS = {
    "gap": (0.149, 0.0235, -0.0282, -0.269),
    "gap_room": (-0.0154, -0.0137, -0.0096, 0.0161),
    "gap_share": (1.14, 2.22, 2.9, 12.8),
    "fill_large": (-0.429, -0.394, 0.543, 1.52),
    "fill_source": (-0.00367, 0.138, 0.0255, -0.0332),
    "fill_opens": (0.116, 0.357, 0.217, 0.601),
    "fill_next": (-0.0755, -0.0788, -0.0124, 0.0701),
    "fill_room": (0.0189, 0.00828, -0.0878, -0.264),
    "patience": (5.05, 6.28, -0.36, -0.172),
    "unblock": (3.45, 3.25, 2.46, 5.16),
    "reluctance": (-4.91, -5.17, 27.2, 98.4),
    "dig_good": (1.82, 1.4, 1.65, 0.428),
    "dig_again": (3.02, 2.66, 1.59, 0.664),
    "dig_count": (0.0114, 0.216, 0.119, 0.025),
    "dig_repeat": (1.55, 2.6, 3.01, 6.81),
    "dig_fits": (0.447, 0.504, 0.106, -0.0571),
    "dig_needed": (0.247, 0.159, 0.387, 0.532),
    "dig_level": (0.509, 0.801, 1.11, 3.28),
    "dig_large": (0.142, 0.252, -0.179, 0.152),
    "dig_clean": (0.103, 0.344, 0.6, 0.667),
    "park": (6.65, 6.21, 1.83, 4.42),
    "park_above": (1.6, 0.285, 1.22, 2.08),
    "park_below": (-0.13, 2.35, 2.06, 3.47),
    "park_below_gap": (-0.55, 0.207, 0.599, 0.631),
    "park_depth": (-0.00336, 0.111, -0.341, -0.174),
    "park_level": (1.22, 3.78, 2.39, 1.6),
    "park_full": (-0.0196, 0.0595, 0.00274, 0.212),
    "spoil": (3.04, 1.19, 1.32, 1.63),
    "spoil_level": (0.115, 0.602, 0.863, 1.76),
    "park_large": (0.13, 0.157, 0.0963, 0.0681),
}

STYLES: tuple[tuple[float, ...], ...] = tuple(zip(*WEIGHTS.values(), strict=True))

# The first three were fitted on bays up to these sizes. Beyond them, the terms that grow with the
# size are scaled back, in every style.
FITTED_HEIGHT, FITTED_CONTAINERS = 12, 130
GROW_WITH_HEIGHT = {
    *("gap_room", "gap_share", "fill_source", "fill_opens", "fill_room"),
    *("dig_count", "dig_level", "dig_large", "dig_fits", "spoil_level", "park_large"),
}
GROW_WITH_CONTAINERS = {"gap", "gap_room"}


def scaled(style: Sequence[float], height: int, containers: int) -> list[float]:
    tall, large = min(1, FITTED_HEIGHT / height), min(1, FITTED_CONTAINERS / max(1, containers))
    scales = [
        (tall if name in GROW_WITH_HEIGHT else 1) * (large if name in GROW_WITH_CONTAINERS else 1)
        for name in WEIGHTS
    ]
    return [weight * scale for weight, scale in zip(style, scales, strict=True)]


def styles_for(height: int, containers: int) -> list[list[float]]:
    """The likeliest to give a plan comes first."""
    *usual, tall = (scaled(style, height, containers) for style in STYLES)
    return [tall, *usual] if height > FITTED_HEIGHT else usual
