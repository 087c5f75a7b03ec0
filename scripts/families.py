"""Writes satisfiable and unsatisfiable CNFs of growing size from each formalism.

FOLDER gets the files and `INDEX.tsv`, which has the size and the verdict of each, and says how that
verdict is known.
"""

import argparse
import itertools
import json
import re
import shlex
import shutil
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ispl
from cnfs import dimacs, pigeons
from layouts import played


@dataclass
class Pair:
    """Two questions that differ by little, each as kenning's arguments and its input."""

    sat: tuple[str, str]
    unsat: tuple[str, str]
    known_by: str


@dataclass
class Kenning:
    binary: str

    def __call__(self, arguments: str, given: str = "") -> str:
        return subprocess.check_output(
            [self.binary, *shlex.split(arguments)], input=given, text=True
        )

    def json(self, arguments: str, given: str = "") -> dict[str, Any]:
        return dict(json.loads(self(f"{arguments} --json", given)))


def queens(_: Kenning, level: int) -> Pair:
    side = 4 + 2 * level
    board = f"""$N = [1..{side}]
        bigand $i in $N: atmost(1, q($i,$N)) and atmost(1, q($N,$i)) end
        bigand $i,$j,$k,$l in $N,$N,$N,$N when $i < $k and abs($i-$k) == abs($j-$l):
            not q($i,$j) or not q($k,$l)
        end
    """
    sat, unsat = (("solve -", f"{board} atleast({count}, q($N,$N))") for count in (side, side + 1))
    return Pair(sat, unsat, "n queens fit a board of side n, and no more")


def belief(_: Kenning, level: int) -> Pair:
    cards = 3 + 2 * level
    base = f"""$C = [1..{cards}]
        [m] bigand $c in $C: exact(1, at($c,$C)) end
        bigand $c,$place in $C,$C when $c != $place: <m> at($c,$place) end
        [m] bigand $place in $C: atmost(1, at($C,$place)) end
    """
    sat, unsat = (("belief solve -", f"{base} <m> atmost({most}, at($C,1))") for most in (1, 0))
    return Pair(sat, unsat, "n cards in n places leave no place empty")


def yokai(kenning: Kenning, level: int) -> Pair:
    moves = min(2 + level, 6)
    deals = (f"seed {seed}" for seed in itertools.count(1000 * level))
    deal = next(
        deal
        for deal in deals
        if kenning.json(f"yokai distance - --max-moves {moves}", deal)["moves"] == moves
    )
    sat, unsat = ((f"yokai distance - --max-moves {most}", deal) for most in (moves, moves - 1))
    return Pair(sat, unsat, "`yokai distance`, on its narrowed encoding")


def seek(_: Kenning, level: int) -> Pair:
    holes = 2 + 2 * level
    sat, unsat = (
        ("seek crosscheck -", dimacs(pigeons(count, holes))) for count in (holes, holes + 1)
    )
    return Pair(sat, unsat, "the game is that of n pigeons, or one more, in n holes")


def cops(kenning: Kenning, level: int) -> Pair:
    sweep = f"cops sweep grid:3x{2 + level} --cops 2"
    fewest = kenning.json(sweep)["rounds"]
    sat, unsat = ((f"{sweep} --rounds {rounds}", "") for rounds in (fewest, fewest - 1))
    return Pair(sat, unsat, "the fewest rounds of `cops sweep`")


def myst(_: Kenning, level: int) -> Pair:
    rings = 4 * level
    pairs = dimacs(
        [5 * ring + 1 + i, 5 * ring + 1 + (i + 1) % 5] for ring in range(rings) for i in range(5)
    )
    sat, unsat = ((f"myst ssa - --hand {hand}", pairs) for hand in (3 * rings, 3 * rings - 1))
    return Pair(sat, unsat, "a five-cycle of questions takes three cards")


def ctlk(_: Kenning, level: int) -> Pair:
    bits = 4 * level
    model = re.sub(r"Fairness.*end Fairness", "", ispl.bits(bits), flags=re.DOTALL)
    check = "ctlk check - --engine sat -f 'AG !sent' --bound"
    sat, unsat = ((f"{check} {steps}", model) for steps in (2 * bits, 2 * bits - 1))
    return Pair(sat, unsat, "each bit takes a step there and a step back")


def eleusis(kenning: Kenning, level: int) -> Pair:
    rule = "(card.color = last.color or gap <= 2) and card.value <= 9"
    layouts = (played(kenning.binary, rule, 20 + 20 * level, seed) for seed in itertools.count())
    layout = next(one for one in layouts if kenning.json("eleusis guess -", one)["tests"] == 3)
    sat, unsat = ((f"eleusis guess - --tests {tests}", layout) for tests in (3, 2))
    return Pair(sat, unsat, "the enumeration of rules, which uses no solver")


FAMILIES: dict[str, Callable[[Kenning, int], Pair]] = {
    family.__name__: family for family in [queens, belief, yokai, seek, cops, myst, ctlk, eleusis]
}


def write(kenning: Kenning, folder: Path, name: str, level: int) -> Iterator[list[str]]:
    """Writes two files, and yields their rows."""
    pair = FAMILIES[name](kenning, level)
    for verdict, (arguments, given) in [("sat", pair.sat), ("unsat", pair.unsat)]:
        file = folder / f"{name}-{level}-{verdict}.cnf"
        file.write_text(text := kenning(f"{arguments} --emit - --emit-only", given))
        [sizes] = re.findall(r"^p cnf (\d+) (\d+)", text, re.MULTILINE)
        yield [file.name, *sizes, verdict, pair.known_by]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--levels", type=int, default=4, help="how many sizes of each; the default is 4"
    )
    parser.add_argument("--only", choices=FAMILIES, action="append", help="write just this family")
    parser.add_argument("--kenning", default="kenning", help="the binary")
    arguments = parser.parse_args()
    if not shutil.which(arguments.kenning):
        parser.error(f"{arguments.kenning} is not found; `--kenning` names the binary")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    index = arguments.folder / "INDEX.tsv"
    earlier = index.read_text() if index.exists() else "file\tvariables\tclauses\tverdict\tknown_by"
    rows = {line.split("\t")[0]: line for line in earlier.splitlines()}
    levels = range(1, arguments.levels + 1)
    for name, level in itertools.product(arguments.only or FAMILIES, levels):
        for row in write(Kenning(arguments.kenning), arguments.folder, name, level):
            rows[row[0]] = "\t".join(row)
            index.write_text("\n".join(rows.values()) + "\n")


if __name__ == "__main__":
    main()
