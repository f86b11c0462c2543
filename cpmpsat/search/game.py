"""The search over the game: it searches the real bays, and cuts off each one whose buffer game is
lost. encodings/game.md has the argument. Nothing that it finds is certified until it is checked."""

from __future__ import annotations

from enum import Enum

from cpmpsat.bay import Bay, ranks
from cpmpsat.plan import Plan
from cpmpsat.runtime.clock import Clock
from cpmpsat.search import _game_search

MAX_HORIZON = _game_search.MAX_HORIZON
NARROW = 7  # stacks, up to which it tends to end, and to do so before any other search or solver
MIDDLING = 10  # stacks, up to which it finds an optimal plan about as soon as the others


class Answer(Enum):
    LOST, WON, STOPPED, FULL = range(4)


def suits(bay: Bay) -> bool:
    """It has at most 64 stacks and 255 containers."""
    return _game_search.suits(ranks(bay), bay.height)


def is_narrow(bay: Bay) -> bool:
    return len(bay.stacks) <= NARROW and suits(bay)


class GameSearch:
    """It keeps what it finds, so a call that was stopped can be made again at little cost.

    With a `path`, a question is about the plans that begin with those moves.
    """

    def __init__(self, bay: Bay, memory: int) -> None:
        self.bay = bay
        self._engine = _game_search.engine(ranks(bay), bay.height, memory)

    def play(self, horizon: int, clock: Clock, path: Plan = ()) -> Answer:
        """Is the game won in so many moves? If it is lost, there is no such plan."""
        return Answer(self._engine.play(horizon, path, clock.left(), clock.cancelled))

    def search(self, horizon: int, clock: Clock, path: Plan = (), threads: int = 1) -> Answer:
        """Is there a plan of so many moves? If so, that is `plan`."""
        return Answer(self._engine.search(horizon, path, threads, clock.left(), clock.cancelled))

    @property
    def plan(self) -> Plan:
        return tuple(self._engine.plan)

    @property
    def known(self) -> int:
        """How many positions and bays it has decided."""
        return self._engine.known

    def proof(self, horizon: int, clock: Clock) -> bytes | None:
        """game.bin for a horizon that is lost; empty if counting refutes it, None if stopped."""
        return self._engine.proof(horizon, clock.left(), clock.cancelled)

    def losses(self) -> bytes:
        """What it knows to be lost, for another search of this bay to `learn`."""
        return self._engine.losses()

    def learn(self, losses: bytes) -> None:
        """They are not checked. False ones lead to a proof that the checker rejects."""
        self._engine.learn(losses)

    def parts(self, horizon: int, clock: Clock, depth: int) -> list[Plan]:
        """A path to each bay at this depth that is not refuted yet, unless the clock ends."""
        layer: dict[object, tuple[Plan, list[tuple[int, ...]]]] = {(): ((), list(self.bay.stacks))}
        for _ in range(depth):
            parents, layer = layer.values(), {}
            for path, stacks in parents:
                for source, target in self._moves(stacks):
                    after, longer = stacks.copy(), (*path, (source + 1, target + 1))
                    after[source] = stacks[source][:-1]
                    after[target] += stacks[source][-1:]
                    key = tuple(sorted(after))
                    if key not in layer and self.play(horizon, clock, longer) is Answer.WON:
                        layer[key] = longer, after
        return [path for path, _ in layer.values()]

    def _moves(self, stacks: list[tuple[int, ...]]) -> list[tuple[int, int]]:
        sources = [s for s, stack in enumerate(stacks) if stack]
        targets = [t for t, stack in enumerate(stacks) if len(stack) < self.bay.height]
        return [(s, t) for s in sources for t in targets if s != t]
