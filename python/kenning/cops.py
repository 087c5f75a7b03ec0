"""The commands of `kenning cops`, for Cops and Robbers.

`number` and `solve` have a row for each graph. For one graph, use the stream as that row.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from ._arguments import (
    Emitting,
    Graph,
    HasEdges,
    Limits,
    Text,
    Vertices,
)
from ._results import Result
from ._running import Stream, answer, stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


def number(
    graph: Graph | Iterable[HasEdges],
    *,
    moves: str | None = None,
    speed: int | str | None = None,
    max: int | None = None,
    min: int | None = None,
    tally: bool = False,
    jobs: int | None = None,
    **flags: Unpack[Limits],
) -> Stream:
    """Finds the fewest cops that can force a capture."""
    return stream("cops number", locals(), "graph")


def solve(
    graph: Graph | Iterable[HasEdges],
    *,
    rounds: int | None = None,
    exact: bool = False,
    strategy: bool = False,
    cops: int | str | None = None,
    moves: str | None = None,
    speed: int | str | None = None,
    robber: str | None = None,
    detect: str | float | Fraction | None = None,
    robber_start: str | None = None,
    start: Vertices = None,
    walk: Text | None = None,
    jobs: int | None = None,
    **flags: Unpack[Limits],
) -> Stream:
    """Finds the probability and the time of a capture, on a graph or in a game file."""
    return stream("cops solve", locals(), "graph")


def sweep(
    graph: Graph, *, cops: int | None = None, rounds: int | None = None, **flags: Unpack[Emitting]
) -> Result:
    """Finds a search schedule that catches an invisible robber."""
    return answer("cops sweep", locals(), "graph")
