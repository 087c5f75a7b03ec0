"""The `.ken` language beside TouIST, and the logic of belief."""

from .harness import Bench, Run
from .tables import Row, Rows, duel, growth, timing

# These keep to TouIST's part of the language.
QUEENS = """$N = [1..{n}]
bigand $i in $N: exact(1, q($i,$N)) and exact(1, q($N,$i)) end
bigand $i,$j,$k,$l in $N,$N,$N,$N when $i < $k and abs($i-$k) == abs($j-$l):
  not q($i,$j) or not q($k,$l)
end
"""
SUDOKU = """$b = {n}
$N = [1..$b*$b]
$B = [0..$b-1]
bigand $x,$y in $N,$N:
  exact(1, at($x,$y,$N)) and exact(1, at($x,$N,$y)) and exact(1, at($N,$x,$y))
end
bigand $i,$j,$d in $B,$B,$N: exact(1, at([$i*$b+1..$i*$b+$b],[$j*$b+1..$j*$b+$b],$d)) end
"""
BOX = "[m] (p(0) and bigand $i in [1..{n}]: p($i-1) => p($i) end) => [m] p({n})"


def to_cnf(bench: Bench, task: str, text: str, breach: str) -> Row:
    """The two agree if both CNFs have a model, and neither has one that makes `breach` true."""

    def both(source: str) -> tuple[Run, Run | None]:
        file = bench.file("task.touist", source)
        return bench.median(f"solve {file} --emit-only --emit -"), bench.peer("TouIST", file)

    def verdict(run: Run | None) -> object:
        return run and bench.once("sat solve - --relaxed --json", run.out).json["verdict"]

    def agrees(run: Run) -> bool:
        return list(map(verdict, [ours, run, *both(text + breach)])) == ["sat"] * 2 + ["unsat"] * 2

    ours, theirs = both(text)
    return duel(f"`solve --emit-only`, {task}", ours, "TouIST", theirs, agrees)


def lines(bench: Bench, count: int) -> Run:
    file = bench.file(
        "chain.touist", "p(0)\n" + "".join(f"p({i}) => p({i + 1})\n" for i in range(count))
    )
    return bench.median(f"solve {file} --json")


def language(bench: Bench) -> Rows:
    yield to_cnf(bench, "30 queens", QUEENS.format(n=30), "q(1,1) and q(9,9)")
    yield to_cnf(bench, "sudoku of 16 by 16", SUDOKU.format(n=4), "at(1,1,1) and at(2,2,1)")
    ours, theirs = lines(bench, 10_000), bench.peer("TouIST", "--solve", "chain.touist")
    yield duel(
        "`solve`, 10,000 implications",
        ours,
        "TouIST",
        theirs,
        lambda run: "1 p(10000)" in run.out.splitlines() and "p(10000)" in ours.json["model"],
    )
    queens = bench.median("solve kenning:queens.ken -D n=50 --emit-only --emit -")
    yield timing("`solve --emit-only`, 50 queens", [queens])
    yield timing("`solve`, 200,000 implications, a line each", [lines(bench, 200_000)])
    yield timing(
        "`solve`, `exact(100, p([1..200]))`", [bench.median("solve -", "exact(100, p([1..200]))")]
    )
    yield growth("`solve`, {} implications", 20_000, lambda count: lines(bench, count))


def belief(bench: Bench) -> Rows:
    def box(rules: int) -> Run:
        return bench.median("belief solve - --valid", BOX.format(n=rules))

    yield timing("`belief solve --valid`, a box of 20,000 rules", [box(20_000)])
    base = '#include "kenning:sudoku.ken"\n'
    base += "#ask cell($r,$c,$d) for $r,$c,$d in $N,$N,$N: [m] not at($r,$c,$d)\n"
    base += "#ask later($i) for $i in [0..270]: "
    base += "[+ at($i/81+1, ($i/9) mod 9+1, $i mod 9+1)] [m] at(9,9,9)"
    many = bench.median("belief ask - -D Given=[]", base)
    yield timing("`belief ask`, 1,000 queries", [many])
    adviser = bench.median(
        "belief plan kenning:advisor.ken -D items=30 -D features=12 -D wishes=10"
    )
    yield timing("`belief plan`, 11 steps among 1,110 actions", [adviser])
    yield growth("`belief solve --valid`, a box of {} rules", 20_000, box)
