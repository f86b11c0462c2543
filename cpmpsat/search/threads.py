"""Runs kernels side by side. They release the GIL, so threads do."""

from __future__ import annotations

import threading
from collections.abc import Callable

from cpmpsat.runtime.clock import Clock


def in_threads(work: Callable[[int], None], threads: int, clock: Clock) -> None:
    """Runs work(0) here and the others beside it. A failure cancels the clock, and is raised."""
    failures: list[BaseException] = []

    def guarded(index: int) -> None:
        try:
            work(index)
        except BaseException as failure:
            failures.append(failure)
            clock.cancel()

    others = [threading.Thread(target=guarded, args=[index]) for index in range(1, threads)]
    for thread in others:
        thread.start()
    guarded(0)
    for thread in others:
        thread.join()
    if failures:
        raise failures[0]
