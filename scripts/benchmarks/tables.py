"""The rows of docs/performance.md. Each kind has its table."""

import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from .harness import Run

TITLES = {
    "Beside the peers": ["Task", "kenning", "Peer", "Its cost", "Speed-up"],
    "Other tasks": ["Task", "Runs", "Median", "Worst", "Memory"],
    "Growth": ["Task", "Usual size", "Ten times that", "Time", "Memory"],
    "Strength": ["Players", "Games", "Won", "Mean score", "CPU a game"],
    "Calibration": ["Partner", "50 to 70%", "70 to 90%", "90 to 99%", "Above 99%"],
}


@dataclass
class Row:
    table: str
    cells: list[str]

    def __str__(self) -> str:
        return f"| {' | '.join(self.cells)} |"


Rows = Iterator[Row]


def rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):,g}" if number < 100 else f"{float(f'{number:.3g}'):,.0f}"


def duration(seconds: float) -> str:
    return f"{rounded(1000 * seconds)} ms" if seconds < 1 else f"{rounded(seconds)} s"


def cost(run: Run) -> str:
    return f"{'over ' if run.was_stopped else ''}{duration(run.seconds)}, {run.megabytes:.0f} MB"


def duel(
    task: str,
    ours: Run,
    peer: str,
    theirs: Run | None,
    agrees: Callable[[Run], bool] | None,
) -> Row:
    """Ends the benchmark unless the peer's answer `agrees`, where that is still to be checked."""
    if theirs is None:
        return Row("Beside the peers", [task, cost(ours), peer, "skipped", ""])
    if agrees and not theirs.was_stopped and not agrees(theirs):
        raise SystemExit(f"{peer} disagrees on {task}")
    ratio = theirs.seconds / ours.seconds
    speed_up = f"{'over ' if theirs.was_stopped else ''}{rounded(ratio)}×"
    return Row("Beside the peers", [task, cost(ours), peer, cost(theirs), speed_up])


def timing(task: str, runs: Iterable[Run]) -> Row:
    times, sizes = zip(*((run.seconds, run.megabytes) for run in runs), strict=True)
    cells = [duration(statistics.median(times)), duration(max(times)), f"{max(sizes):.0f} MB"]
    return Row("Other tasks", [task, str(len(times)), *cells])


def growth(task: str, size: int, measure: Callable[[int], Run]) -> Row:
    """`task` has `{}` for the size."""
    usual, large = measure(size), measure(10 * size)
    factors = large.seconds / usual.seconds, large.megabytes / usual.megabytes
    cells = [cost(usual), cost(large), *(f"{rounded(factor)}×" for factor in factors)]
    return Row("Growth", [task.format(f"{size:,}"), *cells])


def written(rows: list[Row]) -> Iterator[str]:
    for name, titles in TITLES.items():
        if own := [str(row) for row in rows if row.table == name]:
            yield "\n".join(
                [f"## {name}\n", str(Row(name, titles)), "|" + "---|" * len(titles), *own]
            )
