"""The layout of a results folder, which `batch` writes and `check` audits.

It imports nothing, so that `check` loads no prover.
"""

JOURNAL = "journal.jsonl"
RESULTS = "results.csv"
TABLES = (RESULTS, "summary.md", "summary.tex")
CERTIFICATES = "certificates"
MAX_BYTES = 1 << 28  # of the journal, and of a table

COLUMNS = (
    *("file", "class", "status", "lower_bound", "upper_bound", "badly_placed"),
    *("stacks", "height", "containers", "seconds", "proof", "certificate", "message", "bay"),
)
DEADLINE_COLUMNS = ("deadline", "clear_through")  # follow the others, in a batch that has one
DECIDED = ("optimal", "infeasible")
NO_CLAIMS = ("error", "skipped", "pending")  # the statuses of rows without a certificate
