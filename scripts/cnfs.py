"""Plain CNFs, as inputs for the benchmark."""

import itertools
import random
from collections.abc import Iterable, Iterator

Clause = list[int]


def random_3sat(variables: int, clauses: int, seed: int) -> Iterator[Clause]:
    rng = random.Random(seed)
    for _ in range(clauses):
        yield [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), 3)]


def pigeons(count: int, holes: int) -> Iterator[Clause]:
    homes = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(count)]
    yield from homes
    for one, other in itertools.combinations(homes, 2):
        yield from ([-a, -b] for a, b in zip(one, other, strict=True))


def dimacs(clauses: Iterable[Clause]) -> str:
    kept = list(clauses)
    header = f"p cnf {max(abs(literal) for clause in kept for literal in clause)} {len(kept)}\n"
    return header + "".join(" ".join(map(str, clause)) + " 0\n" for clause in kept)
