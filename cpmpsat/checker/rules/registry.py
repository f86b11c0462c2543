"""The table of rules, by the name that certificates use."""

from collections.abc import Callable
from typing import TypeAlias

from cpmpsat.checker.atoms import Literal

Clause: TypeAlias = list[Literal]
Rule: TypeAlias = Callable[..., Clause]

RULES: dict[str, Rule] = {}


def rule(function: Rule) -> Rule:
    RULES[function.__name__] = function
    return function
