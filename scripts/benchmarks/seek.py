"""Hide and seek beside MCGG, and the reduction from SAT beside the direct way."""

import itertools
import json
from collections.abc import Iterator

from cnfs import dimacs, random_3sat

from .harness import Bench, Run, total
from .tables import Row, Rows, duel, growth, timing


def mcgg(bench: Bench, game: str, start: list[str], rounds: int) -> Run | None:
    """It knows no group moves, and wants many brackets."""
    edges = [
        [f"w{end}" for end in line.split()]
        for line in bench.once(f"graph show {game}").out.splitlines()
    ]
    vertices = sorted({end for edge in edges for end in edge})
    near = {v: [b if a == v else a for a, b in edges if v in (a, b)] for v in vertices}
    labels: dict[str, list[str]] = {vertex: [] for vertex in vertices}
    model = {"logic": "lhs", "P_A": [], "P_E": [], "W": vertices, "R": near, "V": labels}
    formula = "I"
    for _ in range(rounds):
        moves = "".join(f"<S{seeker}>(" for seeker in range(1, len(start)))
        formula = f"(I)\\/({moves}[H]({formula}){')' * len(start)}"
    question = f"{formula}\n{', '.join(f'w{vertex}' for vertex in start)}"
    return bench.peer(
        "MCGG", bench.file("game.yml", json.dumps(model)), bench.file("formula.txt", question)
    )


def table_1(bench: Bench, game: str, start: str, rounds: int) -> Row:
    ours = bench.median(f"seek check {game} --start {start} -f '(<S>[H])^<={rounds} I' --json")
    theirs, verdict = (
        mcgg(bench, game, start.split(","), rounds),
        f"evaluates to {ours.json['holds']}",
    )
    return duel(
        f"`seek check {game}`, {rounds} rounds",
        ours,
        "MCGG",
        theirs,
        lambda run: verdict in run.out,
    )


def checks() -> Iterator[str]:
    nine = "40,0,8,72,80,4,36,44,76"
    for side, start, rounds in [
        (5, "6,4,20", 7),
        (8, "27,0,63", 12),
        (9, nine, 3),
        (9, nine, 4),
        (11, "60,12,20,100,108,16,56,64,104,2,118,22,98", 4),
    ]:
        yield f"seek check grid:{side}x{side} --start {start} -f '(<S>[H])^<={rounds} I'"


def speed(bench: Bench) -> Rows:
    games = [("grid:3x3", "4,2,6"), ("grid:5x5", "12,10,2,24")]
    for (game, start), rounds in itertools.product(games, (3, 5)):
        yield table_1(bench, game, start, rounds)
    yield timing(
        "`seek check`, grids of up to 11 by 11 and 12 seekers", map(bench.median, checks())
    )
    sweeps = (
        bench.median(
            f"seek solve grid:{side}x{side} --start {side**2 - 1}{',0' * seekers} --stay --goal see"
        )
        for side, seekers in [(5, 2), (6, 3), (7, 3), (8, 4)]
    )
    yield timing("`seek solve --goal see`, grids of up to 8 by 8 and 4 seekers", sweeps)
    yield growth(
        "`seek check`, 4 rounds on a cycle of {} vertices",
        1000,
        lambda n: bench.median(f"seek check cycle:{n} --start 4,0,8 -f '(<S>[H])^<=4 I'"),
    )


def reduction(bench: Bench) -> Rows:
    sizes = [(200, 960)] * 10 + [(250, 1200)] * 3
    texts = [dimacs(random_3sat(*size, seed)) for seed, size in enumerate(sizes)]
    pairs = [
        (bench.once("seek crosscheck -", text), bench.once("sat solve -", text)) for text in texts
    ]
    ours, direct = map(total, zip(*pairs, strict=True))
    task = "`seek crosscheck`, with its proofs checked, on 13 unsatisfiable files"
    yield duel(
        task, ours, "`sat solve`", direct, lambda run: run.out.count("s UNSAT") == len(texts)
    )
    for clauses in [500_000, 5_000_000]:
        easy = bench.file("easy", dimacs(random_3sat(clauses * 2 // 5, clauses, 0)))
        yield duel(
            f"`seek crosscheck`, {clauses:,} easy clauses",
            bench.once(f"seek crosscheck {easy}"),
            "`sat solve`",
            bench.once(f"sat solve {easy}"),
            lambda run: run.out.startswith("s SAT"),
        )

    def compile_game(variables: int, clauses: int) -> Run:
        text = dimacs(random_3sat(variables, clauses, 0))
        return bench.median("seek crosscheck - --emit - --emit-only", text)

    task = "`seek crosscheck --emit-only`, {} clauses"
    yield timing(task.format("1,065"), [compile_game(250, 1065)])
    yield timing(task.format("13,772"), [compile_game(1087, 13_772)])
    yield growth(task, 10_000, lambda clauses: compile_game(clauses // 4, clauses))
