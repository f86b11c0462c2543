"""Shortens a plan by an exact search of its last moves, and then of ever more of them.

On tall bays the other searches stay far from the optimum, while the search over the game settles
the last thirty moves in about a tenth of a second.
"""

from __future__ import annotations

from cpmpsat.bay import Bay
from cpmpsat.plan import Plan, play
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.game import MAX_HORIZON, Answer, GameSearch

FIRST_TAIL, LONGER = 12, 2  # moves; two more take a few times as long
MEMORY = 32 << 20  # holds some seconds of search. An ending that needs more is given up


class Endgame:
    """For a bay that `suits` the search over the game. A call that is stopped loses nothing."""

    def __init__(self, bay: Bay, memory: int) -> None:
        self._bay, self._memory = bay, min(memory, MEMORY)
        self._plan: Plan = ()
        self._tail = 0  # how many moves are searched; 0 once it has given up
        self._search: GameSearch | None = None

    def has_work(self, plan: Plan) -> bool:
        return plan != self._plan or self._tail > 0

    def shorten(self, plan: Plan, clock: Clock) -> Plan | None:
        if plan != self._plan:
            self._plan = plan
            self._turn_to(min(FIRST_TAIL, len(plan)))
        while self._tail:
            head = plan[: -self._tail]
            search = self._search = self._search or GameSearch(self._after(head), self._memory)
            answer = search.search(self._tail - 1, clock)
            if answer is Answer.STOPPED:
                break
            if answer is Answer.WON:
                if search.plan:  # its table serves again for a still shorter ending
                    self._plan, self._tail = head + search.plan, len(search.plan)
                return head + search.plan
            longer = min(self._tail + LONGER, len(plan), MAX_HORIZON)
            self._turn_to(longer if answer is Answer.LOST and longer > self._tail else 0)
        return None

    def _turn_to(self, tail: int) -> None:
        self._tail, self._search = tail, None

    def _after(self, moves: Plan) -> Bay:
        priority = [p for stack in self._bay.stacks for p in stack]
        stacks = play(self._bay, moves)[1]
        return Bay([[priority[c - 1] for c in stack] for stack in stacks], self._bay.height)
