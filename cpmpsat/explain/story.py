"""An explanation, and the words that its parts share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from cpmpsat.bay import Bay
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.frame import Frame
from cpmpsat.formats.output.writing import row_name

MOST_NAMED = 8


class Scene(Frame):
    """The bay that a proof speaks of, beside the `real` one, in whose terms it is told."""

    def __init__(self, claim: Claim, horizon: int) -> None:
        super().__init__(claim.goal, horizon)
        self.real = claim.bay


def real(frame: Frame) -> Bay:
    return frame.real if isinstance(frame, Scene) else frame.bay


class Arrow(NamedTuple):
    """From a container to a stack: it "must" go there, it "may", or it "cannot"."""

    container: int
    stack: int
    kind: str


@dataclass
class Story:
    sentences: list[str] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    containers: set[int] = field(default_factory=set)  # those that the bound rests on
    any_height: bool = False


def listing(items: Iterable[object], last: str = "and") -> str:
    words = list(map(str, items))
    if len(words) > MOST_NAMED + 1:
        words[MOST_NAMED:] = [f"{len(words) - MOST_NAMED} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def stacks(frame: Frame, numbers: Iterable[int], last: str = "and") -> str:
    names = [row_name(frame.bay, s) for s in sorted(set(numbers))]
    return f"stack{'s' if len(names) > 1 and last == 'and' else ''} {listing(names, last)}"


def briefly(frame: Frame, c: int) -> str:
    """Such as "the 39", or "the container due 06:00"."""
    if frame.bay.times is None:
        return f"the {real(frame).stacks[frame.home[c] - 1][frame.tier[c]]}"
    time = frame.bay.times[frame.home[c] - 1][frame.tier[c]]
    return f"the container {f'due {time}' if time else 'with no departure'}"


def container(frame: Frame, c: int) -> str:
    """Such as "the 39 in stack 9", with the tier or the id where that helps."""
    s, tier = frame.home[c], frame.tier[c]
    name = frame.bay.ids[s - 1][tier] if frame.bay.ids else ""
    stack = real(frame).stacks[s - 1]
    twin = stack.count(stack[tier]) > 1
    place = stacks(frame, [s]) + f", tier {tier + 1}" * twin
    return f"{briefly(frame, c)}{f' ({name})' if name else ''} in {place}"


def either(frame: Frame, of_numbers: str, of_times: str) -> str:
    """The words that suit the bay's kind of priority."""
    return of_numbers if frame.bay.times is None else of_times


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
