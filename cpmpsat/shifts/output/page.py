"""A shift as one web page: a map and a curve for the screen, and a printed sheet for each crane."""

from __future__ import annotations

import html
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files
from string import Template
from typing import TYPE_CHECKING

from cpmpsat.formats.output.writing import counted, plain
from cpmpsat.formats.sites.codes import Codes, bay_name
from cpmpsat.shifts.output import words
from cpmpsat.terminal import Slot

if TYPE_CHECKING:
    from cpmpsat.shifts.result import BayOutcome, CraneList, ShiftResult

SHADES = 4  # of the map, above that for no rehandle
WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 700, 280, 56, 20, 16, 46  # of the curve, and its margins


def _text(value: object) -> str:
    return html.escape(plain(value))


def as_page(result: ShiftResult, codes: Codes, source: str) -> bytes:
    """`source` names the export, so that a printed sheet shows which night it is for."""
    anchors = {(bay.block, bay.bay): f"bay{i}" for i, bay in enumerate(result.bays)}
    template = Template((files("cpmpsat.shifts.output") / "page.html").read_text("utf-8"))
    sheets = (_sheet(result, crane, codes, source, anchors) for crane in result.cranes)
    page = template.substitute(
        title=_text(f"Shift for {source}"),
        change=_text(words.change(result)),
        bound=_text(words.bound(result)),
        facts=_text(
            f"{words.yard_line(result.terminal)} {words.aim(result)} {words.later(result)}"
        ),
        map="\n".join(_map(result, codes, anchors)),
        curve="\n".join(_curve(result)),
        remarks="\n".join(_remarks(result, codes)),
        sheets="\n".join(line for sheet in sheets for line in sheet),
    )
    return page.encode(errors="replace")


def _map(result: ShiftResult, codes: Codes, anchors: dict[tuple[str, int], str]) -> Iterator[str]:
    most = max((max(bay.before, bay.after) for bay in result.bays), default=0)
    blocks: dict[str, list[BayOutcome]] = defaultdict(list)
    for bay in result.bays:
        blocks[bay.block].append(bay)

    def count(kind: str, number: int) -> str:
        shade = math.ceil(SHADES * number / most) if number else 0
        return f'<span class="{kind} shade{shade}">{number}</span>'

    for block, bays in blocks.items():
        before, after = sum(bay.before for bay in bays), sum(bay.after for bay in bays)
        crane = f"crane {bays[0].crane}" if bays[0].crane else "no crane tonight"
        yield f'<div class="block"><h3>{_text(f"Block {block}" if block else "The bay")}'
        yield f'<span class="soft">{before} before, {after} after; {_text(crane)}</span></h3>'
        yield '<div class="bays"><div class="bay key"><span>bay</span><span>before</span>'
        yield "<span>after</span></div>"
        for bay in bays:
            name = codes.words(Slot(block, bay.bay, 1, 1))["bay"]
            hint = f"Bay {name}: {counted(bay.containers, 'container')}"
            hint += " of 40 feet" * bay.long + f", {counted(bay.moves, 'move')}"
            hint += f"; {bay.reason}" * bool(bay.after)
            link = f' href="#{anchors[block, bay.bay]}"' * bool(bay.moves)
            kinds = "bay" + " long" * bay.long + " worked" * bool(bay.moves)
            yield (
                f'<a class="{kinds}"{link} title="{_text(hint)}"><span>{_text(name)}</span>'
                f"{count('before', bay.before)}{count('after', bay.after)}</a>"
            )
        yield "</div></div>"


def _ticks(most: float) -> list[float]:
    """Round numbers from 0, the last of which is `most` or more."""
    unit = 10 ** max(0, math.floor(math.log10(max(1, most / 6))))
    step = next(unit * x for x in (1, 2, 5, 10) if 6 * unit * x >= most)
    return [step * i for i in range(max(1, math.ceil(most / step)) + 1)]


def _curve(result: ShiftResult) -> Iterator[str]:
    points: Sequence[tuple[float, int]] = result.curve or [(0, 0)]
    end = max(points[-1][0], 2 * result.minutes)
    across, up = _ticks(end), _ticks(max(points[-1][1], result.most_saved))

    def x(minutes: float) -> str:
        return f"{LEFT + (WIDTH - LEFT - RIGHT) * minutes / across[-1]:.1f}"

    def y(saved: float) -> str:
        return f"{HEIGHT - BOTTOM - (HEIGHT - BOTTOM - TOP) * max(0, saved) / up[-1]:.1f}"

    yield f'<svg id="curve" viewBox="0 0 {WIDTH} {HEIGHT}" role="img"'
    yield ' aria-label="Rehandles saved against the minutes of each crane">'
    for saved in up:
        yield f'<path class="grid" d="M{LEFT} {y(saved)}H{WIDTH - RIGHT}"/>'
        yield f'<text class="up" x="{LEFT - 8}" y="{y(saved)}">{saved}</text>'
    for minutes in across:
        yield f'<text x="{x(minutes)}" y="{HEIGHT - BOTTOM + 14}">{minutes}</text>'
    yield f'<text x="{x(across[-1] / 2)}" y="{HEIGHT - 10}">minutes for each crane</text>'
    yield f'<text transform="translate(10 {y(up[-1] / 2)}) rotate(-90)">rehandles saved</text>'
    steps = "".join(f"H{x(minutes)}V{y(saved)}" for minutes, saved in points)
    yield f'<path class="steps" d="M{x(0)} {y(0)}{steps}H{x(end)}"/>'
    now, top = x(result.minutes), y(result.most_saved)
    yield f'<path class="now" d="M{now} {y(0)}V{top}"/>'
    yield f'<path class="limit" d="M{now} {top}m-9 0h18"/>'
    yield f'<circle cx="{now}" cy="{y(result.saved)}" r="4"/>'
    label = f"{result.saved} saved, of at most {result.most_saved}"
    yield f'<text class="label" x="{now}" dx="10" y="{y(result.saved)}" dy="14">{label}</text>'
    yield "</svg>"


def _remarks(result: ShiftResult, codes: Codes) -> Iterator[str]:
    if result.faults:
        yield "<h2>Rows that cannot be as the export says</h2><p>They are left alone.</p><ul>"
        for fault in result.faults:
            what = f"{fault.cause} ({', '.join(fault.containers)})"
            yield f"<li>{_text(words.row_of(fault, codes))}: {_text(what)}.</li>"
        yield "</ul>"
    if result.buried:
        yield "<h2>Where due containers stay buried</h2>"
        for reason, bays in words.by_reason(result.buried).items():
            total = counted(sum(bay.after for bay in bays), "rehandle")
            names = (f"{bay_name(codes, x.block, x.bay) or 'The bay'} ({x.after})" for x in bays)
            yield f"<details><summary>{total} in {counted(len(bays), 'bay')}: {_text(reason)}."
            yield f"</summary><p>{_text(', '.join(names))}</p></details>"


def _sheet(
    result: ShiftResult,
    crane: CraneList,
    codes: Codes,
    source: str,
    anchors: dict[tuple[str, int], str],
) -> Iterator[str]:
    name = _text("The crane" if crane.name == "crane" else f"Crane {crane.name}")
    line = words.crane_line(crane.name, len(crane.moves), crane.seconds, crane.saved)
    yield f'<section class="sheet"><h2>{name}</h2><p>{_text(line)}</p>'
    if crane.moves:
        yield "<p>Keep this order. If a move cannot be made, leave the rest of its bay.</p>"
        yield f'<table><thead><tr class="running"><th colspan="6">{name}, for {_text(source)}. '
        yield f"{_text(words.aim(result))}</th></tr>"
        yield "<tr><th>Done</th><th>Container</th><th>From</th>"
        yield '<th>To</th><th class="number">Minute</th><th class="number">Move</th></tr></thead>'
        place = None
        for number, move in enumerate(crane.moves, 1):
            if move.source[:2] != place:
                anchor = anchors.pop(place := move.source[:2], None)
                yield "</tbody>" * (number > 1) + (
                    f'<tbody id="{anchor}">' if anchor else "<tbody>"
                )
            cells = move.container, codes.code(move.source), codes.code(move.target)
            yield (
                f'<tr><td><input type="checkbox" aria-label="Move {number} is done"></td>'
                + "".join(f"<td>{_text(cell)}</td>" for cell in cells)
                + f'<td class="number">{move.minute}</td><td class="number">{number}</td></tr>'
            )
        yield "</tbody></table>"
        yield '<p class="signature">Driver <span></span> Date <span></span></p>'
    yield "</section>"
