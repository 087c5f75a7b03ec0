"""Measures a release build of kenning, and prints the tables of docs/performance.md.

Times are the CPU seconds of whole processes, start-up included. A peer that is not installed is
listed as skipped.
"""

import argparse
import itertools
import json
import os
import random
import re
import shlex
import shutil
import statistics
import subprocess
import tempfile
import timeit
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import ispl

Clause = list[int]

# How long a slow peer may take over one answer.
PEER_SECONDS = 120


@dataclass
class Run:
    """What one process printed, and what it took."""

    status: int
    out: str
    seconds: float
    megabytes: float


@dataclass
class Bench:
    """The programs under test, and a folder for their inputs."""

    kenning: str
    cadical: str | None
    rc2: str | None
    mcgg: str | None
    geng: str | None
    mcmas: str | None
    folder: Path

    def run(
        self, *command: str, given: str = "", keep: bool = True, may_time_out: bool = False
    ) -> Run:
        """Runs a command on the input `given`. Its output is thrown away unless it is to `keep`."""
        source = self.folder / "input"
        source.write_text(given, encoding="utf-8")
        sink = subprocess.PIPE if keep else subprocess.DEVNULL
        with source.open() as stdin:
            child = subprocess.Popen(command, stdin=stdin, stdout=sink, encoding="utf-8")
        out = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in (0, 10, 20) and not (may_time_out and child.returncode == 124):
            raise SystemExit(f"{' '.join(command)} ended with {child.returncode}")
        return Run(child.returncode, out, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)

    def peak(self, *command: str) -> float:
        """A command's peak megabytes by GNU time, since a child of ours starts at our own size."""
        report = self.folder / "peak"
        self.run("time", "--quiet", "-f", "%M", "-o", str(report), *command, keep=False)
        return int(report.read_text()) / 1024

    def yokai(self, arguments: str, given: str = "") -> Run:
        """Runs a verb of `kenning yokai`."""
        return self.run(self.kenning, "yokai", *arguments.split(), "--json", given=given)


def table(*titles: str) -> None:
    print("\n| " + " | ".join(titles) + " |\n|" + "---|" * len(titles))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def spread(name: str, runs: Iterable[Run]) -> None:
    times, sizes = zip(*((1000 * run.seconds, run.megabytes) for run in runs), strict=True)
    median, worst = statistics.median(times), max(times)
    row(name, len(times), f"{median:.0f} ms", f"{worst:.0f} ms", f"{max(sizes):.0f} MB")


def positions(record: str) -> Iterator[str]:
    """The record before each round, and after each round's looks."""
    lines = record.splitlines()
    for index, line in enumerate(lines):
        if ":" in line:
            yield "\n".join(lines[:index])
        if "," in line:
            yield "\n".join([*lines[:index], line.split(",")[0]])


def yokai_speed(bench: Bench) -> None:
    games = bench.yokai("selfplay --games 20 --seed 1").out.splitlines()[:-1]
    views = [view for game in games for view in positions(json.loads(game)["record"])]
    table("Command", "Runs", "Median", "Worst", "Memory")
    for verb in ("plan", "plan --style paper", "beliefs"):
        spread(f"`{verb}`", (bench.yokai(f"{verb} -", view) for view in views))
    fresh = (bench.yokai("distance -", f"seed {seed}") for seed in range(100))
    spread("`distance`, fresh deal", fresh)


def yokai_strength(bench: Bench) -> None:
    table("Players", "Games", "Won", "Mean score", "CPU a game", "Memory")
    for styles, games in [
        ("strong strong", 1000),
        ("strong strong strong", 200),
        ("strong strong strong strong", 200),
        ("strong casual", 200),
        ("strong paper", 200),
        ("paper paper", 200),
    ]:
        seats = "".join(f" --style {style}" for style in styles.split())
        run = bench.yokai(f"selfplay --games {games} --players {len(styles.split())}{seats}")
        totals = json.loads(run.out.splitlines()[-1])["summary"]
        won, mean = f"{totals['win_rate']:.1%}", f"{totals['mean_score']:.2f}"
        costs = f"{1000 * run.seconds / games:.0f} ms", f"{run.megabytes:.0f} MB"
        row(", ".join(styles.split()), games, won, mean, *costs)


def goals_speed(bench: Bench) -> None:
    games = bench.yokai("selfplay --games 2 --seed 1").out.splitlines()[:-1]
    views = [view for game in games for view in positions(json.loads(game)["record"])]
    table("Command", "Runs", "Median", "Worst", "Memory")
    for file in ("yokai-goals.ken", "own-goals.ken"):
        runs = (bench.yokai(f"plan - --goals kenning:{file}", view) for view in views)
        spread(f"`plan --goals kenning:{file}`", runs)


def logic_tasks(bench: Bench) -> Iterator[tuple[str, str, str]]:
    """Each task's name, its arguments and its input."""
    emit = f"--emit-only --emit {bench.folder / 'out.cnf'}"
    yield "50 queens, to CNF", f"solve kenning:queens.ken -D n=50 {emit}", ""
    yield "empty 25 by 25 sudoku, to CNF", f"solve kenning:sudoku.ken -D b=5 -D Given=[] {emit}", ""
    yield "the 724 models of 10 queens", "solve kenning:queens.ken -D n=10 --count", ""
    with (chain := bench.folder / "chain.ken").open("w") as file:
        file.writelines(f"p({i}) => p({i + 1})\n" for i in range(200_000))
    yield "200,000 implications, a line each", f"solve {chain}", ""
    yield "`exact(100, p([1..200]))`", "solve -", "exact(100, p([1..200]))"
    rules = "[m] (p(0) and bigand $i in [1..20000]: p($i-1) => p($i) end) => [m] p(20000)"
    yield "validity of a box of 20,000 rules", "belief solve - --valid", rules
    for name, flags in (("a sudoku", ""), ("an empty sudoku", "-D Given=[]")):
        base = '#include "kenning:sudoku.ken"\n'
        cells = "#ask cell($r,$c,$d) for $r,$c,$d in $N,$N,$N: [m] not at($r,$c,$d)\n"
        later = "#ask later($i) for $i in [0..270]: "
        later += "[+ at($i/81+1, ($i/9) mod 9+1, $i mod 9+1)] [m] at(9,9,9)"
        yield f"1 query on {name}", f"belief ask - {flags}", base + "#ask one: [m] at(9,9,9)"
        yield f"1,000 queries on {name}", f"belief ask - {flags}", base + cells + later
    sizes = "-D items=30 -D features=12 -D wishes=10"
    yield (
        "the adviser's 11 steps among 1,110 actions",
        f"belief plan kenning:advisor.ken {sizes}",
        "",
    )


def logic_speed(bench: Bench) -> None:
    table("Task", "Runs", "Median", "Worst", "Memory")
    for name, arguments, given in logic_tasks(bench):
        command = (bench.kenning, *arguments.split())
        spread(name, [bench.run(*command, given=given, keep=False) for _ in range(5)])


def random_3sat(variables: int, clauses: int, seed: int) -> Iterator[Clause]:
    dice = random.Random(seed)
    for _ in range(clauses):
        yield [dice.choice((v, -v)) for v in dice.sample(range(1, variables + 1), 3)]


def pigeons(holes: int) -> Iterator[Clause]:
    homes = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    yield from homes
    for one, other in itertools.combinations(homes, 2):
        yield from ([-a, -b] for a, b in zip(one, other, strict=True))


def write_cnf(path: Path, clauses: Callable[[], Iterator[Clause]]) -> Path:
    """Makes the clauses twice rather than keep them, since a child's peak memory starts at ours."""
    count = variables = 0
    for clause in clauses():
        count, variables = count + 1, max(variables, *map(abs, clause))
    with path.open("w") as file:
        file.write(f"p cnf {variables} {count}\n")
        file.writelines(" ".join(map(str, clause)) + " 0\n" for clause in clauses())
    return path


def sat_sets(bench: Bench) -> Iterator[tuple[str, list[Path]]]:
    folder = bench.folder
    yield "trivial file, 50 times", [write_cnf(folder / "trivial", lambda: pigeons(1))] * 50
    large = write_cnf(folder / "large", lambda: random_3sat(200_000, 500_000, 0))
    yield "large easy file, 3 times", [large] * 3
    hard = [write_cnf(folder / "pigeons", lambda: pigeons(8))]
    for seed in range(6):
        hard.append(write_cnf(folder / f"random{seed}", partial(random_3sat, 210, 895, seed)))
    for seed in range(3):
        hard.append(folder / f"distance{seed}")
        bench.yokai(f"distance - --max-moves 5 --emit-only --emit {hard[-1]}", f"seed {seed}")
    yield "mixed hard set", hard


def compare(bench: Bench, name: str, pairs: list[tuple[list[str], list[str]]]) -> None:
    """Runs each command of ours beside its peer's, and prints their totals."""
    runs = [(bench.run(*ours), bench.run(*theirs)) for ours, theirs in pairs]
    for pair, (command, _) in zip(runs, pairs, strict=True):
        answers = [sorted(set(re.findall(r"^[so] .*", run.out, re.MULTILINE))) for run in pair]
        if answers[0] != answers[1] or not answers[0]:
            raise SystemExit(f"the answers differ: {' '.join(command)}")
    times = [sum(run.seconds for run in side) for side in zip(*runs, strict=True)]
    sizes = [max(bench.peak(*command) for command in side) for side in zip(*pairs, strict=True)]
    cells = [f"{time:.2f} s, {size:.0f} MB" for time, size in zip(times, sizes, strict=True)]
    row(name, *cells, f"{times[0] / times[1]:.2f}", f"{sizes[0] / sizes[1]:.2f}")


def sat_speed(bench: Bench) -> None:
    if not bench.cadical:
        print("\nskipped: cadical is not installed")
        return
    table("`sat solve`", "kenning", "cadical", "Time ratio", "Memory ratio")
    ours, theirs = [bench.kenning, "sat", "solve"], [bench.cadical, "-q"]
    for name, files in sat_sets(bench):
        compare(bench, name, [([*ours, str(file)], [*theirs, str(file)]) for file in files])


Weighted = Iterator[tuple[int | str, Clause]]


def vertex_cover(dice: random.Random) -> Weighted:
    yield from (("h", dice.sample(range(1, 131), 2)) for _ in range(330))
    yield from ((dice.randint(1, 20), [-vertex]) for vertex in range(1, 131))


def set_cover(dice: random.Random) -> Weighted:
    yield from (("h", dice.sample(range(1, 201), 6)) for _ in range(120))
    yield from ((dice.randint(1, 100), [-member]) for member in range(1, 201))


def max_2sat(dice: random.Random) -> Weighted:
    for _ in range(330):
        yield 1, [dice.choice((v, -v)) for v in dice.sample(range(1, 91), 2)]


def fewest_true(dice: random.Random) -> Weighted:
    yield from (("h", clause) for clause in random_3sat(100, 330, dice.randrange(1000)))
    yield from ((1, [-variable]) for variable in range(1, 101))


def maxsat_speed(bench: Bench) -> None:
    if not bench.rc2:
        print("\nskipped: PySAT's rc2.py is not installed")
        return
    table("`sat optimise`, five files of each", "kenning", "RC2", "Time ratio", "Memory ratio")
    ours, theirs = [bench.kenning, "sat", "optimise"], [bench.rc2, "-l", "div"]
    for name, family in [
        ("weighted vertex cover", vertex_cover),
        ("weighted set cover", set_cover),
        ("Max-2-SAT", max_2sat),
        ("fewest true variables of 3-SAT", fewest_true),
    ]:
        files = [bench.folder / f"{seed}.wcnf" for seed in range(5)]
        for seed, file in enumerate(files):
            clauses = family(random.Random(seed))
            file.write_text("".join(f"{w} {' '.join(map(str, c))} 0\n" for w, c in clauses))
        compare(bench, name, [([*ours, str(file)], [*theirs, str(file)]) for file in files])


def seek(bench: Bench, *arguments: str) -> Run:
    """The median of five runs."""
    runs = [bench.run(bench.kenning, "seek", *arguments, "--json") for _ in range(5)]
    return sorted(runs, key=lambda run: run.seconds)[2]


def cost(run: Run) -> str:
    return f"{1000 * run.seconds:,.0f} ms"


def mcgg(bench: Bench, game: str, start: list[str], rounds: int, holds: bool) -> str:
    """The peer's time on an entry of Table 1. It knows no group moves, and wants many brackets."""
    if not bench.mcgg:
        return "skipped"
    shown = bench.run(bench.kenning, "graph", "show", game).out
    edges = [[f"w{end}" for end in line.split()] for line in shown.splitlines()]
    vertices = sorted({end for edge in edges for end in edge})
    near = {v: [b if a == v else a for a, b in edges if v in (a, b)] for v in vertices}
    labels: dict[str, list[str]] = {vertex: [] for vertex in vertices}
    model = {"logic": "lhs", "P_A": [], "P_E": [], "W": vertices, "R": near, "V": labels}
    formula = "I"
    for _ in range(rounds):
        moves = "".join(f"<S{seeker}>(" for seeker in range(1, len(start)))
        formula = f"(I)\\/({moves}[H]({formula}){')' * len(start)}"
    files = [bench.folder / "game.yml", bench.folder / "formula.txt"]
    files[0].write_text(json.dumps(model))
    files[1].write_text(f"{formula}\n{', '.join(f'w{vertex}' for vertex in start)}")
    command = ("timeout", str(PEER_SECONDS), *shlex.split(bench.mcgg), *map(str, files))
    run = bench.run(*command, may_time_out=True)
    if run.status == 0 and f"evaluates to {holds}" not in run.out:
        raise SystemExit(f"the answers differ: {' '.join(command)}")
    return cost(run) if run.status == 0 else f"over {PEER_SECONDS} s"


def table_1(bench: Bench) -> None:
    (small := bench.folder / "small").write_text("1 2\n1 3\n2 3\n3 4\n")
    table("Table 1", "Rounds", "kenning", "MCGG")
    games = [(str(small), "4,1"), ("grid:3x3", "4,2,6"), ("grid:5x5", "12,10,2,24")]
    for (game, start), rounds in itertools.product(games, (3, 5)):
        run = seek(bench, "check", game, "--start", start, "-f", f"(<S>[H])^<={rounds} I")
        peer = mcgg(bench, game, start.split(","), rounds, json.loads(run.out)["holds"])
        row(Path(game).name, rounds, cost(run), peer)


def seek_tasks() -> Iterator[tuple[str, str, str, str]]:
    """Each task's verb, graph, start and question."""
    nine = "40,0,8,72,80,4,36,44,76"
    for side, start, rounds in [
        (5, "6,4,20", 7),
        (8, "27,0,63", 12),
        (9, nine, 3),
        (9, nine, 4),
        (11, "60,12,20,100,108,16,56,64,104,2,118,22,98", 4),
    ]:
        yield "check", f"grid:{side}x{side}", start, f"-f '(<S>[H])^<={rounds} I'"
    yield "check", "grid:5x5", "12,0,24", "-f '(<S>[H])^<=6 K{S} H'"
    for side, seekers, goal in [
        (5, 2, "see"),
        (6, 3, "see"),
        (7, 3, "see"),
        (8, 4, "see"),
        (5, 2, "catch"),
        (5, 3, "catch"),
    ]:
        start = f"{side * side - 1}{',0' * seekers}"
        yield "solve", f"grid:{side}x{side}", start, f"--stay --goal {goal}"


def seek_speed(bench: Bench) -> None:
    table_1(bench)
    table("Question", "Graph", "Seekers", "Answer", "Engine", "Time", "Memory")
    for verb, graph, start, question in seek_tasks():
        run = seek(bench, verb, graph, "--start", start, *shlex.split(question))
        report = json.loads(run.out)
        answer = json.dumps(report["holds"]) if verb == "check" else f"{report['rounds']} rounds"
        cells = answer, report["engine"], cost(run), f"{run.megabytes:.0f} MB"
        row(f"`{verb} {question}`", graph, start.count(","), *cells)


def reduction_speed(bench: Bench) -> None:
    table("Random 3-SAT", "`seek crosscheck`", "`sat solve`", "Ratio")
    for variables, clauses, count in [(200, 960, 10), (250, 1200, 5), (20_000, 40_000, 1)]:
        made = (partial(random_3sat, variables, clauses, seed) for seed in range(count))
        files = [str(write_cnf(bench.folder / f"{i}.cnf", make)) for i, make in enumerate(made)]
        direct = [bench.run(bench.kenning, "sat", "solve", file, keep=False) for file in files]
        games = [bench.run(bench.kenning, "seek", "crosscheck", file) for file in files]
        ours, theirs = (sum(run.seconds for run in runs) for runs in (games, direct))
        unsatisfiable = sum(run.status == 20 for run in direct)
        name = f"{variables:,} variables; {unsatisfiable} of {count} unsatisfiable"
        row(name, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}")
    table("Building and compiling a game", "Runs", "Median", "Worst", "Memory")
    for variables, clauses in [(250, 1065), (1087, 13_772)]:
        file = write_cnf(bench.folder / "game.cnf", partial(random_3sat, variables, clauses, 0))
        command = (bench.kenning, "seek", "crosscheck", str(file), "--emit", "-", "--emit-only")
        runs = [bench.run(*command, keep=False) for _ in range(5)]
        spread(f"{variables:,} variables, {clauses:,} clauses", runs)


def clue_logs(bench: Bench, deck: str, seats: int, games: int) -> Iterator[str]:
    """Every third position of games between `logic` players, for the first and for a spectator."""
    for seed in range(games):
        (file := bench.folder / "game.clue").unlink(missing_ok=True)
        flags = f"--deck {deck} --games 1 --seed {seed} --save {file}"
        bench.run(bench.kenning, "myst", "selfplay", *["logic"] * seats, *flags.split())
        lines = file.read_text().splitlines()
        questions = [
            line if "P1 " in line else re.sub(r" shows \w+", " shows", line)
            for line in lines[2 + seats : -1]
        ]
        public = [re.sub(r" shows \w+", " shows", line) for line in questions]
        for length in range(0, len(questions), 3):
            yield "\n".join(
                [*lines[:2], "me " + lines[2].replace(" has", ":"), *questions[:length]]
            )
            yield "\n".join([*lines[:2], *public[:length]])


def clue_speed(bench: Bench) -> None:
    table("Command", "Runs", "Median", "Worst", "Memory")
    classic = [log for seats in (3, 4, 5, 6) for log in clue_logs(bench, "classic", seats, 4)]
    for deck, logs, verbs in [
        ("classic", classic, ["notes", "notes --no-odds", "notes --why all", "knows"]),
        ("master, 10 players", list(clue_logs(bench, "master", 10, 3)), ["notes"]),
    ]:
        for verb in verbs:
            runs = (bench.run(bench.kenning, "myst", *verb.split(), "-", given=log) for log in logs)
            spread(f"`{verb}`, {deck}", runs)
    pairs = list(itertools.combinations(range(1, 101), 2))
    graphs = (random.Random(seed).sample(pairs, 250) for seed in range(10))
    files = ("p cnf 100 250\n" + "".join(f"{a} {b} 0\n" for a, b in edges) for edges in graphs)
    runs = (bench.run(bench.kenning, "myst", "ssa", "-", given=file) for file in files)
    spread("`ssa`, 100 cards and 250 pairs", runs)
    table("Players", "Rivals", "`advised` wins", "CPU for 1,000 games")
    for seats, rival in itertools.product((3, 4, 6), ("pencil", "logic")):
        strategies = ["advised", *[rival] * (seats - 1)]
        run = bench.run(bench.kenning, "myst", "selfplay", *strategies, "--json")
        row(seats, rival, f"{json.loads(run.out)['wins'][0] / 1000:.1%}", f"{run.seconds:.1f} s")


def cops_stream(bench: Bench) -> None:
    if not bench.geng:
        print("\nskipped: nauty's geng is not installed")
        return
    file = bench.folder / "graphs.g6"
    theirs = bench.run(bench.geng, "-cq", "10", str(file))
    command = (bench.kenning, "cops", "number", str(file), "--tally")
    ours = bench.run(*command)
    table("All connected graphs of order 10", "`cops number`", "`geng`", "Ratio", "Memory")
    times = (
        f"{ours.seconds:.1f} s",
        f"{theirs.seconds:.1f} s",
        f"{ours.seconds / theirs.seconds:.2f}",
    )
    row(ours.out.splitlines()[0], *times, f"{bench.peak(*command):.0f} MB")


def cops_speed(bench: Bench) -> None:
    cops_stream(bench)
    table("`cops`, on one thread", "Answer", "Time", "Memory")
    for arguments in [
        "number torus:8x8",
        "number petersen:28,8",
        "number hoffman-singleton",
        "solve grid:10x10 --cops 2",
        "solve grid:20x20 --cops 2",
        "solve grid:30x30 --cops 2",
        "solve torus:8x8 --cops 3",
        "solve torus:12x12 --cops 3",
        "solve hypercube:6 --cops 4",
        "solve grid:20x20 --robber drunk",
        "solve grid:8x8 --robber drunk --cops 2",
        "solve grid:12x12 --robber drunk --cops 2",
    ]:
        run = bench.run(bench.kenning, "cops", *arguments.split(), "--jobs", "1", "--json")
        report = json.loads(run.out)
        answer = report.get("cop_number") or report["capture_time"]
        row(f"`{arguments}`", answer, cost(run), f"{run.megabytes:.0f} MB")
    table("Elapsed time", "One thread", "Two threads", "Speed-up")
    for arguments in ["solve torus:14x14 --cops 3", "solve grid:14x14 --robber drunk --cops 2"]:
        times = []
        for jobs in "12":
            command = (bench.kenning, "cops", *arguments.split(), "--jobs", jobs)
            times.append(min(timeit.repeat(partial(bench.run, *command), number=1, repeat=3)))
        row(f"`{arguments}`", *(f"{time:.2f} s" for time in times), f"{times[0] / times[1]:.2f}")


def ctlk_models(bench: Bench) -> Iterator[tuple[str, str]]:
    sizes = {"cryptographers": [20, 30, 60], "muddy": [20, 30, 40], "bits": [16, 48]}
    for family, write in ispl.FAMILIES.items():
        yield from ((f"{family} {size}", write(size)) for size in sizes[family])
    letters = str.maketrans("0123456789", "abcdefghij")
    for family, size in [("cryptographers", 30), ("muddy", 20), ("muddy", 30), ("bits", 48)]:
        text = re.sub(
            r"(?<=[A-Za-z])\d+",
            lambda digits: "_" + digits[0].translate(letters),
            ispl.FAMILIES[family](size),
        )
        yield f"{family} {size}, names without digits", text
    example = Path(bench.mcmas or ".").parent / "examples" / "software_development.ispl"
    if example.exists():
        yield "MCMAS's `software_development`", example.read_text()


def mcmas(bench: Bench, file: Path, verdicts: list[bool]) -> str:
    if not bench.mcmas:
        return "skipped"
    run = bench.run("timeout", "30", bench.mcmas, str(file), may_time_out=True)
    if run.status != 0:
        return "over 30 s"
    if [word == "TRUE" for word in re.findall(r"is (TRUE|FALSE)", run.out)] != verdicts:
        raise SystemExit(f"MCMAS disagrees on {file}")
    return cost(run)


def ctlk_speed(bench: Bench) -> None:
    table("Model", "States", "kenning", "Memory", "MCMAS")
    file = bench.folder / "model.ispl"
    recalling = [("cryptographers 12", ispl.cryptographers(12)), ("muddy 12", ispl.muddy(12))]
    for recall, models in [("none", list(ctlk_models(bench))), ("states", recalling)]:
        for name, text in models:
            file.write_text(text)
            command = (bench.kenning, "ctlk", "check", str(file), "--recall", recall, "--json")
            report = json.loads((run := bench.run(*command)).out)
            verdicts = [formula["holds"] for formula in report["formulas"]]
            theirs = mcmas(bench, file, verdicts) if recall == "none" else "has no recall"
            title = name if recall == "none" else f"{name}, with recall"
            row(
                title,
                f"{int(report['states']):.2g}",
                cost(run),
                f"{bench.peak(*command):.0f} MB",
                theirs,
            )


def eleusis_game(bench: Bench, rule: str, plays: int, seed: int) -> str:
    """A layout of random cards, as the dealer of `rule` answers them."""
    dice = random.Random(seed)
    deck = [value + suit for value in [*"A23456789", "10", *"JQK"] for suit in "CDHS"]
    layout = dice.choice(deck)
    for card in dice.choices(deck, k=plays):
        judged = bench.run(
            bench.kenning, "eleusis", "judge", "-", "--rule", rule, "--json", given=layout
        )
        layout += f" {card}" if card in json.loads(judged.out)["right"] else f" ({card})"
    return layout


def eleusis_speed(bench: Bench) -> None:
    rules = bench.run(bench.kenning, "examples", "paper.rules").out.splitlines()[1:]
    longer = [
        "(card.color = last.color or gap <= 2) and (card.value <= 9 or last.parity = even)",
        "if last.color = red then card.value <= 7 else (card.suit = H or card.parity = even)",
        "(card.color = red iff last.value <= 6) or (card.value = 5 iff card.suit != S)",
    ]
    table("`eleusis guess`", "Runs", "Median", "Worst", "Memory")
    for planted, plays, tests in [
        (rules, 5, 3),
        (rules, 12, 3),
        (rules, 30, 3),
        (rules, 100, 3),
        (longer, 60, 4),
    ]:
        layouts = [eleusis_game(bench, rule, plays, seed) for rule in planted for seed in range(3)]
        runs = (
            bench.run(bench.kenning, "eleusis", "guess", "-", f"--tests={tests}", given=layout)
            for layout in layouts
        )
        spread(f"{plays} plays, up to {tests} tests", runs)


PARTS = {
    "sat": sat_speed,
    "maxsat": maxsat_speed,
    "yokai": yokai_speed,
    "goals": goals_speed,
    "logic": logic_speed,
    "seek": seek_speed,
    "reduction": reduction_speed,
    "clue": clue_speed,
    "cops": cops_speed,
    "ctlk": ctlk_speed,
    "eleusis": eleusis_speed,
    "strength": yokai_strength,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    parser.add_argument("--kenning", default="target/release/kenning", help="the binary")
    parser.add_argument("--cadical", default=shutil.which("cadical"), help="the peer's path")
    parser.add_argument("--rc2", default=shutil.which("rc2.py"), help="the path of PySAT's RC2")
    parser.add_argument("--mcgg", help="the command that runs MCGG's model_checker.py")
    geng = shutil.which("nauty-geng") or shutil.which("geng")
    parser.add_argument("--geng", default=geng, help="the path of nauty's geng")
    parser.add_argument("--mcmas", default=shutil.which("mcmas"), help="the path of MCMAS")
    arguments = parser.parse_args()
    peers = arguments.cadical, arguments.rc2, arguments.mcgg, arguments.geng, arguments.mcmas
    with tempfile.TemporaryDirectory() as folder:
        for part in arguments.only or PARTS:
            PARTS[part](Bench(arguments.kenning, *peers, Path(folder)))


if __name__ == "__main__":
    main()
