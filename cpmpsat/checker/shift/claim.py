"""What shift.json claims, and its strict reading. encodings/shifts.md describes the file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from cpmpsat.bay import InputError, excerpt, listed, whole_number
from cpmpsat.checker.claim import parse_json
from cpmpsat.checker.folder import read_file
from cpmpsat.checker.shift.bound import Split
from cpmpsat.checker.shift.floors import Floors
from cpmpsat.crane import CraneTimes
from cpmpsat.terminal import Block, Carry, Container, Gantry, Slot, Terminal

FORMAT = 1
ANSWER = "shift.json"
MAX_BYTES = 128 << 20
MAX_MILLISECONDS = 6 * 10**10  # a million minutes
MAX_DEPTH = 64  # of a split
TABLES = ("start", "empty", "loaded", "pick", "drop")
TOTALS = ("rehandles_before", "rehandles_after", "most_saved")

T = TypeVar("T")


class ListClaim(NamedTuple):
    """A crane's moves, their time, what they save, and the most that any list for it saves."""

    moves: tuple[Carry, ...]
    milliseconds: int
    saved: int
    most_saved: int


@dataclass(frozen=True)
class ShiftClaim:
    """`lists` has the cranes on duty, and each of them has `milliseconds`.

    Containers are due through the priority `due`. `until` is the time that this stands for, if any.
    """

    terminal: Terminal
    milliseconds: int
    due: int
    until: str | None
    lists: Mapping[str, ListClaim]
    rehandles_before: int
    rehandles_after: int
    most_saved: int
    floors: tuple[Floors, ...]
    splits: Mapping[str, tuple[Split, ...]]


def read_shift(folder: Path) -> ShiftClaim:
    return parse_shift(read_file(folder, ANSWER, MAX_BYTES))


def parse_shift(data: bytes) -> ShiftClaim:
    if len(data) > MAX_BYTES:
        raise InputError(f"the yard is too large: {ANSWER} would exceed {MAX_BYTES >> 20} MiB")
    return parse_json(data, ANSWER, _claim)


def _claim(data: Any) -> ShiftClaim:
    if isinstance(data, dict) and whole_number(data.get("format", FORMAT), "the format") != FORMAT:
        raise InputError(f"this release reads format {FORMAT} of a shift, not {data['format']}")
    keys = "format milliseconds due until lists gantry blocks cranes containers floors splits"
    fields = _fields(data, "the file", *keys.split(), *TOTALS)
    milliseconds = whole_number(fields["milliseconds"], "'milliseconds'")
    if not 0 <= milliseconds <= MAX_MILLISECONDS:
        raise InputError(f"'milliseconds' must be 0 to {MAX_MILLISECONDS}")
    gantry = _fields(fields["gantry"], "'gantry'", *Gantry._fields)
    terminal = Terminal(
        {name: _block(block) for name, block in _typed(fields["blocks"], dict, "'blocks'").items()},
        tuple(map(_container, listed(fields["containers"], "'containers'"))),
        {
            name: _texts(blocks, "a crane's blocks")
            for name, blocks in _typed(fields["cranes"], dict, "'cranes'").items()
        },
        Gantry(*(whole_number(gantry[key], f"the gantry's '{key}'") for key in Gantry._fields)),
    )
    before, after, most_saved = (whole_number(fields[key], f"'{key}'") for key in TOTALS)
    return ShiftClaim(
        terminal,
        milliseconds,
        whole_number(fields["due"], "'due'"),
        None if fields["until"] is None else _typed(fields["until"], str, "'until'"),
        {name: _list(own) for name, own in _typed(fields["lists"], dict, "'lists'").items()},
        before,
        after,
        most_saved,
        tuple(map(_floors, listed(fields["floors"], "'floors'"))),
        {
            block: tuple(_split(split, 0) for split in listed(own, "a block's splits"))
            for block, own in _typed(fields["splits"], dict, "'splits'").items()
        },
    )


def _block(data: Any) -> Block:
    fields = _fields(data, "a block", "rows", "height", "sized", *TABLES)
    return Block(
        _texts(fields["rows"], "a block's rows"),
        whole_number(fields["height"], "a block's height"),
        CraneTimes(*(fields[name] for name in TABLES)),
        _typed(fields["sized"], bool, "whether a block is sized"),
    )


def _container(data: Any) -> Container:
    name, block, *numbers, long, locked, departure = _record(data, "a container", 9)
    bay, row, tier, priority = _numbers(numbers, "a container's position or priority")
    return Container(
        _typed(name, str, "a container's number"),
        Slot(_typed(block, str, "a container's block"), bay, row, tier),
        priority,
        _typed(long, bool, "whether a container is long"),
        _typed(locked, bool, "whether a container is locked"),
        _typed(departure, str, "a container's departure"),
    )


def _list(data: Any) -> ListClaim:
    fields = _fields(data, "a crane's list", *ListClaim._fields)
    milliseconds, saved, most_saved = (
        whole_number(fields[key], f"a list's '{key}'") for key in ListClaim._fields[1:]
    )
    moves = tuple(map(_move, listed(fields["moves"], "a crane's moves")))
    return ListClaim(moves, milliseconds, saved, most_saved)


def _move(data: Any) -> Carry:
    name, block, *numbers = _record(data, "a move", 7)
    bay, from_row, from_tier, to_row, to_tier = _numbers(numbers, "a move's position")
    block = _typed(block, str, "a move's block")
    return Carry(
        _typed(name, str, "a move's container"),
        Slot(block, bay, from_row, from_tier),
        Slot(block, bay, to_row, to_tier),
    )


def _floors(data: Any) -> Floors:
    fields = _fields(data, "an entry of 'floors'", *Floors._fields)
    return Floors(
        _typed(fields["block"], str, "the block of some floors"),
        whole_number(fields["bay"], "the bay of some floors"),
        frozenset(_numbers(fields["without"], "a row that is left alone")),
        _numbers(fields["least"], "a floor"),
        tuple(_numbers(row, "a price") for row in listed(fields["prices"], "'prices'")),
    )


def _split(data: Any, depth: int) -> Split:
    if depth == MAX_DEPTH:
        raise InputError("a split is nested too deeply")
    fields = _fields(data, "a split", *Split._fields)
    one, other = _numbers(_record(fields["bays"], "a split's bays", 2), "a split's bay")
    first, second = (
        None if case is None else _split(case, depth + 1)
        for case in _record(fields["cases"], "a split's cases", 2)
    )
    return Split(whole_number(fields["row"], "a split's row"), (one, other), (first, second))


def _fields(data: Any, what: str, *keys: str) -> dict[str, Any]:
    fields: dict[str, Any] = _typed(data, dict, what)
    if missing := [key for key in keys if key not in fields]:
        raise InputError(f"{what} lacks '{missing[0]}'")
    if unknown := [key for key in fields if key not in keys]:
        raise InputError(f"{what} has the unknown key {excerpt(unknown[0])}")
    return fields


def _typed(value: Any, kind: type[T], what: str) -> T:
    if not isinstance(value, kind):
        name = {"dict": "an object", "str": "text", "bool": "true or false"}[kind.__name__]
        raise InputError(f"{what} must be {name}, not {excerpt(value)}")
    return value


def _record(data: Any, what: str, length: int) -> list[Any]:
    if not isinstance(data, list) or len(data) != length:
        raise InputError(f"{what} must be a list of {length} entries, not {excerpt(data)}")
    return data


def _numbers(data: Any, what: str) -> tuple[int, ...]:
    return tuple([whole_number(value, what) for value in listed(data, f"what holds {what}")])


def _texts(data: Any, what: str) -> tuple[str, ...]:
    return tuple(_typed(value, str, f"each of {what}") for value in listed(data, what))
