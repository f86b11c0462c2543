"""The search over the game as an engine of the prover: `engine` is its worker, and `parts` spreads
one length over a Dask cluster."""

from collections.abc import Callable
from pathlib import Path

LEARNT = ".learnt"  # ends the names of the files in the scratch folder that hold others' losses
TABLE_PART = 3  # of its memory, one part in so many is for its table, and the rest for the checker


def game_evidence(records: bytes) -> tuple[str, Callable[[Path], object]]:
    """The kind of proof that the search's records make, and what writes its files to a folder."""
    if not records:
        return "counting", lambda _: None
    return "game", lambda folder: (folder / "game.bin").write_bytes(records)
