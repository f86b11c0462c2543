"""Reading a whole yard for a command."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from cpmpsat.bay import Bay
from cpmpsat.cli.reading import load_bay, tell_reading
from cpmpsat.formats import read_yard


def load_yard(file: Path, reading: dict[str, Any]) -> dict[str, Bay]:
    """All bays of the file, or the one that --select names."""
    if reading["select"] is not None:
        return {"": load_bay(file, reading)}
    notes: list[str] = []
    bays = read_yard(file, notes=notes, **{k: v for k, v in reading.items() if k != "select"})
    tell_reading(file, next(iter(bays.values())).reading, notes)
    return bays
