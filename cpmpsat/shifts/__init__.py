"""A shift: the lists that save the most rehandles in the cranes' time. Untrusted, like the prover.

`question` reads the arguments. `bays` finds each bay's plans and floors, `stretches` settles
contested ground, `crane` chooses along the blocks, and `planning` runs the cranes side by side.
`account` replays lists into a `result`, and `folder` writes what the checker reads.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cpmpsat.bay import InputError, excerpt
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.checker.shift import check_claim
from cpmpsat.checker.shift.claim import parse_shift
from cpmpsat.checker.shift.due import Until
from cpmpsat.prover.run import Run, start_run
from cpmpsat.shifts.account import Account
from cpmpsat.shifts.folder import shift_json, write_shift
from cpmpsat.shifts.planning import Planning
from cpmpsat.shifts.question import Question, Yard, ask
from cpmpsat.shifts.result import ShiftResult, ShiftScore
from cpmpsat.terminal import Carry, Order

__all__ = ["ShiftResult", "ShiftScore", "score_shift", "shift"]

Moves = Sequence[Carry | Order]

PLANNING_SHARE = 0.7  # of the time that a limit leaves; the check takes most of the rest


def shift(
    yard: Yard,
    *,
    minutes: float,
    site: str | os.PathLike[str] | None = None,
    until: Until | None = None,
    cranes: Iterable[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
    notes: list[str] | None = None,
    **reading: Any,
) -> ShiftResult:
    """A list for each crane that takes at most `minutes`, and a proved bound on what any saves.

    `yard` is an export with its `site` file, an `Export`, a `Terminal`, a `Bay`, or one bay's file
    with the options of `read_bay`. Containers are due through `until`: a time, a date (to its end)
    or a priority, and by default all known departures. `cranes` names those on duty.
    `progress(saved, most_saved)` follows the work. `out`, `time_limit`, `jobs`, `stop`, Ctrl-C and
    a full disk are as for `prove_optimal`.

    >>> from cpmpsat import Bay
    >>> shift(Bay([[2, 3], [1, 4, 5], [6, 7]], height=4), minutes=5)
    ShiftResult(rehandles_before=4, rehandles_after=2, most_saved=2)
    """
    notes = [] if notes is None else notes
    question = ask(yard, site, minutes, until, cranes, reading, notes)
    with start_run(
        out=out, time_limit=time_limit, jobs=jobs, memory=DEFAULT_MEMORY, stop=stop
    ) as run:
        run.notes.extend(notes)
        result, text, _ = _plan(question, run, progress)
        if out is None:
            result = replace(result, seconds=run.signals.elapsed(), notes=tuple(run.notes))
        else:
            result = run.deliver(result, lambda: write_shift(text, run.scratch / "shift"))
    return run.unless_interrupted(result)


def score_shift(
    yard: Yard,
    lists: Mapping[str, Moves] | Moves,
    *,
    minutes: float,
    site: str | os.PathLike[str] | None = None,
    until: Until | None = None,
    cranes: Iterable[str] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
    notes: list[str] | None = None,
    **reading: Any,
) -> ShiftScore:
    """Replays someone's lists, and sets them beside the bound and beside the lists of `shift`.

    `lists` has each crane's moves by its name, or else all moves, each of which then goes to the
    crane of its block. The other arguments are those of `shift`.
    """
    notes = [] if notes is None else notes
    question = ask(yard, site, minutes, until, cranes, reading, notes)
    account = Account(question)
    for crane, moves in _by_crane(question, account, lists).items():
        account.carry_out(crane, moves)
    with start_run(
        out=None, time_limit=time_limit, jobs=jobs, memory=DEFAULT_MEMORY, stop=stop
    ) as run:
        run.notes.extend(notes)
        best, _, planning = _plan(question, run, progress)
    given = account.result({crane.name: crane for crane in best.cranes}, planning.reachable())
    given, best = (
        replace(x, seconds=run.signals.elapsed(), notes=tuple(run.notes)) for x in (given, best)
    )
    return run.unless_interrupted(ShiftScore(given, best, tuple(account.refusals)))


def _plan(
    question: Question, run: Run, progress: Callable[[int, int], None] | None
) -> tuple[ShiftResult, str, Planning]:
    """The result, and the text of its shift.json, which the checker has accepted."""
    planning = Planning(question)
    clock = run.clock.within(PLANNING_SHARE * run.clock.left())
    if not planning.pursue(clock, run.jobs, progress or (lambda *_: None)):
        run.note("the work was ended early, so more time may give better lists or a lower bound")
    result, claim = planning.answer()
    text = shift_json(claim)
    check_claim(parse_shift(text.encode()), run.jobs)
    return result, text, planning


def _by_crane(
    question: Question, account: Account, lists: Mapping[str, Moves] | Moves
) -> Mapping[str, Moves]:
    if isinstance(lists, Mapping):
        for name in lists:
            if name not in question.cranes:
                raise InputError(f"there is a list for {excerpt(name)}, which is no crane on duty")
        return lists
    crane_of = {x: name for name in question.cranes for x in question.terminal.cranes[name]}
    found: dict[str, list[Carry | Order]] = {}
    crane = question.cranes[0]
    for move in lists:
        # A move in a block that nobody works stays with the last crane, which then refuses it.
        crane = crane_of.get((account.source_of(move) or move.target).block, crane)
        found.setdefault(crane, []).append(move)
    return found
