"""Proofs of the kinds `buffer` and `search`, which earlier releases wrote and every release checks.

They list far more than they need to, so they suit only tiny bays. Each is None if it finds a way.
"""

from oracle import is_sorted, successors

from cpmpsat import Bay
from cpmpsat.bay import ranks


def search_proof(bay, horizon):
    layer, seen, proof = [bay.stacks], {tuple(sorted(bay.stacks))}, b""
    for left in reversed(range(-1, horizon)):
        parents, layer = layer, []
        for stacks in parents:
            if is_sorted(stacks):
                return None
            for (source, target), after in successors(stacks, bay.height):
                if tuple(sorted(after)) not in seen and Bay(after, bay.height).badly_placed <= left:
                    seen.add(tuple(sorted(after)))
                    layer.append(after)
                    proof += bytes([source - 1, target - 1])
            proof += b"\xff"
    return proof


def _game_moves(cells, height, ground, stacks, buffer):
    """A stack is (size, keep), or (-1 - room, level) once it is closed, as in positions.txt."""

    def placed(rank, stacks):
        for t, (code, level) in enumerate(stacks):
            if code < -1 and rank <= level:
                yield (*stacks[:t], (code + 1, rank), *stacks[t + 1 :])

    def with_stack(s, *stack):
        return (*stacks[:s], stack, *stacks[s + 1 :])

    for s, (size, keep) in enumerate(stacks):
        if 0 <= size == keep:
            yield (
                0,
                with_stack(s, keep - height - 1, cells[s][keep - 1] if keep else ground),
                buffer,
            )
            if keep:
                yield 1, with_stack(s, size, keep - 1), buffer
            return
    for s, (size, keep) in enumerate(stacks):
        if size >= 0:
            rank, without = cells[s][size - 1], with_stack(s, size - 1, keep)
            yield 1, without, tuple(sorted((*buffer, rank)))
            yield from ((0, after, buffer) for after in placed(rank, without))
    for i, rank in enumerate(buffer):
        yield from ((0, after, buffer[:i] + buffer[i + 1 :]) for after in placed(rank, stacks))


def buffer_proof(bay, horizon):
    cells, budgets = ranks(bay), {}
    ground = 1 + max(rank for stack in cells for rank in stack)
    todo = [(horizon - bay.badly_placed, tuple(zip(map(len, cells), bay.good, strict=True)), ())]
    while todo:
        budget, stacks, buffer = todo.pop()
        if budget > budgets.get((stacks, buffer), -1):
            if not buffer and max(stacks)[0] < 0:
                return None
            budgets[stacks, buffer] = budget
            moves = _game_moves(cells, bay.height, ground, stacks, buffer)
            todo += [(budget - cost, *after) for cost, *after in moves]
    lines = (
        (budget, *(n for stack in stacks for n in stack), len(buffer), *buffer)
        for (stacks, buffer), budget in budgets.items()
        if max(stacks)[0] >= 0
    )
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()
