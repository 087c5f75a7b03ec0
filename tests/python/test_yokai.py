"""The environment, and functions as players."""

import copy
import random
from collections import defaultdict
from typing import Any

import numpy as np
import pytest
from pettingzoo.test import api_test, seed_test

import kenning
from kenning.yokai import Goals, env

# PettingZoo's own board games get this advice too, and are excused from it by name.
pytestmark = pytest.mark.filterwarnings("ignore:Observation (is not|space for each)")


@pytest.mark.parametrize(
    "options", [{}, {"players": 4}, {"size": 2}, {"size": 3, "seats": ["paper", None]}]
)
def test_pettingzoo_accepts_it(options: dict[str, Any]) -> None:
    api_test(env(**options), num_cycles=200)
    seed_test(lambda: env(**options), num_cycles=100)


def test_masks_and_rewards_agree_with_the_referee() -> None:
    rng, table = random.Random(0), env(size=3)
    for seed in range(10):
        table.reset(seed=seed)
        for _ in table.agent_iter():
            observation, reward, is_over, _, _ = table.last()
            if is_over:
                assert reward == kenning.yokai.score(table.record()).score
                table.step(None)
                continue
            legal = table.legal()
            assert sorted(legal) == np.flatnonzero(observation["action_mask"]).tolist()
            assert list(legal.values()) == kenning.yokai.state(table.record()).legal
            table.step(rng.choice(list(legal)))


def test_an_observation_depends_only_on_what_was_seen() -> None:
    table, by_view = env(), defaultdict(set)
    for seed in range(100):
        table.reset(seed=seed)
        for action in (3, 4):
            table.step(action)
        for agent in table.agents:
            by_view[table.record(agent)].add(table.observe(agent)["observation"].tobytes())
    # The first player has seen one of 16 pairs of colours, and the second nothing.
    assert len(by_view) == len(set.union(*by_view.values())) == 17
    assert all(len(observations) == 1 for observations in by_view.values())


def test_a_partner_plays_as_in_selfplay() -> None:
    table = env(size=3, seats=[None, "strong"])
    table.reset(seed=5)
    while not table.terminations["player_0"]:
        action = kenning.yokai.plan(table.record("player_0"), seed=5).actions[0]
        table.step({text: number for number, text in table.legal().items()}[action])
    assert table.record() == kenning.yokai.selfplay(games=1, seed=5, size=3).record


def test_an_illegal_action_is_refused() -> None:
    table = env()
    table.reset(seed=0)
    with pytest.raises(kenning.InputError, match="not legal"):
        table.step(2)
    assert table.record("player_0").splitlines()[-1] == "me A"


def test_a_function_is_a_player() -> None:
    def stubborn(turn: kenning.Result) -> str:
        assert "deal" not in turn.record
        return turn.legal[-1]

    games = list(kenning.yokai.selfplay(style=stubborn, games=3))
    assert [(it.rounds, it.styles[0]) for it in games] == [(14, "python:stubborn")] * 3
    mine = Goals(kenning.examples("strategies/gather.ken").text, name="mine")
    players = [lambda turn: turn.legal[0], lambda turn: turn.legal[-1], mine]
    comparison = kenning.yokai.compare(players, partner="paper", games=2, size=3, jobs=2)
    assert len({row.style for row in comparison}) == 3


def test_a_player_s_mistakes_reach_the_caller() -> None:
    with pytest.raises(ZeroDivisionError):
        kenning.yokai.selfplay(style=lambda turn: str(1 / 0))
    with pytest.raises(kenning.InputError, match="game 0"):
        kenning.yokai.selfplay(style=lambda turn: "look 99")


def test_a_copy_of_the_environment_goes_its_own_way() -> None:
    table = env(size=3, seats=[None, "paper"])
    table.reset(seed=3)
    with pytest.raises(kenning.InputError, match="no seed"):
        table.reset(seed=-1)
    before, branch = table.record(), copy.deepcopy(table)
    for played in (branch, table):
        assert table.record() == before
        for _ in played.agent_iter():
            played.step(max(played.legal(), default=None))
    assert table.record() == branch.record() != before


def test_the_partners_files_are_checked_before_the_game() -> None:
    with pytest.raises(kenning.InputError, match="nosuch"):
        env(seats=[None, "paper"], define={"nosuch": 1})
    with pytest.raises(kenning.InputError, match="expected"):
        env(seats=[None, Goals("#goal g: and")])


def test_a_player_that_runs_out_of_actions_does_not_end_the_stream() -> None:
    script = iter(range(200))

    def scripted(turn: kenning.Result) -> str:
        next(script)
        return str(turn.legal[-1])

    with pytest.raises(RuntimeError, match="StopIteration"):
        list(kenning.yokai.selfplay(style=scripted, games=50, size=3))
