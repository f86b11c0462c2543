"""A batch's results as CSV, and its summary by class as Markdown and LaTeX."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import fmean, median
from typing import Any

from cpmpsat.batch.journal import Record
from cpmpsat.formats.output.writing import plain, spreadsheet
from cpmpsat.formats.results_folder import (
    CERTIFICATES,
    COLUMNS,
    DEADLINE_COLUMNS,
    TABLES,
    TIME_COLUMNS,
    seconds_text,
)
from cpmpsat.formats.text import as_number, natural
from cpmpsat.runtime.storage import write_file

HEADINGS = (
    *("Class", "Bays", "Optimal", "No plan", "Open", "Errors"),
    *("Mean lower bound", "Mean plan", "Mean time (s)"),
    *("Mean gap", "Median time (s)", "Longest time (s)"),
)
TIME_HEADINGS = (
    *HEADINGS[:6],
    "Mean lower bound (s)",
    "Mean crane time (s)",
    "Mean run time (s)",
    "Mean gap (s)",
    "Median run time (s)",
    "Longest run time (s)",
)
LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    **{c: "\\" + c for c in "&%$#_{}"},
}


def write_tables(
    folder: Path,
    records: Iterable[Record],
    plan_of: Callable[[Record], str],
    caveats: Iterable[str] = (),
) -> None:
    rows = sorted(records, key=lambda record: (natural(record.file), natural(record.name)))
    summary, headings = summarise(rows), TIME_HEADINGS if _timed(rows) else HEADINGS
    markdown = as_markdown(summary, headings) + "".join(
        f"\n{_escaped(plain(x))}\n" for x in caveats
    )
    for name, text in zip(
        TABLES, (as_csv(rows, plan_of), markdown, as_latex(summary, headings)), strict=True
    ):
        write_file(folder / name, [text], replace=True)


def row_of(record: Record, plan: str = "") -> dict[str, Any]:
    values = vars(record) | {
        "class": record.group,
        "bay": record.name,
        "hash": record.bay,
        "plan": plan,
        "deadline": record.deadline
        if as_number(record.deadline) != record.clear_through
        else record.clear_through,
        "seconds": round(record.seconds, 3),
        "certificate": record.certificate and f"{CERTIFICATES}/{record.certificate}",
    }
    return {column: values[column] for column in _columns([record])}


def _columns(records: list[Record]) -> tuple[str, ...]:
    deadline = DEADLINE_COLUMNS * any(record.deadline is not None for record in records)
    return COLUMNS + deadline + TIME_COLUMNS * _timed(records)


def _timed(records: list[Record]) -> bool:
    return any(record.minimise == "time" for record in records)


def as_csv(records: list[Record], plan_of: Callable[[Record], str]) -> str:
    rows = (row_of(record, plan_of(record)).values() for record in records)
    cells = ([seconds_text(x) if isinstance(x, float) else x for x in row] for row in rows)
    return spreadsheet([_columns(records), *cells])


def summarise(records: list[Record]) -> list[list[str]]:
    """A row for each class, and one for all. The figures are over the bays that have a plan."""
    counted = [record for record in records if record.status != "skipped"]
    folders: dict[tuple[str, Path], list[Record]] = defaultdict(list)
    for record in counted:
        folders[record.group, Path(record.path).parent].append(record)
    names = [name for name, _ in folders]
    rows = [
        _summary(name if names.count(name) == 1 else str(Path(members[0].file).parent), members)
        for (name, _), members in folders.items()
    ]
    deadline = next((record.deadline for record in records), None)
    return [*rows, _summary("All" if deadline is None else f"All, through {deadline}", counted)]


def _summary(name: str, records: list[Record]) -> list[str]:
    def count(*statuses: str) -> str:
        return str(sum(record.status in statuses for record in records))

    planned = [record for record in records if record.upper_bound is not None]
    bounds = TIME_COLUMNS[:2] if _timed(records) else ("lower_bound", "upper_bound")
    lower, upper, seconds = (
        [getattr(x, field) or 0 for x in planned] for field in (*bounds, "seconds")
    )
    figures = ["-"] * 6
    if planned:
        gap = max(0, fmean(upper) - fmean(lower))
        values = fmean(lower), fmean(upper), fmean(seconds), gap, median(seconds), max(seconds)
        figures = [f"{value:.2f}" for value in values]
    counts = count("optimal"), count("infeasible"), count("bounded", "pending"), count("error")
    return [plain(name), str(len(records)), *counts, *figures]


def _escaped(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|~$!])", r"\\\1", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def as_markdown(summary: list[list[str]], headings: Sequence[str] = HEADINGS) -> str:
    rule = [":--", *["--:"] * (len(headings) - 1)]
    rows = [list(headings), rule, *([_escaped(name), *rest] for name, *rest in summary)]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def as_latex(summary: list[list[str]], headings: Sequence[str] = HEADINGS) -> str:
    *classes, total = (
        " & ".join(["".join(LATEX.get(c, c) for c in name), *rest]) + r" \\"
        for name, *rest in summary
    )
    lines = [
        rf"\begin{{tabular}}{{l{'r' * (len(headings) - 1)}}}",
        *(r"\hline", " & ".join(headings) + r" \\", r"\hline"),
        *(*classes, r"\hline", total, r"\hline"),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
