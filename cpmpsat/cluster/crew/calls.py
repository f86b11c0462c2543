"""How a call travels to a Dask worker that may lack cpmpsat, or have another release.

A worker that cannot unpickle a task shuts down. So a task holds only built-in things: a script,
and the call as bytes, which the script unpickles once it has found our version.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import cpmpsat
from cpmpsat.runtime.processes import describe_error

SCRIPT = """
import importlib
try:
    importlib.invalidate_caches()
    found = importlib.import_module("cpmpsat").__version__
    if found == version:
        reply = importlib.import_module("cpmpsat.cluster.crew.calls").answer(call)
    else:
        reply = f"it has cpmpsat {found}, not {version}; install that and restart the worker", None
except Exception as error:
    absent = isinstance(error, ModuleNotFoundError) and error.name == "cpmpsat"
    cause = "it has no cpmpsat" if absent else f"its cpmpsat does not load ({error})"
    reply = f"{cause}; install cpmpsat {version} there", None
"""


class Reply(NamedTuple):
    fault: str | None  # why there is no value
    value: Any


def as_task(call: Callable[[], object]) -> tuple[Any, ...]:
    """A function and its arguments, for Dask. Its result has the fields of a `Reply`."""
    names = {"script": SCRIPT, "version": cpmpsat.__version__, "call": pickle.dumps(call)}
    return eval, "exec(script) or reply", names


def answer(call: bytes) -> tuple[str | None, object]:
    """On the worker."""
    function = pickle.loads(call)
    try:
        return None, function()
    except Exception as error:
        return describe_error(error), None


def local_directory() -> Path:
    """On the worker: the folder that Dask gives it, and clears even after a crash."""
    from distributed import get_worker

    return Path(get_worker().local_directory)
