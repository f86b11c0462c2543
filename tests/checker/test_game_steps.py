"""The checker leaves out no step: with all lost positions listed, a won one is still rejected.

Honest proofs cannot show that, so the game is solved here once more, from its single moves.
"""

import random
from functools import cache

from game_support import (
    CLOSE,
    DIG,
    GAME,
    LIFT,
    LISTED,
    LOOSE,
    MOVE,
    START,
    STEP,
    STEP_WITH_UNPARKS,
    encode,
    game_proof,
    tight_bays,
)
from oracle import successors

from cpmpsat import Bay
from cpmpsat.bay import ranks
from cpmpsat.checker import _proofs


def put(items, place, item):
    return (*items[:place], item, *items[place + 1 :])


def without(buffer, rank):
    place = buffer.index(rank)
    return buffer[:place] + buffer[place + 1 :]


class Game:
    """A position is its stacks (each with its keep, or None), receivers, buffer and budget."""

    def __init__(self, bay):
        self.first, self.height = tuple(map(tuple, ranks(bay))), bay.height
        self.width = len(self.first)
        self.free = self.width * self.height - bay.containers
        self.wins = cache(self._wins)

    def settled(self, position):
        return position

    def start(self, stacks, moves):
        bay = Bay([[rank + 1 for rank in stack] for stack in stacks], self.height)
        opened = tuple(zip(stacks, bay.good, strict=True))
        return opened, ((0, 0),) * self.width, (), moves - bay.badly_placed

    def single_moves(self, stacks, receivers, buffer, budget):
        """Each as its record, or as an unpark's receiver and rank, with the position after it."""
        for t, (level, room) in enumerate(receivers):
            for rank in {rank for rank in buffer if room and rank <= level}:
                after = put(receivers, t, (rank, room - 1))
                yield (t, rank), (stacks, after, without(buffer, rank), budget)
        for s, (cells, keep) in ((s, stack) for s, stack in enumerate(stacks) if stack):
            if len(cells) == keep:
                closed = put(receivers, s, (cells[-1] if cells else 99, self.height - keep))
                yield [CLOSE, s], (put(stacks, s, None), closed, buffer, budget)
                if keep:
                    yield (
                        [DIG, s],
                        (put(stacks, s, (cells, keep - 1)), receivers, buffer, budget - 1),
                    )
                continue
            rest, rank = put(stacks, s, (cells[:-1], keep)), cells[-1]
            parked = rest, receivers, tuple(sorted((*buffer, rank))), budget - 1
            yield [STEP, s + self.width * s + self.width**2], parked
            for t, (level, room) in enumerate(receivers):
                if room and rank <= level:
                    toll = self.height - len(cells) + room > self.free
                    after = rest, put(receivers, t, (rank, room - 1)), buffer, budget - toll
                    yield [STEP, s + self.width * t], after

    def _wins(self, stacks, receivers, buffer, budget):
        if budget < 0 or not (any(stacks) or buffer):
            return budget >= 0
        moves = self.single_moves(stacks, receivers, buffer, budget)
        return any(self.wins(*self.settled(after)) for _, after in moves)

    def recorded(self, position, onto=None, unparked=()):
        """What one record can lead to. Unparks are part of a delivery onto the same receiver."""
        stacks, width = position[0], self.width
        cleared = next((s for s, x in enumerate(stacks) if x and len(x[0]) == x[1]), None)
        for move, after in self.single_moves(*position):
            if isinstance(move, tuple):
                if onto in (None, move[0]):
                    yield from self.recorded(after, move[0], (*unparked, move[1]))
            elif move[0] != STEP:
                if move[1] == cleared and not unparked:
                    yield move[:1], after
            elif not unparked:
                yield move, after
            elif move[1] // width == onto:
                yield [STEP_WITH_UNPARKS, move[1], len(unparked), *unparked], after
        if not unparked:
            yield [LIFT], self.lifted(*position)

    def lifted(self, stacks, receivers, buffer, budget):
        for s, (cells, keep) in ((s, stack) for s, stack in enumerate(stacks) if stack):
            while len(cells) > keep and all(old[: len(cells)] != cells for old in self.first):
                cells, buffer = cells[:-1], (*buffer, cells[-1])
            stacks = put(stacks, s, (cells, keep))
        return stacks, receivers, tuple(sorted(buffer)), budget

    def paths(self, path, position, found):
        if position[3] >= 0 and any(position[0]) and position not in found:
            found[position] = path
            for record, after in self.recorded(position):
                self.paths([*path, record], after, found)


class LooseGame(Game):
    def __init__(self, bay):
        super().__init__(bay)
        self.free = 2 * self.height  # so that no toll is due


class ForgetfulGame(LooseGame):
    """What is lost here can be proved lost from loosenings alone."""

    def settled(self, position):
        stacks, receivers, _, budget = self.lifted(*position)
        return stacks, receivers, (), budget

    def paths(self, path, position, found):
        super().paths([*path, [LIFT]], self.settled(position), found)


def listing(path):
    *before, (head, *rest) = path
    return encode([*before, [head + LISTED, *rest]])


def accepted(bay, horizon, proof):
    try:
        return bool(_proofs.check_game(ranks(bay), bay.height, horizon, proof, 1 << 28))
    except _proofs.Rejection:
        return False


def test_no_position_that_can_be_won_may_be_listed():
    rng, tried, loosely = random.Random(0), set(), 0
    for bay, best in tight_bays(400):
        if not 2 <= best - bay.badly_placed <= 5:
            continue
        game, found, horizon = Game(bay), {}, best - 1
        game.paths([[START], [GAME]], game.start(game.first, horizon), found)
        (source, target), stacks = rng.choice(list(successors(game.first, bay.height)))
        path = [[START], [MOVE, source - 1 + game.width * (target - 1)], [GAME]]
        game.paths(path, game.start(stacks, horizon - 1), found)
        loose, forgetful, loosenings = LooseGame(bay), ForgetfulGame(bay), {}
        for position, path in found.items():
            forgetful.paths([*path, [LOOSE]], position, loosenings)
        lost = [path for position, path in found.items() if not game.wins(*position)]
        lost += [path for position, path in loosenings.items() if not forgetful.wins(*position)]
        proof = game_proof(bay, horizon) + b"".join(map(listing, lost))
        assert accepted(bay, horizon, proof), bay
        won = [path for position, path in found.items() if game.wins(*position)]
        for path in rng.sample(won, min(len(won), 40)):
            assert not accepted(bay, horizon, proof + listing(path)), (bay, path)
            tried.add(path[-1][0])
        won = [path for position, path in loosenings.items() if loose.wins(*position)]
        for path in rng.sample(won, min(len(won), 15)):
            assert not accepted(bay, horizon, proof + listing(path)), (bay, path)
            loosely += 1
    assert tried == {GAME, LIFT, CLOSE, DIG, STEP, STEP_WITH_UNPARKS} and loosely > 500
