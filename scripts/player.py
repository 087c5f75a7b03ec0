"""A Yōkai player for `--style external:`. It looks at new cards, and otherwise plays at random."""

import json
import random
import sys
from typing import Any


def choose(turn: dict[str, Any]) -> str:
    """One of the legal actions."""
    legal: list[str] = [action for action in turn["legal"] if action != "end"]
    unseen = {f"look {c['card']}" for c in turn["cards"] if turn["to_act"] not in c["seen_by"]}
    rng = random.Random(turn["record"])
    return rng.choice([action for action in legal if action in unseen] or legal)


for line in sys.stdin:
    print(choose(json.loads(line)), flush=True)
