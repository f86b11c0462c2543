"""Tells a proof at slack 0 as a chain of forced moves, where its clauses allow that.

The destinations come from the proof's `some_dest` clauses, and the orders from its `cleared` and
`larger_first` clauses. A destination is ruled out when it would close a circle of containers that
each wait for the next.
"""

from __future__ import annotations

from cpmpsat.checker.formula import Formula
from cpmpsat.explain.story import Arrow, Story, briefly, container, sentence, stacks

LONGEST = 8  # containers


def tell_chain(formula: Formula) -> Story | None:
    chain = _Chain(formula)
    if formula.frame.slack > 0 or not 0 < len(chain.options) <= LONGEST:
        return None
    return chain.story if chain.follow() else None


class _Chain:
    def __init__(self, formula: Formula) -> None:
        self.frame = frame = formula.frame
        self.options: dict[int, list[int]] = {}
        self.pairs: dict[str, set[tuple[int, int]]] = {"cleared": set(), "larger_first": set()}
        for (rule, arguments), clause in zip(formula.labels, formula.clauses, strict=True):
            if rule in self.pairs:
                self.pairs[rule].add(arguments)
            elif rule == "some_dest" and frame.depth[c := arguments[0]] == 0:
                atoms = (formula.atoms[abs(x) - 1] for x in clause)
                named = {atom.arguments[1] for atom in atoms if atom.name == "dest"}
                self.options[c] = sorted(named - {frame.home[c]})
        self.sent: dict[int, int] = {}
        self.story = Story(containers=set(self.options))

    def follow(self) -> bool:
        """Sends containers with one destination left, until one has none."""
        while waiting := [c for c in self.options if c not in self.sent]:
            barred = {
                c: {s: why for s in self.options[c] if (why := self._bar(c, s))} for c in waiting
            }
            left = {c: [s for s in self.options[c] if s not in barred[c]] for c in waiting}
            c = min(
                waiting,
                key=lambda c: (len(left[c]), not self._is_awaited(c), -self.frame.priority[c]),
            )
            if len(left[c]) > 1:
                return False
            self._tell(c, barred[c], left[c])
            if not left[c]:
                return True
            self.sent[c] = left[c][0]
        return False

    def _earlier(self, c: int, sent: dict[int, int]) -> set[int]:
        """The containers that must move directly before c."""
        home = self.frame.home
        return {
            *(d for d in self.frame.stacks[home[c]] if d > c),
            *(d for a, d in self.pairs["cleared"] if a == c and sent.get(c) == home[d]),
            *(d for a, d in self.pairs["larger_first"] if a == c and sent.get(c, 0) == sent.get(d)),
        }

    def _all_earlier(self, c: int, sent: dict[int, int]) -> set[int]:
        found, fresh = set[int](), {c}
        while fresh:
            fresh = {
                d for e in fresh for d in self._earlier(e, sent) if not self.frame.depth[d]
            } - found
            found |= fresh
        return found

    def _is_awaited(self, c: int) -> bool:
        return any(c in self._all_earlier(d, self.sent) for d in self.sent)

    def _bar(self, c: int, s: int) -> str | None:
        """Why c cannot go to s, given where the others go."""
        sent, frame = self.sent | {c: s}, self.frame
        if c not in self._all_earlier(c, sent):
            return None
        for d, stack in self.sent.items():
            if (
                stack == s
                and frame.priority[d] > frame.priority[c]
                and c in self._all_earlier(d, self.sent)
            ):
                return f"it would arrive before {briefly(frame, d)} and lie under it"
        return "it would wait for containers that are waiting for it"

    def _tell(self, c: int, barred: dict[int, str], left: list[int]) -> None:
        frame, story = self.frame, self.story
        who = container(frame, c)
        above = [d for d in self.sent if frame.home[d] == frame.home[c] and d < c]
        in_the_way = [d for d, s in self.sent.items() if s == frame.home[c]]
        if in_the_way:
            who += f" must leave before {briefly(frame, in_the_way[0])} arrives, and"
        elif above:
            who += f" lies above {briefly(frame, above[0])}, so it moves first, and"
        if not self.options[c]:
            story.sentences.append(sentence(f"{who} has no stack on which it would be well placed"))
            return
        empty = len(self.options[c]) == 1 and not frame.stacks[self.options[c][0]]
        text = f"{who} can only go to {'the empty ' * empty}{stacks(frame, self.options[c], 'or')}"
        story.sentences.append(sentence(text))
        if barred:
            reasons = "; ".join(f"on {stacks(frame, [s])} {why}" for s, why in barred.items())
            end = f"it must go to {stacks(frame, left)}" if left else "it has nowhere to go"
            story.sentences.append(sentence(f"{reasons}, so {end}"))
        story.arrows += [Arrow(c, s, "cannot") for s in barred] + [
            Arrow(c, s, "must") for s in left
        ]
