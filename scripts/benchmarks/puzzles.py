"""Solving, counting and optimising beside clingo and Ganak.

Each problem of `scripts/puzzles` is written in both languages.
"""

import re
from pathlib import Path

from .harness import Bench, Run
from .tables import Row, Rows, duel, timing

PUZZLES = Path(__file__).absolute().parent.parent / "puzzles"
COVER_VERTICES = 100


def solving(bench: Bench, name: str, task: str) -> Row:
    ours = bench.median(f"solve {PUZZLES / name}.ken --json")
    verdict = {"sat": "SATISFIABLE", "unsat": "UNSATISFIABLE"}[ours.json["verdict"]]
    theirs = bench.peer("clingo", "-q", f"{PUZZLES / name}.lp")
    return duel(f"`solve`, {task}", ours, "clingo", theirs, lambda run: verdict in run.out.split())


def figure(run: Run, label: str) -> int | None:
    """A number of clingo's summary."""
    found = re.search(rf"^{label} *: (\d+)$", run.out, re.MULTILINE)
    return int(found[1]) if found else None


def counting(bench: Bench, name: str, task: str) -> Row:
    ours = bench.median(f"solve {PUZZLES / name}.ken --count")
    theirs = bench.peer("clingo", "-q", f"{PUZZLES / name}.lp", "0")
    return duel(
        f"`solve --count`, {task}",
        ours,
        "clingo",
        theirs,
        lambda run: figure(run, "Models") == int(ours.out),
    )


def counting_cnf(bench: Bench, command: str, task: str) -> Row:
    file = bench.file("count.cnf", bench.once(f"{command} --emit-only --emit -").out)
    ours, theirs = bench.median(f"sat models --count {file}"), bench.peer("Ganak", file)
    return duel(
        f"`sat models --count`, {task}",
        ours,
        "Ganak",
        theirs,
        lambda run: run.out.split()[-1] == ours.out.strip(),
    )


def solve(bench: Bench) -> Rows:
    yield solving(bench, "sudoku", "sudoku of 25 by 25")
    yield solving(bench, "queens", "100 queens")
    yield solving(bench, "colour", "no 6-colouring of 70 vertices")
    yield solving(bench, "langford", "no Langford pairing of order 10")
    yield solving(bench, "hanoi", "Towers of Hanoi, 63 moves")
    yield solving(bench, "pigeon", "11 pigeons")
    yield solving(bench, "knapsack", "a knapsack, with weights")
    yield solving(bench, "hamilton", "a Hamiltonian cycle, with `$reach`")
    ours = bench.median(f"solve {PUZZLES}/cover.ken --json")
    yield duel(
        "`solve`, a least vertex cover, with `#prefer`",
        ours,
        "clingo",
        bench.peer("clingo", "-q", f"{PUZZLES}/cover.lp", "--opt-strategy=usc"),
        lambda run: figure(run, "Optimization") == COVER_VERTICES - ours.json["weight"],
    )
    large = "exact(1000, p([1..10000]))"
    yield timing(f"`solve`, `{large}`", [bench.median("solve -", large)])


def count(bench: Bench) -> Rows:
    yield counting(bench, "latin", "Latin squares of order 5")
    yield counting(bench, "grid-colourings", "colourings of the 5 by 5 grid")
    grid = f"solve {PUZZLES}/grid-colourings.ken -D n=10"
    yield counting_cnf(bench, grid, "colourings of the 10 by 10 grid")
    yield counting_cnf(bench, "yokai beliefs kenning:paper-4-3.yokai", "Yōkai's deals")
    yield counting_cnf(bench, "clue notes kenning:table.clue", "Clue's deals")
    listing = bench.median(f"solve {PUZZLES}/latin.ken --all")
    yield timing("`solve --all`, the 161,280 Latin squares of order 5", [listing])
