"""The Python package. These rows are elapsed time within one process."""

import random
import time
from importlib.util import find_spec

from .harness import Bench
from .tables import Row, Rows, duration, rounded


def queries() -> Row:
    """Each query is new, and half of them need the solver to refute a counter-example."""
    import kenning

    rng = random.Random(0)
    rules = [f"p({i}) and p({rng.randrange(i + 1)}) => p({i + 1})" for i in range(2000)]
    start = time.perf_counter()
    base = kenning.belief.Base("\n".join(["p(0) or q", *rules]))
    asked = [f"[m] (p({i % 2}) => p({2 * i + 1}))" for i in range(1000)]
    believed = sum(base.ask(query).holds for query in asked)
    task = f"Python: loading a `Base` of 2,000 rules, and 1,000 queries ({believed} hold)"
    return Row("Other tasks", [task, "1", duration(time.perf_counter() - start), "", ""])


def steps(count: int = 100_000) -> Row:
    """Random play, as PettingZoo's manual writes it."""
    import kenning

    env, done, start = kenning.yokai.env(), 0, time.perf_counter()
    while done < count:
        env.reset(seed=done)
        for agent in env.agent_iter():
            observation, _, is_over, _, _ = env.last()
            env.step(
                None if is_over else env.action_space(agent).sample(observation["action_mask"])
            )
            done += not is_over
    seconds = time.perf_counter() - start
    task = f"Python: a step of `yokai.env()` in random play ({rounded(done / seconds)} a second)"
    return Row("Other tasks", [task, f"{done:,}", duration(seconds / done), "", ""])


def speed(_: Bench) -> Rows:
    """It is skipped unless this Python has `kenning[rl]`."""
    if find_spec("kenning") and find_spec("pettingzoo"):
        yield queries()
        yield steps()
