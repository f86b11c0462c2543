from collections.abc import Callable, Sequence
from typing import TypeAlias

_Pairs: TypeAlias = list[tuple[int, int]]
_Cancelled: TypeAlias = Callable[[], bool]

class Layout:
    def __init__(self, ranks: list[list[int]], height: int, /) -> None: ...

class Deepening:
    nodes: int
    def __init__(self, history_bytes: int, pruning: int, /) -> None: ...
    def search(
        self, bay: Layout, moves: int, threads: int, seconds: float, cancelled: _Cancelled, /
    ) -> tuple[_Pairs | None, bool]: ...

class Rebuild:
    crowd: float
    def __init__(self, bay: Layout, plan: Sequence[tuple[int, int]], seed: int, /) -> None: ...
    def enter(self, hints: _Pairs, moves: int, /) -> None: ...
    def run(
        self, moves: int, steps: int, seconds: float, cancelled: _Cancelled, /
    ) -> _Pairs | None: ...

def cubes(
    bay: Layout, moves: int, most: int, effort: int, seconds: float, cancelled: _Cancelled, /
) -> tuple[list[tuple[list[int], int]], bool]: ...
def spare(bay: Layout, moves: int, cube: Sequence[int], effort: int, /) -> int: ...
def unscheduled(
    bay: Layout, moves: int, effort: int, seconds: float, cancelled: _Cancelled, /
) -> list[tuple[list[int], list[int]]] | None: ...
def counting_bound(bay: Layout, /) -> int: ...
def digging_refutes(
    bay: Layout, moves: int, effort: int, seconds: float, cancelled: _Cancelled, /
) -> bool: ...
def impossibility(bay: Layout, effort: int, /) -> _Pairs | None: ...
def greedy_length(
    bay: Layout, weights: Sequence[float], limit: int, seconds: float, cancelled: _Cancelled, /
) -> int: ...
def beam(
    bay: Layout,
    weights: Sequence[float],
    width: int,
    lower: int,
    upper: int,
    seed: int,
    seconds: float,
    cancelled: _Cancelled,
    /,
) -> _Pairs | None: ...
def shorten(
    bay: Layout, moves: Sequence[tuple[int, int]], seconds: float, cancelled: _Cancelled, /
) -> _Pairs: ...
def refute(
    bay: Layout, moves: int, effort: int, memory: int, seconds: float, cancelled: _Cancelled, /
) -> tuple[bytes | None, _Pairs | None]: ...
def refute_buffered(
    bay: Layout, moves: int, effort: int, memory: int, seconds: float, cancelled: _Cancelled, /
) -> tuple[bytes | None, bool]: ...
def plan_buffered(
    bay: Layout, moves: int, seed: int, memory: int, seconds: float, cancelled: _Cancelled, /
) -> tuple[_Pairs | None, bool, int]: ...
