"""The pattern of a position code, such as 'Y-{block}.{bay:2}{stack}/{tier}'."""

from __future__ import annotations

import re
from functools import lru_cache

from cpmpsat.bay import InputError, excerpt

FIELDS = ("block", "bay", "stack", "tier")
ALIASES = {"row": "stack", "level": "tier"}
SKIPPED = ("", "_")
MOST_FIELDS = 8
LONGEST_CODE = 40


@lru_cache(maxsize=64)
def compiled(pattern: str) -> re.Pattern[str]:
    def fault(cause: str) -> InputError:
        return InputError(f"--position {excerpt(pattern)}: {cause}")

    pieces = re.split(r"\{([^{}]*)\}", pattern.strip())
    if any(brace in text for text in pieces[::2] for brace in "{}"):
        raise fault("a brace has no partner")
    if len(pieces) // 2 > MOST_FIELDS:
        raise fault(f"it has more than {MOST_FIELDS} fields")
    expression, names, open_ended = _literal(pieces[0]), set(), False
    for field, after in zip(pieces[1::2], pieces[2::2], strict=True):
        name, colon, width = (part.strip().lower() for part in field.partition(":"))
        name = ALIASES.get(name, name)
        if name not in (*FIELDS, *SKIPPED):
            raise fault(f"the fields are {', '.join(FIELDS)} and _, not {excerpt(name)}")
        if name in names:
            raise fault(f"it has the {name} twice")
        if colon and not re.fullmatch(r"0?[1-9][0-9]?", width):
            raise fault(f"a width is a number of characters, as in {{bay:2}}, not {excerpt(width)}")
        if open_ended and not width:
            raise fault("of fields that touch, all but one need a width, as in {bay:2}")
        open_ended = (open_ended or not width) and not after
        names |= {name}.difference(SKIPPED)
        characters = r"[^\W_]" + (f"{{{int(width)}}}" if width else "+?")
        expression += characters if name in SKIPPED else f"(?P<{name}>{characters})"
        expression += _literal(after)
    if not names:
        raise fault("it has no field; write it as in '{block}-{bay}-{stack}-{tier}'")
    return re.compile(expression, re.IGNORECASE)


def _literal(text: str) -> str:
    return r"\s+".join(map(re.escape, re.split(r"\s+", text)))


def fields_of(pattern: str) -> list[str]:
    return list(compiled(pattern).groupindex)


def split_code(pattern: str, code: str) -> tuple[str, ...] | None:
    """The fields of a code in the pattern's order, or None if it does not fit."""
    match = compiled(pattern).fullmatch(code) if len(code) <= LONGEST_CODE else None
    return match.groups() if match else None
