from collections.abc import Sequence

class Trimmer:
    refuted: bool
    inputs: list[int]
    variables: list[int]
    def __init__(self, log: int, units: list[int], supposed: int, /) -> None: ...
    def write(
        self,
        file: int,
        names: list[int],
        given: int,
        otherwise: int,
        conclusions: list[tuple[list[int], list[int]]],
        /,
    ) -> None: ...

class Joiner:
    def __init__(self, lrat: int, drat: int, formula: Sequence[Sequence[int]], /) -> None: ...
    def append(
        self, file: int, names: list[int], ids: list[int], conclusions: int, /
    ) -> list[int]: ...
    def add(self, literals: list[int], hints: list[int], /) -> int: ...
    def flush(self) -> None: ...
