from collections.abc import Sequence

_Table = Sequence[Sequence[int]]

class Rows:
    def __init__(
        self,
        stacks: _Table,
        start: Sequence[int],
        reach: _Table,
        loaded: _Table,
        pick: Sequence[int],
        drop: Sequence[int],
        /,
    ) -> None: ...

def at_once(rows: Rows, prices: _Table, ranks: int, /) -> list[int]: ...
def confirm(
    rows: Rows, prices: _Table, ranks: int, floors: Sequence[int], steps: int, memory: int, /
) -> tuple[list[int] | None, int]: ...
