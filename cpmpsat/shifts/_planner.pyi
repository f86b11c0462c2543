from collections.abc import Sequence

_Table = Sequence[Sequence[int]]

class Rows:
    def __init__(
        self,
        stacks: _Table,
        later: int,
        start: Sequence[int],
        empty: _Table,
        loaded: _Table,
        pick: Sequence[int],
        drop: Sequence[int],
        /,
    ) -> None: ...

class Offers:
    def __init__(
        self, block: int, bay: int, values: Sequence[int], times: Sequence[int], /
    ) -> None: ...

def beam(
    rows: Rows, price: int, later_price: int, breadth: int, time: int, steps: int, /
) -> tuple[list[tuple[int, int, int, list[tuple[int, int]]]], int, bool]: ...
def prices(rows: Rows, rehandles: Sequence[int], samples: int, seed: int, /) -> list[list[int]]: ...
def choose(
    stretches: Sequence[Sequence[Sequence[Offers]]],
    stop: int,
    per_bay: int,
    change_block: int,
    time: int,
    /,
) -> tuple[list[tuple[int, int]], list[tuple[int, int, int, int]], int]: ...
