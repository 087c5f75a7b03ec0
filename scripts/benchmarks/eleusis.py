"""The Eleusis player. There is no peer."""

import random
import statistics

from layouts import DECK, FOUR_TESTS, answered, planted, played

from .harness import Bench, Run
from .tables import Row, Rows, duration, growth, timing

GAMES = 40
MOST_PLAYS = 45


def speed(bench: Bench) -> Rows:
    rules = bench.once("examples paper.rules").out.splitlines()[1:]

    def guess(rule: str, plays: int, seed: int = 0, tests: int = 3) -> Run:
        return bench.once(
            f"eleusis guess - --tests {tests}", played(bench.kenning, rule, plays, seed)
        )

    for plays in [12, 30]:
        runs = (guess(rule, plays, seed) for rule in rules for seed in range(3))
        yield timing(f"`eleusis guess`, {plays} plays", runs)
    yield timing(
        "`eleusis guess --tests 4`, 60 plays", (guess(rule, 60, tests=4) for rule in FOUR_TESTS)
    )
    yield growth("`eleusis guess`, {} plays", 30, lambda plays: guess(rules[0], plays))


def plays_to_find(bench: Bench, rule: str, starter: str) -> tuple[int | None, float]:
    """How many of the advised plays it takes until `rule` is listed first, and their CPU time."""
    layout, seconds = starter, 0.0
    for plays in range(MOST_PLAYS + 1):
        run = bench.once("eleusis guess - --top 1 --json", layout)
        seconds += run.seconds
        both = bench.file("both.rules", f"{rule}\n{run.json['rules'][0]['rule']}")
        if bench.once(f"eleusis guess - --rules {both} --json", layout).json["knows"]:
            return plays, seconds
        if run.json["knows"]:
            raise SystemExit(f"kenning knows a wrong rule in {layout}, dealt by {rule}")
        layout = answered(bench.kenning, rule, layout, run.json["play"])
    return None, seconds


def strength(bench: Bench) -> Rows:
    rng = random.Random(0)
    for tests in (1, 2, 3):
        games = [plays_to_find(bench, planted(tests, rng), rng.choice(DECK)) for _ in range(GAMES)]
        plays = [count for count, _ in games if count is not None]
        median = statistics.median(plays + [MOST_PLAYS + 1] * (GAMES - len(plays)))
        cells = [
            f"Eleusis: following `play`, on rules of size {tests}",
            str(GAMES),
            f"{len(plays) / GAMES:.1%}",
            f"found after {median:g} plays, at the median",
            duration(statistics.mean(seconds for _, seconds in games)),
        ]
        yield Row("Strength", cells)
