"""A last line that counts a plan's moves, such as "Total moves: 5" in any language."""

from __future__ import annotations

import re
from collections.abc import Callable

from cpmpsat.bay import InputError, excerpt
from cpmpsat.formats.plans.moves import Written, plainly
from cpmpsat.formats.text import INTEGER, Line

NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
BROKEN_MOVE = re.compile(r"\W*\d+\s*(?:[,;\t|]|\W*$)")  # `2,four`, or a stack alone
MOVES = "(?:moves|relocations|steps)"
NAMED_TOTAL = re.compile(
    rf"(?i)(?:total|(?:total )?(?:number of )?{MOVES})[\s:=,;]+(\d{{1,9}})(?: {MOVES})?[\s.,;]*"
    rf"|(\d{{1,9}}) {MOVES}(?: in total)?[\s.,;]*"
)


def above_total(lines: list[Line], read: Callable[[list[Line]], list[Written]]) -> list[Written]:
    """The moves that `read` finds. A last line that is no move may give their number."""
    moves = read(lines[:-1])
    try:
        return moves + read(lines[-1:])
    except InputError:
        if is_total(lines[-1], moves):
            return moves
        raise


def is_total(line: Line, moves: list[Written]) -> bool:
    """Whether a line that is no move counts the moves. Raises if it gives another number."""
    text = plainly(line.text)
    numbers = [int(m[1]) for n in NUMBER.findall(text) if (m := INTEGER.fullmatch(n[:19]))]
    if not moves or len(numbers) != 1 or "\u2192" in text:
        return False
    if numbers[0] != len(moves) and not BROKEN_MOVE.match(text):
        raise _mismatch(line, moves)
    return numbers[0] == len(moves)


def with_named_total(moves: list[Written], last: Line) -> list[Written]:
    """For a plan among other output, where a number is a total only if its line says so."""
    match = NAMED_TOTAL.fullmatch(last.text)
    if match and int(match[1] or match[2]) != len(moves):
        raise _mismatch(last, moves)
    return moves


def _mismatch(line: Line, moves: list[Written]) -> InputError:
    return line.error(
        f"expected a move, or the number of moves, which is {len(moves)}, "
        f"not {excerpt(line.text.strip())}"
    )
