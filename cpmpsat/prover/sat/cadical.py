"""CaDiCaL 1.9.5 through python-sat. Every private call of that library is in this module.

Its public `get_proof` reads the whole proof into Python strings, so the log goes to a file instead.
CaDiCaL holds the GIL and cannot be interrupted: give it a conflict budget, or a process.
"""

from __future__ import annotations

import os
import weakref
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import repeat
from typing import IO, TYPE_CHECKING, Any, cast

import pysolvers

if TYPE_CHECKING:
    from cpmpsat.encodings.formula import Array, Formula

ANSWERS = {1: True, -1: False, 0: None}


class _Trace:
    """The C `FILE` through which CaDiCaL writes its log.

    python-sat never closes it, so at exit libc writes what it still holds to whatever has its
    descriptor by then. Hence it gets a descriptor of its own, which is given up only once the
    buffer is empty. However this object is left, no other file can get the log's bytes.
    """

    def __init__(self, log: IO[bytes]) -> None:
        self._descriptor = os.dup(log.fileno())
        self._stream: Any = None

    def attach(self, solver: Any) -> None:
        pysolvers.cadical195_set(solver, "lrat", 1)
        self._stream = pysolvers.cadical195_tracepr(solver, self._descriptor)

    def flush(self) -> None:
        if self._stream is None:
            raise RuntimeError("cadical195_tracepr gives no stream to flush")
        pysolvers.flushpr(self._stream)

    def close(self) -> None:
        """The rest goes to the null device, since a flush to a full disk may keep its bytes. With
        a python-sat that cannot flush, the descriptor stays on that device for good."""
        with suppress(Exception):
            with open(os.devnull, "wb") as null:
                os.dup2(null.fileno(), self._descriptor, inheritable=False)
            self.flush()
            os.close(self._descriptor)


def _release(solver: Any, trace: _Trace | None) -> None:
    try:
        pysolvers.cadical195_del(solver, None)
    finally:
        if trace:
            trace.close()


class Solver:
    """Solves a formula that may go on growing. With `log`, it writes binary LRAT there.

    The log is complete only after `flush`. A solver is released at the end of its `with`, or when
    it is dropped.
    """

    def __init__(
        self, formula: Formula, log: IO[bytes] | None = None, options: Mapping[str, int] = {}
    ) -> None:
        self.formula, self.log = formula, log
        self._solver = pysolvers.cadical195_new()
        self._trace = _Trace(log) if log else None
        self._release = weakref.finalize(self, _release, self._solver, self._trace)
        self._release.atexit = False  # another thread may still be using it
        self._loaded = 0
        self._assumed: list[int] = []
        self._skipped: list[int] = []
        for name, value in options.items():
            pysolvers.cadical195_set(self._solver, name, value)
        if self._trace:
            self._trace.attach(self._solver)

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self._release()

    def _load(self) -> None:
        if self._loaded < self.formula.clauses:
            for chunk in self.formula.chunks(self._loaded):
                deque(map(pysolvers.cadical195_add_cl, repeat(self._solver), chunk), maxlen=0)
            self._loaded = self.formula.clauses

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """None if the conflicts ran out first."""
        self._load()
        self._assumed = list(assumptions)
        pysolvers.cadical195_cbudget(self._solver, -1 if conflicts is None else conflicts)
        answer = ANSWERS[pysolvers.cadical195_solve_lim(self._solver, self._assumed, 0)]
        if answer is False and assumptions:
            # Such an answer uses up a clause id without logging it.
            self._skipped.append(self._loaded + len(self._skipped))
        return answer

    def model(self) -> Array:
        """Truth values, indexed by literal: negative ones index from the end."""
        import numpy as np

        literals = np.array(pysolvers.cadical195_model(self._solver))
        values = np.zeros(self.formula.variables + 1, dtype=bool)
        values[literals[literals > 0]] = True
        return np.concatenate([values, ~values[:0:-1]])

    def core(self) -> list[int]:
        """The assumptions that the last unsatisfiable answer rests on."""
        return pysolvers.cadical195_core(self._solver, self._assumed) or []

    def flush(self) -> int:
        """Completes the log, and returns its file descriptor."""
        assert self.log and self._trace
        self._trace.flush()
        return self.log.fileno()

    def input_clause(self, position: int) -> int:
        """The formula's clause behind the id at this position among those that no lemma has."""
        return position - bisect_left(self._skipped, position)


class _Example:
    """Enough of a formula to be solved. Variable 2 must hold."""

    clauses = 2

    def chunks(self, _: int) -> Iterator[list[list[int]]]:
        yield [[1, 2], [-1, 2]]


def self_test() -> None:
    """Makes each private call once, and raises unless all behave."""
    with open(os.devnull, "r+b") as log, Solver(cast("Formula", _Example()), log) as solver:
        satisfied = solver.solve([], 100) and 2 in pysolvers.cadical195_model(solver._solver)
        refuted = solver.solve([-2]) is False and solver.core() == [-2]
        solver.flush()
    if not (satisfied and refuted):
        raise RuntimeError("its CaDiCaL answers a small formula wrongly")
