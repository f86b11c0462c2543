"""From a file's bytes to lines and numbers, whichever way it was saved."""

from __future__ import annotations

import codecs
import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from cpmpsat.bay import InputError, excerpt

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Spreadsheets write 3 as 3.0 or 3,00. Three zeros might be a thousand, so they are refused.
INTEGER = re.compile(r"([+-]?\d+)(?:[.,]00?)?")
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
DATE_ORDERS = ("dmy", "mdy", "ymd")
NOT_UTF8 = "the file is not UTF-8, and was read as Windows-1252 (see --encoding)"


class NotABay(InputError):
    """The file is in none of the layouts. If it `has_slots`, options could make it a yard list."""

    has_slots = False


class Line(NamedTuple):
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def integer(self, word: str, what: str) -> int:
        if len(word) < 10 and word.isdecimal():
            return int(word)
        match = INTEGER.fullmatch(word.strip().replace("\u2212", "-"))
        if not match:
            raise self.error(f"{what} must be a whole number, not {excerpt(word.strip())}")
        if len(match[1].lstrip("+-")) > 18:
            raise self.error(f"{what} has more than 18 digits")
        return int(match[1])

    def integers(self) -> list[int]:
        return [self.integer(word, "each entry") for word in words(self.text)]


def read_text(path: Path, limit: int, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, with \\n for every line end."""
    return decode(read_bytes(path, limit), encoding, notes)


def read_bytes(path: Path, limit: int) -> bytes:
    """Of a file, or of standard input for "-"."""
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise NotABay(f"the file is larger than the limit of {limit >> 20} MiB")
    return data


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    name = encoding or next((name for mark, name in MARKS if data.startswith(mark)), None)
    if name is None and data.count(0) > len(data) // 4:
        name = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(name or "utf-8")
    except LookupError:
        raise InputError(f"the encoding {excerpt(encoding)} is unknown") from None
    except UnicodeError:
        if name:
            raise NotABay(f"the file is not valid {name} text") from None
        # Only labels and ids can come out wrong: the numbers are the same in every code page.
        text = data.decode("cp1252", errors="replace")
        notes.append(NOT_UTF8)
    if "\0" in text:
        raise NotABay("the file is not text")
    return text.translate(INVISIBLE).replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def naming(path: object) -> Iterator[None]:
    """Puts a file's name before its fault."""
    try:
        yield
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


@contextmanager
def pointing_to_encoding(notes: list[str]) -> Iterator[None]:
    """In some code pages a letter's second byte is a backslash or a delimiter."""
    try:
        yield
    except InputError as error:
        if NOT_UTF8 in notes:
            error.args = (f"{error}; the file is not UTF-8, so it may need its --encoding",)
        raise


def content_lines(text: str) -> list[Line]:
    """The lines that hold more than a comment, or a spreadsheet's empty cells."""
    lines = (Line(n, line.partition("#")[0].strip()) for n, line in enumerate(text.split("\n"), 1))
    return [line for line in lines if line.text.strip(',; \t"')]


def words(text: str) -> list[str]:
    return text.replace(",", " ").replace(";", " ").split()


def letters(name: str) -> str:
    """A key or a heading, whichever way its words are joined."""
    return re.sub(r"[^a-z]", "", name.lower())


def fold(text: str) -> str:
    """Text in any script, without its accents and its letter case."""
    if text.isascii():
        return text.lower()
    from unicodedata import combining, normalize

    return "".join(c for c in normalize("NFKD", text.casefold()) if not combining(c))


def pasteable(flag: str, value: object) -> str:
    """An option as a shell must be given it."""
    from shlex import quote

    return f"{flag} {quote(str(value))}"


def natural(path: object) -> list[tuple[str, int]]:
    """A sort key that puts BF2 before BF10."""
    parts = re.findall(r"(\D*)(\d{0,18})", str(path))
    return [(text, int(digits or -1)) for text, digits in parts]


def parse_json(text: str) -> Any:
    """JSON with keys in lower case. Whole lines may be comments."""
    try:
        return json.loads(re.sub(r"(?m)^[ \t]*#.*", "", text), object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON has a number with thousands of digits") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key.strip().lower() in fields:
            raise InputError(f"the key {excerpt(key)} is given twice")
        fields[key.strip().lower()] = value
    return fields


def whole_floats(value: Any, depth: int) -> Any:
    """3.0 is 3: many JSON writers know no other kind of number."""
    if depth and isinstance(value, list):
        return [whole_floats(item, depth - 1) for item in value]
    exact = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if exact else value


def as_number(value: Any, depth: int = 0) -> Any:
    """Like `whole_floats`, and "3" is 3 too. Anything else is left for the caller to refuse."""
    if type(value) is str and len(value) < 10 and value.isdecimal():
        return int(value)
    if depth and isinstance(value, list):
        return [as_number(item, depth - 1) for item in value]
    if isinstance(value, str) and len(value) < 100 and (match := INTEGER.fullmatch(value.strip())):
        return int(match[1])
    return whole_floats(value, depth=0)
