"""Seeded mutations of a file. CPMPSAT_FUZZ multiplies the number of rounds."""

import os
import random

ROUNDS = 300 * int(os.environ.get("CPMPSAT_FUZZ", "1"))
SPLINTERS = [
    *(b"0", b"1", b"-", b"-1", b"2147483648", b"-2147483648", b"9" * 30, b"1e999", b"NaN", b"null"),
    *(b" ", b"\n", b"\r", b"\t", b"\0", b"\xff", b"\xff\xfe", b"\xc2\xb2", b"\xd9\xa3", b"\\ud800"),
    *(b"[", b"]", b"{", b"}", b"[]", b"{}", b"(", b")", b'"', b",", b";", b":", b"#", b"d ", b"->"),
]


def mutations(data):
    rng = random.Random(data)
    for _ in range(ROUNDS):
        mutant = bytearray(data)
        for _ in range(rng.choice([1, 1, 1, 2, 5])):
            at, other = rng.randint(0, len(mutant)), rng.randrange(len(data))
            piece = rng.choice(
                [
                    b"",
                    rng.choice(SPLINTERS),
                    rng.randbytes(1),
                    data[other : other + rng.choice([1, 9])],
                ]
            )
            mutant[at : at + rng.choice([0, 1, 1, 4, 40])] = piece
        yield bytes(mutant)
