"""Whether the installed python-sat has the private functions that `cadical` calls."""

from __future__ import annotations

from functools import cache

REQUIREMENT = "python-sat>=1.9.dev24,<1.9.dev25"  # as in pyproject.toml


@cache
def sat_fault() -> str | None:
    """Why the SAT solver cannot be used, and the remedy; None if it can. It loads no numpy."""
    try:
        from cpmpsat.prover.sat.cadical import self_test

        self_test()
    except Exception as error:
        from cpmpsat.runtime.processes import describe_error

        return (
            f"the SAT solver cannot be used, since {_installed()} does not work as needed "
            f"({describe_error(error)}); run: pip install '{REQUIREMENT}'"
        )
    return None


def _installed() -> str:
    try:
        from pysat import __version__
    except Exception:
        return "python-sat"
    return f"python-sat {__version__}"
