"""The commands of `kenning yokai`, and an environment in which agents can learn the game."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from .._arguments import (
    Arguments,
    Define,
    Emitting,
    Goals,
    Limits,
    Output,
    Player,
    Solving,
    Text,
)
from .._results import Result
from .._running import Comparison, Stream, answer, stream

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._environment import Environment

__all__ = [
    "Goals",
    "beliefs",
    "compare",
    "deal",
    "distance",
    "env",
    "fit",
    "plan",
    "score",
    "selfplay",
    "state",
]


def plan(
    record: Text,
    *,
    style: Player | None = None,
    goals: Text | None = None,
    as_: str | None = None,
    seed: int | None = None,
    define: Define = None,
    why: bool = False,
    **flags: Unpack[Emitting],
) -> Result:
    """Plans the remaining actions of the player to act, with reasons.

    `goals` is a `.ken` file whose first goal that can be met is planned for, and `style` chooses
    among the plans that meet it. `why` adds the statements from which the goal follows.
    """
    return answer("yokai plan", locals(), "record")


def beliefs(
    record: Text,
    *,
    goals: Text | None = None,
    as_: str | None = None,
    define: Define = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Says what one player knows and believes about each card, and why."""
    return answer("yokai beliefs", locals(), "record")


def state(
    record: Text,
    *,
    after: int | None = None,
    as_: str | None = None,
    face_up: bool = False,
    draw: Output = None,
    **flags: Unpack[Limits],
) -> Result:
    """The public state and the legal actions, at the end of the record or `after` a round."""
    return answer("yokai state", locals(), "record")


def selfplay(
    record: Text | None = None,
    *,
    style: Player | Sequence[Player] | None = None,
    games: int | None = None,
    first: int | None = None,
    seed: int | None = None,
    players: int | None = None,
    size: int | None = None,
    define: Define = None,
    jobs: int | None = None,
    **flags: Unpack[Solving],
) -> Stream:
    """Plays whole games, from seeded deals or from where some records stop.

    `style` is one player for all seats, or one for each. A player is a style's name, a `Goals`,
    the `Path` of a goal file, or a function that takes a turn and returns one of `turn.legal`.
    """
    return stream("yokai selfplay", locals(), "record")


def compare(
    style: Player | Sequence[Player] | None = None,
    *,
    partner: Player | Sequence[Player] | None = None,
    games: int | None = None,
    first: int | None = None,
    seed: int | None = None,
    players: int | None = None,
    size: int | None = None,
    define: Define = None,
    sweep: str | Mapping[str, Iterable[object]] | None = None,
    raw: bool = False,
    merge: Text | Sequence[Text] | None = None,
    draw: Output = None,
    jobs: int | None = None,
    **flags: Unpack[Solving],
) -> Comparison:
    """Plays each `style` beside each `partner` on the same deals. Players are as in `selfplay`.

    There is a row for each pairing, with confidence intervals, or with `raw` for each game.
    """
    return Comparison(Arguments.of("yokai compare", locals()))


def score(record: Text, **flags: Unpack[Limits]) -> Stream:
    """Referees and scores each record of a text."""
    return stream("yokai score", locals(), "record")


def distance(record: Text, *, max_moves: int | None = None, **flags: Unpack[Emitting]) -> Result:
    """With all cards face up, finds the fewest moves that group the colours."""
    return answer("yokai distance", locals(), "record")


def deal(
    *,
    seed: int | None = None,
    players: int | None = None,
    size: int | None = None,
    **flags: Unpack[Limits],
) -> Result:
    """The headers of a new `record`, with the deal and the pile of a seed."""
    return answer("yokai deal", locals())


def fit(
    *,
    batches: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    **flags: Unpack[Limits],
) -> Result:
    """Fits the constants of `strong` by self-play, which takes minutes."""
    return answer("yokai fit", locals())


def env(
    players: int = 2,
    size: int = 4,
    *,
    seats: Sequence[Player | None] | None = None,
    define: Define = None,
    render_mode: str | None = None,
) -> Environment:
    """Yōkai as a PettingZoo environment. It needs `pip install 'kenning[rl]'`.

    `seats` has an entry for each player: `None` for an agent, or else a style or a goal file. So
    `seats=[None, "strong"]` gives one agent a partner. By default all players are agents.
    """
    try:
        from ._environment import Environment
    except ModuleNotFoundError as error:
        raise ImportError(f"{error}; install the extra with `pip install 'kenning[rl]'`") from error
    return Environment(players, size, seats, define, render_mode)
