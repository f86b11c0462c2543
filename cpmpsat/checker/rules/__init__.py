"""Rules: each maps arguments to a clause that every valid plan within the horizon makes true.

encodings/ has the argument for each, under the same name. Rules are only ever added, never
changed, so that old certificates stay valid. The containers among a rule's arguments are always
distinct: the parser sees to that.
"""

from cpmpsat.checker.rules import counters, cubes, order, re_moves
from cpmpsat.checker.rules.registry import RULES

__all__ = ["RULES", "counters", "cubes", "order", "re_moves"]
