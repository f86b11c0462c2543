"""The keyed layout ignores other keys. These checks keep a stack or a bay from hiding there."""

from __future__ import annotations

import re
from collections.abc import Callable, Container

from cpmpsat.bay import excerpt
from cpmpsat.formats.text import INTEGER, Line, words

Field = tuple[Line, str, str]  # with its key and value
PlaceIn = Callable[[str], bool | None]  # true for a bay or a block, and None for no place at all
NAMES = ("label", "name", "description")


def check_one_bay(
    others: list[Field], stack_lines: list[int], names_bay: PlaceIn, notes: list[str]
) -> None:
    """A place that is first named between two stacks heads another bay."""
    first, last, seen = min(stack_lines), max(stack_lines), set()
    for line, key, value in others:
        if first < line.number < last and (key, value) not in seen:
            if likely := names_bay(key):
                raise line.error(
                    f"{excerpt(line.text)} seems to start another bay; give each bay a file, "
                    "or state 'Bays: N' in place of such lines"
                )
            if likely is not None or key in NAMES:
                notes.append(f"line {line.number}: {excerpt(line.text)} did not start another bay")
        seen.add((key, value))


def check_no_stack(field: Field, listed: Container[int], counted: bool, notes: list[str]) -> None:
    """A line that looks like a further stack is an error, unless the file has `counted` them."""
    from difflib import get_close_matches

    line, key, value = field
    word, number = re.search(r"[a-z]+", key), re.search(r"\d{1,9}", key)
    entries = words(value)
    numeric = all(map(INTEGER.fullmatch, entries))
    least = 0.75 if numeric else 1  # a misspelling counts only before priorities
    alike = word is not None and bool(get_close_matches(word[0][:20], ["stack"], cutoff=least))
    if alike and number and int(number[0]) not in listed and not counted:
        raise line.error(
            f"{excerpt(key)} looks like a stack; write 'Stack {int(number[0])}: ...', "
            "or start the line with #"
        )
    if key not in NAMES and numeric:
        numbered = number is not None and (alike or bool(entries))
        if numbered or len(entries) > 1 or (alike and re.fullmatch(r"\w+\W*\w?", key)):
            notes.append(f"line {line.number}: {excerpt(line.text)} was not read as a stack")
