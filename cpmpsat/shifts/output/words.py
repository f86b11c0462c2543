"""A shift as text. Each line that is no move ends like a sentence, so that it can be read back."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from cpmpsat.formats.output.writing import counted, plain
from cpmpsat.formats.sites.codes import Codes, bay_name
from cpmpsat.terminal import Slot, Terminal

if TYPE_CHECKING:
    from cpmpsat.checker.shift import ShiftVerdict
    from cpmpsat.checker.shift.ground import Fault
    from cpmpsat.shifts.result import BayOutcome, CraneList, ShiftResult, ShiftScore

MOST_NAMED = 30  # bays for one reason, or faulty rows; the other outputs have them all


def table(rows: Sequence[Sequence[object]], indent: str = "") -> Iterator[str]:
    """Numbers stand to the right, under their headings, and texts to the left."""

    def width(text: str) -> int:
        return len(text) + sum(unicodedata.east_asian_width(c) in "WF" for c in text)

    texts = [list(map(plain, row)) for row in rows]
    widths = [max(map(width, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        cells = (
            " " * (room - width(text)) + text
            if isinstance(last, int)
            else text + " " * (room - width(text))
            for text, room, last in zip(row, widths, rows[-1], strict=True)
        )
        yield (indent + "  ".join(cells)).rstrip()


def minutes(seconds: float) -> str:
    return counted_minutes(round(seconds / 60, 1))


def counted_minutes(number: float) -> str:
    return f"{number:g} minute{'s' * (number != 1)}"


def yard_line(terminal: Terminal) -> str:
    count = counted(len(terminal.containers), "container")
    if list(terminal.blocks) == [""]:
        block = terminal.blocks[""]
        return f"Bay: {counted(len(block.rows), 'stack')}, height {block.height}, {count}."
    bays = {container.slot[:2] for container in terminal.containers}
    blocks = {block for block, _ in bays}
    return f"Yard: {count} in {counted(len(bays), 'bay')} of {counted(len(blocks), 'block')}."


def aim(shift: ShiftResult | ShiftVerdict) -> str:
    containers = shift.terminal.containers
    due = [container for container in containers if container.priority <= shift.due]
    if any(container.departure for container in containers):
        last = shift.until or (max(due, key=lambda x: x.priority).departure if due else None)
        if last and any(x.departure == last and x.priority > shift.due for x in containers):
            last = f"a part of {last}"
        which = f" due by {last}" if last else " due"
    elif shift.until is not None or len(due) < len(containers):
        which = f" through priority {shift.until or shift.due}"
    else:
        which = ""
    time, count = counted_minutes(shift.minutes), counted(len(due), "container")
    return f"Each crane has {time}, to dig out the {count}{which}."


def crane_line(name: str, moves: int, seconds: float, saved: int) -> str:
    who = "The crane" if name == "crane" else f"Crane {name}"
    if not moves:
        return f"{who} has no move."
    what = (
        f"saves {counted(saved, 'rehandle')}"
        if saved >= 0
        else f"adds {counted(-saved, 'rehandle')}"
    )
    return f"{who} {what} with {counted(moves, 'move')} in {minutes(seconds)}."


def change(shift: ShiftResult | ShiftVerdict) -> str:
    return f"{counted(shift.rehandles_before, 'rehandle')} before, {shift.rehandles_after} after."


def later(shift: ShiftResult | ShiftVerdict) -> str:
    before = counted(shift.later_before, "rehandle")
    return f"For later days: {before} before, {shift.later_after} after."


def bound(shift: ShiftResult | ShiftVerdict) -> str:
    if shift.status == "optimal":
        return f"Optimal: that saves {shift.saved}, and no lists could save more."
    return (
        f"Bounded: that saves {shift.saved}, and no lists could save more than {shift.most_saved}."
    )


def list_lines(crane: CraneList, codes: Codes) -> Iterator[str]:
    yield crane_line(crane.name, len(crane.moves), crane.seconds, crane.saved)
    if crane.moves:
        moves = [
            (x.container, codes.code(x.source), codes.code(x.target), x.minute) for x in crane.moves
        ]
        yield from table([("container", "from", "to", "minute"), *moves], "  ")


def row_of(fault: Fault, codes: Codes) -> str:
    row = codes.words(Slot(fault.block, fault.bay, fault.row, 1))["row"]
    bay = bay_name(codes, fault.block, fault.bay)
    return f"Bay {bay}, row {row}" if bay else f"Row {row}"


def fault_lines(faults: Sequence[Fault], codes: Codes) -> Iterator[str]:
    if faults:
        yield f"{counted(len(faults), 'row')} cannot be as the export says, and will be left alone:"
    for fault in faults[:MOST_NAMED]:
        yield f"  {row_of(fault, codes)}: {fault.cause} ({', '.join(fault.containers)})."
    if len(faults) > MOST_NAMED:
        yield f"  And {len(faults) - MOST_NAMED} more; shift --html lists them all."


def by_reason(buried: Iterable[BayOutcome]) -> dict[str, list[BayOutcome]]:
    """The bays where most stay buried come first."""
    groups = defaultdict(list)
    for bay in sorted(buried, key=lambda bay: -bay.after):
        groups[bay.reason].append(bay)
    return dict(sorted(groups.items(), key=lambda group: -sum(bay.after for bay in group[1])))


def buried_lines(result: ShiftResult, codes: Codes) -> Iterator[str]:
    if list(result.terminal.blocks) == [""]:
        yield from (f"Some due containers stay buried: {bay.reason}." for bay in result.buried)
        return
    if result.buried:
        yield f"Due containers stay buried in {counted(len(result.buried), 'bay')}:"
    for reason, bays in by_reason(result.buried).items():
        names = [f"{bay_name(codes, x.block, x.bay)} ({x.after})" for x in bays[:MOST_NAMED]]
        more = f" and {len(bays) - MOST_NAMED} more" * (len(bays) > MOST_NAMED)
        yield f"  {reason[:1].upper()}{reason[1:]}: {', '.join(names)}{more}."


def result_lines(result: ShiftResult, codes: Codes) -> Iterator[str]:
    yield f"{yard_line(result.terminal)} {aim(result)}"
    for crane in result.cranes:
        yield from ("", *list_lines(crane, codes))
    if remarks := [*fault_lines(result.faults, codes), *buried_lines(result, codes)]:
        yield from ("", *remarks)
    yield from ("", later(result), change(result), bound(result))


def score_lines(score: ShiftScore) -> Iterator[str]:
    given = score.given
    yield f"{yard_line(given.terminal)} {aim(given)}"
    for crane in given.cranes:
        yield crane_line(crane.name, len(crane.moves), crane.seconds, crane.saved)
    for refusal in score.refusals:
        what = f" ({refusal.container})" * bool(refusal.container)
        who = f"Crane {refusal.crane}, move" if refusal.crane not in ("", "crane") else "Move"
        yield f"{who} {refusal.move}{what}: {refusal.reason}."
    yield from (later(given), change(given))
    ours = f"No lists could save more than {given.most_saved}, and ours save {score.best.saved}."
    if score.feasible:
        short = f"is {score.gap} short of the bound" if score.gap else "meets the bound"
        yield f"The list can be carried out. It saves {given.saved}, which {short}. {ours}"
    else:
        yield f"The list cannot be carried out; these figures are for the moves that can. {ours}"
