"""The short steps that run in the caller's own process. They settle most bays."""

from __future__ import annotations

from cpmpsat.prover.game import game_evidence
from cpmpsat.prover.ledger import Enough, Ledger, certify
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound
from cpmpsat.search.game import is_narrow
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.turns import Turns

OPENING_SECONDS = 0.05
SMALL_FORMULA = 25_000  # clauses
FEW_CONFLICTS = 2_000


def open_quickly(ledger: Ledger, clock: Clock) -> None:
    bay = ledger.bay
    if ledger.closed:
        return
    ledger.offer_plan(first_plan(bay, clock))
    if ledger.closed or ledger.upper is None:
        return
    ledger.search_bound = bound = digging_bound(bay, clock.within(OPENING_SECONDS))
    if bound > ledger.lower and not ledger.run.sat_only:
        ledger.offer_bound(certify(bay, bound, "counting", ledger.scratch, ledger.memory))
    brief = clock.within(OPENING_SECONDS)
    turns = Turns(bay, brief, memory=ledger.memory // 8, exact=is_narrow(bay))
    turns.offer(ledger.plan, bound)
    while _open(turns, ledger.enough) and brief.left():
        turns.take_turn(brief)
    ledger.offer_plan(turns.plan)
    ledger.search_bound = turns.lower
    if not (ledger.closed or ledger.run.sat_only or _open(turns, ledger.enough)):
        _certify_game(ledger, turns, clock)


def _certify_game(ledger: Ledger, turns: Turns, clock: Clock) -> None:
    """So short a search has a short proof, which is checked sooner than a worker would start."""
    if turns.game is None or turns.game_bound < turns.lower:
        return
    if (records := turns.game.proof(turns.lower - 1, clock)) is not None:
        proof, write = game_evidence(records)
        bound = certify(ledger.bay, turns.lower, proof, ledger.scratch, ledger.memory, write)
        ledger.offer_bound(bound)


def _open(turns: Turns, enough: Enough) -> bool:
    return max(turns.lower, enough.upper) < turns.upper and turns.lower < enough.lower


def prefer_sat_proof(ledger: Ledger, clock: Clock) -> None:
    """Proves a small bay's bound again by SAT, so that other people's checkers can confirm it."""
    from cpmpsat.encodings.size import clause_estimate

    bay = ledger.bay
    k = ledger.lower - 1 - bay.badly_placed
    if ledger.outside_readable or clock.left() < 1:
        return
    if clause_estimate(bay, k, exact=True) > SMALL_FORMULA:
        return
    from cpmpsat.prover.sat.fault import sat_fault
    from cpmpsat.runtime.processes import describe_error

    if fault := sat_fault():
        ledger.note(fault)
        return
    try:
        from cpmpsat.prover.horizons import refute_once

        if bound := refute_once(bay, k, FEW_CONFLICTS, ledger.scratch, ledger.memory):
            ledger.offer_bound(bound)
    except Exception as error:  # the bound is proved already, and nothing here may cost it
        ledger.note(f"no SAT proof was added: {describe_error(error)}")
