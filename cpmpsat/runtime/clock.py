"""A deadline that can also be cancelled: by a signal, or by a caller who has seen enough."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cpmpsat.bay import InputError


class Clock:
    def __init__(self, seconds: float | None = None, parent: Clock | None = None) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the time limit must be 0 or more seconds, not {seconds}")
        self._start = time.monotonic()
        self._deadline = math.inf if seconds is None else self._start + seconds
        if parent:
            self._deadline = min(self._deadline, parent._deadline)
        self._parent, self._cancelled = parent, False
        self._condition: Callable[[], bool] = lambda: False

    def within(self, seconds: float | None) -> Clock:
        """A clock that ends after `seconds`, or with this one."""
        return Clock(seconds, self)

    def until(self, condition: Callable[[], bool]) -> Clock:
        """A clock that is cancelled when `condition` holds, or ends with this one."""
        clock = Clock(None, self)
        clock._condition = condition
        return clock

    def cancel(self) -> None:
        self._cancelled = True

    def cancelled(self) -> bool:
        return (
            self._cancelled or self._condition() or bool(self._parent and self._parent.cancelled())
        )

    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def left(self) -> float:
        return 0.0 if self.cancelled() else max(0.0, self._deadline - time.monotonic())

    @contextmanager
    def cancelled_by_signals(self) -> Iterator[Clock]:
        """Ctrl-C and SIGTERM cancel the clock, so that work ends at a point of its own choosing."""
        if threading.current_thread() is not threading.main_thread():
            yield self
            return
        earlier = {
            number: signal.signal(number, lambda *_: self.cancel())
            for number in (signal.SIGINT, signal.SIGTERM)
        }
        try:
            yield self
        finally:
            for number, handler in earlier.items():
                signal.signal(number, handler)
