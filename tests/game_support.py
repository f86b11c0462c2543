"""Proofs of the kind `game`: honest ones, and the records of any, to take apart and forge."""

import random
from functools import cache

from oracle import optimum, random_bay

from cpmpsat import Bay
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.game import Answer, GameSearch

MEMORY = 1 << 26
START, MOVE, GAME, LIFT, CLOSE, DIG, STEP, STEP_WITH_UNPARKS = range(8)
LOOSE = GAME  # after a position
LISTED = 8

# From a search that never unparks the rank that it delivers. Each "refutes" the bay's optimum.
WITHOUT_EQUAL_UNPARKS = [
    (
        Bay([[1, 3, 2], [1], [2, 3]], 3),
        bytes.fromhex(
            "080103020b0c0e090d3d0e091e0d0c2e110c0f0701010c8101070a0c31050a0c0e060e090d3e0d0d"
        ),
    ),
    (
        Bay([[2, 4, 1, 3], [3, 1, 4, 1], []], 4),
        bytes.fromhex(
            "0801060a0c0e060e090d0e090c0e073e070e094e070e093e12"
            "0d2e072d0e110c51070a050b0c0e070c0e0c2d2e0d0c0e0c2d"
        ),
    ),
]


def game_proof(bay, horizon):
    search = GameSearch(bay, MEMORY)
    return (
        search.proof(horizon, Clock()) if search.search(horizon, Clock()) is Answer.LOST else None
    )


def shortest_plan(bay):
    search, moves = GameSearch(bay, MEMORY), bay.badly_placed
    while search.search(moves, Clock()) is Answer.LOST:
        moves += 1
    return search.plan


@cache
def tight_bays(count):
    """With their optima. They have so few free slots that tolls arise, and repeated priorities."""
    rng, found = random.Random(0), []
    while len(found) < count:
        width, height = rng.choice([(3, 3), (3, 4), (3, 4), (3, 5), (4, 2), (4, 3)])
        containers = min(9, width * height - rng.randint(height - 1, height + 1))
        bay = random_bay(rng, width, height, containers, rng.choice([2, 3, 3, 4]))
        if best := optimum(bay):
            found.append((bay, best))
    return found


def decode(proof):
    """Each record as a list of its numbers."""
    numbers, value, shift = [], 0, 0
    for byte in proof:
        value, shift = value | (byte & 127) << shift, shift + 7
        if byte < 128:
            numbers.append(value)
            value = shift = 0
    records, at = [], 0
    while at < len(numbers):
        kind = numbers[at] % LISTED
        size = 3 + numbers[at + 2] if kind == STEP_WITH_UNPARKS else 1 + (kind in (MOVE, STEP))
        records.append(numbers[at : at + size])
        at += size
    return records


def encode(records):
    proof = bytearray()
    for number in (number for record in records for number in record):
        while number >= 128:
            proof.append(number & 127 | 128)
            number >>= 7
        proof.append(number)
    return bytes(proof)


def unlisted(records, places):
    """The same records, of which those at these places no longer list anything."""
    return [
        [head & ~LISTED if i in places else head, *rest] for i, (head, *rest) in enumerate(records)
    ]


def listing_the_plan(bay, plan):
    """Records that list every bay on the way, the sorted one too."""
    moves = ([MOVE + LISTED, s - 1 + len(bay.stacks) * (t - 1)] for s, t in plan)
    return [[START + LISTED], *moves]
