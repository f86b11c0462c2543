"""The layout of a results folder, which `batch` writes and `check` audits.

It imports no engine, so that `check` loads no prover.
"""

from __future__ import annotations

import hashlib
import json

from cpmpsat.bay import Bay
from cpmpsat.crane import CraneTimes
from cpmpsat.plan import Plan

JOURNAL = "journal.jsonl"
RUNS = "runs.jsonl"
RESULTS = "results.csv"
TABLES = (RESULTS, "summary.md", "summary.tex")
CERTIFICATES = "certificates"
MAX_BYTES = 1 << 28  # of the journal, and of a table

COLUMNS = (
    *("file", "class", "status", "lower_bound", "upper_bound", "badly_placed"),
    *("stacks", "height", "containers", "seconds", "proof", "certificate", "message", "bay"),
    *("hash", "plan"),
)
LONGEST_CELL = 32_000  # characters; a spreadsheet holds no more
DEADLINE_COLUMNS = ("deadline", "clear_through")  # follow the others, in a batch that has one
TIME_COLUMNS = ("seconds_lower_bound", "crane_seconds", "crane")  # come last, in a batch for time
DECIDED = ("optimal", "infeasible")
NO_CLAIMS = ("error", "skipped", "pending")  # the statuses of rows without a certificate


def bay_digest(bay: Bay, clear_through: int | None = None) -> str:
    """The column `hash`: the start of the SHA-256 of a text such as [[[2, 3], [1]], 4]."""
    fields = [bay.stacks, bay.height, *[clear_through] * (clear_through is not None)]
    return hashlib.sha256(json.dumps(fields).encode()).hexdigest()[:32]


def crane_digest(crane: CraneTimes) -> str:
    """The column `crane`: the start of the SHA-256 of its five tables, as one JSON list."""
    return hashlib.sha256(json.dumps(list(crane.tables.values())).encode()).hexdigest()[:32]


def seconds_text(seconds: float | None) -> str:
    return "" if seconds is None else f"{seconds:.3f}"


def plan_text(plan: Plan | None) -> str:
    """The column `plan`, as in 1>2 4>1. It is empty for a plan that is too long for a cell."""
    text = " ".join(f"{source}>{target}" for source, target in plan or ())
    return text if len(text) <= LONGEST_CELL else ""
