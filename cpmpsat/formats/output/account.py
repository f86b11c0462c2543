"""The account of how a table was read, as a sentence."""

from __future__ import annotations

from itertools import groupby

from cpmpsat.bay import excerpt
from cpmpsat.formats.bays.listing import Account
from cpmpsat.formats.output.writing import counted

MOST_NAMED = 12  # runs of lines, or columns
ROLE_WORDS = {"present": "presence", "locked": "locks", "then": "tie-break"}  # a site file's keys


def told(account: Account) -> str:
    sheet = f"sheet {excerpt(account['sheet'])} " if account["sheet"] else ""
    if account["layout"] == "grid":
        first = "the ground" if account["ground_first"] else "the top"
        how = f"a grid with a line for each {account['lines_are'][:-1]}, {first} first"
    else:
        how = "a yard list, with " + ", ".join(
            f"the {ROLE_WORDS.get(role, role)} from {' and '.join(map(_column, names))}"
            + f" as {account['position']!r}" * (role == "position")
            for role, names in account["columns"].items()
        )
    bays = f" in {account['bays']} bays" * (account["bays"] > 1)
    left_out = [_column(name, "the column ") for name in account["left_out_columns"]]
    left_out += [f"{_lines(lines)} ({why})" for why, lines in account["left_out_lines"].items()]
    return f"{sheet}read as {how}: {counted(account['containers'], 'container')}{bays}. " + (
        f"Left out: {', '.join(left_out)}." if left_out else "Nothing was left out."
    )


def caveat(account: Account | None) -> str | None:
    """The sentence that must stand beside a verdict, if something that may matter was left out."""
    if account and account.get("locked_rows"):
        return "Rows that hold a locked container were left out, so this says nothing of them."
    if not account or not (names := account.get("doubtful_columns")):
        return None
    more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
    listed = ", ".join(map(_column, names[:MOST_NAMED])) + more
    return (
        f"This holds only if what was left out of the file does not matter: {listed}. "
        "Give --column ignore=HEADING for each column that does not."
    )


def _column(name: str, before: str = "") -> str:
    numbered = name.startswith("column ") and name[7:].isdecimal()
    return name if numbered else before + excerpt(name)


def _lines(numbers: list[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0])]
    named = ", ".join(
        f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:MOST_NAMED]
    )
    more = sum(map(len, runs[MOST_NAMED:]))
    return f"line{'s' * (len(numbers) > 1)} {named}" + f" and {more} more" * bool(more)
