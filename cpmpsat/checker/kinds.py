"""The kinds of proof for a bound on moves: their files, their checks, and how they are told."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cpmpsat.bay import Bay, ranks
from cpmpsat.checker import _proofs
from cpmpsat.checker.folder import CertificateError, open_file, read_file


class Kind(NamedTuple):
    """`refute(bay, horizon, folder, memory)` says why no plan is within the horizon, or raises.

    The two kinds without it rest on the bay alone. `summary` is printed beside a result, and
    `covers` tells `explain` what a proof by counting or search has gone through.
    """

    summary: str
    refute: Callable[[Bay, int, Path, int], str] | None = None
    files: tuple[str, ...] = ()
    covers: str = ""


def _sat_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    from cpmpsat.checker.formula import read_formula
    from cpmpsat.checker.frame import Frame

    formula = read_formula(folder, Frame(bay, horizon), memory)
    memory -= formula.memory
    with open_file(folder, "proof.lrat") as lrat, open_file(folder, "proof.drat") as drat:
        lemmas = _proofs.check_lrat(
            len(formula.atoms), formula.clauses, lrat.fileno(), drat.fileno(), memory
        )
    searched = sum(rule == "no_schedule" for rule, _ in formula.labels)
    aside = f" ({searched} of them by a search for schedules)" if searched else ""
    return (
        f"{len(formula.clauses)} clauses follow from the bay by their rules{aside}, "
        f"and an LRAT proof of {lemmas} step{'s' * (lemmas != 1)} refutes them"
    )


def _counting_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    _proofs.check_search(ranks(bay), bay.height, horizon, b"", memory)
    return "by counting, every order and depth of clearing the stacks costs more"


def _buffer_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    slack = horizon - bay.badly_placed
    with open_file(folder, "positions.txt") as file:
        count = _proofs.check_buffer(
            ranks(bay), list(bay.good), bay.height, slack, file.fileno(), memory
        )
    return (
        f"even with an unlimited buffer, every step from the {count} listed positions "
        "leads to another of them, or is excluded by counting"
    )


def _search_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    tree = read_file(folder, "search.bin", memory // 8)
    if not tree:
        raise CertificateError("search.bin is empty")
    count = _proofs.check_search(ranks(bay), bay.height, horizon, tree, memory)
    return (
        f"every move from the {count} listed bays leads to another of them, "
        "or is excluded by counting"
    )


def _game_proof(bay: Bay, horizon: int, folder: Path, memory: int) -> str:
    records = read_file(folder, "game.bin", memory // 8)
    bays, positions = _proofs.check_game(ranks(bay), bay.height, horizon, records, memory)
    return (
        f"every move from the {bays} listed bays, and every step with a buffer from the "
        f"{positions} listed positions, leads to another of them, or is excluded by counting"
    )


KINDS = {
    "badly-placed": Kind("every badly placed container must move"),
    "counting": Kind(
        "counting excludes every shorter plan",
        _counting_proof,
        covers="every order and depth of clearing the stacks",
    ),
    "sat": Kind(
        "a SAT proof (DRAT and LRAT) excludes every shorter plan",
        _sat_proof,
        ("rules.txt", "formula.cnf", "proof.lrat", "proof.drat"),
    ),
    "buffer": Kind(
        "a search proof excludes every shorter plan, even with an unlimited buffer",
        _buffer_proof,
        ("positions.txt",),
        "every way to clear the stacks, even with a spare area to wait in,",
    ),
    "search": Kind(
        "a search proof excludes every shorter plan",
        _search_proof,
        ("search.bin",),
        "every sequence of moves that these counts leave open",
    ),
    "game": Kind(
        "a search proof excludes every shorter plan",
        _game_proof,
        ("game.bin",),
        "every sequence of moves that could still succeed with a spare area to wait in",
    ),
    "no-plan": Kind("the bay has too little room for any plan"),
}
