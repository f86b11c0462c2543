from collections.abc import Callable, Sequence
from typing import TypeAlias

_Pairs: TypeAlias = list[tuple[int, int]]
_Cancelled: TypeAlias = Callable[[], bool]

class Kicks:
    def __init__(
        self,
        ranks: list[list[int]],
        height: int,
        start: Sequence[int],
        empty: Sequence[Sequence[int]],
        loaded: Sequence[Sequence[int]],
        pick: Sequence[int],
        drop: Sequence[int],
        seed: int,
        /,
    ) -> None: ...
    def offer(
        self, plan: Sequence[tuple[int, int]], seconds: float, cancelled: _Cancelled, /
    ) -> _Pairs | None: ...
    def run(self, kicks: int, seconds: float, cancelled: _Cancelled, /) -> _Pairs | None: ...
