"""An explanation, and the words that its parts share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from cpmpsat.checker.frame import Frame

MOST_NAMED = 8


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


def stacks(numbers: Iterable[int], last: str = "and") -> str:
    ordered = sorted(set(numbers))
    return f"stack{'s' if len(ordered) > 1 and last == 'and' else ''} {listing(ordered, last)}"


def container(frame: Frame, c: int) -> str:
    """Such as "the 39 in stack 9", with the tier or the id where that helps."""
    s, tier, priority = frame.home[c], frame.tier[c], frame.priority[c]
    name = frame.bay.ids[s - 1][tier] if frame.bay.ids else ""
    twin = frame.bay.stacks[s - 1].count(priority) > 1
    return f"the {priority}{f' ({name})' if name else ''} in stack {s}{f', tier {tier + 1}' * twin}"


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
