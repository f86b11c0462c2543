"""Derives a certificate's formula again from the bay, by the rules that rules.txt names."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from cpmpsat.bay import excerpt
from cpmpsat.checker.atoms import MEANINGS, Literal, canonical, true
from cpmpsat.checker.folder import CertificateError, read_words
from cpmpsat.checker.frame import Frame, require
from cpmpsat.checker.rules import RULES

MAX_SLOT = 10_000
MAX_WORDS = {"tally": 5, "split": 1000, "no_schedule": 1000}  # of the rules that take a list
BYTES_PER_WORD = 150  # an estimate of what is kept for each word of rules.txt
BYTES_PER_LITERAL = 50
NUMBER = re.compile(r"-?[0-9]{1,9}")
LITERAL = re.compile(r"(-?)([a-z_]+)\(([0-9,]*)\)")


@dataclass(frozen=True)
class Formula:
    """Clauses that every plan within the frame's horizon satisfies."""

    frame: Frame
    atoms: list[Literal]  # of the variables 1, 2, ...
    clauses: list[list[int]]
    labels: list[tuple[str, tuple[Any, ...]]]  # each clause's rule and arguments


def read_formula(folder: Path, frame: Frame, memory: int) -> Formula:
    formula, parser = Formula(frame, [], [], []), Parser(frame)
    dimacs = _dimacs(folder)
    header = next(dimacs)[1]
    for line, (keyword, *words) in read_words(folder, "rules.txt"):
        try:
            memory -= BYTES_PER_WORD * (len(words) + 1)
            require(memory > 0, "the formula needs more memory than the cap allows")
            if keyword == "counter" and words[:1] == [str(len(frame.counters) + 1)]:
                frame.define([parser.literal(word) for word in words[1:]])
            elif keyword == "atom" and words[:-1] == [str(len(formula.atoms) + 1)]:
                formula.atoms.append(parser.literal(words[-1]))
            elif keyword == "clause" and words:
                require(words[0] in RULES, f"there is no rule {excerpt(words[0])}")
                formula.labels.append((words[0], parser.arguments(RULES[words[0]], words[1:])))
                _add_clause(formula, *next(dimacs, (0, [])))
                memory -= BYTES_PER_LITERAL * len(formula.clauses[-1])
            else:
                raise CertificateError("expected the next counter, the next atom, or a clause")
        except CertificateError as error:
            if str(error).startswith("formula.cnf"):
                raise
            raise CertificateError(f"rules.txt, line {line}: {error}") from None
    require(next(dimacs, None) is None, "formula.cnf has a clause that rules.txt gives no rule for")
    require(
        header == [len(formula.atoms), len(formula.clauses)],
        "formula.cnf: the header's counts are not those of rules.txt",
    )
    return formula


def _add_clause(formula: Formula, line: int, clause: list[int]) -> None:
    """The clause must be the last label's, less any literals that are known to be false."""
    require(line > 0, "formula.cnf has fewer clauses than rules.txt")
    name, arguments = formula.labels[-1]
    derived = set(RULES[name](formula.frame, *arguments))
    if not all(0 < abs(x) <= len(formula.atoms) for x in clause):
        raise CertificateError(f"formula.cnf, line {line}: a variable has no atom")
    stated = {formula.atoms[x - 1] if x > 0 else ~formula.atoms[-x - 1] for x in clause}
    if stated != derived and (
        stated - derived - {~true()}
        or any(formula.frame.known(x) is not False for x in derived - stated)
    ):
        raise CertificateError(f"formula.cnf, line {line}: rule '{name}' gives another clause")
    formula.clauses.append(clause)


def _dimacs(folder: Path) -> Iterator[tuple[int, list[int]]]:
    """The header's two counts, then each clause, with its line number."""
    started = False
    for line, words in read_words(folder, "formula.cnf"):
        if words[0] == "c":
            continue
        framed = words[-1] == "0" if started else words[:2] == ["p", "cnf"]
        numbers = words[:-1] if started else words[2:]
        if not framed or not all(map(NUMBER.fullmatch, numbers)):
            expected = "one clause, ending in 0" if started else "'p cnf VARIABLES CLAUSES'"
            raise CertificateError(f"formula.cnf, line {line}: expected {expected}")
        started = True
        yield line, list(map(int, numbers))
    require(started, "formula.cnf is empty")


@cache
def kinds(function: Callable[..., Any]) -> tuple[tuple[str, ...], bool]:
    """The kinds of a rule's or an atom's arguments, and whether the last may be repeated."""
    parameters = list(inspect.signature(function).parameters.values())[1:]
    repeats = any(p.kind is p.VAR_POSITIONAL for p in parameters)
    return tuple(p.annotation for p in parameters), repeats


class Parser:
    """Reads arguments, and refuses any that lie outside the bay."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.literal = cache(self._literal)

    def arguments(self, function: Callable[..., Any], words: Sequence[str]) -> tuple[Any, ...]:
        expected, repeats = kinds(function)
        if repeats:
            count = min(max(len(words), 1), MAX_WORDS[function.__name__])
            expected = (expected + expected[-1:] * count)[:count]
        require(len(words) == len(expected), "the number of arguments is wrong")
        values = tuple(map(self._argument, expected, words))
        containers = [x for kind, x in zip(expected, values, strict=True) if kind == "Container"]
        require(len(set(containers)) == len(containers), "a container is named twice")
        return values

    def _argument(self, kind: str, word: str) -> Any:
        if kind == "Literal":
            return self.literal(word)
        value = int(word) if NUMBER.fullmatch(word) else -1
        match kind:
            case "Container":
                valid = value in self.frame.home
            case "Stack":
                valid = value in self.frame.stacks
            case "Counter":
                valid = value in self.frame.counters
            case "Slot":
                valid = 1 <= value <= MAX_SLOT
            case _:
                valid, kind = value >= 0, "count"
        if not valid:
            raise CertificateError(f"there is no {kind.lower()} {excerpt(word)}")
        return value

    def _literal(self, word: str) -> Literal:
        parts = LITERAL.fullmatch(word)
        if not parts or parts[2] not in MEANINGS:
            raise CertificateError(f"{excerpt(word)} is not an atom")
        numbers = parts[3].split(",") if parts[3] else []
        literal = canonical(parts[2], self.arguments(MEANINGS[parts[2]], numbers))
        return ~literal if parts[1] else literal
