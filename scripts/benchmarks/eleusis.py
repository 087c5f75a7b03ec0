"""The Eleusis player. There is no peer."""

from layouts import FOUR_TESTS, played

from .harness import Bench, Run
from .tables import Rows, growth, timing


def speed(bench: Bench) -> Rows:
    rules = bench.once("examples paper.rules").out.splitlines()[1:]

    def guess(rule: str, plays: int, seed: int = 0, tests: int = 3) -> Run:
        return bench.once(
            f"eleusis guess - --tests {tests}", played(bench.kenning, rule, plays, seed)
        )

    for plays, median, worst in [(12, None, 0.15), (30, 0.03, 0.5)]:
        runs = (guess(rule, plays, seed) for rule in rules for seed in range(3))
        yield timing(f"`eleusis guess`, {plays} plays", runs, median, worst)
    yield timing(
        "`eleusis guess --tests 4`, 60 plays", (guess(rule, 60, tests=4) for rule in FOUR_TESTS), 10
    )
    yield growth("`eleusis guess`, {} plays", 30, lambda plays: guess(rules[0], plays))
