"""The names of a bay's width. An empty stack changes the optimum, so none may go unnoticed."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable
from typing import Any

from cpmpsat.bay import excerpt
from cpmpsat.formats.text import as_number, letters

HOW_MANY = (
    "(?:max|maximum|total|bay)?(?:n|nb|nr|no|num|number)?(?:of)?(?:{0})s(?:perbay|inbay|max)?"
    "|(?:{0})s?count"
)
WIDTH_KEY = "(?:max|maximum)?(?:bay)?width(?:instacks|stacks|inrows|rows)?|" + HOW_MANY.format(
    "stack"
)
# These may also count the tiers, or a table's lines and columns.
ROWS_KEY = "w|s|" + HOW_MANY.format("row|col|column|lane|pile")


def is_width(key: str) -> bool:
    return _is_named(WIDTH_KEY, key)


def may_be_width(key: str) -> bool:
    return _is_named(ROWS_KEY, key)


def _is_named(names: str, key: str) -> bool:
    """A key with a number, such as "20' stacks", counts only some."""
    return re.fullmatch(names, letters(key)) is not None and not re.search(r"\d", key)


def width_doubts(fields: Iterable[tuple[str, Any]], widths: Container[int]) -> list[str]:
    """Notes on the keys that may count the stacks, and give none of the `widths` listed."""
    return [
        f"{excerpt(key)} is {number}, and was passed over; "
        "if it counts the stacks, list the empty ones too"
        for key, value in fields
        if may_be_width(key) and type(number := as_number(value)) is int and number not in widths
    ]
