"""A Yōkai player for `--style external:`. It plays as `strong` does, but errs in some actions."""

import argparse
import json
import random
import subprocess
import sys
from typing import Any


def choose(turn: dict[str, Any], kenning: str, rate: float) -> str:
    """A random legal action with probability `rate`, and else the first one of `plan`."""
    rng = random.Random(f"{turn['game']} {turn['record']}")
    if rng.random() < rate:
        return str(rng.choice([action for action in turn["legal"] if action != "end"]))
    command = [kenning, "yokai", "plan", "-", "--json"]
    plan = subprocess.run(command, input=turn["record"].encode(), capture_output=True, check=True)
    return str(json.loads(plan.stdout)["actions"][0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kenning", default="kenning", help="the binary")
    parser.add_argument("--rate", type=float, default=0.1, help="how often it errs; by default 0.1")
    arguments = parser.parse_args()
    for line in sys.stdin:
        print(choose(json.loads(line), arguments.kenning, arguments.rate), flush=True)


if __name__ == "__main__":
    main()
