"""The commands of `kenning myst`, for Clue and its abstraction MYST. It is also `kenning.clue`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ._arguments import (
    Cnf,
    Emitting,
    Limits,
    Names,
    Output,
    Solving,
    Text,
)
from ._results import Result
from ._running import answer

if TYPE_CHECKING:
    from typing_extensions import Unpack


def notes(
    log: Text,
    *,
    why: Names = None,
    as_: str | None = None,
    no_odds: bool = False,
    **flags: Unpack[Emitting],
) -> Result:
    """Fills in the notebook: all that follows, and exact probabilities for the rest."""
    return answer("myst notes", locals(), "log")


def knows(log: Text, **flags: Unpack[Solving]) -> Result:
    """Says who must, may or cannot know the solution."""
    return answer("myst knows", locals(), "log")


def advise(
    log: Text, *, with_: Names = None, ask: int | None = None, **flags: Unpack[Solving]
) -> Result:
    """Says what to ask, show or accuse."""
    return answer("myst advise", locals(), "log")


def ssa(
    cnf: Cnf,
    *,
    player: str | None = None,
    hand: int | None = None,
    relaxed: bool = False,
    **flags: Unpack[Emitting],
) -> Result:
    """Deduces cards of one hand from its size, given a log or positive clauses."""
    return answer("myst ssa", locals(), "cnf")


def selfplay(
    strategies: Sequence[str],
    *,
    deck: str | None = None,
    games: int | None = None,
    seed: int | None = None,
    save: Output = None,
    **flags: Unpack[Solving],
) -> Result:
    """Lets machines play, one for each of the `strategies`, and counts their wins."""
    return answer("myst selfplay", locals(), "strategies")


def value(
    *,
    hidden: int,
    hand: int | Sequence[int],
    players: int | None = None,
    ask: int | None = None,
    **flags: Unpack[Limits],
) -> Result:
    """Says whether a game of MYST is solvable, and what it is worth to the first player."""
    return answer("myst value", locals())
