"""What `shift` and `score_shift` return."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from cpmpsat.checker.shift.ground import Fault
from cpmpsat.terminal import Slot, Terminal

__all__ = ["BayOutcome", "CraneList", "Fault", "Refusal", "ShiftMove", "ShiftResult", "ShiftScore"]

REASONS = {
    "no crane": "no crane on duty works its block",
    "locked": "a row with a locked container is left alone",
    "faulty": "a faulty row is left alone",
    "no room": "no way was found to dig them all out in the room that the bay has",
    "no time": "the shift is too short for more",
}
LONGEST_NUMBER = 15  # digits of a row's name that any reader of JSON keeps exactly


class ShiftMove(NamedTuple):
    """`start` and `end` are seconds into the shift, and the gantry's travel lies between them."""

    container: str
    source: Slot
    target: Slot
    start: float
    end: float
    saved: int

    @property
    def minute(self) -> int:
        return int(self.start // 60)


class CraneList(NamedTuple):
    """`curve` has minutes, and the rehandles that a list of that length was found to save."""

    name: str
    seconds: float
    saved: int
    most_saved: int
    moves: tuple[ShiftMove, ...]
    curve: tuple[tuple[float, int], ...] = ()


class BayOutcome(NamedTuple):
    """A bay's rehandles, and those for later days. `reasons` says why any are left."""

    block: str
    bay: int
    long: bool
    crane: str | None
    containers: int
    before: int
    after: int
    later_before: int
    later_after: int
    moves: int
    reasons: tuple[str, ...]

    @property
    def reason(self) -> str:
        return "; ".join(REASONS[reason] for reason in self.reasons)


@dataclass(frozen=True)
class ShiftResult:
    """A list for each crane on duty. The checker has confirmed that none saves over `most_saved`.

    Containers are due through the priority `due`, which stands for `until` if that is given.
    """

    terminal: Terminal
    minutes: float
    until: str | None
    due: int
    cranes: tuple[CraneList, ...]
    bays: tuple[BayOutcome, ...]
    faults: tuple[Fault, ...]
    seconds: float = 0.0
    certificate: Path | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return (
            f"ShiftResult(rehandles_before={self.rehandles_before}, "
            f"rehandles_after={self.rehandles_after}, most_saved={self.most_saved})"
        )

    @property
    def rehandles_before(self) -> int:
        return sum(bay.before for bay in self.bays)

    @property
    def rehandles_after(self) -> int:
        return sum(bay.after for bay in self.bays)

    @property
    def later_before(self) -> int:
        return sum(bay.later_before for bay in self.bays)

    @property
    def later_after(self) -> int:
        return sum(bay.later_after for bay in self.bays)

    @property
    def saved(self) -> int:
        return self.rehandles_before - self.rehandles_after

    @property
    def most_saved(self) -> int:
        return sum(crane.most_saved for crane in self.cranes)

    @property
    def status(self) -> str:
        in_time = all(crane.seconds / 60 <= self.minutes + 1e-9 for crane in self.cranes)
        return "optimal" if in_time and self.saved == self.most_saved else "bounded"

    @property
    def buried(self) -> tuple[BayOutcome, ...]:
        """The bays where a due container still lies under one that leaves after it."""
        return tuple(bay for bay in self.bays if bay.after)

    @property
    def curve(self) -> tuple[tuple[float, int], ...]:
        """Minutes for each crane, and what all of them save in that time, up to twice the shift."""
        steps = sorted((x, i, k) for i, crane in enumerate(self.cranes) for x, k in crane.curve)
        saved, points = [0] * len(self.cranes), {0.0: 0}
        for minutes, i, k in steps:
            saved[i] = k
            points[minutes] = sum(saved)
        return tuple(points.items())

    def row_name(self, slot: Slot) -> str:
        return self.terminal.blocks[slot.block].rows[slot.row - 1]

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "status": self.status,
            "rehandles_before": self.rehandles_before,
            "rehandles_after": self.rehandles_after,
            "saved": self.saved,
            "most_saved": self.most_saved,
            "later_rehandles_before": self.later_before,
            "later_rehandles_after": self.later_after,
            "minutes": self.minutes,
            "until": self.until,
            "cranes": [
                {
                    "name": crane.name,
                    "seconds": crane.seconds,
                    "saved": crane.saved,
                    "most_saved": crane.most_saved,
                    "moves": list(map(self._move_json, crane.moves)),
                }
                for crane in self.cranes
            ],
            "bays": [{**bay._asdict(), "reasons": list(bay.reasons)} for bay in self.bays],
            "buried": [
                {
                    "block": bay.block,
                    "bay": bay.bay,
                    "rehandles": bay.after,
                    "reasons": list(bay.reasons),
                    "reason": bay.reason,
                }
                for bay in self.buried
            ],
            "faults": [
                {
                    **fault._asdict(),
                    "row": self._row_json(Slot(fault.block, fault.bay, fault.row, 1)),
                    "containers": list(fault.containers),
                }
                for fault in self.faults
            ],
            "curve": [[round(minutes, 3), saved] for minutes, saved in self.curve],
            "seconds": round(self.seconds, 3),
            "certificate": None if self.certificate is None else str(self.certificate),
            "notes": list(self.notes),
        }

    def _move_json(self, move: ShiftMove) -> dict[str, Any]:
        return {
            "container": move.container,
            "block": move.source.block,
            "bay": move.source.bay,
            "from_row": self._row_json(move.source),
            "from_tier": move.source.tier,
            "to_row": self._row_json(move.target),
            "to_tier": move.target.tier,
            "minute": move.minute,
            "start": move.start,
            "end": move.end,
        }

    def _row_json(self, slot: Slot) -> int | str:
        name = self.row_name(slot)
        is_number = name.isascii() and name.isdigit() and len(name) <= LONGEST_NUMBER
        return int(name) if is_number else name


class Refusal(NamedTuple):
    """A move that cannot be made, or not within the shift. `move` counts from 1 in its list."""

    crane: str
    move: int
    container: str
    reason: str


@dataclass(frozen=True)
class ShiftScore:
    """`given` has someone's lists, as far as they can be carried out, and `best` has our own."""

    given: ShiftResult
    best: ShiftResult
    refusals: tuple[Refusal, ...]

    @property
    def feasible(self) -> bool:
        return not self.refusals

    @property
    def gap(self) -> int:
        """How many more rehandles a list could save, at most."""
        return self.given.most_saved - self.given.saved

    def to_json(self) -> dict[str, Any]:
        return {
            **self.given.to_json(),
            **({} if self.feasible else {"status": "infeasible"}),
            "feasible": self.feasible,
            "refusals": [refusal._asdict() for refusal in self.refusals],
            "gap": self.gap,
            "best_saved": self.best.saved,
        }
