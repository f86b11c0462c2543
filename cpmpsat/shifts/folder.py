"""Writing shift.json, with a line for each container, move and entry of the floors."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cpmpsat.checker.shift.bound import Split
from cpmpsat.checker.shift.claim import ANSWER, FORMAT, TABLES, TOTALS, ListClaim, ShiftClaim


def shift_json(claim: ShiftClaim) -> str:
    terminal = claim.terminal
    blocks = {
        name: _text(
            {"rows": x.rows, "height": x.height, "sized": x.sized}
            | {key: getattr(x.times, key) for key in TABLES}
        )
        for name, x in terminal.blocks.items()
    }
    fields = {
        "format": _text(FORMAT),
        **{key: _text(getattr(claim, key)) for key in (*TOTALS, "milliseconds", "until", "due")},
        "lists": _object({name: _list(own) for name, own in claim.lists.items()}),
        "cranes": _text(dict(terminal.cranes)),
        "gantry": _text(terminal.gantry._asdict()),
        "blocks": _object(blocks),
        "containers": _lines(
            (x.id, *x.slot, x.priority, x.long, x.locked, x.departure) for x in terminal.containers
        ),
        "splits": _text({name: list(map(_split, own)) for name, own in claim.splits.items()}),
        "floors": _lines({**x._asdict(), "without": sorted(x.without)} for x in claim.floors),
    }
    return _object(fields) + "\n"


def write_shift(text: str, folder: Path) -> Path:
    folder.mkdir()
    (folder / ANSWER).write_text(text, encoding="ascii")
    return folder


def _list(own: ListClaim) -> str:
    totals = {key: _text(getattr(own, key)) for key in ListClaim._fields[1:]}
    moves = _lines((x.container, *x.source, *x.target[2:]) for x in own.moves)
    return _object({**totals, "moves": moves})


def _split(split: Split | None) -> dict[str, Any] | None:
    return None if split is None else {**split._asdict(), "cases": list(map(_split, split.cases))}


def _text(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _lines(values: Iterable[object]) -> str:
    return "[" + ",".join("\n" + _text(value) for value in values) + "]"


def _object(texts: dict[str, str]) -> str:
    return "{" + ",".join(f"\n{_text(key)}: {text}" for key, text in texts.items()) + "}"
