"""`kenning sat` beside CaDiCaL, Kissat and RC2."""

import random
import re
import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from cnfs import Clause, dimacs, pigeons, random_3sat

from .harness import Bench, Run, total
from .puzzles import PUZZLES
from .tables import Row, Rows, duel, growth

Weighted = Iterator[tuple[int | str, Clause]]


def vertex_cover(rng: random.Random) -> Weighted:
    yield from (("h", rng.sample(range(1, 131), 2)) for _ in range(330))
    yield from ((rng.randint(1, 20), [-vertex]) for vertex in range(1, 131))


def set_cover(rng: random.Random) -> Weighted:
    yield from (("h", rng.sample(range(1, 201), 6)) for _ in range(120))
    yield from ((rng.randint(1, 100), [-member]) for member in range(1, 201))


def max_2sat(rng: random.Random) -> Weighted:
    for _ in range(330):
        yield 1, [rng.choice((v, -v)) for v in rng.sample(range(1, 91), 2)]


def fewest_true(rng: random.Random) -> Weighted:
    yield from (("h", clause) for clause in random_3sat(100, 330, rng.randrange(1000)))
    yield from ((1, [-variable]) for variable in range(1, 101))


def answers(run: Run) -> list[str]:
    """The verdict, and the optimum if there is one."""
    return sorted(dict(re.findall(r"^([so]) (.*)", run.out, re.MULTILINE)).values())


def compare(
    bench: Bench,
    task: str,
    command: str,
    peer: list[str],
    files: list[str],
    combined: Callable[[Iterable[Run]], Run] = total,
) -> Row:
    """The two take turns, so that a slow spell of the machine hits both."""
    pairs = [(bench.once(f"sat {command} {file}"), bench.peer(*peer, file)) for file in files]
    theirs = [run for _, run in pairs if run]
    for ours, run in pairs:
        if run and not run.was_stopped and not answers(ours) == answers(run) != []:
            raise SystemExit(f"{peer[0]} disagrees on {task}")
    ours = combined(run for run, _ in pairs)
    return duel(
        f"`sat {command}`, {task}", ours, peer[0], combined(theirs) if theirs else None, None
    )


def easy(bench: Bench, clauses: int) -> str:
    return bench.file("easy", dimacs(random_3sat(2 * clauses // 5, clauses, 0)))


def beside_kissat(bench: Bench) -> Row:
    """Each side's time is the geometric mean over ten files, of which five come from the games."""
    files = [bench.file("pigeons", dimacs(pigeons(10, 9)))]
    files += [bench.file(f"r{seed}", dimacs(random_3sat(230, 980, seed))) for seed in range(2)]
    queries = [f"solve {PUZZLES / name}.ken" for name in ("colour", "langford")]
    for number, query in enumerate([*queries, "yokai distance - --max-moves 5"]):
        cnf = bench.once(f"{query} --emit-only --emit -", "seed 0").out
        files.append(bench.file(f"query{number}", cnf))
    for family, size in [("yokai", 7), ("seek", 40), ("cops", 18), ("myst", 70)]:
        bench.once(f"generate {family} --size {size} --seed 1 --count 1 games")
        files.append(f"games/{family}-{size}-1.cnf")
    task = "ten hard files, half from the games (geometric mean)"
    return compare(bench, task, "solve", ["Kissat"], files, geometric_mean)


def geometric_mean(runs: Iterable[Run]) -> Run:
    """A time under 50 ms counts as that."""
    kept = list(runs)
    seconds = statistics.geometric_mean(max(run.seconds, 0.05) for run in kept)
    return replace(total(kept), seconds=seconds)


def solve(bench: Bench) -> Rows:
    hard = [bench.file("pigeons", dimacs(pigeons(9, 8)))]
    hard += [bench.file(f"r{seed}", dimacs(random_3sat(210, 895, seed))) for seed in range(6)]
    for seed in range(3):
        query = bench.once("yokai distance - --max-moves 5 --emit-only --emit -", f"seed {seed}")
        hard.append(bench.file(f"distance{seed}", query.out))
    for task, files in [
        ("a trivial file, 50 times", [bench.file("trivial", dimacs(pigeons(2, 1)))] * 50),
        ("500,000 easy clauses, 3 times", [easy(bench, 500_000)] * 3),
        ("10 hard files", hard),
    ]:
        yield compare(bench, task, "solve", ["CaDiCaL", "-q"], files)
    yield beside_kissat(bench)
    yield growth(
        "`sat solve`, {} easy clauses",
        50_000,
        lambda n: bench.median(f"sat solve {easy(bench, n)}"),
    )


def optimise(bench: Bench) -> Rows:
    for task, family in [
        ("5 vertex covers", vertex_cover),
        ("5 set covers", set_cover),
        ("5 of Max-2-SAT", max_2sat),
        ("5 of fewest true variables", fewest_true),
    ]:
        texts = (
            "".join(f"{w} {' '.join(map(str, c))} 0\n" for w, c in family(random.Random(seed)))
            for seed in range(5)
        )
        files = [bench.file(f"{seed}.wcnf", text) for seed, text in enumerate(texts)]
        yield compare(bench, task, "optimise", ["RC2", "-l", "div"], files)
