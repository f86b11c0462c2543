from collections.abc import Sequence

class Rejection(Exception): ...

def check_lrat(
    variables: int, formula: list[list[int]], lrat: int, drat: int, memory: int, /
) -> int: ...
def has_schedule(
    ranks: list[list[int]], height: int, floors: list[int], ceilings: list[int], budget: int, /
) -> bool: ...
def check_buffer(
    ranks: list[list[int]], good: list[int], height: int, slack: int, file: int, memory: int, /
) -> int: ...
def check_search(
    ranks: list[list[int]], height: int, moves: int, proof: bytes, memory: int, /
) -> int: ...
def check_time(
    ranks: list[list[int]],
    height: int,
    start: Sequence[int],
    empty: Sequence[Sequence[int]],
    loaded: Sequence[Sequence[int]],
    pick: Sequence[int],
    drop: Sequence[int],
    least_moves: int,
    least_time: int,
    proof: bytes,
    memory: int,
    /,
) -> int: ...
def check_game(
    ranks: list[list[int]], height: int, moves: int, proof: bytes, memory: int, /
) -> tuple[int, int]: ...
