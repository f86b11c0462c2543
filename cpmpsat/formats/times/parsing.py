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

from cpmpsat.formats.text import DATE_ORDERS, fold

DAY = 86400
MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
OTHER_MONTHS = (  # German, Dutch, French, Spanish, Italian and Portuguese, without their accents
    "januar janner januari janvier enero gennaio janeiro",
    "februar februari fevrier febrero febbraio fevereiro",
    "marz maerz mrz maart mrt mars marzo marco",
    "avril abril aprile",
    "mai mei mayo maggio maio",
    "juni juin junio giugno junho",
    "juli juillet julio luglio julho",
    "augustus aout agosto",
    "septembre septiembre settembre setembro",
    "oktober octobre octubre ottobre outubro",
    "novembre noviembre novembro",
    "dezember decembre diciembre dicembre dezembro",
)
HALVES = {
    "AM": "am a morning vorm vormittag vormittags 上午 午前 오전",
    "PM": "pm p afternoon evening nachm nachmittag nachmittags 下午 午後 오후",
}
# Summer time is an hour ahead of the zone that it belongs to.
SUMMER = {"cest": "cet", "mesz": "mez", "west": "wet", "eest": "eet", "aedt": "aest"}
SUMMER |= {f"{zone}dt": f"{zone}st" for zone in "ecmp"}
WINDOW = re.compile(
    r"(?i)(?P<start>(?:.*?[ T_])??(?P<opens>\d\d?(?:(?P<colon>:)|[.h])\d\d(?::\d\d)?|\d{4})"
    r"(?P<half> ?[ap]\.?m\.?)?)"
    r" ?(?:[-\u2013\u2014~/]|to|bis|tot|à|a) ?(?:\d[\d./-]{5,9}[ T])?"
    r"(?P<closes>\d\d?[:.h]\d\d(?::\d\d)?|\d{4}|(?(colon)\d\d|(?!)))"
    r"(?(half) ?[ap]\.?m\.?)(?: ?(?:h|uhr))?"
)
WEEKDAY = re.compile(r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b")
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
    r"(\d{8}|\d+[-/.]\w+[-/.]\d+)[ t_]+(\d\d??)\.?(\d\d)(?:\.?(\d\d))?( ?z| ?[ap]m)?"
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
    return match["start"] if match else text


def half_of_day(text: str) -> str | None:
    name = text.lower().replace(".", "").replace(" ", "")
    return next((half for half, names in HALVES.items() if name in names.split()), None)


@lru_cache(maxsize=1 << 16)  # a yard has far fewer departures than containers
def parse_time(text: str) -> Time | None:
    text = unicodedata.normalize("NFKC", text[:100]).lower()
    if is_serial(text):
        return Time(dict.fromkeys(DATE_ORDERS, Decimal(text.replace(",", "."))), "a plain number")
    text = re.sub("[年月]", "-", text).replace("日", " ")
    text = re.sub(r"^(\d{8})(?=\d{4}$|\d{6}$)", r"\1 ", text)
    if bare := BARE_CLOCK.fullmatch(text):
        text = f"{bare[1]} {bare[2]}:{bare[3]}:{bare[4] or '00'}{bare[5] or ''}"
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
    kind, dates = _dates(WEEKDAY.sub(" ", rest).strip(" ,"))
    readings = {}
    for order, (year, month, day) in dates.items():
        with suppress(ValueError):
            readings[order] = date(year, month, day).toordinal() * DAY + seconds
    return Time(readings, kind, zone, clock is not None, offset) if readings else None


def _time_of_day(clock: re.Match[str]) -> Decimal | None:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = Decimal((clock["second"] or "0").replace(",", "."))
    if clock["half"]:
        if not 1 <= hour <= 12:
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
        year, month, day = fields.get("y", "2000"), month_number(fields["m"]), fields["d"]
        if month and re.fullmatch(r"\d\d(\d\d)? \d\d?", f"{year} {day}"):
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


def month_number(part: str) -> int | None:
    """Of a number, or of a name or its first letters. English goes first."""
    if part.isdecimal():
        return int(part) if len(part) <= 2 else None
    part = fold(part).rstrip(".")
    for language in (MONTHS, OTHER_MONTHS):
        months = {
            number
            for number, names in enumerate(language, 1)
            if part[2:] and any(name.startswith(part) for name in names.split())
        }
        if len(months) == 1:
            return months.pop()
    return None
