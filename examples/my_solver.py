"""A small solver to try cross-validate on: python my_solver.py FILE HEIGHT [--prune]

It is a breadth-first search on a file in the counts layout. With --prune it never moves a
container from a sorted stack. That looks harmless, and makes it print wrong optima.
"""

import sys
from collections import deque
from pathlib import Path

Stacks = tuple[tuple[int, ...], ...]


def is_sorted(stack: tuple[int, ...]) -> bool:
    return list(stack) == sorted(stack, reverse=True)


def shortest_plan(start: Stacks, height: int, prune: bool) -> list[tuple[int, int]] | None:
    plans: dict[Stacks, list[tuple[int, int]]] = {start: []}
    waiting = deque([start])
    while waiting:
        stacks = waiting.popleft()
        if all(map(is_sorted, stacks)):
            return plans[stacks]
        for s, source in enumerate(stacks):
            for t, target in enumerate(stacks):
                if not source or s == t or len(target) == height or (prune and is_sorted(source)):
                    continue
                changed = {s: source[:-1], t: (*target, source[-1])}
                after = tuple(changed.get(i, stack) for i, stack in enumerate(stacks))
                if after not in plans:
                    plans[after] = [*plans[stacks], (s + 1, t + 1)]
                    waiting.append(after)
    return None


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()[1:]
    stacks = tuple(tuple(map(int, line.split()[1:])) for line in lines)
    plan = shortest_plan(stacks, int(sys.argv[2]), "--prune" in sys.argv)
    for source, target in plan or ():
        print(f"{source} -> {target}")
    print("infeasible" if plan is None else f"opt={len(plan)}")


if __name__ == "__main__":
    main()
