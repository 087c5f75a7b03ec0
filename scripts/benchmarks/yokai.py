"""The speed, the strength and the calibration of the Yōkai players. There is no peer."""

import json
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

from .harness import Bench
from .tables import Row, Rows, duration, growth, timing

# No deal of this seed was used to choose a constant of `strong`.
FRESH = 2027

PAPERS = "goals:kenning:yokai-goals.ken"
OWN_FILE = """#include "kenning:convention.ken"
#fact honest($x,$k) for $x,$k in $Cards,$Active: put($x,$k,4) => bigor $c in $k: col($x,$c) end
"""


def records(bench: Bench, games: int, flags: str = "--seed 1") -> list[str]:
    lines = bench.once(f"yokai selfplay --games {games} {flags} --json").out.splitlines()
    return [json.loads(line)["record"] for line in lines[:-1]]


def prefixes(record: str, player: str = "") -> Iterator[str]:
    """The record before each round of a player, or of all, and after that round's looks."""
    lines = record.splitlines()
    for index, line in enumerate(lines):
        if ":" in line and line.startswith(player):
            yield "\n".join(lines[:index])
            if "," in line:
                yield "\n".join([*lines[:index], line.split(",")[0]])


def positions(bench: Bench, games: int) -> Iterator[str]:
    for record in records(bench, games):
        yield from prefixes(record)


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
        ("strong strong", 1000),
        ("strong casual", 300),
        ("strong paper", 1000),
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


def claims(bench: Bench, record: str) -> Iterator[tuple[float, bool]]:
    """Each `likely` of the first player for a card whose colour it does not know, and its truth."""
    deal = next(line for line in record.splitlines() if line.startswith("deal "))
    colours = deal.removeprefix("deal ").replace(" ", "")
    for prefix in prefixes(record, "A:"):
        cards = bench.once("yokai beliefs - --json", prefix).json["cards"]
        for card, colour in zip(cards, colours, strict=True):
            if len(card["possible"]) > 1:
                yield from ((likely, name == colour) for name, likely in card["likely"].items())


def calibration(bench: Bench) -> Rows:
    script = str(Path(__file__).absolute().parent.parent / "erring.py")
    erring = shlex.join([sys.executable, script, "--kenning", bench.kenning])
    for name, partner in [
        ("`strong`", "strong"),
        ("`casual`", "casual"),
        ("`paper`", "paper"),
        ("`strong`, erring in a tenth of its actions", f"external:{erring}"),
        ("`strategies/gather.ken`", "goals:kenning:strategies/gather.ken"),
        ("`random`", "random"),
    ]:
        flags = f"--seed {FRESH} --style strong --style {shlex.quote(partner)}"
        made = [claim for record in records(bench, 50, flags) for claim in claims(bench, record)]
        cells = [name]
        for low, high in [(0.5, 0.7), (0.7, 0.9), (0.9, 0.99), (0.99, 1.0)]:
            truths = [is_true for likely, is_true in made if low < likely <= high]
            cells.append(
                f"{sum(truths) / len(truths):.1%} of {len(truths):,}" if truths else "none"
            )
        yield Row("Calibration", cells)
