"""Cops and Robbers beside geng, cop-number and Storm."""

import math
import timeit
from dataclasses import replace
from functools import partial

from .harness import Bench
from .tables import Row, Rows, duel, duration, growth, rounded, timing

# kenning is given the sample so many times, or its start-up would be all that is measured.
REPEATS = 3000


def streams(bench: Bench) -> Rows:
    task = "`cops number`, the 11.7 million connected graphs of order 10"
    if not (written := bench.peer("geng", "-cq", "10", "order10.g6")):
        yield Row("Beside the peers", [task, "skipped", "geng", "skipped", "", ""])
        return
    ours = bench.once("cops number order10.g6 --tally --json")
    yield duel(
        task,
        ours,
        "geng, which only writes them",
        written,
        lambda _: ours.json["graphs"] == 11_716_571 and ours.json["tally"]["3"] == 1,
    )
    bench.peer("geng", "-cq", "9", "order9.g6")
    graphs = (bench.folder / "order9.g6").read_text().splitlines(keepends=True)
    sample = "".join(graphs[::1000])
    many = bench.median("cops number - --tally", sample * REPEATS)
    numbers = [line.split()[-1] for line in bench.once("cops number -", sample).out.splitlines()]
    theirs = bench.peer("cop-number", bench.file("sample.g6", sample))
    task = f"`cops number`, 262 graphs of order 9 (a {REPEATS:,}th of as many repeats)"
    yield duel(
        task,
        replace(many, seconds=many.seconds / REPEATS),
        "cop-number",
        theirs,
        lambda run: run.out.split() == numbers,
    )
    yield growth(
        "`cops number`, {} graphs",
        500_000,
        lambda n: bench.median("cops number - --tally", "".join((graphs * 20)[:n])),
    )


def drunk(bench: Bench, side: int, cops: int) -> Row:
    arguments = f"cops solve grid:{side}x{side} --robber drunk --cops {cops}"
    ours, theirs = (
        bench.median(f"{arguments} --jobs 1 --json"),
        bench.peer("Storm", str(side), str(cops)),
    )
    time = ours.json["capture_time"]
    return duel(
        f"`{arguments}`",
        ours,
        "Storm",
        theirs,
        lambda run: math.isclose(float(run.out.split()[-1]), time, rel_tol=1e-4),
    )


def threads(bench: Bench, arguments: str) -> Row:
    commands = (partial(bench.once, f"{arguments} --jobs {jobs}") for jobs in (1, 2))
    one, two = (min(timeit.repeat(command, number=1, repeat=3)) for command in commands)
    cells = [
        duration(two),
        "one thread",
        duration(one),
        f"{rounded(one / two)}×",
    ]
    return Row("Beside the peers", [f"`{arguments}`, elapsed time on two threads", *cells])


def speed(bench: Bench) -> Rows:
    yield from streams(bench)
    yield drunk(bench, 20, 1)
    yield drunk(bench, 8, 2)
    yield threads(bench, "cops solve torus:14x14 --cops 3")
    for arguments in [
        "number petersen:28,8",
        "solve path:3000",
        "solve grid:20x20 --cops 2",
        "solve grid:30x30 --cops 2",
        "solve torus:12x12 --cops 3",
        "solve hypercube:6 --cops 4",
        "solve grid:12x12 --robber drunk --cops 2",
    ]:
        yield timing(f"`cops {arguments}`", [bench.median(f"cops {arguments} --jobs 1")])
