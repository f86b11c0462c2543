"""Runs `cpmpsat-verified` beside our own checker, and makes small certificates of every kind."""

import json
import os
import random
import shutil
import subprocess
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from game_support import game_proof, shortest_plan
from oracle import clears, optimum, optimum_through, random_bay, sorts
from plain_proofs import buffer_proof, search_proof
from support import ROOT

from cpmpsat import Bay, CertificateError, check
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.deadline import merged
from cpmpsat.checker.verified import statement
from cpmpsat.encodings.exact import ExactEncoding
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.formats.output.certificate import write_claim
from cpmpsat.prover.sat.cadical import Solver
from cpmpsat.prover.sat.proof import write_sat_proof
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound

PROGRAM = ROOT / "verified" / "cpmpsat-verified"
FUZZ = int(os.environ.get("CPMPSAT_FUZZ", "1"))

# With CPMPSAT_VERIFIED set, as in .ci/run, a missing program fails these tests.
needs_verified = pytest.mark.skipif(
    not PROGRAM.exists() and not os.environ.get("CPMPSAT_VERIFIED"),
    reason="needs the verified checker: install Coq and run `make -C verified`",
)


def run_verified(*arguments):
    """The limit is only there so that a broken test ends."""
    command = [PROGRAM, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def agreed(folder):
    """The verdict of both checkers, or None where both reject. Anything else fails the test."""
    theirs = run_verified(folder)
    try:
        ours = check(folder)
    except CertificateError as error:
        assert (theirs.returncode, theirs.stdout) == (1, ""), (str(error), theirs.stderr)
        assert theirs.stderr.startswith("Rejected: ") and theirs.stderr.endswith(".\n")
        assert theirs.stderr[:-1].isprintable() and len(theirs.stderr) < 400
        return None
    assert (theirs.returncode, theirs.stdout, theirs.stderr) == (0, statement(ours), "")
    return ours


def fewest_moves(claim):
    """By breadth-first search on the real bay."""
    bay, p = claim.bay, claim.clear_through
    return optimum(bay) if p is None else optimum_through(bay, p)


def is_true(claim):
    bay, p, plan, best = claim.bay, claim.clear_through, claim.moves, fewest_moves(claim)
    if plan is not None and not (sorts(bay, plan) if p is None else clears(bay, plan, p)):
        return False
    return best is None or (claim.lower_bound is not None and claim.lower_bound <= best)


def read_fields(folder):
    return json.loads(Path(folder, "certificate.json").read_text())


def write_fields(folder, fields):
    """Sets the status to suit, so that the claim is judged by its proof."""
    lower, moves = fields["lower_bound"], fields["moves"]
    closed = moves is not None and len(moves) == lower
    status = "infeasible" if lower is None else "optimal" if closed else "bounded"
    Path(folder, "certificate.json").write_text(json.dumps(fields | {"status": status}))


@cache
def small_bay(seed):
    """Small enough for breadth-first search, and full enough to need more than the bad moves."""
    rng = random.Random(seed)
    width, height = rng.choice([(3, 3), (3, 4), (3, 4), (3, 5), (4, 2), (4, 3), (4, 3)])
    return random_bay(rng, width, height, rng.randint(5, 7), rng.choice([3, 5, 20, 20]))


def _full_bay(rng):
    width, height = rng.choice([(1, 4), (2, 3), (2, 5), (3, 2), (3, 3), (3, 4), (3, 4), (4, 2)])
    return random_bay(rng, width, height, width * height - rng.randint(0, 2), rng.choice([2, 4, 9]))


def _no_plan(bay):
    return Claim(bay, None, None, "no-plan") if optimum(bay) is None else None


def _write_sat(bay, horizon, rng, folder):
    slack = horizon - bay.badly_placed
    encoding = rng.choice([OrderEncoding, ExactEncoding] if slack else [OrderEncoding])(bay, slack)
    selector = encoding.within(slack)
    encoding.commit(slack, selector)
    with tempfile.TemporaryFile() as log, Solver(encoding, log) as solver:
        if solver.solve([], 2000) is not False:
            return False
        write_sat_proof(solver, slack, selector, folder)
    return True


def _write_search(prover, name):
    def write(bay, horizon, rng, folder):
        proof = prover(bay, horizon)
        return proof and (folder / name).write_bytes(proof)

    return write


WRITERS = {
    "badly-placed": lambda *_: True,
    "counting": lambda bay, horizon, *_: horizon < digging_bound(bay, Clock(), 10**9),
    "sat": _write_sat,
    "buffer": _write_search(buffer_proof, "positions.txt"),
    "search": _write_search(search_proof, "search.bin"),
    "game": _write_search(game_proof, "game.bin"),
}


def _bounded(kind, bay, rng, folder):
    bad, best = bay.badly_placed, optimum(bay)
    if not best or (best == bad and kind != "badly-placed"):
        return None
    lower = bad if kind == "badly-placed" else max(bad + 1, best - rng.choice([0, 0, 0, 1, 2]))
    if not WRITERS[kind](bay, lower - 1, rng, folder):
        return None
    return Claim(bay, lower, rng.choice([None, shortest_plan(bay)]), kind)


def _with_deadline(bay, rng):
    """The bay with gaps between its priorities, some of them negative, and a deadline for it."""
    shift = rng.choice([0, 6, 100])
    bay = Bay([[2 * p - shift for p in stack] for stack in bay.stacks], bay.height)
    return bay, rng.choice([p for stack in bay.stacks for p in stack]) + rng.choice([0, 0, 1])


def honest_certificates(kind, count, *, deadlines=False):
    """Writes one true certificate after another to the same folder, and yields each claim."""
    folder, seed = Path("honest"), 0
    while count:
        seed += 1
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        rng = random.Random(f"{kind} {seed}")
        bay = _full_bay(rng) if kind == "no-plan" else small_bay(seed)
        bay, deadline = _with_deadline(bay, rng) if deadlines else (bay, None)
        goal = merged(bay, deadline)
        if deadlines and goal == bay:
            continue
        claim = _no_plan(goal) if kind == "no-plan" else _bounded(kind, goal, rng, folder)
        if claim:
            count -= 1
            claim = replace(claim, bay=bay, clear_through=deadline)
            write_claim(claim, folder)
            yield folder, claim
