"""Lee and Lee's layout, which holds a whole block of bays.

The header is a name, then bays, rows, height, containers and groups. Each further line is a
stack: its bay, its row, its size, and an id and a priority for each container, bottom first.
"""

from __future__ import annotations

from itertools import takewhile

from cpmpsat.bay import MAX_STACKS
from cpmpsat.formats.bays.height import StatedHeight
from cpmpsat.formats.bays.listing import MAX_BAYS, Listing, check_count
from cpmpsat.formats.text import INTEGER, Line, words

MAX_ROWS = 100_000  # in all its bays


def split_header(head: Line) -> tuple[str, list[str]] | None:
    """The name and the numbers. Either the name or the number of groups may be missing."""
    entries = words(head.text)
    count = len(list(takewhile(INTEGER.fullmatch, entries[:-6:-1])))
    if count < 4 or len(entries) < 5:
        return None
    return " ".join(entries[:-count]), entries[-count:]


def read_lee_lee(lines: list[Line]) -> list[Listing]:
    head = lines[0]
    if (header := split_header(head)) is None:
        raise head.error("expected a name, then bays, rows, height, containers and groups")
    bays, width, height, total = (head.integer(word, "each entry") for word in header[1][:4])
    if not (1 <= bays <= MAX_BAYS and 1 <= width <= MAX_STACKS and bays * width <= MAX_ROWS):
        raise head.error(
            f"it says {bays} bays of {width} rows; the limits are 1 to {MAX_BAYS} bays "
            f"of 1 to {MAX_STACKS} rows, and {MAX_ROWS} rows in all"
        )
    if len(lines) == 1:
        raise head.error("no stack follows the header")
    listed = _stacks(lines[1:], bays, width)
    count = sum(len(pairs) // 2 for _, pairs in listed.values())
    check_count({"containers": (head, total)}, "containers", count)
    listings = []
    for bay in range(1, bays + 1):
        stacks = [listed.get((bay, row), (head, [])) for row in range(1, width + 1)]
        listing = Listing(
            [pairs[1::2] for _, pairs in stacks],
            StatedHeight(height),
            header[0] or None,
            lines=[line.number for line, _ in stacks],
            place={"bay": str(bay)},
        )
        if any(pairs[::2] != pairs[1::2] for _, pairs in stacks):
            listing.ids = [list(map(str, pairs[::2])) for _, pairs in stacks]
        listings.append(listing)
    return listings


def _stacks(
    lines: list[Line], bays: int, width: int
) -> dict[tuple[int, int], tuple[Line, list[int]]]:
    listed: dict[tuple[int, int], tuple[Line, list[int]]] = {}
    ids: dict[tuple[int, int], int] = {}
    for line in lines:
        if len(numbers := line.integers()) < 3:
            raise line.error("expected the stack's bay, row and size")
        bay, row, size, *pairs = numbers
        if not (1 <= bay <= bays and 1 <= row <= width):
            raise line.error(
                f"bay {bay}, row {row} is outside the header's bays 1 to {bays} "
                f"and rows 1 to {width}"
            )
        if (bay, row) in listed:
            raise line.error(
                f"bay {bay}, row {row} is already on line {listed[bay, row][0].number}"
            )
        if len(pairs) != 2 * size:
            raise line.error(
                f"the stack's size is {size}, but {len(pairs)} numbers follow, "
                "and each container has an id and a priority"
            )
        for name, priority in zip(pairs[::2], pairs[1::2], strict=True):
            # Were the pairs the other way round, the priorities would repeat here.
            if ids.setdefault((bay, name), priority) != priority:
                raise line.error(f"the id {name} occurs twice; each pair is an id, then a priority")
        listed[bay, row] = line, pairs
    return listed
