"""Makes certificates of crane time for tiny bays, honest ones and forged ones."""

import json
import random
import struct
from dataclasses import replace
from functools import cache
from pathlib import Path

from oracle import random_bay
from support import CERTIFICATES
from time_oracle import least_time, random_crane

from cpmpsat import Bay
from cpmpsat.checker.claim import TIME_PROOF, Claim
from cpmpsat.checker.deadline import merged
from cpmpsat.crane import CraneTimes
from cpmpsat.formats.cranes import crane_times
from cpmpsat.formats.output.certificate import write_claim
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.timed.exact import TimedSearch

CONSTANTS = ("merging", "turn", "travel", "lead", "cap", "home", "repeat", "per_move")


def _crane(rng, bay):
    """The default; random tables; those with slow hoisting, which merge; or nearly all zeros."""
    kind = rng.randrange(4)
    if kind == 0:
        return crane_times(bay)
    tables = random_crane(rng, bay).tables
    if kind == 2:
        tables["pick"] = [time + 9000 for time in tables["pick"]]
    if kind == 3:
        for name in ("start", "pick", "drop"):
            tables[name] = [time // 4000 for time in tables[name]]
        for name in ("empty", "loaded"):
            tables[name] = [[time // 2000 for time in row] for row in tables[name]]
    return CraneTimes(**tables)


@cache
def tiny_cases(count):
    """Bay, crane, deadline or None, and the least time. Priorities repeat in most."""
    cases, rng = [], random.Random(22)
    while len(cases) < count:
        width, height = rng.choice([(2, 4), (3, 2), (3, 3), (3, 4), (3, 4), (4, 2), (4, 3), (5, 2)])
        containers = min(rng.randint(5, 7), width * height - 1)
        bay = random_bay(rng, width, height, containers, rng.choice([2, 3, 5, 20]))
        deadline = rng.choice([None, None, rng.choice([p for s in bay.stacks for p in s])])
        crane = _crane(rng, bay)
        if digging_bound(merged(bay, deadline), Clock()) < 4 and rng.random() < 0.95:
            continue
        if (best := least_time(bay, crane, deadline)) is not None:
            cases.append((bay, crane, deadline, best))
    return cases


def searched(bay, crane, deadline=None):
    """The claim of the finished search, with the bound on moves by counting, and the search."""
    goal = merged(bay, deadline)
    moves = digging_bound(goal, Clock())
    search = TimedSearch(goal, crane, least_moves=moves)
    search.run(Clock())
    kind = "counting" if moves > goal.badly_placed else "badly-placed"
    claim = Claim(bay, moves, search.plan, kind, clear_through=deadline)
    return replace(claim, crane=crane, time_bound=search.lower), search


def written(claim, proof, folder="timed"):
    folder = Path(folder)
    folder.mkdir(exist_ok=True)
    write_claim(claim, folder)
    (folder / TIME_PROOF).write_bytes(proof)
    return folder


def edited(folder, **changes):
    """A member that is set to ... is removed."""
    path = folder / "certificate.json"
    fields = json.loads(path.read_text()) | changes
    path.write_text(json.dumps({key: value for key, value in fields.items() if value is not ...}))
    return folder


def constant(proof, name):
    return struct.unpack_from("<i", proof, 4 * CONSTANTS.index(name))[0]


def with_word(proof, index, value):
    return proof[: 4 * index] + struct.pack("<i", value) + proof[4 * index + 4 :]


def nodes_start(bay):
    return 4 * (len(CONSTANTS) + bay.containers)


def forged(proof, bay, rng):
    """The proof with other constants or prices, with a changed byte, or cut short."""
    kind, start = rng.randrange(5), nodes_start(bay)
    if kind == 0:
        name = rng.choice(CONSTANTS)
        value = constant(proof, name)
        value = rng.choice([0, 1, value + 1, max(0, value - 1), 2 * value, value + 3000, 10**6])
        return with_word(proof, CONSTANTS.index(name), value)
    if kind == 1:
        for index in range(len(CONSTANTS), start // 4):
            proof = with_word(proof, index, rng.randint(-5000, 10 ** rng.randint(1, 5)))
        return proof
    if kind == 2 or len(proof) == start:
        return proof[: rng.choice([start, rng.randrange(len(proof))])]
    at = rng.randrange(start, len(proof))
    return proof[:at] + bytes([(proof[at] + rng.choice([1, 1, -1, 2])) % 256]) + proof[at + 1 :]


def unsound_constants():
    """Claims of no time at all, each with a proof in which just one test of the constants fails."""
    bay, even = Bay([[1, 2], [], []], 2), [[0, 9, 9], [9, 0, 9], [9, 9, 0]]
    far = [[0, 9, 99], [9, 0, 9], [9, 9, 0]]
    plain = {"start": [9, 9, 9], "empty": even, "loaded": even, "pick": [5, 7], "drop": [5, 7]}
    for tables, constants in [
        ({}, {"turn": 11}),
        ({}, {"travel": 1}),
        ({}, {"merging": 1, "travel": 10, "lead": 1}),
        ({"start": [9, 7, 9]}, {"merging": 1, "travel": 9, "lead": 1}),
        ({"start": [9, 9, 99]}, {"merging": 1}),
        ({"empty": far}, {"merging": 1}),
        ({"loaded": far}, {"merging": 1}),
        ({"loaded": far}, {"cap": 19}),
        ({}, {"home": 10}),
        ({}, {"repeat": 10}),
        ({}, {"per_move": 1}),
        ({}, {"lead": -1}),
    ]:
        claim = Claim(
            bay, 0, None, "badly-placed", crane=CraneTimes(**plain | tables), time_bound=0
        )
        yield claim, struct.pack("<10i", *(constants.get(name, 0) for name in CONSTANTS), 0, 0)


_TABLES = json.loads((CERTIFICATES / "time" / "certificate.json").read_text())["crane"]
_NO_PLAN = {"moves": None, "milliseconds": None, "status": "bounded"}

# Changes to certificates/time, and why our checker rejects each.
FORGED_CLAIMS = [
    ({"milliseconds": 452265, "milliseconds_lower_bound": 452265}, "the plan takes 452266"),
    ({"milliseconds": 452266.0}, "whole number"),
    ({"milliseconds": None}, "the plan takes 452266"),
    ({"milliseconds": ...}, "'milliseconds' is missing"),
    ({"moves": None, "status": "bounded"}, "there is no plan"),
    ({"moves": [[1, 3], [1, 3], [2, 1]]}, "not cleared through priority 2"),
    ({"moves": [[1, 3], [1, 3], [1, 3]]}, "the plan is not valid"),
    ({"milliseconds_lower_bound": 452265}, "make it 'bounded'"),
    ({"milliseconds_lower_bound": 452267, "status": "bounded"}, "contradicts its bound on time"),
    ({"milliseconds_lower_bound": 452267, **_NO_PLAN}, "no bound excludes"),
    ({"milliseconds_lower_bound": -1, **_NO_PLAN}, "must be 0 to"),
    ({"milliseconds_lower_bound": 10**12 + 1, **_NO_PLAN}, "must be 0 to"),
    ({"milliseconds_lower_bound": ...}, "is missing"),
    ({"lower_bound": 5, **_NO_PLAN}, "counting does not give"),
    ({"lower_bound": None, "proof": "no-plan", **_NO_PLAN}, "needs a lower bound on moves"),
    ({"format": 2}, "format 2 is about moves"),
    ({"clear_through": ...}, "unsorted"),
    ({"clear_through": None}, "whole number"),
    ({"crane": ...}, "'crane' is missing"),
    ({"crane": None}, "must hold just the tables"),
    ({"crane": _TABLES | {"lock": [1]}}, "must hold just the tables"),
    ({"crane": _TABLES | {"start": [0, 0]}}, "where 2 are needed"),
    ({"crane": _TABLES | {"pick": [1] * 5, "drop": [1] * 5}}, "for 3 stacks of height 5"),
    ({"crane": _TABLES | {"start": [0, 0, -1]}, **_NO_PLAN}, "must be 0 to"),
    ({"crane": _TABLES | {"start": [0, 0, 10**7 + 1]}, **_NO_PLAN}, "must be 0 to"),
    ({"crane": _TABLES | {"start": [0, 0, True]}, **_NO_PLAN}, "whole number"),
    ({"crane": _TABLES | {"pick": [72991, *_TABLES["pick"][1:]]}, **_NO_PLAN}, "no bound excludes"),
]
