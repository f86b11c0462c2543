"""What a batch knows of its bays: which need work, and what each outcome adds to the journal."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cpmpsat.audit.ground import EACH_ALONE, shares_ground
from cpmpsat.batch.jobs import Job, Outcome
from cpmpsat.batch.journal import (
    IN_YARD,
    Journal,
    Record,
    folder_digest,
)
from cpmpsat.batch.plans import Listing, stated_bound
from cpmpsat.batch.tables import write_tables
from cpmpsat.bay import Bay, InputError
from cpmpsat.checker.claim import read_claim
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.folder import CertificateError
from cpmpsat.crane import CraneTimes
from cpmpsat.formats.folders import Found
from cpmpsat.formats.output.account import caveat
from cpmpsat.formats.output.writing import more_height
from cpmpsat.formats.results_folder import (
    CERTIFICATES,
    DECIDED,
    bay_digest,
    crane_digest,
    plan_text,
)
from cpmpsat.formats.times.deadlines import priority_of
from cpmpsat.plan import Plan, PlanError, verify
from cpmpsat.prover.ledger import is_plain_sat
from cpmpsat.runtime.storage import new_name, remove, slug, sweep

Timing = Callable[[Bay], CraneTimes | None]  # a bay's tables, if time is minimised


class Batch:
    def __init__(
        self, journal: Journal, sat_only: bool, listed: Listing, timing: Timing, stop_at_bound: bool
    ) -> None:
        self.journal, self.sat_only, self._listed = journal, sat_only, listed
        self.certificates = journal.folder / CERTIFICATES
        self._timing, self._stop_at_bound = timing, stop_at_bound
        self.caveats: dict[str, None] = {}  # which must stand beside the results
        self.keys: list[str] = []
        self.finished_before = 0
        self._notes: dict[str, str] = {}
        self._superseded: list[Path] = []
        self._plans: dict[str, str] = {}  # by certificate

    def admit(self, found: Found) -> Job | None:
        """Records a bay, and returns the work that it still needs."""
        path = Path(os.path.realpath(found.path.parent), found.path.name)
        key = os.path.relpath(path, os.path.realpath(self.journal.folder))
        key += IN_YARD + found.name if found.name else ""
        if key in self._notes:
            return None  # the same file, by another path
        self.keys.append(key)
        self._notes[key] = found.message
        if found.account and (doubt := caveat(found.account)):
            self.caveats[doubt] = None
        if found.bay and shares_ground(found.bay):
            self.caveats[EACH_ALONE] = None
        bay, aim = found.bay, self.journal.aim
        record = Record(
            key, str(found.path), path.parent.name, "pending", found.message, **aim._asdict()
        )
        if bay is None:
            self.journal.add(replace(record, status="skipped" if found.stray else "error"))
            return None
        try:
            due, crane = priority_of(bay, aim.deadline), self._timing(bay)
        except InputError as error:
            self.journal.add(replace(record, status="error", message=str(error)))
            return None
        digest, earlier = bay_digest(bay, due), self.journal.records.get(key)
        tables, resume = crane_digest(crane) if crane else None, None
        if earlier and earlier.bay == digest and earlier.certificate and earlier.crane != tables:
            self._note(key, "proved again: the crane has changed")
        elif earlier and earlier.bay == digest and earlier.certificate:
            if folder_digest(self.certificates / earlier.certificate) == earlier.checked:
                resume = self.certificates / earlier.certificate
            else:
                self._note(key, "proved again: its certificate was changed or missing")
        elif earlier and earlier.certificate:
            self._note(key, "proved again: the bay or its height has changed")
        if earlier and resume and earlier.status in DECIDED and self._suffices(earlier, resume):
            self.finished_before += 1
            return None
        if resume is None:
            self.journal.add(
                replace(
                    record,
                    bay=digest,
                    stacks=len(bay.stacks),
                    height=bay.height,
                    containers=bay.containers,
                    badly_placed=merged(bay, due).badly_placed,
                    clear_through=due,
                    crane=tables,
                )
            )
        mark = hashlib.sha256(os.fsencode(key) + (digest + (tables or "")).encode()).hexdigest()[:8]
        name = slug(f"{path.stem}-{found.name}" if found.name else path.stem)
        out = new_name(self.certificates / f"{name}-{mark}")
        plan = self._listed_plan(key, digest, merged(bay, due), crane)
        rows = self._listed.get(digest) if self._stop_at_bound else None
        bound = stated_bound(rows, tables)[0] if rows else 0
        return Job(key, bay, out, resume, due, plan, crane, bound if bound > 0 else None)

    def _listed_plan(
        self, key: str, digest: str, goal: Bay, crane: CraneTimes | None
    ) -> Plan | None:
        """The shortest plan of the tables, or for a crane the fastest."""
        plans = []
        for row in self._listed.get(digest, ())[: None if crane else 1]:
            try:
                if row.plan:
                    verify(goal, row.plan)
                    plans.append(row.plan)
            except PlanError as error:
                self._note(key, f"the plan in {row.where} was not used: {error}")
        return min(plans, key=lambda plan: crane.of_plan(goal, plan) if crane else 0, default=None)

    def plan_of(self, record: Record) -> str:
        """As the table has it. It comes from the certificate, since the journal has no plans."""
        name = record.certificate or ""
        if name and name not in self._plans:
            with suppress(CertificateError):
                self._plans[name] = plan_text(read_claim(self.certificates / name).moves)
        return self._plans.get(name, "")

    def withdraw_the_missing(self) -> None:
        """Drops the rows of bays that their files no longer hold, such as a yard read as one."""
        records = self.journal.records
        paths = {records[key].path for key in self.keys}
        for key in [k for k in records if records[k].path in paths and k not in self._notes]:
            self.journal.withdraw(key)

    def _note(self, key: str, text: str) -> None:
        self._notes[key] = "; ".join(filter(None, [text, self._notes[key]]))

    def _suffices(self, record: Record, certificate: Path) -> bool:
        anything = not self.sat_only or record.proof in ("badly-placed", "no-plan")
        return anything or is_plain_sat(certificate, record.proof)

    def record(self, outcome: Outcome) -> None:
        job, earlier = outcome.job, self.journal.records[outcome.job.key]
        message = "; ".join(filter(None, [outcome.message, self._notes[job.key]]))
        record = replace(earlier, message=message, seconds=earlier.seconds + outcome.seconds)
        if outcome.certificate is None:
            # The bounds of an earlier run still stand.
            self.journal.add(record if job.resume else replace(record, status="error"))
            return
        claim = read_claim(outcome.certificate)
        weaker = (claim.lower_bound or 0) < (earlier.lower_bound or 0)
        weaker |= (claim.seconds_lower_bound or 0) < (earlier.seconds_lower_bound or 0)
        if job.resume and weaker:
            remove(outcome.certificate)
            self.journal.add(record)
            return
        self._plans[outcome.certificate.name] = plan_text(claim.moves)
        if claim.status == "infeasible":
            message = "; ".join(filter(None, [message, more_height(job.bay, job.clear_through)]))
        self.journal.add(
            replace(
                record,
                message=message,
                status=claim.status,
                lower_bound=claim.lower_bound,
                upper_bound=claim.upper_bound,
                seconds_lower_bound=claim.seconds_lower_bound,
                crane_seconds=claim.crane_seconds,
                proof=claim.proof,
                certificate=outcome.certificate.name,
                checked=folder_digest(outcome.certificate),
            )
        )
        if job.resume:
            self._superseded.append(job.resume)

    def write_tables(self) -> None:
        """An earlier certificate goes only when no table points to it, and a better one is kept."""
        write_tables(self.journal.folder, self.journal.records.values(), self.plan_of, self.caveats)
        while self._superseded:
            remove(self._superseded.pop())

    def tidy(self) -> None:
        for folder in (self.journal.folder, self.certificates):
            sweep(folder, older_than=0)
        self.write_tables()
