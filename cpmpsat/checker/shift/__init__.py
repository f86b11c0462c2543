"""The check of a shift's folder. It is trusted, and imports nothing from the planner.

Read in this order: ground, due, replay, claim, this file, floors with native/worth.hpp and
native/floors.hpp, and bound. The argument is in encodings/shifts.md.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker.folder import CertificateError, sole_content
from cpmpsat.checker.shift.due import Until, last_due
from cpmpsat.checker.shift.floors import Floors, FloorSearch
from cpmpsat.checker.shift.ground import Place, YardBay, survey
from cpmpsat.checker.shift.replay import Impossible, Replay
from cpmpsat.terminal import Carry, Terminal

if TYPE_CHECKING:
    from cpmpsat.checker.shift.claim import ShiftClaim

# A step is about a nanosecond. These limits end the check of any folder, and that of a small yard
# soon. A later release may raise them, and never lower them.
MAX_STEPS = 4 * 10**9  # of one search
STEPS_OF_FOLDER = 4 * 10**10
STEPS_FOR_EACH_BAY = 2 * 10**8
MAX_STEPS_OF_FOLDER = 10**12
STEPS_OF_TABLE_ENTRY = 500
MAX_FLOORS_OF_BAY = 512


class CraneVerdict(NamedTuple):
    seconds: float
    saved: int
    most_saved: int
    moves: tuple[Carry, ...]


@dataclass(frozen=True)
class ShiftVerdict:
    """A shift that the checker has accepted. `verified` says how, a sentence for each step."""

    terminal: Terminal
    minutes: float
    until: str | None
    due: int
    rehandles_before: int
    rehandles_after: int
    later_before: int
    later_after: int
    most_saved: int
    cranes: Mapping[str, CraneVerdict]
    verified: tuple[str, ...]

    @property
    def saved(self) -> int:
        return self.rehandles_before - self.rehandles_after

    @property
    def off_duty(self) -> list[str]:
        """The terminal's other cranes. The bound says nothing of what they could save."""
        return [name for name in self.terminal.cranes if name not in self.cranes]

    @property
    def status(self) -> str:
        return "optimal" if self.saved == self.most_saved else "bounded"

    def to_json(self) -> dict[str, Any]:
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
            "containers": len(self.terminal.containers),
            "cranes": [
                {"name": name, "seconds": x.seconds, "saved": x.saved, "most_saved": x.most_saved}
                for name, x in self.cranes.items()
            ],
            "off_duty": self.off_duty,
            "verified": list(self.verified),
        }


def check_shift(
    certificate: str | os.PathLike[str],
    *,
    terminal: Terminal | None = None,
    minutes: float | None = None,
    until: Until | None = None,
    cranes: Collection[str] | None = None,
    jobs: int = 1,
) -> ShiftVerdict:
    """Checks a shift's folder, and raises `CertificateError` unless all of it holds.

    With `terminal`, it must be for the same containers, blocks, cranes and times. `minutes`,
    `until` and `cranes` (those on duty) tie it likewise; without them, read them from the verdict.
    """
    from cpmpsat.checker.shift.claim import read_shift
    from cpmpsat.checker.shift.ties import check_ties

    folder = Path(certificate)
    if not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder")
    sole_content(folder)
    claim = read_shift(folder)
    check_ties(claim, terminal, minutes, until, cranes)
    return check_claim(claim, jobs)


def check_claim(claim: ShiftClaim, jobs: int = 1) -> ShiftVerdict:
    try:
        bays = survey(claim.terminal)
        _check_until(claim)
        replay = Replay(claim.terminal, bays, claim.due)
        before = _totals(replay)
        _check_lists(claim, replay)
        after = _totals(replay)
        _expect("the rehandles before", claim.rehandles_before, before[0])
        _expect("the rehandles after", claim.rehandles_after, after[0])
        _check_bound(claim, bays, jobs)
    except InputError as error:
        raise CertificateError(str(error)) from None
    except MemoryError:
        raise CertificateError("the proof needs more memory than there is") from None
    moves = sum(len(own.moves) for own in claim.lists.values())
    searched = len({(floors.block, floors.bay) for floors in claim.floors})
    return ShiftVerdict(
        claim.terminal,
        claim.milliseconds / 60_000,
        claim.until,
        claim.due,
        before[0],
        after[0],
        before[1],
        after[1],
        claim.most_saved,
        {
            name: CraneVerdict(own.milliseconds / 1000, own.saved, own.most_saved, own.moves)
            for name, own in claim.lists.items()
        },
        (
            f"The lists' {moves} move{'s are' if moves != 1 else ' is'} legal, and each crane "
            f"ends within its {claim.milliseconds / 60_000:g} minutes.",
            f"The rehandles are {before[0]} before, and {after[0]} after.",
            f"No lists save more than {claim.most_saved}: a search has confirmed the least times "
            f"for {searched} bay{'s' * (searched != 1)}, and no choice among the bays does better.",
        ),
    )


def _expect(what: str, claimed: int, found: int) -> None:
    if claimed != found:
        raise CertificateError(f"{what} should be {found}, and not {claimed}")


def _totals(replay: Replay) -> tuple[int, int]:
    counts = list(map(replay.rehandles, replay.bays))
    return sum(now for now, _ in counts), sum(later for _, later in counts)


def _check_until(claim: ShiftClaim) -> None:
    if claim.until is not None and last_due(claim.terminal.containers, claim.until) != claim.due:
        raise CertificateError(f"other containers are due by {excerpt(claim.until)}")


def _check_lists(claim: ShiftClaim, replay: Replay) -> None:
    """The cranes work different blocks, so the order of their lists makes no difference."""
    if not claim.lists:
        raise CertificateError("no crane is on duty")
    for crane, own in claim.lists.items():
        who = f"crane {excerpt(crane)}"
        if crane not in claim.terminal.cranes:
            raise CertificateError(f"the terminal has no {who}")
        saved = 0
        for number, move in enumerate(own.moves, 1):
            try:
                saved += replay.carry(crane, move)
            except Impossible as error:
                raise CertificateError(f"{who}, move {number}: {error}") from None
        if replay.milliseconds[crane] > claim.milliseconds:
            raise CertificateError(f"the list of {who} takes longer than the shift")
        _expect(f"the milliseconds of {who}", own.milliseconds, replay.milliseconds[crane])
        _expect(f"the rehandles that {who} saves", own.saved, saved)


def _check_bound(claim: ShiftClaim, bays: Mapping[Place, YardBay], jobs: int) -> None:
    from cpmpsat.checker.shift.bound import Bound

    bound = Bound(claim.terminal, bays, claim.due, claim.floors, claim.splits)
    _confirm_floors(claim, bays, jobs)
    for crane, own in claim.lists.items():
        most = bound.most_saved(crane, claim.milliseconds)
        if own.saved > most:
            raise CertificateError(f"the list of crane {excerpt(crane)} contradicts its bound")
        if own.most_saved < most:
            raise CertificateError(
                f"the floors allow crane {excerpt(crane)} to save {most}, and not only "
                f"{own.most_saved}"
            )
    _expect("'most_saved'", claim.most_saved, sum(x.most_saved for x in claim.lists.values()))


def _confirm_floors(claim: ShiftClaim, bays: Mapping[Place, YardBay], jobs: int) -> None:
    from cpmpsat.checker.shift.bound import Round

    revisit = {}
    for crane in claim.lists:
        tour = Round.of(claim.terminal, bays, crane)
        revisit.update({(bay.block, bay.number): tour.revisit for bay in tour.bays})
    counts = Counter((floors.block, floors.bay) for floors in claim.floors)

    def confirm(floors: Floors) -> int:
        place = floors.block, floors.bay
        try:
            if place not in revisit:
                raise InputError("no crane on duty works there")
            if counts[place] > MAX_FLOORS_OF_BAY:
                raise InputError("there are too many")
            times = claim.terminal.blocks[floors.block].times
            search = FloorSearch(bays[place], floors.without, times, claim.due, revisit[place])
            found, steps = search.confirm(floors.least, floors.prices, MAX_STEPS)
            if found is None:
                raise InputError("the search takes too long, or too much memory")
            for k, (floor, time) in enumerate(zip(floors.least, found, strict=True)):
                if time < floor:
                    raise InputError(f"a plan saves {k} in {time} milliseconds, under {floor}")
        except InputError as error:
            where = f"bay {floors.bay} in block {excerpt(floors.block)}"
            raise CertificateError(f"the floors of {where}: {error}") from None
        return steps + STEPS_OF_TABLE_ENTRY * len(times.start) ** 2

    left = min(STEPS_OF_FOLDER + STEPS_FOR_EACH_BAY * len(counts), MAX_STEPS_OF_FOLDER)
    pool = ThreadPoolExecutor(jobs)
    try:
        for steps in pool.map(confirm, claim.floors):
            if (left := left - steps) < 0:
                raise CertificateError("the searches for the floors take too long")
    finally:
        pool.shutdown(cancel_futures=True)
