"""The best plan and the best bound of a run. Nothing enters that the checker has not accepted."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.checker import check_bound, check_plan
from cpmpsat.checker.claim import MAX_BOUND, Claim, read_claim
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.folder import CertificateError, open_file, read_words
from cpmpsat.checker.kinds import KINDS
from cpmpsat.formats.output.certificate import write_claim
from cpmpsat.plan import Plan, verify
from cpmpsat.prover.run import Run
from cpmpsat.runtime.storage import remove

# What the search over the game has found on its way to the next bound. No checker reads it.
UNFINISHED = "unfinished.bin"
LOG_TOO_LARGE = "the solver's proof log would fill the disk"


class Accepted(NamedTuple):
    """A lower bound that the checker has accepted, from the files in a folder of the scratch."""

    lower: int
    proof: str
    folder: str


def certify(
    bay: Bay,
    lower: int,
    proof: str,
    scratch: Path,
    memory: int,
    write: Callable[[Path], object] = lambda _: None,
) -> Accepted:
    """Has `write` fill a new folder, and the checker judge it. Raises if it is rejected."""
    folder = _new_folder(scratch)
    try:
        write(folder)
        check_bound(Claim(bay, lower, None, proof), folder, memory)
    except BaseException:
        remove(folder)
        raise
    return Accepted(lower, proof, folder.name)


def is_plain_sat(certificate: Path, proof: str | None) -> bool:
    """Would `--proof sat` admit its proof: by SAT, and with no search for schedules?"""
    lines = read_words(certificate, "rules.txt")
    return proof == "sat" and all(words[:2] != ["clause", "no_schedule"] for _, words in lines)


def _new_folder(scratch: Path) -> Path:
    folder = scratch / os.urandom(6).hex()
    folder.mkdir()
    return folder


class Enough(NamedTuple):
    """A plan of `upper` moves or fewer, or a bound of `lower` or more, answers the question."""

    upper: int = -1
    lower: int = MAX_BOUND


class Ledger:
    """With a deadline, `bay` is the merged bay, which is all that the engines see."""

    def __init__(self, bay: Bay, run: Run, clear_through: int | None = None) -> None:
        self.run, self._real, self._clear_through = run, bay, clear_through
        self.bay = merged(bay, clear_through)
        self.scratch, self.memory, self.note = run.scratch, run.memory, run.note
        self.plan: Plan | None = None
        self.bound = certify(
            self.bay, self.bay.badly_placed, "badly-placed", run.scratch, run.memory
        )
        self.enough = Enough()
        self._search_bound = 0

    @property
    def search_bound(self) -> int:
        """Uncertified: it only tells the provers where to aim, which is no higher than needed."""
        return min(self._search_bound, self.enough.lower)

    @search_bound.setter
    def search_bound(self, bound: int) -> None:
        self._search_bound = max(self._search_bound, bound)

    @property
    def lower(self) -> int:
        return self.bound.lower

    @property
    def upper(self) -> int | None:
        return None if self.plan is None else len(self.plan)

    @property
    def closed(self) -> bool:
        if self.plan is not None and len(self.plan) <= max(self.lower, self.enough.upper):
            return True
        return self.lower >= self.enough.lower

    @property
    def outside_readable(self) -> bool:
        """The bound needs no proof, or has one that other people's checkers read."""
        return self.bound.proof in ("badly-placed", "sat")

    def offer_plan(self, plan: Plan | None) -> None:
        if plan is not None and (self.plan is None or len(plan) < len(self.plan)):
            verify(self.bay, plan)
            self.plan = plan

    def offer_bound(self, bound: Accepted) -> None:
        """Of two equal bounds, one with a SAT proof is kept: other checkers can read that."""
        if (bound.lower, bound.proof == "sat") > (self.lower, self.bound.proof == "sat"):
            self.bound, bound = bound, self.bound
        remove(self.scratch / bound.folder)

    def adopt(self, certificate: Path) -> None:
        """Takes over the plan and the bound of an earlier certificate, which stays as it is."""
        import shutil

        earlier = read_claim(certificate)
        if earlier.bay != self._real:
            raise CertificateError("the certificate is for another bay, or another height")
        if earlier.goal != self.bay:
            raise CertificateError("the certificate is for another deadline")
        check_plan(earlier)
        self.offer_plan(earlier.moves)

        def take(name: str, folder: Path) -> None:
            with open_file(certificate, name) as source, open(folder / name, "wb") as target:
                shutil.copyfileobj(source, target)

        def copy(folder: Path) -> None:
            for name in KINDS[earlier.proof].files:
                take(name, folder)

        admitted = not self.run.sat_only or is_plain_sat(certificate, earlier.proof)
        if earlier.lower_bound is not None and admitted:
            lower, proof = earlier.lower_bound, earlier.proof
            self.offer_bound(certify(self.bay, lower, proof, self.scratch, self.memory, copy))
        if (certificate / UNFINISHED).is_file() and not self.closed:
            take(UNFINISHED, self.scratch)

    def keep_unfinished(self) -> None:
        """Puts what a later run can go on from beside the proof, while the bay is still open."""
        if (self.scratch / UNFINISHED).exists() and not self.closed:
            (self.scratch / UNFINISHED).replace(self.scratch / self.bound.folder / UNFINISHED)

    def free_space(self) -> None:
        """Removes the proofs that workers left unfinished. No worker may be running."""
        for path in self.scratch.iterdir():
            if not path.is_dir():
                path.unlink()
            elif path.name != self.bound.folder:
                remove(path)

    def claim(self, infeasible: bool) -> Claim:
        """A long proof is not checked twice: it was accepted for this very bay and bound."""
        lower, proof = (None, "no-plan") if infeasible else (self.lower, self.bound.proof)
        claim = Claim(self._real, lower, self.plan, proof, clear_through=self._clear_through)
        if infeasible:
            check_bound(claim, self.scratch / self.bound.folder, self.memory)
        check_plan(claim)
        return claim

    def seal(self, claim: Claim) -> Path:
        return seal(claim, self.scratch / self.bound.folder)


def seal(claim: Claim, folder: Path) -> Path:
    """Completes a certificate, and has the checker read it back."""
    write_claim(claim, folder)
    if read_claim(folder) != claim:
        raise CertificateError("certificate.json does not read back as it was written")
    return folder
