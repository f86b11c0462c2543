"""Times in a stated `strptime` format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime

WORKBOOK_DATES = ("%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S", "%Y-%m-%d")  # as its cells become text
WORKBOOK_CLOCKS = ("%H:%M", "%H:%M:%S")
DIRECTIVES = "aAbBdfHIjmMpSyYz%"
TOUCHING = r"(?:%[dHIjmMSyY]){2,}"
LONGEST_TIME = 100
# Systems write 1900, 1970, 2099 or 9999 where they have no date.
REAL_YEARS = range(1971, 2099)


def _directives(written: str) -> list[str]:
    return re.findall("%(.?)", written)


def has_date(written: str) -> bool:
    return bool(set(_directives(written)) & set("dmbBjyY"))


def has_zone(written: str) -> bool:
    return "z" in _directives(written)


def fault_of_format(written: str) -> str | None:
    """Why a format would put times in the wrong order, if it would."""
    found = [letter for letter in _directives(written) if letter != "%"]

    def has(letters: str) -> int:
        return sum(letter in letters for letter in found)

    if unknown := [letter for letter in found if not letter or letter not in DIRECTIVES]:
        return f"has %{unknown[0]}; the codes are {' '.join('%' + x for x in DIRECTIVES[:-1])}"
    if len(set(found)) < len(found) or max(has("yY"), has("mbB"), has("HI"), has("dj")) > 1:
        return "has a part twice; %m is the month, and %M the minute"
    if has_date(written) and not (has("yY") and has("dj") and has("mbB") != has("j")):
        return "needs a day (%d), a month (%m) and a year (%Y or %y)"
    if has("I") != has("p"):
        return "must have both %I and %p for a clock of 12 hours, or %H for one of 24"
    if not has("HI") and (has("MS") or not has_date(written)):
        return 'needs a date or an hour, as in "%d.%m.%Y %H:%M"'
    if "*" in written and not re.fullmatch(r"[^*]*[^%*][^\w\s%*] ?\*", written):
        return 'may have a star only at its end, after a sign, as in "%d.%m.%Y %H:%M-*"'
    if has("S") and not has("M"):
        return "has seconds, and no minutes (%M)"
    return None


def moments(text: str, formats: Sequence[str], words: Mapping[str, str]) -> set[datetime]:
    """What a text means under each format that fits it."""
    found: set[datetime] = set()
    if len(text) > LONGEST_TIME:
        return found
    text = in_english(text, words)
    for written in formats:
        start = text
        if written.endswith("*"):  # the end of a window, after the last such sign
            written, sign = written[:-1].rstrip()[:-1].rstrip(), written[:-1].rstrip()[-1:]
            start = text.rpartition(sign or " ")[0].rstrip()
        with suppress(ValueError):
            moment = datetime.strptime(start, written)
            # Parts that touch must be padded: strptime would take 130 for 13:00.
            if all(moment.strftime(run) in start for run in re.findall(TOUCHING, written)):
                found.add(moment)
    return found


def any_word(words: Iterable[str]) -> str:
    """An expression for these as whole words. In Chinese and Japanese, words touch."""
    choices = sorted(words, key=len, reverse=True)
    return "|".join(
        re.escape(x) if x[0] >= "\u2e80" else rf"(?<![^\W\d]){re.escape(x)}(?![^\W\d])"
        for x in choices
    )


def in_english(text: str, words: Mapping[str, str]) -> str:
    if not words:
        return text
    return re.sub(any_word(words), lambda x: words.get(x[0].casefold(), x[0]), text, flags=re.I)


def shown(moment: datetime, dated: bool = True) -> str:
    text = moment.isoformat(" ", "seconds" if moment.second else "minutes")
    return text if dated else text.partition(" ")[2]
