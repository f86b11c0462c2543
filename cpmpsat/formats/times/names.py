"""The names of months, weekdays and halves of the day. Babel is loaded for the first of them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from cpmpsat.formats.text import fold

# A name is looked up in one group after another, so that "mar" is March, and English dates load
# one language. Within a group, a name with two meanings has none.
LANGUAGES = (
    ("en",),
    ("de", "de_AT", "nl", "fr", "es", "it", "pt"),
    (
        *("ar", "cs", "da", "el", "fi", "hr", "hu", "id", "ja", "ko", "ms"),
        *("nb", "pl", "ro", "ru", "sv", "th", "tr", "uk", "vi", "zh", "zh_Hant"),
    ),
)
OLDER_MONTHS = {"mrz": 3, "maerz": 3}  # German software writes these, and Babel lacks them
SHORTEST = 3  # letters, to which a name may be cut
LONGEST = 24  # characters
PLAIN_HALF = re.compile(r"(?i)([ap])(\.?\s?m\.?)?")


def month_number(part: str) -> int | None:
    """Of a number, or of a name or its first letters."""
    if part.isdecimal():
        return int(part) if len(part) <= 2 else None
    if len(part.rstrip(".")) < SHORTEST:
        return None
    return OLDER_MONTHS.get(_key(part)) or _meaning("months", part)


def is_weekday(word: str) -> bool:
    return _meaning("days", word) is not None


def half_of_day(text: str) -> str | None:
    """As "AM" or "PM"."""
    if plain := PLAIN_HALF.fullmatch(fold(text)):
        return f"{plain[1].upper()}M"
    half = _meaning("halves", text)
    return None if half is None else ("AM", "PM")[half]


def _key(name: str) -> str:
    return re.sub(r"[.\s]", "", fold(name)).replace("\u0131", "i")  # Turkish capitals lose it


@lru_cache(maxsize=1024)
def _meaning(kind: str, name: str) -> int | None:
    if not 0 < len(name) <= LONGEST or re.search(r"\d", name):
        return None
    for languages in LANGUAGES:
        if len(meanings := _table(kind, languages).get(_key(name), set())) == 1:
            return min(meanings)
    return None


@cache
def _table(kind: str, languages: tuple[str, ...]) -> dict[str, set[int]]:
    table: dict[str, set[int]] = {}
    for language in languages:
        for meaning, name in _names(kind, language):
            key = _key(name)
            cuts = range(SHORTEST, len(key)) if kind != "halves" else ()
            for start in (key, *(key[:n] for n in cuts)):
                table.setdefault(start, set()).add(meaning)
    return table


def _names(kind: str, language: str) -> Iterator[tuple[int, str]]:
    from babel import Locale

    locale = Locale.parse(language)
    contexts: Any = locale.day_periods if kind == "halves" else getattr(locale, kind)
    for context in ("format", "stand-alone"):
        for width in ("abbreviated", "wide"):
            names = contexts[context][width]
            if kind != "halves":
                yield from names.items()
                continue
            # Where a language has two afternoons, the first lies around noon.
            afternoon = "afternoon2" if "afternoon2" in names else "afternoon1"
            halves = ("am", "morning1", "morning2"), ("pm", afternoon, "evening1")
            yield from ((n, names[x]) for n, half in enumerate(halves) for x in half if x in names)
