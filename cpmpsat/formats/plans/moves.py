"""The ways of writing moves on a line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from cpmpsat.bay import Bay, InputError, excerpt
from cpmpsat.formats.text import Line, words

SOURCES = "from|source|src|origin|orig"
TARGETS = "to|target|tgt|destination|dest|dst"
NAME = r"[^\s,;:()\[\]{}\u2192]+"

PMP = re.compile(r"relocation\s+(\d+):\s*[<\[]\s*(-?\d+)\s*[>\]]\s*(\d+)\s*->\s*(\d+)", re.I)
OURS = re.compile(r"move\s+(\d+):\s+(\S.{0,99}?)\s+from\s+(\S+)\s+to\s+(\S+?)[.,;]?(?!\S)", re.I)
LABEL = re.compile(
    r"(?:(?:best|optimal|final|result)[ _.])?(?:plan|moves|solution|relocations|sequence)\s*[:=]",
    re.I,
)
STEP = re.compile(r"(?:step|move|relocation)\s*\d+\s*[:.)]|\d+[.)]\s|\d+:\s*(?=[(\[])", re.I)
HASHED = re.compile(r"(?im)^[ \t]*#+[ \t]*(?=(?:move|relocation|step)s?[ \t]*(?:\d+:|:[ \t]*\d))")
NUMPY = re.compile(r"\b(?:np|numpy)\.u?int\d+\((\d+)\)")
ARROW = re.compile(r"-{1,3}>|=>|[\u21d2\u27f6\u2794]")
IN_WORDS = re.compile(
    rf"\b(?:{SOURCES})(?:[ _]?(?:stack|row))?[\s=:]+({NAME})[\s,;]+"
    rf"(?:{TARGETS})(?:[ _]?(?:stack|row))?[\s=:]+({NAME})",
    re.I,
)
FILLER = re.compile(r"\b(?:move|relocate|container|box|priority|stack)(?=[\s(=:])[=:]?|\.$", re.I)
POINTED = re.compile(rf"(?:({NAME})[\s,:]+)?({NAME})\s*\u2192\s*({NAME})")
BETWEEN = re.compile(r"[\s,;()\[\]{}]*")
GROUP = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
HYPHENATED = re.compile(r"(?:\d+-\d+(?:[\s,;]+|$))+")

# How plainly a line says that it holds moves: `3 -> 2`, `(3, 2)`, or `3 2`.
Style = Literal["pointed", "bracketed", "bare"]


class Written(NamedTuple):
    """A move as it stands in the text. A stack is a number, or the name of one of a yard's rows."""

    line: Line | None
    source: int | str
    target: int | str
    container: str | None = None  # its priority, its time or its id
    positional: bool = False  # in a form that a program writes our own `moves` in
    step: int | None = None  # from a column that may number the moves
    others: tuple[str, ...] = ()  # fields of unknown meaning, any of which may be its time
    names: tuple[str, ...] = ()  # from columns whose headings say that they name the container


def uncommented(text: str) -> str:
    """Some solvers start each line of their plan with ###."""
    return HASHED.sub("", text)


def numbered_moves(lines: list[Line], bay: Bay | None) -> list[Written]:
    """The moves of our own output, or of pmp's. A later plan replaces an earlier one."""
    moves: list[Written] = []
    first = last = 0
    for line in lines:
        if match := PMP.match(line.text) or OURS.match(line.text):
            number = line.integer(match[1], "the move's number")
            if number == 0 or (number == 1 and not (moves and first == last == 0)):
                moves, first = [], number
            elif number != last + 1:
                raise line.error(f"move {number} follows move {last}")
            last, container = number, FILLER.sub("", match[2]).strip()
            moves.append(move(line, [container or None, match[3], match[4]], bay))
    return moves


def moves_of(line: Line, bay: Bay | None) -> tuple[Style, list[Written]]:
    """Raises unless the whole line is moves, but for brackets, a label or the step's number."""
    text = plainly(line.text)
    if prefix := LABEL.match(text) or STEP.match(text):
        text = text[prefix.end() :].strip()
    if "\u2192" in text:
        return "pointed", _pointed(line, FILLER.sub(" ", text), bay)
    if BETWEEN.fullmatch(GROUP.sub("", text)):
        groups = filter(None, map(words, GROUP.findall(text)))
        return "bracketed", [move(line, group, bay) for group in groups]
    entries = words(text.replace("-", " ") if HYPHENATED.fullmatch(text) else text)
    if len(entries) == 3:
        return "bare", [move(line, [entries[0].removesuffix(":"), *entries[1:]], bay)]
    return "bare", [move(line, entries[i : i + 2], bay) for i in range(0, len(entries), 2)]


def plainly(text: str) -> str:
    """Without quotes, and with one sign for every kind of arrow and for "from ... to"."""
    text = NUMPY.sub(r"\1", text).replace('"', "").replace("'", "")
    return IN_WORDS.sub("\\1\u2192\\2", ARROW.sub("\u2192", text))


def _pointed(line: Line, text: str, bay: Bay | None) -> list[Written]:
    moves, position = [], 0
    while (gap := BETWEEN.match(text, position)) and gap.end() < len(text):
        if not (match := POINTED.match(text, gap.end())):
            raise _unexpected(line)
        moves.append(move(line, match.groups(), bay))
        position = match.end()
    return moves


def move(line: Line, entries: Sequence[str | None], bay: Bay | None) -> Written:
    """From the words for the container, if any, and for the two stacks."""
    if len(entries) not in (2, 3):
        raise _unexpected(line)
    source, target = (stack(line, word or "", bay) for word in entries[-2:])
    return Written(line, source, target, entries[0] if len(entries) == 3 else None)


def stack(line: Line, word: str, bay: Bay | None) -> int | str:
    try:
        return line.integer(word, "a stack")
    except InputError:
        rows = bay.rows if bay and bay.rows else ()
        for fold in (str, str.casefold):
            if len(names := [name for name in rows if fold(name) == fold(word)]) == 1:
                return names[0]
        if rows:
            raise line.error(f"the bay has no row {excerpt(word)}") from None
        raise


def _unexpected(line: Line) -> InputError:
    return line.error(f"expected (from, to) or (container from to) in {excerpt(line.text)}")
