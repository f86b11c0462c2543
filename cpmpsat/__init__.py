"""Shortest plans for container pre-marshalling, with certificates that others can check.

The names below are the public interface. They load on first use, so that checking a certificate
imports no solver, and easy bays need no numpy.
"""

import os
import sys
from importlib import import_module

__version__ = "1.5.0"

WINDOWS_ADVICE = "cpmpsat runs on Linux; on Windows, install and run it inside WSL"

TYPE_CHECKING = False  # importing `typing` would leave a moment in which Ctrl-C is not handled
if TYPE_CHECKING:
    from typing import Any

    from cpmpsat.audit import check, check_budget
    from cpmpsat.bay import Bay, CpmpsatError, InputError
    from cpmpsat.budgets import budget
    from cpmpsat.budgets.result import BudgetResult
    from cpmpsat.checker import Verdict
    from cpmpsat.checker.folder import CertificateError
    from cpmpsat.checker.shift import ShiftVerdict
    from cpmpsat.formats import read_bay, read_plan, read_yard
    from cpmpsat.prover import prove_optimal
    from cpmpsat.result import Interrupted, Result, Unsaved
    from cpmpsat.search.exact import solve
    from cpmpsat.shifts import ShiftResult, shift
    from cpmpsat.shifts.checking import check_shift

__all__ = [
    "Bay",
    "BudgetResult",
    "CertificateError",
    "CpmpsatError",
    "InputError",
    "Interrupted",
    "Result",
    "ShiftResult",
    "ShiftVerdict",
    "Unsaved",
    "Verdict",
    "budget",
    "check",
    "check_budget",
    "check_shift",
    "prove_optimal",
    "read_bay",
    "read_plan",
    "read_yard",
    "shift",
    "solve",
]

_MODULES = {
    "audit": ("check", "check_budget"),
    "bay": ("Bay", "CpmpsatError", "InputError"),
    "budgets": ("budget",),
    "budgets.result": ("BudgetResult",),
    "checker": ("Verdict",),
    "checker.folder": ("CertificateError",),
    "checker.shift": ("ShiftVerdict",),
    "formats": ("read_bay", "read_plan", "read_yard"),
    "prover": ("prove_optimal",),
    "result": ("Interrupted", "Result", "Unsaved"),
    "search.exact": ("solve",),
    "shifts": ("ShiftResult", "shift"),
    "shifts.checking": ("check_shift",),
}


def _prefer_installed_copy() -> None:
    """Python started in a checkout finds the sources first, which lack the compiled modules."""
    if not os.path.isdir(os.path.join(__path__[0], "checker", "native")):
        return
    for folder in (os.path.join(entry, __name__) for entry in sys.path):
        is_package = os.path.isfile(os.path.join(folder, "__init__.py"))
        if is_package and not os.path.isdir(os.path.join(folder, "checker", "native")):
            __path__[0] = folder
            return


_prefer_installed_copy()


def __getattr__(name: str) -> "Any":
    for module, names in _MODULES.items():
        if name in names:
            if sys.platform == "win32":
                raise ImportError(WINDOWS_ADVICE)
            return getattr(import_module(f"cpmpsat.{module}"), name)
    raise AttributeError(f"module 'cpmpsat' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
