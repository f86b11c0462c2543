"""One date or time, as people write them, with every reading that it allows.

A general date parser picks one reading in silence. Here the whole column decides.
"""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from cpmpsat.formats.text import DATE_ORDERS
from cpmpsat.formats.times.names import half_of_day, is_weekday, month_number

DAY = 86400
LONGEST_MONTH = 31
# Summer time is an hour ahead of the zone that it belongs to.
SUMMER = {"cest": "cet", "mesz": "mez", "west": "wet", "eest": "eet", "aedt": "aest"}
SUMMER |= {f"{zone}dt": f"{zone}st" for zone in ("e", "c", "m", "p", "a", "ak", "ac", "nz")}
SUMMER |= {"bst": "utc"}
HALF = r"\s?[ap]\.?\s?m\.?"
WINDOW = re.compile(
    r"(?i)(?P<start>(?:.*?[ T_])??(?P<opens>\d\d?(?:(?P<colon>:)|[.h])\d\d(?::\d\d)?|\d{4})"
    rf"(?P<half>{HALF})?)"
    r" ?(?:[-\u2013\u2014~/]|to|bis|tot|à|a) ?(?:\d[\d./-]{5,9}[ T])?"
    r"(?P<closes>\d\d?[:.h]\d\d(?::\d\d)?|\d{4}|(?(colon)\d\d|(?!)))"
    rf"(?P<last_half>(?(half){HALF}|(?:{HALF})?))(?: ?(?:h|uhr))?"
)
WORD = r"[^\W\d_]+(?:-feira)?"
# A word for the half of the day follows the clock, or stands before it in a script of its own.
WORDED_CLOCK = (
    re.compile(r"(?P<half>[^\W\d\x00-\x7f]\w?) ?(?P<clock>\d\d?:\d\d(?::\d\d)?)"),
    re.compile(r"(?P<clock>\d\d?:\d\d(?::\d\d)?) ?(?P<half>[^\W\d_]\D*)$"),
)
FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|t)\b|\b(at|of|de|um|h|hrs|uhr)\b")
CLOCK = re.compile(
    r"(?<![\d:+./-])(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?|(?= ?[ap]\.?m))(?!\d)"
    r" ?(?:(?P<half>[ap])\.?m\b\.?)?"
    r" ?(?P<zone>(?:z|utc|mes?z|(?!oct|sat|sept|at)[a-z]{1,3}t)\b)?"
    r" ?(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?$)?"
)
# 0600 and 06.00 are times of day only after a whole date.
BARE_CLOCK = re.compile(
    r"(\d{8}|\d+[-/.]\w+[-/.]\d+)[ t_]+(\d\d??)\.?(\d\d)(?:\.?(\d\d(?:[.,]\d{1,9})?))?"
    r"((?: ?[ap]m)?(?: ?z| [a-z]{1,3}t| utc| ?\+\d\d(?::?\d\d)?)?|(?(4) ?-\d\d(?::?\d\d)?|(?!)))"
)
RUN_TOGETHER = (
    re.compile(r"(20\d\d|19\d\d)(0[1-9]|1[0-2])(\d\d)"),
    re.compile(r"(\d\d?)(\d\d)(20\d\d)"),
    re.compile(r"(\d\d)(\d\d)(\d\d)"),
)


class Time(NamedTuple):
    """`seconds` has a value for each order of day, month and year in which it is a real date.

    Only times of one `kind` and `zone` can be compared.
    """

    seconds: dict[str, Decimal]
    kind: str
    zone: str = ""
    has_clock: bool = True
    offset: int = 0  # the seconds by which the clock that was written is ahead of `seconds`


def is_serial(text: str) -> bool:
    """A spreadsheet's count of days, or Unix time."""
    return re.fullmatch(r"(\d{5}|\d{10})([.,]\d{1,15})?", text) is not None


def window_start(text: str) -> str:
    """The start of a window such as 08:00-09:00. Any other text stays as it is."""
    match = WINDOW.fullmatch(text[:100])
    if not match:
        return text
    if match["half"] or not match["last_half"]:
        return match["start"]
    # In 9:00-10:00 AM the end's half is the start's too, but not in 11:00-1:00 PM.
    opens, closes = (_minutes(match[x]) % (12 * 60) for x in ("opens", "closes"))
    morning = ("a" in match["last_half"].lower()) == (opens <= closes)
    return f"{match['start']} {'AM' if morning else 'PM'}"


def _minutes(clock: str) -> int:
    hour, minute, *_ = (*re.findall(r"\d\d?", clock), 0)
    return 60 * int(hour) + int(minute)


@lru_cache(maxsize=1 << 16)  # a yard has far fewer departures than containers
def parse_time(text: str) -> Time | None:
    text = unicodedata.normalize("NFKC", text[:100]).lower()
    if is_serial(text):
        return Time(dict.fromkeys(DATE_ORDERS, Decimal(text.replace(",", "."))), "a plain number")
    text = _plainly(text)
    clock = CLOCK.search(text)
    seconds = _time_of_day(clock) if clock else Decimal(0)
    if seconds is None:
        return None
    zone, offset = _zone(clock) if clock else ("", 0)
    seconds -= offset
    rest = f"{text[: clock.start()]} {text[clock.end() :]}" if clock else text
    rest = FILLER.sub(" ", rest).strip(" ,_@")
    if not rest:
        if clock is None or clock["sign"] == "-":  # 06:00-08:00 is a window
            return None
        return Time(dict.fromkeys(DATE_ORDERS, seconds), "a time of day", zone, True, offset)
    if numbered := re.fullmatch(r"day (\d{1,5})", rest):
        readings = dict.fromkeys(DATE_ORDERS, int(numbered[1]) * DAY + seconds)
        return Time(readings, "a numbered day", zone, clock is not None, offset)
    kind, dates = _dates_beside_weekday(rest)
    readings = {}
    for order, (year, month, day) in dates.items():
        with suppress(ValueError):
            readings[order] = date(year, month, day).toordinal() * DAY + seconds
    return Time(readings, kind, zone, clock is not None, offset) if readings else None


def _plainly(text: str) -> str:
    """With the date's parts apart, a colon in the clock, and "am" or "pm" after it."""
    if not text.isascii():
        text = re.sub(r"(?<=\d)[日일]", " ", re.sub(r"(?<=\d)[年月년월] ?", "-", text))
        text = re.sub(r"(\d)[時时点點시](?: ?(\d\d?)[分분]?)?", _with_minutes, text)
    text = re.sub(r"(?<![\d:./-])(\d\d?) ?(?:h|uhr)(?: ?(\d\d))?$", _with_minutes, text)
    text = re.sub(r"(?<=[\d ][ap])\. (?=m\b)", ".", text)
    text = re.sub(r"^(\d{8})(?=\d{4}$|\d{6}$)", r"\1 ", text)
    if bare := BARE_CLOCK.fullmatch(text):
        text = f"{bare[1]} {bare[2]}:{bare[3]}:{bare[4] or '00'}{bare[5]}"
    for match in filter(None, (form.search(text) for form in WORDED_CLOCK)):
        plain = CLOCK.fullmatch(match[0]) or FILLER.fullmatch(match["half"])
        if not plain and (half := half_of_day(match["half"])):
            return f"{text[: match.start()]} {match['clock']} {half.lower()}{text[match.end() :]}"
    return text


def _with_minutes(clock: re.Match[str]) -> str:
    return f"{clock[1]}:{clock[2] or '':0>2}"


def _time_of_day(clock: re.Match[str]) -> Decimal | None:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = Decimal((clock["second"] or "0").replace(",", "."))
    if clock["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = 3600 * hour + 60 * minute + second
    return None if minute > 59 or second >= 61 or seconds > DAY else seconds


def _zone(clock: re.Match[str]) -> tuple[str, int]:
    if clock["sign"]:
        offset = 3600 * int(clock["hours"]) + 60 * int(clock["minutes"] or 0)
        return "utc", -offset if clock["sign"] == "-" else offset
    zone = "utc" if clock["zone"] in ("z", "gmt") else clock["zone"] or ""
    return SUMMER.get(zone, zone), 3600 * (zone in SUMMER)


def _dates_beside_weekday(text: str) -> tuple[str, dict[str, tuple[int, int, int]]]:
    """A word is a weekday only if the date is whole without it: "mar" may be March or Tuesday."""
    kind, dates = _dates(text)
    for word in list(re.finditer(rf"\(({WORD})\.?\)|({WORD})\.?", text))[:3] if not dates else ():
        kind, dates = _dates(f"{text[: word.start()]} {text[word.end() :]}".strip(" ,"))
        if dates and is_weekday(word[1] or word[2]):
            return kind, dates
        dates = {}
    return kind, dates


def _dates(text: str) -> tuple[str, dict[str, tuple[int, int, int]]]:
    """The kind of date, and its year, month and day in each order."""
    if re.search(r"[^\w ,./-]", text) or re.fullmatch(r"\d+[., ]\d+", text):
        return "", {}  # 12.03 may be a number
    parts: list[str] = re.findall(r"\d+|[^\W\d]+", text)
    if len(parts) == 1:
        match = next(filter(None, (form.fullmatch(text) for form in RUN_TOGETHER)), None)
        parts = list(match.groups()) if match else []
    if len(parts) not in (2, 3):
        return "", {}
    dates = {}
    for order in DATE_ORDERS:
        fields = dict(zip(_fields(parts, order), parts, strict=True))
        year, day = fields.get("y", "2000"), fields["d"]
        numbers = re.fullmatch(r"\d\d(\d\d)? \d\d?", f"{year} {day}") and int(day) <= LONGEST_MONTH
        if numbers and (month := month_number(fields["m"])):
            dates[order] = int(year) + 2000 * (len(year) == 2), month, int(day)
    return "a date" if len(parts) == 3 else "a date without a year", dates


def _fields(parts: list[str], order: str) -> str:
    """A year of four digits fixes the order, and a month's name does but for 26-Mar-12."""
    if parts[0].isdecimal() and len(parts[0]) == 4:
        order = "ymd"
    elif parts[0].isalpha():
        order = "mdy"
    elif parts[1].isalpha() and not (order == "ymd" and len(parts) == 3 and len(parts[2]) <= 2):
        order = "dmy"
    return order if len(parts) == 3 else order.replace("y", "")
