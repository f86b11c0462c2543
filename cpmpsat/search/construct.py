"""A plan for every bay that has one, however full. It is long: the last resort of the heuristic.

With E empty slots only the top min(H, E) tiers can move. Fill that part with phantom containers
until just one stack's worth of it is empty. One stack is then kept clear as a siding, and the
others are built one by one, each container being fetched to the top and pushed into place.
"""

from __future__ import annotations

from cpmpsat.bay import Bay, ranks, well_placed
from cpmpsat.plan import Move, Plan

PHANTOM = -1


def construct(bay: Bay) -> Plan | None:
    """None exactly when the bay has no plan."""
    if bay.badly_placed == 0:
        return ()
    if len(bay.stacks) < 3:
        return _two_stacks(bay) if len(bay.stacks) == 2 else None
    stacks = ranks(bay)
    tiers = min(bay.height, len(stacks) * bay.height - bay.containers)
    fixed = bay.height - tiers
    if min(bay.good) < fixed:
        return None
    floor = [stack[fixed - 1] if fixed else bay.containers for stack in stacks]
    *order, siding = sorted(range(len(stacks)), key=lambda s: -floor[s])
    yard = _Yard([stack[fixed:] for stack in stacks], tiers, siding)
    wanted = sorted((p for stack in yard.stacks for p in stack), reverse=True)
    goals = [wanted[i * tiers : (i + 1) * tiers] for i in range(len(order))]
    if any(goal[0] > floor[s] for s, goal in zip(order, goals, strict=True)):
        return None
    for i, (s, goal) in enumerate(zip(order, goals, strict=True)):
        yard.build(s, goal, order[i + 1 :], partner=order[i - 1])
    return tuple(yard.moves)


def _two_stacks(bay: Bay) -> Plan | None:
    row, start = bay.stacks[0] + bay.stacks[1][::-1], len(bay.stacks[0])
    for split in sorted(range(len(row) + 1), key=lambda split: abs(split - start)):
        if all(well_placed(s) == len(s) <= bay.height for s in (row[:split], row[split:][::-1])):
            return ((1, 2),) * (start - split) + ((2, 1),) * (split - start)
    return None


class _Yard:
    """The movable tiers, with every stack full but the siding."""

    def __init__(self, stacks: list[list[int]], tiers: int, siding: int) -> None:
        self.stacks, self.tiers, self.siding = stacks, tiers, siding
        self.moves: list[Move] = []
        for s, stack in enumerate(stacks):
            if s != siding:
                self._shift(siding, s, min(tiers - len(stack), len(stacks[siding])))
                stack += [PHANTOM] * (tiers - len(stack))

    def build(self, s: int, goal: list[int], unbuilt: list[int], partner: int) -> None:
        """Makes stack s equal to `goal`, and leaves the built stacks as they are."""
        stack = self.stacks[s]
        kept = next((t for t in range(self.tiers) if stack[t] != goal[t]), self.tiers)
        for pushed, container in enumerate(goal[kept:]):
            if stack == goal:
                return
            old = range(self.tiers - pushed - 1, kept - 1, -1)
            tier = next((t for t in old if stack[t] == container), None)
            if tier is not None:
                self._raise(s, tier, partner)
                continue
            other = next(t for t in unbuilt if container in self.stacks[t])
            self._raise(other, self.tiers - 1 - self.stacks[other][::-1].index(container), s)
            self._exchange(s, old[0], other)

    def _raise(self, s: int, tier: int, partner: int) -> None:
        """Brings one container to the top of its stack, and changes nothing else."""
        if tier < self.tiers - 1:
            self._exchange(s, tier, partner)
            self._exchange(s, self.tiers - 1, partner)

    def _exchange(self, s: int, tier: int, partner: int) -> None:
        """The container at `tier` goes on top of the partner, whose own top goes on top of s."""
        above = self.tiers - 1 - tier
        self._shift(partner, self.siding, 1)
        self._shift(s, self.siding, above)
        self._shift(s, partner, 1)
        self._shift(self.siding, s, above + 1)

    def _shift(self, source: int, target: int, count: int) -> None:
        for _ in range(count):
            self.stacks[target].append(self.stacks[source].pop())
            if self.stacks[target][-1] != PHANTOM:
                self.moves.append((source + 1, target + 1))
