"""CaDiCaL's log never ends up in another file. libc flushes at exit, so each case is a process."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support import CERTIFICATES, TWO_PLANS, needs_linux

from cpmpsat import read_bay
from cpmpsat.encodings.order import OrderEncoding
from cpmpsat.prover.sat.cadical import Solver

BEFORE = """
import os, resource, signal, sys, tempfile
from contextlib import suppress
import pysolvers
from cpmpsat import check, prove_optimal
from cpmpsat.prover.sat.cadical import Solver
from cpmpsat.prover.sat.fault import sat_fault

class Formula:
    clauses = 2
    def chunks(self, _):
        yield [[1], [-1, 2]]

def interrupt(*_):
    raise KeyboardInterrupt
"""
AFTER = """
for name in range(8):
    os.write(os.open(f"mine-{name}", os.O_CREAT | os.O_WRONLY), b"mine")
"""
CASES = {
    "a run": """
prove_optimal(check(sys.argv[1]).bay, resume=sys.argv[1], time_limit=1.5)
""",
    "a model": """
with tempfile.TemporaryFile() as log, Solver(Formula(), log) as solver:
    assert solver.solve()
""",
    "an exception": """
with suppress(KeyError), tempfile.TemporaryFile() as log, Solver(Formula(), log) as solver:
    solver.solve()
    raise KeyError
""",
    "an interrupt while it is released": """
pysolvers.cadical195_del = pysolvers.flushpr = interrupt
with suppress(KeyboardInterrupt), tempfile.TemporaryFile() as log, Solver(Formula(), log) as solver:
    solver.solve()
""",
    "a dropped solver": """
with tempfile.TemporaryFile() as log:
    Solver(Formula(), log).solve()
""",
    "a solver that outlives its log": """
with tempfile.TemporaryFile() as log:
    solver = Solver(Formula(), log)
solver.solve()
""",
    "a full disk": """
with tempfile.TemporaryFile() as log, Solver(Formula(), log) as solver:
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    solver.solve()
resource.setrlimit(resource.RLIMIT_FSIZE, limits)
""",
    "a probe that fails": """
del pysolvers.cadical195_core
assert sat_fault()
""",
    "a probe that cannot flush": """
del pysolvers.flushpr
assert sat_fault()
""",
}


@pytest.mark.parametrize("case", CASES)
def test_files_that_are_opened_later_get_nothing_of_the_log(case):
    script = BEFORE + CASES[case] + AFTER
    subprocess.run([sys.executable, "-c", script, CERTIFICATES / "search"], check=True)
    assert [path.read_bytes() for path in Path().glob("mine-*")] == [b"mine"] * 8


@needs_linux
def test_a_solver_gives_its_descriptor_back():
    formula, before = OrderEncoding(read_bay(TWO_PLANS), 1), set(os.listdir("/proc/self/fd"))
    with tempfile.TemporaryFile() as log:
        with Solver(formula, log) as solver:
            solver.solve()
        Solver(formula, log).solve()
    assert set(os.listdir("/proc/self/fd")) <= before
