"""Lower bounds from the bay alone. None is certified until the checker has derived it again."""

from __future__ import annotations

from cpmpsat.bay import Bay, ranks
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _kernels

QUICK_EFFORT = 30_000  # steps of the digging bound: about ten milliseconds


def layout(bay: Bay) -> _kernels.Layout:
    return _kernels.Layout(ranks(bay), bay.height)


def counting_bound(bay: Bay) -> int:
    """Bortfeldt and Forster's bound, with Tanaka and Tierney's refinements."""
    return _kernels.counting_bound(layout(bay))


def digging_bound(bay: Bay, clock: Clock, effort: int = QUICK_EFFORT) -> int:
    """The counting bound, raised where the order of clearing the stacks forces more moves.

    It is only as high as can be shown within the effort, so the checker can afford it too.
    """
    native = layout(bay)

    def refutes(moves: int) -> bool:
        return _kernels.digging_refutes(native, moves, effort, clock.left(), clock.cancelled)

    bound = _kernels.counting_bound(native)
    while not refutes(bound - 1):
        bound = (bound + bay.badly_placed) // 2
    while bound <= 2 * bay.containers and refutes(bound) and clock.left():
        bound += 1
    return bound
