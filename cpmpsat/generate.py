"""Random bays in the style of the two public benchmark sets. A seed always gives the same bay."""

from __future__ import annotations

import random

from cpmpsat.bay import MAX_CONTAINERS, MAX_HEIGHT, MAX_STACKS, Bay, InputError


class _Dice:
    """Built on `random()` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed).random

    def between(self, low: int, high: int) -> int:
        return low + int(self._random() * (high - low + 1))

    def shuffled(self, items: list[int]) -> list[int]:
        return sorted(items, key=lambda _: self._random())

    def spread(self, count: int, capacities: list[int]) -> list[int]:
        """`count` things dealt at random to places that hold at most so many."""
        dealt = [0] * len(capacities)
        for _ in range(count):
            places = [i for i, capacity in enumerate(capacities) if dealt[i] < capacity]
            dealt[places[self.between(0, len(places) - 1)]] += 1
        return dealt


def _check(value: int, low: int, high: int, what: str) -> None:
    if not low <= value <= high:
        raise InputError(f"{what} must be {low} to {high} here, not {value}")


def cv_style(stacks: int, tiers: int, height: int, seed: int) -> Bay:
    """After Caserta and Voß: stacks of equal size, and all priorities different."""
    _check(stacks, 1, MAX_STACKS, "the number of stacks")
    _check(tiers, 1, min(MAX_HEIGHT, MAX_CONTAINERS // stacks), "the number of filled tiers")
    order = _Dice(seed).shuffled(list(range(1, stacks * tiers + 1)))
    rows = [order[s * tiers : (s + 1) * tiers] for s in range(stacks)]
    return Bay(rows, height, label=f"CV style, seed {seed}")


def bf_style(
    stacks: int, height: int, containers: int, groups: int, badly_placed: int, seed: int
) -> Bay:
    """After Bortfeldt and Forster: priorities 1..groups, and exactly so many badly placed."""
    _check(stacks, 1, MAX_STACKS, "the number of stacks")
    _check(height, 1, MAX_HEIGHT, "the height")
    _check(containers, 0, min(MAX_CONTAINERS, stacks * height), "the number of containers")
    _check(groups, 1, MAX_CONTAINERS, "the number of groups")
    fewest_stacks = -(-containers // height)
    most_bad = containers - fewest_stacks if groups > 1 else 0
    _check(badly_placed, 0, most_bad, "the badly placed count")

    dice, well = _Dice(seed), containers - badly_placed
    usable = min(stacks, well)  # each stack in use has a well-placed container on the ground
    sizes = dice.shuffled(dice.spread(containers, [height] * usable) + [0] * (stacks - usable))
    more_good = dice.spread(well - sum(map(bool, sizes)), [size - 1 for size in sizes])
    rows = []
    for size, more in zip(sizes, more_good, strict=True):
        good = min(size, 1 + more)
        row = sorted((dice.between(1, groups) for _ in range(good)), reverse=True)
        if good < size:
            row[-1] = row[-1] if row[-1] < groups else dice.between(1, groups - 1)
            row.append(dice.between(row[-1] + 1, groups))
            row += [dice.between(1, groups) for _ in range(size - good - 1)]
        rows.append(row)
    return Bay(rows, height, label=f"BF style, seed {seed}")


def generated(style: str, seed: int, sizes: dict[str, int]) -> Bay:
    """A bay in the style "bf" or "cv". Sizes that are not given follow the benchmark's habits."""
    own = {"cv": {"tiers"}, "bf": {"containers", "groups", "badly_placed"}}[style]
    for name in sorted(sizes.keys() - own - {"stacks", "height"}):
        raise InputError(f"--{name.replace('_', '-')} does not apply to the style {style}")
    if style == "cv":
        tiers = sizes.get("tiers", 4)
        return cv_style(sizes.get("stacks", 5), tiers, sizes.get("height", tiers + 2), seed)
    stacks, height = sizes.get("stacks", 16), sizes.get("height", 5)
    containers = sizes.get("containers", -(-stacks * height * 3 // 5))
    groups = sizes.get("groups", max(2, -(-containers // 5)))
    most_bad = containers + containers // -max(height, 1) if groups > 1 else 0
    bad = sizes.get("badly_placed", min(-(-containers * 3 // 5), most_bad))
    return bf_style(stacks, height, containers, groups, bad, seed)
