"""Measures a release build beside its peers, and prints the tables of docs/performance.md.

It stops if a peer's answer differs. A peer that is not installed is listed as skipped. It needs
Linux and GNU time.
"""

import argparse
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks import (
    clue,
    cops,
    ctlk,
    eleusis,
    logic,
    package,
    puzzles,
    reasoning,
    sat,
    seek,
    web,
    yokai,
)
from benchmarks.harness import Bench
from benchmarks.tables import Rows, written

PARTS: dict[str, list[Callable[[Bench], Rows]]] = {
    "yokai": [yokai.speed],
    "logic": [logic.language, logic.belief],
    "puzzles": [puzzles.solve, puzzles.count],
    "reasoning": [reasoning.speed],
    "sat": [sat.solve, sat.optimise],
    "seek": [seek.speed, seek.reduction],
    "cops": [cops.speed],
    "clue": [clue.speed],
    "ctlk": [ctlk.speed],
    "eleusis": [eleusis.speed],
    "web": [web.speed],
    "python": [package.speed],
    "strength": [yokai.strength, clue.strength, eleusis.strength],
    "calibration": [yokai.calibration],
}

# Each peer, with the names that it may have on the path.
PROGRAMS = {
    "CaDiCaL": ["cadical"],
    "clingo": ["clingo"],
    "RC2": ["rc2.py"],
    "TouIST": ["touist"],
    "MCGG": [],
    "geng": ["nauty-geng", "geng"],
    "MCMAS": ["mcmas"],
}

# Each peer that is a package of Python, with its module and our script that calls it.
PACKAGES = {
    "Kissat": ("pysat", "pysat_kissat.py"),
    "Ganak": ("pyganak", "ganak.py"),
    "cop-number": ("cop_number", "cop_numbers.py"),
    "Storm": ("stormpy", "storm_drunk.py"),
}


def located(word: str) -> str:
    """The peers run in another folder, so a path must not be relative."""
    return str(Path(word).absolute()) if Path(word).is_file() else word


def installed(arguments: argparse.Namespace) -> dict[str, list[str]]:
    commands = {name: getattr(arguments, name.lower()) for name in PROGRAMS}
    peers = {name: list(map(located, shlex.split(line))) for name, line in commands.items() if line}
    for name, (module, script) in PACKAGES.items():
        if (
            subprocess.call([arguments.python, "-c", f"import {module}"], stderr=subprocess.DEVNULL)
            == 0
        ):
            peers[name] = [
                located(arguments.python),
                str(Path(__file__).absolute().parent / "peers" / script),
            ]
    return peers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    parser.add_argument("--kenning", default="target/release/kenning", help="the binary")
    parser.add_argument(
        "--patience", type=int, default=30, help="the CPU seconds after which a peer is stopped"
    )
    parser.add_argument(
        "--python",
        default=sys.executable,
        help="a Python that has python-sat, pyganak, cop-number or stormpy",
    )
    for name, programs in PROGRAMS.items():
        found = next(filter(None, map(shutil.which, programs)), None)
        parser.add_argument(
            f"--{name.lower()}", default=found, metavar="COMMAND", help=f"how to run {name}"
        )
    arguments = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            located(arguments.kenning), installed(arguments), arguments.patience, Path(folder)
        )
        for part in arguments.only or PARTS:
            for row in (row for measure in PARTS[part] for row in measure(bench)):
                print(row, file=sys.stderr)
                rows.append(row)
    print(*written(rows), sep="\n\n")


if __name__ == "__main__":
    main()
