"""Shares out a census of cop numbers, or some Yōkai games, over cores or hosts.

Each shard writes one file into FOLDER, and ends it with a seal only if every program in it
succeeded. The same command again runs the shards that have no seal. The totals are printed only
when all have one. Flags after `--` go to kenning.
"""

import argparse
import collections
import fcntl
import json
import shlex
import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SEAL = "complete"


def sealed_lines(file: Path) -> list[Any] | None:
    lines = file.read_text(errors="replace").splitlines() if file.exists() else []
    return [json.loads(line) for line in lines[:-1]] if lines[-1:] == [SEAL] else None


@dataclass
class Study:
    """`pipeline` is for bash, and has the shard's number as `$0`."""

    pipeline: str
    shards: int
    folder: Path

    def command(self) -> list[str]:
        """It lacks the shard's number. Without `pipefail`, a dead geng would look like success."""
        return ["bash", "-o", "pipefail", "-c", f"{self.pipeline} && echo {SEAL}"]

    def claim(self) -> None:
        """Shards fit only the arguments that they were made with."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / "command").open("a+") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            file.seek(0)
            if (recorded := file.read()) == self.pipeline:
                return
            if any(sealed_lines(shard) is not None for shard in self.folder.glob("*.out")):
                sys.exit(f"{self.folder} holds the shards of `{recorded}`; use a new folder")
            file.truncate(0)
            file.write(self.pipeline)

    def answer(self, shard: int) -> list[Any] | None:
        return sealed_lines(self.folder / f"{shard}.out")

    def complaint(self, shard: int) -> str:
        """What the shard wrote to standard error under parallel."""
        file = self.folder / f"{shard}.out.err"
        return file.read_text(errors="replace") if file.exists() else ""

    def missing(self) -> list[int]:
        return [shard for shard in range(self.shards) if self.answer(shard) is None]

    def run_one(self, shard: int) -> int:
        if self.answer(shard) is not None:
            return 0
        with (self.folder / f"{shard}.out").open("w") as file:
            return subprocess.call([*self.command(), str(shard)], stdout=file)

    def run_missing(self, flags: list[str]) -> None:
        if not shutil.which("parallel"):
            sys.exit("GNU parallel is not installed; `--shard N` runs one shard without it")
        # Parallel runs in the folder. On this host, paths still start from where we are.
        back = "" if "--sshloginfile" in flags else f"cd {shlex.quote(str(Path.cwd()))} && "
        # The command is data to parallel, so nothing in it can be taken for a replacement string.
        jobs = [
            f"{shard}\t{back}{shlex.join([*self.command(), str(shard)])}\0"
            for shard in self.missing()
        ]
        parallel = [
            "parallel",
            "--null",
            "--colsep",
            "\t",
            *flags,
            "--results",
            "{1}.out",
            "eval {2}",
        ]
        subprocess.run(
            parallel,
            input="".join(jobs).encode(),
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            check=False,
        )


def census(arguments: argparse.Namespace, kenning: str) -> str:
    graphs = f"{arguments.geng} -q {arguments.order} $0/{arguments.shards}"
    return f"{graphs} | {kenning} cops number - --tally"


def share_of_games(arguments: argparse.Namespace) -> str:
    games, shards = arguments.games, arguments.shards
    first, end = f"$0 * {games} / {shards}", f"($0 + 1) * {games} / {shards}"
    return f"--first $(({first})) --games $(({end} - {first}))"


def selfplay(arguments: argparse.Namespace, kenning: str) -> str:
    return f"{kenning} yokai selfplay {share_of_games(arguments)}"


def compare(arguments: argparse.Namespace, kenning: str) -> str:
    return f"{kenning} yokai compare --raw {share_of_games(arguments)}"


def merged_census(lines: list[Any]) -> dict[str, Any]:
    tally = sum((collections.Counter(line["tally"]) for line in lines), collections.Counter[str]())
    return {
        "graphs": sum(line["graphs"] for line in lines),
        "tally": {key: tally[key] for key in sorted(tally, key=lambda key: (len(key), key))},
    }


def merged_selfplay(lines: list[Any]) -> dict[str, Any]:
    games = [line for line in lines if "game" in line]
    scores, wins = [game["score"] for game in games], sum(game["won"] for game in games)
    means = {"mean_score": statistics.fmean(scores), "score_sd": statistics.pstdev(scores)}
    return {
        "summary": {
            "games": len(games),
            "wins": wins,
            "failed": sum("failed" in game for game in games),
            "win_rate": wins / len(games),
            **means,
            "complete": True,
        }
    }


def print_comparison(study: Study, lines: list[Any], kenning: str) -> int:
    """Gathers the games in one file, so that other tables and figures can be made from it."""
    games = study.folder / "games.jsonl"
    games.write_text("".join(f"{json.dumps(line)}\n" for line in lines), encoding="utf-8")
    return subprocess.call([kenning, "yokai", "compare", "--merge", str(games), "--json"])


def parsed(words: list[str]) -> argparse.Namespace:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("folder", type=Path, help="where the shards are kept")
    common.add_argument("--shards", type=int, default=20, help="how many; the default is 20")
    common.add_argument("--kenning", default="kenning", help="the binary, on each host")
    common.add_argument(
        "--jobs", help="how many run at once on a host; the default is one for each core"
    )
    common.add_argument("--sshloginfile", type=Path, help="the hosts, as GNU parallel takes them")
    common.add_argument(
        "--shard", type=int, metavar="N", help="run just this one, here, as in a job array"
    )
    common.add_argument(
        "--merge", action="store_true", help="run nothing, and only print the totals"
    )
    parser = argparse.ArgumentParser(description=__doc__)
    studies = parser.add_subparsers(required=True)
    graphs = studies.add_parser(
        "census", parents=[common], help="the cop numbers of all graphs of an order"
    )
    graphs.add_argument("--order", type=int, required=True, help="the number of vertices")
    geng = "nauty-geng -c" if shutil.which("nauty-geng") else "geng -c"
    graphs.add_argument(
        "--geng", default=geng, help="geng with its flags; by default, connected graphs"
    )
    graphs.set_defaults(pipeline=census, merged=merged_census)
    games = studies.add_parser("selfplay", parents=[common], help="a series of Yōkai games")
    games.add_argument("--games", type=int, required=True, help="how many in all")
    games.set_defaults(pipeline=selfplay, merged=merged_selfplay)
    trials = studies.add_parser("compare", parents=[common], help="a comparison of Yōkai styles")
    trials.add_argument("--games", type=int, required=True, help="how many for each pairing")
    trials.set_defaults(pipeline=compare, merged=None)
    arguments = parser.parse_args(words)
    arguments.shards = min(arguments.shards, getattr(arguments, "games", arguments.shards))
    if not 0 <= (arguments.shard or 0) < arguments.shards:
        parser.error("there must be a shard, and they are numbered from 0")
    return arguments


def main() -> None:
    words = sys.argv[1:]
    cut = words.index("--") if "--" in words else len(words)
    arguments, flags = parsed(words[:cut]), shlex.join(words[cut + 1 :])
    binary = (
        str(Path(arguments.kenning).absolute()) if "/" in arguments.kenning else arguments.kenning
    )
    pipeline = f"{arguments.pipeline(arguments, shlex.quote(binary))} --jobs 1 --json {flags}"
    study = Study(pipeline.strip(), arguments.shards, arguments.folder)
    study.claim()
    if arguments.shard is not None:
        sys.exit(study.run_one(arguments.shard))
    if not arguments.merge:
        hosts = (
            ["--sshloginfile", str(arguments.sshloginfile.absolute())]
            if arguments.sshloginfile
            else []
        )
        study.run_missing([*hosts, "--jobs", arguments.jobs or "100%"])
    if missing := study.missing():
        print(study.complaint(missing[0]), end="", file=sys.stderr)
        sys.exit(
            f"no totals yet: the shards {missing} are not complete, and a new run takes them up"
        )
    lines = [line for shard in range(study.shards) for line in study.answer(shard) or []]
    if arguments.merged is None:
        sys.exit(print_comparison(study, lines, binary))
    print(json.dumps(arguments.merged(lines), separators=(",", ":")))


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("interrupted; a new run takes up the shards that are not complete")
