"""Carrying out the cranes' lists on the whole yard, one move at a time."""

from __future__ import annotations

from collections.abc import Mapping

from cpmpsat.bay import CpmpsatError, excerpt
from cpmpsat.checker.shift.ground import Place, YardBay, rehandles
from cpmpsat.terminal import Carry, Container, Slot, Terminal


class Impossible(CpmpsatError):
    """No crane could make this move. The message says why."""


class Replay:
    """The yard after the moves so far, and the milliseconds that each crane has worked."""

    def __init__(self, terminal: Terminal, bays: Mapping[Place, YardBay], due: int) -> None:
        self.terminal, self.bays, self.due = terminal, bays, due
        self.milliseconds = dict.fromkeys(terminal.cranes, 0)
        self._stacks = {place: dict(bay.stacks) for place, bay in bays.items()}
        self._over: dict[str, Slot] = {}
        self._taken: dict[tuple[str, int, int], int] = {}  # by block, length and row: the bay

    def stack(self, slot: Slot) -> tuple[Container, ...]:
        return self._stacks.get((slot.block, slot.bay), {}).get(slot.row, ())

    def rehandles(self, place: Place) -> tuple[int, int]:
        """A bay's rehandles, and those for later days."""
        counts = [rehandles(stack, self.due) for stack in self._stacks[place].values()]
        return sum(now for now, _ in counts), sum(later for _, later in counts)

    def carry(self, crane: str, move: Carry) -> int:
        """Makes a move, and returns the rehandles that it saves. Else it raises `Impossible`."""
        _, source, target = move
        bay = self._bay(crane, move)
        self._check_rows(bay, move)
        self._check_tiers(move)
        old = self.stack(source), self.stack(target)
        new = old[0][:-1], (*old[1], old[0][-1]._replace(slot=target))
        self._stacks[bay.block, bay.number].update({source.row: new[0], target.row: new[1]})
        self._taken.update({(bay.block, length, target.row): bay.number for length in bay.ground})
        self.milliseconds[crane] += self._time(self._over.get(crane), source, target)
        self._over[crane] = target
        before, after = (sum(rehandles(x, self.due)[0] for x in pair) for pair in (old, new))
        return before - after

    def _bay(self, crane: str, move: Carry) -> YardBay:
        block, number = move.source[:2]
        if block not in self.terminal.cranes[crane]:
            raise Impossible(f"this crane does not work block {excerpt(block)}")
        if move.target[:2] != (block, number):
            raise Impossible("the container would leave its bay")
        if (block, number) not in self.bays:
            raise Impossible(f"bay {number} holds no container")
        return self.bays[block, number]

    def _check_rows(self, bay: YardBay, move: Carry) -> None:
        names = self.terminal.blocks[bay.block].rows
        for row in move.source.row, move.target.row:
            if not 1 <= row <= len(names):
                raise Impossible(f"the block has no row {row}")
            if row in bay.closed:
                raise Impossible(f"row {excerpt(names[row - 1])} is left alone: {bay.closed[row]}")
        if move.source.row == move.target.row:
            raise Impossible("the container would stay in its row")
        for length in bay.ground:
            other = self._taken.get((bay.block, length, move.target.row), bay.number)
            if other != bay.number:
                name = excerpt(names[move.target.row - 1])
                raise Impossible(f"bay {other} has taken the ground of row {name}")

    def _check_tiers(self, move: Carry) -> None:
        name, source, target = move
        stack, free = self.stack(source), len(self.stack(target)) + 1
        if not 1 <= source.tier <= len(stack):
            raise Impossible("no container is in that slot")
        if stack[source.tier - 1].id != name:
            raise Impossible(f"that slot holds {excerpt(stack[source.tier - 1].id)}")
        if source.tier < len(stack):
            raise Impossible(f"the container lies under {excerpt(stack[-1].id)}")
        if free > self.terminal.blocks[source.block].height:
            raise Impossible("the row that it should go to is full")
        if target.tier != free:
            raise Impossible(f"the container would land on tier {free}, and not {target.tier}")

    def _time(self, over: Slot | None, source: Slot, target: Slot) -> int:
        times, gantry = self.terminal.blocks[source.block].times, self.terminal.gantry
        s, t = source.row - 1, target.row - 1
        approach = gantry.stop + times.start[s]
        if over is not None:
            if over.block != source.block:
                approach += gantry.change_block
            elif over.bay != source.bay:
                approach += gantry.per_bay * abs(over.bay - source.bay)
            else:
                approach = times.empty[over.row - 1][s]
        hoists = times.pick[source.tier - 1] + times.drop[target.tier - 1]
        return approach + hoists + times.loaded[s][t]
