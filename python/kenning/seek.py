"""The commands of `kenning seek`, for hide and seek on graphs.

A `game` is a game file in YAML, the `Path` of a graph file, a family or a graph of NetworkX.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ._arguments import (
    Cnf,
    Emitting,
    Graph,
    Limits,
    Output,
    Text,
    Vertices,
)
from ._results import Result
from ._running import Stream, answer, stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


def check(
    game: Graph,
    formula: str | None = None,
    *,
    formula_file: Text | None = None,
    start: Vertices = None,
    sight: int | str | None = None,
    known: Vertices = None,
    stay: bool = False,
    engine: str | None = None,
    draw: Output = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Decides a formula about the players' moves and knowledge."""
    return answer("seek check", locals(), "game", "formula_file")


def solve(
    game: Graph,
    *,
    goal: str | None = None,
    rounds: int | None = None,
    start: Vertices = None,
    sight: int | str | None = None,
    known: Vertices = None,
    stay: bool = False,
    engine: str | None = None,
    draw: Output = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Finds the fastest strategy that uses only what the seekers have seen."""
    return answer("seek solve", locals(), "game")


def reduce(
    cnf: Cnf, *, reduction: str | None = None, relaxed: bool = False, **flags: Unpack[Limits]
) -> Result:
    """Builds the game and the formula that a CNF reduces to."""
    return answer("seek reduce", locals(), "cnf")


def crosscheck(
    cnfs: Cnf | Iterable[Cnf] | None = None,
    *,
    exhaustive: str | Sequence[int] | None = None,
    random: int | None = None,
    seed: int | None = None,
    game: Text | None = None,
    reduction: str | None = None,
    relaxed: bool = False,
    engine: str | None = None,
    jobs: int | None = None,
    **flags: Unpack[Emitting],
) -> Stream:
    """Checks that CNFs and their games have the same models. A `Path` may be a folder.

    With `exhaustive` or `random` CNFs, the only row is the smallest that disagrees, if any does.
    """
    return stream("seek crosscheck", locals(), "cnfs")
