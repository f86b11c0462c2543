"""The verified checker agrees with ours on every kind of proof, honest and altered, and accepts
nothing that breadth-first search contradicts. CPMPSAT_FUZZ multiplies the certificates."""

import random
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest
from game_support import (
    LISTED,
    WITHOUT_EQUAL_UNPARKS,
    decode,
    encode,
    game_proof,
    listing_the_plan,
    shortest_plan,
    tight_bays,
    unlisted,
)
from support import CERTIFICATES, ROOT
from verified_support import (
    FUZZ,
    agreed,
    fewest_moves,
    honest_certificates,
    is_true,
    needs_verified,
    read_fields,
    run_verified,
    write_fields,
)

from cpmpsat.checker.kinds import KINDS

pytestmark = needs_verified

COUNT = 20 * FUZZ
KEPT = sorted(
    path.parent
    for folder in (CERTIFICATES, ROOT / "tests" / "released")
    for path in folder.rglob("certificate.json")
)
both_formats = pytest.mark.parametrize("deadlines", [False, True], ids=["format 1", "format 2"])


@pytest.mark.parametrize("folder", KEPT, ids=lambda folder: str(folder.relative_to(ROOT)))
def test_released_certificates_pass(folder):
    assert agreed(folder)


def alter_bound(fields, rng):
    fields["lower_bound"] = (fields["lower_bound"] or 0) + rng.choice([1, 1, 1, 2, -1])
    fields["moves"] = None


def alter_height(fields, rng):
    fields["height"] += rng.choice([1, 1, -1])
    fields["moves"] = None


def alter_bay(fields, rng):
    stacks = fields["stacks"]
    stack = rng.choice([stack for stack in stacks if stack] or [[0]])
    match rng.randrange(5):
        case 0:
            stack[rng.randrange(len(stack))] += rng.choice([-9, -1, 1, 9])
        case 1:
            rng.shuffle(stack)
        case 2:
            rng.choice(stacks).append(stack.pop())
        case 3:
            stack.pop(rng.randrange(len(stack)))
        case 4:
            stacks.append([])
    fields["moves"] = rng.choice([None, None, fields["moves"]])


def alter_plan(fields, rng):
    moves = fields["moves"] = fields["moves"] or []
    source, target = (rng.randint(0, len(fields["stacks"]) + 1) for _ in range(2))
    at = rng.randint(0, len(moves))
    pieces = [[], [[source, target]], [[source, target], [target, source]]]
    moves[at : at + rng.randrange(2)] = rng.choice(pieces)


def alter_kind(fields, rng):
    fields["proof"] = rng.choice(list(KINDS))
    if fields["proof"] == "no-plan":
        fields["lower_bound"] = fields["moves"] = None


def alter_deadline(fields, rng):
    priority = rng.choice([p for stack in fields["stacks"] for p in stack])
    fields["clear_through"] = priority - rng.randrange(2)
    fields["moves"] = rng.choice([None, fields["moves"]])


def drop_deadline(fields, rng):
    del fields["clear_through"]
    fields["format"] = 1


def alter_file(path, rng):
    """Keeps the file's syntax, mostly, so that the change reaches the verified code."""
    data = path.read_bytes()
    if path.name == "game.bin":
        records = decode(data)
        record = rng.choice(records)
        record[rng.randrange(len(record))] ^= rng.choice([1, 2, 4, LISTED, LISTED, 16])
        path.write_bytes(encode(records))
        return
    if path.suffix == ".bin":
        pieces = re.findall(rb"\xff|..", data, flags=re.S)
        other = bytes([rng.randrange(4), rng.randrange(4)])
    else:
        pieces = data.splitlines(keepends=True)
    at = rng.randrange(len(pieces))
    if path.suffix != ".bin":
        number = rng.choice(list(re.finditer(rb"-?\d+|\n", pieces[at])))
        value = int(number[0].strip() or 0)
        changed = b"%d" % rng.choice([value + 1, value - 1, -value])
        other = pieces[at][: number.start()] + changed + pieces[at][number.end() :]
    pieces[at : at + 1] = rng.choice([[], [other], [other], [pieces[at], rng.choice(pieces)]])
    path.write_bytes(b"".join(pieces))


def alterations(honest, rng):
    files = sorted(path.name for path in honest.iterdir() if path.name != "certificate.json")
    others = [alter_height, alter_bay, alter_bay, alter_plan, alter_kind]
    changes = [alter_bound, *rng.sample(others, 2), *rng.choices(files or [None], k=2)]
    if "clear_through" in read_fields(honest):
        changes += [alter_deadline, alter_deadline, drop_deadline]
    for change in changes:
        if change is None:
            continue
        shutil.rmtree("altered", ignore_errors=True)
        folder = Path(shutil.copytree(honest, "altered"))
        if change in files:
            alter_file(folder / change, rng)
        else:
            fields = read_fields(folder)
            change(fields, rng)
            write_fields(folder, fields)
        yield folder


@both_formats
@pytest.mark.parametrize("kind", KINDS)
def test_small_certificates_honest_and_altered(kind, deadlines):
    """A new kind of proof fails here until the verified checker has it too."""
    rng, accepted = random.Random(kind), Counter()
    count = COUNT // 4 if deadlines else COUNT
    for folder, claim in honest_certificates(kind, count, deadlines=deadlines):
        assert agreed(folder) and is_true(claim), claim
        for altered in alterations(folder, rng):
            verdict = agreed(altered)
            accepted[verdict is not None] += 1
            assert verdict is None or is_true(verdict), verdict
    assert accepted[False] > count and accepted[True] > 0


@both_formats
@pytest.mark.parametrize("kind", ["counting", "sat", "buffer", "search", "game"])
def test_no_proof_reaches_past_the_optimum(kind, deadlines):
    for folder, claim in honest_certificates(kind, COUNT // 5, deadlines=deadlines):
        beyond = {"lower_bound": fewest_moves(claim) + 1, "moves": None}
        write_fields(folder, read_fields(folder) | beyond)
        assert run_verified(folder).returncode == 1, claim


def test_a_buffer_proof_needs_each_position_and_lists_no_finished_one():
    folder = Path(shutil.copytree(CERTIFICATES / "buffer", "cert"))
    lines = (folder / "positions.txt").read_text().splitlines(keepends=True)
    refused = 0
    for i in random.Random(0).sample(range(len(lines)), min(len(lines), 10 * FUZZ)):
        (folder / "positions.txt").write_text("".join(lines[:i] + lines[i + 1 :]))
        refused += agreed(folder) is None
    assert refused
    finished = "0 " + "-1 0 " * len(read_fields(folder)["stacks"]) + "0\n"
    (folder / "positions.txt").write_text("".join([*lines, finished]))
    assert not agreed(folder) and "every stack is closed" in run_verified(folder).stderr


@pytest.mark.parametrize("name", ["game", "loose-game"])
def test_a_game_proof_needs_its_entries(name):
    folder = Path(shutil.copytree(CERTIFICATES / name, "cert"))
    records, rng = decode((folder / "game.bin").read_bytes()), random.Random(0)
    refused = 0
    for i in rng.sample(range(len(records)), min(len(records), 20 * FUZZ)):
        (folder / "game.bin").write_bytes(encode(unlisted(records, {i})))
        refused += agreed(folder) is None
    assert refused > 5 * FUZZ


def test_a_game_proof_can_hide_no_plan():
    folder = Path(shutil.copytree(CERTIFICATES / "game", "cert"))
    rng = random.Random(0)
    for bay, best in tight_bays(15 * FUZZ):
        fields = {"format": 1, "height": bay.height, "stacks": bay.stacks, "moves": None}
        fields |= {"proof": "game", "lower_bound": best}
        (folder / "game.bin").write_bytes(proof := game_proof(bay, best - 1))
        write_fields(folder, fields)
        assert best == bay.badly_placed or agreed(folder), bay
        write_fields(folder, fields | {"lower_bound": best + 1})
        forged = listing_the_plan(bay, shortest_plan(bay))
        (folder / "game.bin").write_bytes(proof + encode(forged[: len(forged) - rng.randrange(2)]))
        assert not agreed(folder), bay


@pytest.mark.parametrize("bay, forged", WITHOUT_EQUAL_UNPARKS, ids=["3 tiers", "4 tiers"])
def test_a_game_proof_may_not_leave_out_the_unpark_of_an_equal_rank(bay, forged):
    fields = {"format": 1, "height": bay.height, "stacks": bay.stacks, "moves": None}
    write_fields(".", fields | {"proof": "game", "lower_bound": len(shortest_plan(bay)) + 1})
    Path("game.bin").write_bytes(forged)
    assert not agreed(".") and "leaves out" in run_verified(".").stderr


def test_a_long_plan_on_the_largest_bay():
    stacks = [[-(10**18) + 1 + s] * 8 for s in range(250)]
    stacks[0][-1] = 10**18 - 1
    stacks[249], stacks[248] = [], stacks[248] * 2
    moves = [[249, 250], [250, 249]] * 60_000 + [[1, 250]]
    fields = {"format": 1, "height": 64, "stacks": stacks, "lower_bound": 1, "moves": moves}
    write_fields(".", fields)
    assert agreed(".").upper_bound == 120_001
    write_fields(".", fields | {"moves": [*moves, [250, 250]]})
    assert "move 120002 of the plan is not legal" in run_verified(".").stderr
