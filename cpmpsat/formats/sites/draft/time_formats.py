"""The `strptime` formats that fit a column, from the shapes of its cells."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from cpmpsat.formats.sites import times
from cpmpsat.formats.sites.draft.columns import MOST, Column

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
ORDERS = ("ymd", "dmy", "mdy")
# Those of the larger ports come first, since one word can be two months in two languages.
LANGUAGES = (
    "en de nl fr es pt it pl tr ru uk el ro bg sv da nb fi et lv lt cs hr sl hu ar he id ms vi th "
    "zh ja ko hi"
)
LOOKS_LIKE_A_TIME = r"\D{0,20}\d+\D+\d.*|\d{8}(\d{4}|\d{6})?"
LIKE_A_POSITION = r"^[A-Z]{1,2}\b|%H$"  # a format with a block before it, or a tier after it
ZONE = r"(?<=\d:\d\d)( ?)(Z|[+-]\d\d:?\d\d)$"
WINDOW = r"(?<=\d:\d\d)( ?[-\u2013] ?)\d\d?:\d\d$"
MOST_OFFSETS = 2  # winter and summer; more are the ends of windows
LONGEST_SPAN = 3 * 365  # days, from the first departure to the last
SAMPLE = 30  # values that are tried before all


class Fit(NamedTuple):
    """`readings` has the formats under each order of day and month that fits as well as any."""

    readings: list[tuple[str, ...]]
    words: dict[str, str]
    placeholders: list[str]
    strays: list[str]

    @property
    def dated(self) -> bool:
        return times.has_date(self.readings[0][0])


def fit_of(column: Column) -> Fit | None:
    """None unless most of the cells that have a digit are times."""
    values = [value for value in column.values if re.search(r"\d", value)]
    likely = [
        x for x in values if len(x) <= times.LONGEST_TIME and re.fullmatch(LOOKS_LIKE_A_TIME, x)
    ]
    if not likely or len(likely) < len(values) / 2:
        return None
    words = _words(likely[:: 1 + len(likely) // 2000])
    ends = {match[0] for value in likely if (match := re.search(WINDOW, value))}
    windows = len(ends) > MOST_OFFSETS
    outcomes = {}
    for order in ORDERS:
        if any(_read(x, order, words, windows) for x in likely[:: 1 + len(likely) // SAMPLE]):
            outcomes[order] = {x: y for x in likely if (y := _read(x, order, words, windows))}
    best = max(outcomes.values(), key=len, default={})
    if sum(column.counts[x] for x in best) < MOST * sum(column.counts[x] for x in values):
        return None
    unreal = [
        value
        for value, (written, moment) in best.items()
        if times.has_date(written) and moment.year not in times.REAL_YEARS
    ]
    if len(unreal) == len(best):
        return None

    def span(read: Mapping[str, tuple[str, datetime]]) -> int:
        days = [moment.toordinal() for value, (_, moment) in read.items() if value not in unreal]
        return max(days) - min(days)

    fitting = sorted((read for read in outcomes.values() if len(read) == len(best)), key=span)
    if span(fitting[0]) > LONGEST_SPAN and "%Y" not in next(iter(best.values()))[0]:
        return None
    near = [fitting[0], *(read for read in fitting[1:] if span(read) <= LONGEST_SPAN)]
    readings = (tuple(dict.fromkeys(written for written, _ in read.values())) for read in near)
    foreign = {word: english for word, english in words.items() if word != english.lower()}
    strays = [value for value in column.values if value not in best]
    return Fit(list(dict.fromkeys(readings)), foreign, unreal, strays)


def _read(
    value: str, order: str, words: Mapping[str, str], windows: bool
) -> tuple[str, datetime] | None:
    """The format of a value in this order, and what it then means."""
    written = _format(times.in_english(value, words), order, windows)
    if written is None or times.fault_of_format(written) or re.search(LIKE_A_POSITION, written):
        return None
    return next(((written, x) for x in times.moments(value, [written], words)), None)


def _format(text: str, order: str, windows: bool) -> str | None:
    end = ""
    if match := re.search(WINDOW if windows else ZONE, text):
        text, end = text[: match.start()], match[1] + ("*" if windows else "%z")
    named = "|".join((*MONTHS, *DAYS, "AM", "PM"))
    pieces = re.split(rf"(\d+|(?<![^\W\d])(?:{named})(?![^\W\d]))", text.replace("%", "%%"))
    parts = pieces[1::2]
    has_half, has_month = not {"AM", "PM"}.isdisjoint(parts), not set(MONTHS).isdisjoint(parts)
    date, clock = list(order), ["%I" if has_half else "%H", "%M", "%S", "%f"]
    if order == "ymd" and has_month and not re.search(r"\d{4}", text):
        return None  # nobody writes 27-Jan-12 for 2027
    for i in range(1, len(pieces), 2):
        part, in_clock = pieces[i], ":" in (pieces[i - 1][-1:], pieces[i + 1][:1])
        if part in (*DAYS, "AM", "PM"):
            pieces[i] = "%a" if part in DAYS else "%p"
        elif len(date) == 3 and len(part) in (8, 12, 14):
            pieces[i] = "".join("%" + x.replace("y", "Y") for x in date) + "%H%M%S"[: len(part) - 8]
            date = []
        elif date and not in_clock:
            kind = date.pop(0)
            if part in MONTHS and kind != "m":
                return None
            pieces[i] = "%b" if part in MONTHS else "%Y" if len(part) == 4 else f"%{kind}"
            if (pieces[i] == "%Y" and kind != "y") or (pieces[i] == "%y" and len(part) != 2):
                return None
        elif len(part) in (4, 6) and len(clock) == 4:
            pieces[i] = "".join(clock.pop(0) for _ in range(len(part) // 2))
        elif clock:
            pieces[i] = clock.pop(0)
        else:
            return None
    return "".join(pieces) + end


def _words(values: Collection[str]) -> dict[str, str]:
    """The English for the names in these values, from the language that has most of them."""
    text = " | ".join({re.sub(r"\d+", "0", value.casefold()) for value in values})
    if not re.search(r"[^\W\d]{2}|[^\W\d]\. ?[^\W\d]", text):
        return {}
    best: tuple[int, dict[str, str]] = 0, {}
    for language in LANGUAGES.split():
        names = _names(language)
        found = re.findall(times.any_word(names), text)
        if (letters := sum(map(len, found))) > best[0]:
            months = any(names[word] in MONTHS for word in found)
            longest = max(map(len, found))
            # Tonight's export has one month, and the site file must serve all year.
            kept = {
                word: english
                for word, english in names.items()
                if word in found
                or (months and english in MONTHS and (longest > 5 or len(word) <= 5))
                or (english not in MONTHS and _kin(english, {names[x] for x in found}))
            }
            best = letters, kept
        if best[1] and not re.search(r"[^\W\d]{2}", re.sub(times.any_word(best[1]), "", text)):
            break
    return best[1]


def _kin(english: str, found: set[str]) -> bool:
    return any(english in kind and not found.isdisjoint(kind) for kind in (DAYS, ("AM", "PM")))


@lru_cache
def _names(language: str) -> dict[str, str]:
    def spellings() -> Iterator[tuple[str, str]]:
        from babel import Locale

        locale = Locale(language)
        for width in ("abbreviated", "wide"):
            yield from ((name, DAYS[i]) for i, name in locale.days["format"][width].items())
            halves = locale.day_periods["format"][width]
            yield from ((halves[x], x.upper()) for x in ("am", "pm") if x in halves)
        for use in locale.months.values():
            for width in ("abbreviated", "wide"):
                yield from ((name, MONTHS[i - 1]) for i, name in use[width].items())

    names = {}
    for name, english in spellings():
        name = " ".join(name.casefold().split())
        if len(name) > 1 and not re.search(r"\d", name):
            names[name if english in ("AM", "PM") else name.rstrip(".")] = english
    return names
