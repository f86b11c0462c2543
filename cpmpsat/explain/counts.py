"""The counts behind a bound that was proved by counting or by search."""

from __future__ import annotations

from cpmpsat.checker.frame import Frame
from cpmpsat.checker.kinds import KINDS
from cpmpsat.explain.story import (
    MOST_NAMED,
    Arrow,
    Story,
    container,
    either,
    listing,
    real,
    sentence,
    stacks,
)
from cpmpsat.formats.output.writing import at_least, counted


def tell_counts(frame: Frame, proof: str) -> Story:
    story = Story()
    shown = _shortage(frame, story) + _first_clearing(frame, story)
    if shown <= frame.slack:
        more = counted(frame.slack + 1, "extra move") + " in all" * bool(shown)
        order = either(frame, "largest", "latest")
        story.sentences.append(
            "A container that moves just once needs a stack that is already cleared, and those "
            f"that leave one stack for another must come off {order} first."
        )
        _ascents(frame, story)
        how = KINDS[proof].covers
        story.sentences.append(f"The certificate shows that {how} costs at least {more}.")
    return story


def _shortage(frame: Frame, story: Story) -> int:
    """Bortfeldt and Forster's count of the good containers that must make room."""
    bay = frame.bay
    bad = [c for c in frame.home if not frame.depth[c]]

    def room(g: int) -> dict[int, int]:
        free = {s: bay.height - bay.good[s - 1] for s in frame.stacks if not frame.blocker(s, g)}
        return {s: slots for s, slots in free.items() if slots}

    def shortage(g: int) -> int:
        return sum(frame.priority[c] >= g for c in bad) - sum(room(g).values())

    g = max(sorted({frame.priority[c] for c in bad}, reverse=True), key=shortage)
    lacking, open_stacks = shortage(g), room(g)
    if lacking <= 0:
        return 0
    cheapest = {0: 0}  # by slots gained: good containers moved
    for d in filter(None, (frame.blocker(s, g) for s in frame.stacks)):
        for gained, cost in list(cheapest.items()):
            slots = min(lacking, gained + bay.height - frame.tier[d])
            cheapest[slots] = min(cheapest.get(slots, bay.containers), cost + frame.depth[d])
    large = sorted((c for c in bad if frame.priority[c] >= g), key=lambda c: -frame.priority[c])
    story.containers.update(large)
    story.arrows += [Arrow(c, s, "may") for c in large for s in open_stacks if s != frame.home[c]][
        :MOST_NAMED
    ]
    if not open_stacks:
        others = sorted(set(frame.stacks) - {frame.home[large[0]]}, key=lambda s: bay.good[s - 1])
        story.arrows += [Arrow(large[0], s, "cannot") for s in others[:3]]
    supply = (
        f"there is room for only {sum(open_stacks.values())}, in {stacks(frame, open_stacks)}"
        if open_stacks
        else "no stack can take one as it stands"
    )
    story.sentences += [
        f"For the {counted(len(large), 'badly placed container')} {at_least(real(frame), g)}, "
        f"in {stacks(frame, (frame.home[c] for c in large))}, {supply}.",
        f"Making room takes moving at least {counted(cheapest[lacking], 'well-placed container')}.",
    ]
    return cheapest[lacking]


def _first_clearing(frame: Frame, story: Story) -> int:
    bay = frame.bay
    bad = {s: len(stack) - bay.good[s - 1] for s, stack in frame.stacks.items()}
    if any(bad[s] == 0 and len(frame.stacks[s]) < bay.height for s in bad):
        return 0
    fewest = min(filter(None, bad.values()))
    easiest = [s for s in bad if bad[s] == fewest]
    story.containers.update(c for s in easiest for c in frame.stacks[s][-fewest:])
    story.sentences.append(
        "No sorted stack has room, so whatever leaves the first stack to be cleared must move "
        f"again: at least {counted(fewest, 'container')}, as in {stacks(frame, easiest)}."
    )
    return fewest


def _ascents(frame: Frame, story: Story) -> None:
    """Names the largest badly placed containers that lie under a smaller one."""
    buried = [
        c
        for c, s in frame.home.items()
        if not frame.depth[c]
        and any(frame.priority[d] < frame.priority[c] for d in frame.stacks[s] if d > c)
    ]
    buried = sorted(buried, key=lambda c: -frame.priority[c])[:3]
    if buried:
        story.containers.update(buried)
        names = listing(container(frame, c) for c in buried)
        earlier = either(frame, "smaller numbers", "earlier departures")
        story.sentences.append(sentence(f"but {earlier} lie above {names}"))
