"""The rows of docs/performance.md. Each kind has its table."""

import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from .harness import Run

TITLES = {
    "Beside the peers": ["Task", "kenning", "Peer", "Its cost", "Speed-up", "Target"],
    "Other targets": ["Task", "Runs", "Median", "Worst", "Memory", "Target"],
    "Growth": ["Task", "Usual size", "Ten times that", "Time", "Memory"],
    "Strength": ["Players", "Games", "Won", "Mean score", "CPU a game", "Target"],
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


def judged(target: str, is_met: bool) -> str:
    return target if is_met else f"**missed:** {target}"


def duel(
    task: str,
    ours: Run,
    peer: str,
    theirs: Run | None,
    agrees: Callable[[Run], bool] | None,
    target: float | None = None,
) -> Row:
    """Ends the benchmark unless the peer's answer `agrees`, where that is still to be checked.

    `target` is the least speed-up."""
    if theirs is None:
        return Row("Beside the peers", [task, cost(ours), peer, "skipped", "", ""])
    if agrees and not theirs.was_stopped and not agrees(theirs):
        raise SystemExit(f"{peer} disagrees on {task}")
    ratio = theirs.seconds / ours.seconds
    speed_up = f"{'over ' if theirs.was_stopped else ''}{rounded(ratio)}×"
    verdict = judged(f"{rounded(target)}×", ratio >= target) if target else ""
    return Row("Beside the peers", [task, cost(ours), peer, cost(theirs), speed_up, verdict])


def timing(
    task: str, runs: Iterable[Run], median: float | None = None, worst: float | None = None
) -> Row:
    """`median` and `worst` are targets, in seconds."""
    times, sizes = zip(*((run.seconds, run.megabytes) for run in runs), strict=True)
    found = {"median": (statistics.median(times), median), "worst": (max(times), worst)}
    verdicts = [
        judged(f"{name} {duration(most)}", seconds <= most)
        for name, (seconds, most) in found.items()
        if most
    ]
    cells = [duration(seconds) for seconds, _ in found.values()]
    return Row(
        "Other targets",
        [task, str(len(times)), *cells, f"{max(sizes):.0f} MB", ", ".join(verdicts)],
    )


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
