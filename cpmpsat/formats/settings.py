"""A TOML file of settings, read strictly. All its faults are told at once, with their lines."""

from __future__ import annotations

import difflib
import json
import math
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.text import NOT_UTF8, read_text

MAX_SETTINGS_FILE = 4 << 20
MOST_FAULTS = 200  # in one message; more than that have a common cause
GAP = "FILL IN"  # how a draft marks what its user must say


def quoted(value: object) -> str:
    """A text, or a list of texts, as TOML writes it."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


class ManyFaults(InputError):
    """Its message has a line for each fault."""


def refusal(faults: Sequence[str], preface: str = "") -> InputError:
    if len(faults) == 1:
        return InputError(faults[0])
    more = [f"and {len(faults) - MOST_FAULTS} more"] * (len(faults) > MOST_FAULTS)
    return ManyFaults(
        "\n  ".join([f"{len(faults)} faults{preface}:", *faults[:MOST_FAULTS], *more])
    )


class Settings:
    """One table of the file. A faulty value is noted, and a harmless one takes its place."""

    def __init__(
        self, values: dict[str, Any], name: str, lines: list[str], faults: list[tuple[int, str]]
    ) -> None:
        self._values, self._name, self._lines, self._faults = values, name, lines, faults
        self._start = 0  # the index of the line at which this table begins
        self._asked: list[str] = []
        self._inner: list[Settings] = []

    @classmethod
    def read(cls, path: Path) -> Settings:
        if sys.version_info >= (3, 11):
            import tomllib
        else:
            import tomli as tomllib

        notes: list[str] = []
        text = read_text(path, MAX_SETTINGS_FILE, None, notes)
        if NOT_UTF8 in notes:
            raise InputError("the file is not UTF-8 text; save it as that")
        try:
            values = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            cause = re.sub(r"(?s)(.*) \(at line (\d+), column \d+\)", r"line \2: \1", str(error))
            raise InputError(f"{cause}; the file is not valid TOML") from None
        except (RecursionError, ValueError):
            raise InputError("the file is nested too deeply, or has a huge number") from None
        return cls(values, "", text.split("\n"), [])

    def __contains__(self, key: str) -> bool:
        self._asked.append(key)
        return key in self._values

    def finish(self) -> None:
        """Raises all the faults of the file, among them each key that nobody has asked for."""
        self._refuse_unknown_keys()
        if self._faults:
            faults = sorted(dict.fromkeys(self._faults), key=lambda fault: fault[0])
            raise refusal([f"line {line}: {cause}" for line, cause in faults])

    def fault(self, key: str, cause: str) -> None:
        self._faults.append((self._line_of(key) + 1, cause))

    def wrong(self, key: str, cause: str) -> None:
        """A fault whose sentence begins with the key's name."""
        self.fault(key, f"{self._named(key)} {cause}")

    def value(self, key: str, needed: str = "") -> Any:
        """None if it is absent or a gap. `needed` is an example, for a key that must be there."""
        if key not in self:
            if needed:
                self.wrong(key, f"is missing; add it, as in {key} = {needed}")
            return None
        if gaps := list(_gaps(self._values[key])):
            count = "a gap" if len(gaps) == 1 else f"{len(gaps)} gaps"
            self.wrong(key, f"has {count} to fill: {', '.join(map(quoted, gaps))}")
            return None
        return self._values[key]

    def text(self, key: str, needed: str = "") -> str | None:
        value = self.value(key, needed)
        if value is None or isinstance(value, str) or type(value) is int:
            return None if value is None else str(value)
        self.wrong(key, f"must be a text in quotes, not {excerpt(value)}")
        return None

    def texts(self, key: str, needed: str = "") -> tuple[str, ...]:
        """A single text is a list of one. Spaces are tidied, as they are in a cell."""
        value = self.value(key, needed)
        return () if value is None else self.as_texts(key, value)

    def as_texts(self, key: str, value: Any) -> tuple[str, ...]:
        items = value if isinstance(value, list) else [value]
        for item in items:
            if not isinstance(item, str) and type(item) is not int:
                self.wrong(key, f"must list texts in quotes, not {excerpt(item)}")
                return ()
        return tuple(" ".join(str(item).split()) for item in items)

    def whole(self, key: str, least: int, most: int, needed: str = "") -> int | None:
        value: int | None = _unquoted(self.value(key, needed))
        if value is None or (type(value) is int and least <= value <= most):
            return value
        self.wrong(key, f"must be a whole number from {least} to {most}, not {excerpt(value)}")
        return None

    def number(self, key: str, least: float, most: float, needed: str = "") -> float | None:
        value = _unquoted(self.value(key, needed))
        if value is None or (is_number(value) and least <= value <= most):
            return None if value is None else float(value)
        self.wrong(key, f"must be a number from {least:g} to {most:g}, not {excerpt(value)}")
        return None

    def flag(self, key: str) -> bool:
        value = self.value(key)
        if value is not None and str(value).lower() not in ("true", "false"):
            self.wrong(key, f"must be true or false, not {excerpt(value)}")
        return str(value).lower() == "true" or (value is None and key in self)

    def table(self, key: str, needed: str = "") -> Settings | None:
        if isinstance(self._values.get(key), list):
            self._asked.append(key)
            self.wrong(key, "must be one table, and not a list")
            return None
        return next(iter(self.tables(key, needed)), None)

    def tables(self, key: str, needed: str = "") -> list[Settings]:
        """A single table is a list of one."""
        if key not in self:
            if needed:
                self.wrong(key, f"is missing; add it, as in {needed}")
            return []
        value = self._values[key]
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(item, dict) for item in items):
            if self.value(key) is not None:
                self.wrong(key, f"must be a table of keys and values, not {excerpt(value)}")
            return []
        tables = [Settings(item, self._named(key), self._lines, self._faults) for item in items]
        for table, start in zip(tables, self._starts(key, len(tables)), strict=True):
            table._start = start
        self._inner += tables
        return tables

    def ignore_the_rest(self) -> None:
        self._asked += self._values

    def _named(self, key: str) -> str:
        return f"{self._name}.{key}" if self._name else key

    def _refuse_unknown_keys(self) -> None:
        for key in self._values:
            if key not in self._asked:
                known = list(dict.fromkeys(self._asked))
                like = difflib.get_close_matches(key.lower(), known, 1, 0.75)
                hint = f"is it {like[0]}?" if like else f"the keys here are {', '.join(known)}"
                self.fault(key, f"the key {excerpt(self._named(key))} is unknown; {hint}")
        for table in self._inner:
            table._refuse_unknown_keys()

    # The TOML library keeps no positions, so a key's line is looked for in the text.

    def _line_of(self, key: str) -> int:
        if key not in self._values:
            return self._start
        name = rf"""["']?{re.escape(key)}["']?"""
        written = rf"(^|[{{,])\s*{name}\s*[=.]|^\s*\[+([^]=]*\.)?\s*{name}\s*[].]"
        return next(self._matching(written, self._start), self._start)

    def _starts(self, key: str, count: int) -> list[int]:
        first = self._line_of(key)
        heading = rf"^\s*\[\[\s*{re.escape(self._named(key))}\s*\]\]"
        starts = list(self._matching(heading, first))
        if count > 1 and not starts:
            starts = list(self._matching(r"\{", first))
        return (starts + [first] * count)[:count]

    def _matching(self, expression: str, start: int) -> Iterator[int]:
        search, lines = re.compile(expression).search, self._lines
        numbers = range(start, len(lines))
        return (i for i in numbers if not lines[i].lstrip().startswith("#") and search(lines[i]))


def is_number(value: object) -> bool:
    return type(value) is int or (type(value) is float and math.isfinite(value))


def _unquoted(value: Any) -> Any:
    """A number may stay in the quotes of the gap that proposed it."""
    if isinstance(value, str) and re.fullmatch(r" *[0-9]{1,9}(\.[0-9]{1,9})? *", value):
        return float(value) if "." in value else int(value)
    return value


def _gaps(value: Any) -> Iterable[str]:
    if isinstance(value, list):
        return (gap for item in value for gap in _gaps(item))
    return [value] if isinstance(value, str) and value.startswith(GAP) else []
