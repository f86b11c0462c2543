"""Why no better plan exists, in a planner's words. Only a checked certificate is explained."""

from __future__ import annotations

from pathlib import Path

from cpmpsat.bay import MAX_HEIGHT, Bay, ranks
from cpmpsat.checker import _proofs
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.deadline import later_priorities
from cpmpsat.checker.formula import read_formula
from cpmpsat.checker.no_plan import why_no_plan
from cpmpsat.explain.chain import tell_chain
from cpmpsat.explain.clauses import sum_up, uses_height
from cpmpsat.explain.counts import tell_counts
from cpmpsat.explain.story import Scene, Story
from cpmpsat.explain.timed import tell_time
from cpmpsat.formats.output.writing import at_least, counted, in_own_terms, more_height, through
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.bounds import digging_bound

TALLEST_CHECKED = 254


def explain(verdict: Claim, folder: Path, memory: int) -> Story:
    bay, lower, due = verdict.goal, verdict.lower_bound, verdict.clear_through
    aim = "" if due is None else through(verdict.bay, due)
    if lower is None:
        why = in_own_terms(verdict.bay, why_no_plan(verdict.bay, due) or "")
        does = f"clears this bay {aim}" if aim else "sorts this bay"
        return Story([f"No plan {does} at height {bay.height}: {why}.", more_height(bay)])
    if bay.badly_placed == 0:
        return Story([f"The bay is {f'cleared {aim}' if aim else 'sorted'} already."])
    opening = []
    if later := later_priorities(verdict.bay, due):
        opening.append(
            f"The aim is to clear the bay {aim}. The containers "
            f"{at_least(verdict.bay, min(later))} may lie on one another in any order, "
            "but not on an earlier one.",
        )
    if verdict.crane is not None and verdict.time_bound is not None:
        story = tell_time(verdict, verdict.crane, verdict.time_bound)
        story.sentences[:0] = opening
        return story
    opening.append(f"Each badly placed container must move, and there {_are(bay.badly_placed)}.")
    frame = Scene(verdict, lower - 1)
    if verdict.proof == "badly-placed":
        story = Story(any_height=True)
    elif verdict.proof == "sat":
        formula = read_formula(folder, frame, memory)
        story = tell_chain(formula) or sum_up(formula)
        story.any_height = not uses_height(formula) or _counts_at_any_height(bay, lower, memory)
        opening.append(_supposition(lower - 1, frame.slack))
    else:
        story = tell_counts(frame, verdict.proof)
        story.any_height = _counts_at_any_height(bay, lower, memory)
    story.sentences[:0] = opening
    story.sentences.append(f"So a plan needs at least {counted(lower, 'move')}, {_plan(verdict)}.")
    if story.any_height:
        story.sentences.append("This bound holds at any height: a taller crane would not lower it.")
    return story


def _are(count: int) -> str:
    return "is 1" if count == 1 else f"are {count}"


def _supposition(moves: int, slack: int) -> str:
    if slack == 0:
        return (
            f"A plan of {counted(moves, 'move')} would have to take each of them straight to its "
            "final place, and touch nothing else."
        )
    return (
        f"A plan of {moves} moves would have only {slack} to spare, "
        "for moving a well-placed container or for moving any container again."
    )


def _plan(verdict: Claim) -> str:
    if verdict.upper_bound is None:
        return "and the certificate has no plan"
    if verdict.status == "optimal":
        return "and the certificate's plan has exactly that many"
    return f"and the certificate's plan has {verdict.upper_bound}: the optimum is still open"


def _counts_at_any_height(bay: Bay, lower: int, memory: int) -> bool:
    """Does counting give the bound even where one stack could hold every container?"""
    height = max(bay.containers, bay.height)
    if height > TALLEST_CHECKED or digging_bound(Bay(bay.stacks, MAX_HEIGHT), Clock(1)) < lower:
        return False
    try:
        _proofs.check_search(ranks(bay), height, lower - 1, b"", memory)
    except _proofs.Rejection:
        return False
    return True
