"""The weights of the greedy's scores, in the order of `Weights` in native/plans/greedy.hpp.

Each column is a style, fitted to one kind of bay; benchmarks/tune_greedy.py fits one anew.
Every style is tried on every bay.
"""

STYLE_NAMES = ("loose", "dense", "narrow")

WEIGHTS = {
    "gap": (0.149, 0.0235, -0.0282),
    "gap_room": (-0.0154, -0.0137, -0.0096),
    "gap_share": (1.14, 2.22, 2.9),
    "fill_large": (-0.429, -0.394, 0.543),
    "fill_source": (-0.00367, 0.138, 0.0255),
    "fill_opens": (0.116, 0.357, 0.217),
    "fill_next": (-0.0755, -0.0788, -0.0124),
    "fill_room": (0.0189, 0.00828, -0.0878),
    "patience": (5.05, 6.28, -0.36),
    "unblock": (3.45, 3.25, 2.46),
    "reluctance": (-4.91, -5.17, 27.2),
    "dig_good": (1.82, 1.4, 1.65),
    "dig_again": (3.02, 2.66, 1.59),
    "dig_count": (0.0114, 0.216, 0.119),
    "dig_repeat": (1.55, 2.6, 3.01),
    "dig_fits": (0.447, 0.504, 0.106),
    "dig_needed": (0.247, 0.159, 0.387),
    "dig_level": (0.509, 0.801, 1.11),
    "dig_large": (0.142, 0.252, -0.179),
    "dig_clean": (0.103, 0.344, 0.6),
    "park": (6.65, 6.21, 1.83),
    "park_above": (1.6, 0.285, 1.22),
    "park_below": (-0.13, 2.35, 2.06),
    "park_below_gap": (-0.55, 0.207, 0.599),
    "park_depth": (-0.00336, 0.111, -0.341),
    "park_level": (1.22, 3.78, 2.39),
    "park_full": (-0.0196, 0.0595, 0.00274),
    "spoil": (3.04, 1.19, 1.32),
    "spoil_level": (0.115, 0.602, 0.863),
    "park_large": (0.13, 0.157, 0.0963),
}

STYLES: tuple[tuple[float, ...], ...] = tuple(zip(*WEIGHTS.values(), strict=True))

# The fit was on bays up to these sizes. Beyond them, terms that grow with the size are scaled back.
FITTED_HEIGHT, FITTED_CONTAINERS = 12, 130
GROW_WITH_HEIGHT = {
    *("gap_room", "gap_share", "fill_source", "fill_opens", "fill_room"),
    *("dig_count", "dig_level", "dig_large", "dig_fits", "spoil_level", "park_large"),
}
GROW_WITH_CONTAINERS = {"gap", "gap_room"}


def styles_for(height: int, containers: int) -> list[list[float]]:
    tall, large = min(1, FITTED_HEIGHT / height), min(1, FITTED_CONTAINERS / max(1, containers))
    scales = [
        (tall if name in GROW_WITH_HEIGHT else 1) * (large if name in GROW_WITH_CONTAINERS else 1)
        for name in WEIGHTS
    ]
    return [[w * scale for w, scale in zip(style, scales, strict=True)] for style in STYLES]
