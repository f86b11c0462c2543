"""The count layout: a header, then each stack's size and priorities.

The header is the numbers of stacks and containers, or, as Jin writes it, three numbers with the
height between those two.
"""

from __future__ import annotations

from cpmpsat.bay import MAX_CONTAINERS, MAX_STACKS
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.bays.listing import Listing, check_count
from cpmpsat.formats.text import Line


def read_counts(lines: list[Line], header: int) -> list[Listing]:
    """`header` is how many numbers the header has."""
    head, rows = lines[0], [(line, line.integers()) for line in lines]
    numbers = [(line, number) for line, row in rows for number in row]
    if len(numbers) < header:
        height = ", the height" * (header == 3)
        raise head.error(f"expected the number of stacks{height} and the number of containers")
    width, total = numbers[0][1], numbers[header - 1][1]
    if not (1 <= width <= MAX_STACKS and 0 <= total <= MAX_CONTAINERS):
        raise head.error(
            f"it says {width} stacks and {total} containers; "
            f"the limits are 1 to {MAX_STACKS} stacks and {MAX_CONTAINERS} containers"
        )
    if len(rows[0][1]) == header and len(rows) == width + 1:
        # With a line for each stack, a wrong size must not spill into the next line.
        for line, (size, *stack) in rows[1:]:
            if size != len(stack):
                raise line.error(f"the stack's size is {size}, but {len(stack)} priorities follow")
    listing, at = Listing([], StatedHeight(numbers[1][1] if header == 3 else None)), header
    while at < len(numbers):
        line, size = numbers[at]
        if len(listing.stacks) == width:
            raise line.error(f"more follows the {width} stacks that line {head.number} announces")
        if not 0 <= size < len(numbers) - at:
            raise line.error(
                f"the stack's size is {size}, but {len(numbers) - at - 1} numbers remain"
            )
        listing.stacks.append([number for _, number in numbers[at + 1 : at + 1 + size]])
        listing.lines.append(line.number)
        at += size + 1
    counts = {"width": (head, width), "containers": (head, total)}
    check_count(counts, "width", len(listing.stacks))
    check_count(counts, "containers", sum(map(len, listing.stacks)))
    return [listing]
