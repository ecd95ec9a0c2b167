"""Seeded harm to a file's bytes."""

import re

JUNK = [
    *b'nan inf 1e999 1e308 -1e308 0 -1 1e-320 " , ; . - [ ] ( = # true [] {} 1,000'.split(),
    *(b"", b"\n", b"\t", b"\0", b"\xff", b"9" * 400, "²".encode(), "頻率".encode()),
]


def damaged(data, rng):
    for _blow in range(rng.randint(1, 3)):
        parts = rng.choice([data.splitlines(keepends=True), re.split(rb"([\s,;=]+)", data)]) or [
            b""
        ]
        here, there = rng.randrange(len(parts)), rng.randrange(len(parts))
        match rng.randrange(6):
            case 0:
                parts = [data[: rng.randrange(len(data) + 1)]]
            case 1:
                del parts[here]
            case 2:
                parts[here], parts[there] = parts[there], parts[here]
            case 3:
                parts.insert(here, rng.choice([parts[there], rng.randbytes(2)]))
            case _:
                parts[here] = rng.choice(JUNK)
        data = b"".join(parts)
    return data
