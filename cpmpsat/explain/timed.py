"""Why no plan takes the crane less time."""

from __future__ import annotations

from itertools import permutations

from cpmpsat.bay import Bay
from cpmpsat.checker.claim import Claim
from cpmpsat.crane import CraneTimes
from cpmpsat.explain.story import Story
from cpmpsat.formats.output.work_list import work_list
from cpmpsat.formats.output.writing import counted, duration, seconds
from cpmpsat.plan import Plan, numbered


def tell_time(claim: Claim, crane: CraneTimes, bound: int) -> Story:
    bay, plan = claim.goal, claim.moves
    story = Story(_parts(bay, crane, plan) if plan else [])
    tiers = [range(good, len(stack)) for good, stack in zip(bay.good, bay.stacks, strict=True)]
    story.containers = {row[h] for row, bad in zip(numbered(bay), tiers, strict=True) for h in bad}
    picks = sum(crane.pick[tier] for bad in tiers for tier in bad)
    story.sentences.append(
        f"Fetching the {counted(bay.badly_placed, 'badly placed container')} from where they lie "
        f"takes {seconds(picks)} s in any plan."
    )
    moves = max(claim.lower_bound or 0, bay.badly_placed)
    carry = min(crane.loaded[s][t] for s, t in permutations(range(len(bay.stacks)), 2))
    rest = moves * (carry + min(crane.drop)) + (moves - bay.badly_placed) * min(crane.pick)
    story.sentences.append(
        f"The certificate proves that a plan has at least {counted(moves, 'move')}. Even over the "
        f"shortest way and at the quickest tier, the rest of those takes {seconds(rest)} s, which "
        f"makes {seconds(picks + rest)} s."
    )
    if bound > picks + rest:
        story.sentences.append(
            f"The proof accounts for {seconds(bound - picks - rest)} s more. It counts the tiers "
            "and the distances for each way of choosing which containers stay where they are. "
            "Where that is not enough, it follows every move, and counts again."
        )
    lead = "So" if bound >= picks + rest else "The checker has confirmed less than this count:"
    story.sentences.append(f"{lead} a plan takes at least {duration(bound)}, {_plan(claim)}.")
    if plan and claim.status == "optimal" and len(plan) > moves:
        story.sentences.append(
            f"It has {len(plan)} moves. A plan with fewer may exist, but it would be no faster."
        )
    return story


def _parts(bay: Bay, crane: CraneTimes, plan: Plan) -> list[str]:
    steps, total = list(work_list(bay, plan)), crane.of_plan(bay, plan)
    picks = sum(crane.pick[step.from_tier - 1] for step in steps)
    drops = sum(crane.drop[step.to_tier - 1] for step in steps)
    loaded = sum(crane.loaded[source - 1][target - 1] for source, target in plan)
    return [
        f"The plan takes {seconds(picks)} s to fetch containers, {seconds(drops)} s to set them "
        f"down, {seconds(loaded)} s to carry them, and {seconds(total - picks - drops - loaded)} s "
        "to travel empty."
    ]


def _plan(claim: Claim) -> str:
    if claim.time_taken is None:
        return "and the certificate has no plan"
    if claim.status == "optimal":
        return "and the certificate's plan takes exactly that"
    return f"and the certificate's plan takes {seconds(claim.time_taken)} s: the optimum is open"
