"""Derives a certificate's formula again from the bay, by the rules that rules.txt names."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from cpmpsat.bay import excerpt
from cpmpsat.checker.atoms import MEANINGS, REMEMBERED, Literal, canonical, true
from cpmpsat.checker.folder import CertificateError, read_words
from cpmpsat.checker.frame import Frame, require
from cpmpsat.checker.rules import RULES

FALSE = ~true()
MAX_SLOT = 10_000
MAX_WORDS = {"tally": 5, "split": 1000, "no_schedule": 1000}  # of the rules that take a list
NUMBER = re.compile(r"-?[0-9]{1,9}")
NUMBERS = re.compile(r"(?:-?[0-9]{1,9} )*")
LITERAL = re.compile(r"(-?)([a-z_]+)\(([0-9,]*)\)")

# What is kept, in bytes: as measured with CPython 3.11, and rounded up.
BYTES_PER_ENTRY = {"counter": 450, "atom": 250, "clause": 300}
BYTES_PER_MEMBER = 50  # of a counter, or of a clause
BYTES_PER_WORD = 10  # each time that it occurs
BYTES_PER_SPELLING = 400  # the first time; also for each entry of the frame's `tallies`


@dataclass
class Formula:
    """Clauses that every plan within the frame's horizon satisfies."""

    frame: Frame
    atoms: list[Literal]  # of the variables 1, 2, ...
    clauses: list[list[int]]
    labels: list[tuple[str, tuple[Any, ...]]]  # each clause's rule and arguments
    memory: int = 0  # an estimate of the bytes that reading it took


def read_formula(folder: Path, frame: Frame, memory: int) -> Formula:
    reader = _Reader(folder, frame)
    formula = reader.formula
    for line, (keyword, *words) in read_words(folder, "rules.txt"):
        try:
            reader.enter(keyword, words)
            require(formula.memory < memory, "the formula needs more memory than the cap allows")
        except CertificateError as error:
            if str(error).startswith("formula.cnf"):
                raise
            raise CertificateError(f"rules.txt, line {line}: {error}") from None
    require(
        next(reader.dimacs, None) is None,
        "formula.cnf has a clause that rules.txt gives no rule for",
    )
    require(
        reader.header == [len(formula.atoms), len(formula.clauses)],
        "formula.cnf: the header's counts are not those of rules.txt",
    )
    return formula


class _Reader:
    """Takes the entries of rules.txt in order, and with each `clause` the next of formula.cnf."""

    def __init__(self, folder: Path, frame: Frame) -> None:
        self.formula, self.parser = Formula(frame, [], [], []), Parser(frame)
        self.dimacs = _dimacs(folder)
        self.header = next(self.dimacs)[1]
        self.literals: dict[int, Literal] = {}  # by their numbers in formula.cnf
        self.known = lru_cache(REMEMBERED)(frame.known)
        self.entry_bytes = 0

    def enter(self, keyword: str, words: list[str]) -> None:
        formula, frame = self.formula, self.formula.frame
        if keyword == "clause" and words:
            members = self._add_clause(words[0], words[1:])
        elif keyword == "atom" and words[:-1] == [str(len(formula.atoms) + 1)]:
            atom, members = self.parser.literal(words[-1]), 0
            formula.atoms.append(atom)
            self.literals[len(formula.atoms)], self.literals[-len(formula.atoms)] = atom, ~atom
        elif keyword == "counter" and words[:1] == [str(len(frame.counters) + 1)]:
            frame.define(list(map(self.parser.literal, words[1:])))
            members = len(words) - 1
        else:
            raise CertificateError("expected the next counter, the next atom, or a clause")
        self.entry_bytes += (
            BYTES_PER_ENTRY[keyword] + BYTES_PER_WORD * len(words) + BYTES_PER_MEMBER * members
        )
        spellings = self.parser.spellings + len(frame.tallies)
        formula.memory = self.entry_bytes + BYTES_PER_SPELLING * spellings

    def _add_clause(self, name: str, words: list[str]) -> int:
        """The clause must be the rule's, less any literals that are known to be false.

        Returns its length.
        """
        if name not in RULES:
            raise CertificateError(f"there is no rule {excerpt(name)}")
        rule = RULES[name]
        arguments = self.parser.arguments(rule, words)
        line, clause = next(self.dimacs, (0, []))
        require(line > 0, "formula.cnf has fewer clauses than rules.txt")
        derived = set(rule(self.formula.frame, *arguments))
        try:
            stated = {self.literals[x] for x in clause}
        except KeyError:
            raise CertificateError(f"formula.cnf, line {line}: a variable has no atom") from None
        if stated != derived and (
            stated - derived - {FALSE} or any(self.known(x) is not False for x in derived - stated)
        ):
            raise CertificateError(f"formula.cnf, line {line}: rule '{name}' gives another clause")
        self.formula.labels.append((rule.__name__, arguments))
        self.formula.clauses.append(clause)
        return len(clause)


def _dimacs(folder: Path) -> Iterator[tuple[int, list[int]]]:
    """The header's two counts, then each clause, with its line number."""
    started = False
    for line, words in read_words(folder, "formula.cnf"):
        if words[0] == "c":
            continue
        framed = words[-1] == "0" if started else words[:2] == ["p", "cnf"]
        numbers = words[:-1] if started else words[2:]
        if not framed or not NUMBERS.fullmatch(" ".join([*numbers, ""])):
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
        self.literal, self.number = cache(self._literal), cache(self._number)
        self.spellings = 0  # how many words those two keep

    def arguments(self, function: Callable[..., Any], words: Sequence[str]) -> tuple[Any, ...]:
        expected, repeats = kinds(function)
        if repeats:
            count = min(max(len(words), 1), MAX_WORDS[function.__name__])
            expected = (expected + expected[-1:] * count)[:count]
        require(len(words) == len(expected), "the number of arguments is wrong")
        values, containers = [], []
        for kind, word in zip(expected, words, strict=True):
            value = self.literal(word) if kind == "Literal" else self.number(kind, word)
            values.append(value)
            if kind == "Container":
                containers.append(value)
        require(len(set(containers)) == len(containers), "a container is named twice")
        return tuple(values)

    def _number(self, kind: str, word: str) -> int:
        self.spellings += 1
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
        self.spellings += 1
        parts = LITERAL.fullmatch(word)
        if not parts or parts[2] not in MEANINGS:
            raise CertificateError(f"{excerpt(word)} is not an atom")
        numbers = parts[3].split(",") if parts[3] else []
        literal = canonical(parts[2], self.arguments(MEANINGS[parts[2]], numbers))
        return ~literal if parts[1] else literal
