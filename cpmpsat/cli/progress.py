"""Progress on a terminal. In a pipe, and for a short run, no bar is shown."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cpmpsat.cli.output import warn

DELAY = 0.5
INTERVAL = 0.1


class _Bar:
    """Refreshed by its caller and not by a thread, so that workers can still be forked."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._next = self._start + DELAY if sys.stderr.isatty() else float("inf")
        self._progress: Any = None

    def show(self, text: str, done: int, total: int) -> None:
        now = time.monotonic()
        if now < self._next:
            return
        self._next = now + INTERVAL
        if self._progress is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

            self._progress = Progress(
                *(SpinnerColumn(), BarColumn(12), TextColumn("{task.description}", markup=False)),
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._task = self._progress.add_task("")
            self._progress.start()
        text = f"{text}  {now - self._start:.0f} s"
        self._progress.update(
            self._task, description=text, completed=done, total=total, refresh=True
        )

    def tell(self, text: str) -> None:
        """A line on standard error, terminal or not. The bar comes back below it."""
        self.close()
        warn(text)

    def close(self) -> None:
        if self._progress is not None:
            self._progress.stop()
            self._progress = None


class Count:
    def __init__(self, bar: _Bar, noun: str) -> None:
        self._bar, self._noun, self.tell = bar, noun, bar.tell

    def __call__(self, done: int, total: int) -> None:
        self._bar.show(f"{done} of {total} {self._noun}", done, total)


class ClosingBounds:
    """The bar is the part of the plan's cost above `floor` that is known to be needed."""

    def __init__(self, bar: _Bar, floor: int, bound: str, unit: str) -> None:
        self._bar, self._floor, self._bound, self._cubes = bar, floor, bound, ""
        self._unit, self.tell = unit, bar.tell

    def __call__(self, lower: int, upper: int | None) -> None:
        plan = "no plan yet" if upper is None else f"best plan {upper}{self._unit}"
        text, self._cubes = f"{self._bound} {lower}{self._unit}, {plan}{self._cubes}", ""
        self._bar.show(text, lower - self._floor, max(1, (upper or 2 * lower) - self._floor))

    def cubes(self, length: int, done: int, left: int) -> None:
        self._cubes = f"; cubes at {length}: {done} done, {left} left"


@contextmanager
def closing_bounds(floor: int, bound: str, unit: str = "") -> Iterator[ClosingBounds]:
    bar = _Bar()
    try:
        yield ClosingBounds(bar, floor, bound, unit)
    finally:
        bar.close()


@contextmanager
def counting(noun: str) -> Iterator[Count]:
    bar = _Bar()
    try:
        yield Count(bar, noun)
    finally:
        bar.close()
