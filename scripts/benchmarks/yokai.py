"""The speed and the strength of the Yōkai players. There is no peer."""

import json
from collections.abc import Iterator

from .harness import Bench
from .tables import Row, Rows, duration, growth, timing

# No deal of this seed was used to choose a constant of `strong`.
FRESH = 2027

PAPERS = "goals:kenning:yokai-goals.ken"
OWN_FILE = """#include "kenning:convention.ken"
#fact honest($x,$k) for $x,$k in $Cards,$Active: put($x,$k,4) => bigor $c in $k: col($x,$c) end
"""


def records(bench: Bench, games: int) -> list[str]:
    lines = bench.once(f"yokai selfplay --games {games} --seed 1 --json").out.splitlines()
    return [json.loads(line)["record"] for line in lines[:-1]]


def positions(bench: Bench, games: int) -> Iterator[str]:
    """The record before each round, and after each round's looks."""
    for record in records(bench, games):
        lines = record.splitlines()
        for index, line in enumerate(lines):
            if ":" in line:
                yield "\n".join(lines[:index])
            if "," in line:
                yield "\n".join([*lines[:index], line.split(",")[0]])


def speed(bench: Bench) -> Rows:
    views = list(positions(bench, 10))
    for command in ["plan", "plan --goals kenning:yokai-goals.ken", "beliefs"]:
        runs = (bench.once(f"yokai {command} -", view) for view in views)
        yield timing(f"`yokai {command}`", runs)
    own = bench.file("own.ken", OWN_FILE)
    for players, seats in [
        ("`strong` with itself", "strong"),
        ("`goals:kenning:yokai-goals.ken` beside `strong`", f"{PAPERS} --style strong"),
        ("a file with an axiom and a belief of its own", f"goals:{own}"),
    ]:
        games = (f"yokai selfplay --first {game} --games 1 --style {seats}" for game in range(40))
        yield timing(f"a game of Yōkai: {players}", map(bench.once, games))
    fresh = (bench.once("yokai distance -", f"seed {seed}") for seed in range(100))
    yield timing("`yokai distance`, fresh deals", fresh)
    yield growth(
        "`yokai selfplay`, {} games",
        10,
        lambda games: bench.once(f"yokai selfplay --games {games}"),
    )


def strength(bench: Bench) -> Rows:
    for styles, games in [
        ("strong strong", 500),
        ("strong casual", 500),
        ("strong paper", 500),
        ("strong strong strong", 200),
        ("strong strong strong strong", 200),
        ("paper paper", 100),
    ]:
        seats = f"--players {len(styles.split())} --style {styles.replace(' ', ' --style ')}"
        run = bench.once(f"yokai selfplay --games {games} --seed {FRESH} {seats} --json")
        won, mean, deviation = map(run.json["summary"].get, ["win_rate", "mean_score", "score_sd"])
        cells = [
            f"{won:.1%}",
            f"{mean:.2f} ± {deviation / games**0.5:.2f}",
            duration(run.seconds / games),
        ]
        yield Row(
            "Strength",
            [f"Yōkai: {styles.replace(' ', ', ')}", str(games), *cells],
        )
