"""Yōkai as a PettingZoo environment. The rules, the observations and the masks are all in Rust."""

from __future__ import annotations

import copy
import operator
import secrets
from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray
from pettingzoo import AECEnv

from .. import _native
from .._arguments import Arguments, Define, Player
from .._errors import misuse
from .._results import Result

Observation = dict[str, NDArray[np.int8]]


class Actions(spaces.Discrete[np.int64]):
    """Gymnasium checks a mask at such length that sampling would take longer than the step."""

    def sample(
        self, mask: NDArray[np.int8] | None = None, probability: NDArray[Any] | None = None
    ) -> np.int64:
        if mask is None or probability is not None or mask.shape != (self.n,):
            return super().sample(mask, probability)
        legal = mask.nonzero()[0]
        return legal[self.np_random.integers(len(legal))] if len(legal) else np.int64(0)


class Environment(AECEnv):  # type: ignore[misc]
    """One table, at which the agents `player_0`, `player_1`, … take one action at a time.

    At the end every agent is rewarded with the score, which is 0 for a loss. `reset(seed=s)` deals
    game 0 of `selfplay(seed=s)`, and each `reset()` deals the next. A game that built-in players
    end before any agent has acted is skipped.
    """

    metadata = {"name": "yokai_v0", "render_modes": ["ansi", "human"], "is_parallelizable": False}

    def __init__(
        self,
        players: int,
        size: int,
        seats: Sequence[Player | None] | None,
        define: Define,
        render_mode: str | None,
    ) -> None:
        super().__init__()
        seats = [None] * players if seats is None else list(seats)
        if len(seats) != players or None not in seats:
            hint = 'give an entry for each player, and None for an agent, as in [None, "strong"]'
            raise misuse(f"these are no seats for {players} players", hint)
        if render_mode not in (None, "ansi", "human"):
            raise misuse(f"there is no render mode {render_mode!r}", "there are ansi and human")
        styles = [seat for seat in seats if seat is not None]
        arguments = Arguments.of("", {"style": styles, "define": define})
        if arguments.players:
            raise misuse("a function cannot take a seat here", "make it an agent, and call it")
        self._setup = (size, [seat is not None for seat in seats], arguments)
        self._table = _native.Table(*self._setup)
        self._names = [f"player_{index}" for index in range(players)]
        self._seats = {self._names[at]: at for at, seat in enumerate(seats) if seat is None}
        self._seed, self._game = secrets.randbits(64), 0
        self.render_mode, self.possible_agents = render_mode, list(self._seats)
        self.agents: list[str] = []
        features, actions = len(self._table.observation(0)), len(self._table.mask(0))
        self.action_spaces = {agent: Actions(actions) for agent in self._seats}
        self.observation_spaces = {
            agent: spaces.Dict(
                observation=spaces.Box(0, size * size, (features,), np.int8),
                action_mask=spaces.Box(0, 1, (actions,), np.int8),
            )
            for agent in self._seats
        }

    def observation_space(self, agent: str) -> spaces.Dict:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Actions:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> None:
        if seed is not None:
            if not 0 <= operator.index(seed) < 2**64:
                raise misuse(f"{seed} is no seed", "give an integer from 0 to 2**64 - 1")
            self._seed, self._game = operator.index(seed), 0
        seat = None
        while seat is None:
            seat = self._table.deal(self._seed, self._game)
            self._game += 1
        self.agents, self.agent_selection = self.possible_agents[:], self._names[seat]
        self.rewards = dict.fromkeys(self.agents, 0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, dict[str, Any]] = {agent: {} for agent in self.agents}

    def observe(self, agent: str) -> Observation:
        seat = self._seats[agent]
        return {
            "observation": np.frombuffer(self._table.observation(seat), np.int8),
            "action_mask": np.frombuffer(self._table.mask(seat), np.int8),
        }

    def step(self, action: int | np.integer[Any] | None) -> None:
        """Takes the selected agent's action. An illegal one only raises `InputError`."""
        if not self.agents:
            raise misuse("no game is going on", "call reset()")
        if self.terminations[self.agent_selection] or self.truncations[self.agent_selection]:
            self._was_dead_step(action)
            return
        if action is None or action < 0:
            raise misuse(f"the action {action} is not legal", "choose one by `action_mask`")
        seat = self._table.step(operator.index(action))
        if seat is None:
            self.rewards = dict.fromkeys(self.agents, self._table.score())
            self.terminations = dict.fromkeys(self.agents, True)
            self._accumulate_rewards()
        else:
            self.agent_selection = self._names[seat]
        if self.render_mode == "human":
            self.render()

    def legal(self) -> dict[int, str]:
        """The legal actions by number, each in the syntax of records."""
        return dict(self._table.legal())

    def record(self, agent: str | None = None) -> str:
        """The game as `agent` has seen it or, without one, in full and with its deal."""
        return self._table.record(None if agent is None else self._seats[agent])

    def render(self) -> str | None:
        text = str(Result._of(self._table.state()))
        if self.render_mode == "human":
            print(text)
        return text if self.render_mode == "ansi" else None

    def __deepcopy__(self, memo: dict[int, Any]) -> Environment:
        """A table at which the same game can go on differently."""
        table = memo[id(self._table)] = _native.Table(*self._setup)
        table.copy_game(self._table)
        other = copy.copy(self)
        other.__dict__ = copy.deepcopy(self.__dict__, memo)
        return other

    def close(self) -> None:
        """There is nothing to release."""

    def _repr_html_(self) -> str | None:
        return Result._of(self._table.state())._repr_html_()
