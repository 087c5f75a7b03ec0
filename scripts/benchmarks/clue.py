"""The Clue notebook. There is no peer that is complete."""

import itertools
import random
import re
from collections.abc import Iterator

from cnfs import dimacs

from .harness import Bench
from .tables import Row, Rows, duration, growth, timing


def logs(bench: Bench, deck: str, seats: int, games: int) -> Iterator[str]:
    """Every third position of games between `logic` players, for the first and for a spectator."""
    for seed in range(games):
        (file := bench.folder / "game.clue").unlink(missing_ok=True)
        bench.once(
            f"myst selfplay {'logic ' * seats} --deck {deck} --games 1 --seed {seed} --save {file}"
        )
        lines = file.read_text().splitlines()
        played = lines[2 + seats : -1]
        public = [re.sub(r" shows \w+", " shows", line) for line in played]
        heard = [line if "P1 " in line else rest for line, rest in zip(played, public, strict=True)]
        for length in range(0, len(played), 3):
            yield "\n".join([*lines[:2], "me " + lines[2].replace(" has", ":"), *heard[:length]])
            yield "\n".join([*lines[:2], *public[:length]])


def speed(bench: Bench) -> Rows:
    classic = [log for seats in (3, 4, 5, 6) for log in logs(bench, "classic", seats, 2)]
    master = list(logs(bench, "master", 10, 2))
    for command, deck, texts in [
        ("notes", "classic", classic),
        ("notes --why all", "classic", classic),
        ("knows", "classic", classic),
        ("notes", "master, 10 players", master),
    ]:
        yield timing(
            f"`clue {command}`, {deck}", (bench.once(f"clue {command} -", log) for log in texts)
        )
    pairs = [list(pair) for pair in itertools.combinations(range(1, 101), 2)]
    graphs = (dimacs(random.Random(seed).sample(pairs, 250)) for seed in range(10))
    yield timing(
        "`myst ssa`, 100 cards and 250 pairs", (bench.once("myst ssa -", graph) for graph in graphs)
    )
    deck, players, *questions = classic[-1].splitlines()
    yield growth(
        "`clue notes`, {} lines",
        100,
        lambda lines: bench.median(
            "clue notes -", "\n".join([deck, players, *(questions * lines)[:lines]])
        ),
    )


def strength(bench: Bench) -> Rows:
    for rival in ["pencil", "logic"]:
        run = bench.once(f"myst selfplay advised {rival} {rival} {rival} --games 1000 --json")
        won = run.json["wins"][0] / 1000
        cells = [
            f"{won:.1%}",
            "",
            duration(run.seconds / 1000),
        ]
        yield Row("Strength", [f"Clue: advised, against three of {rival}", "1000", *cells])
