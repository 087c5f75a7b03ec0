"""Layouts of Eleusis, as inputs for the benchmark and for the families."""

import json
import random
import subprocess

DECK = [value + suit for value in [*"A23456789", "10", *"JQK"] for suit in "CDHS"]

FOUR_TESTS = [
    "(card.color = last.color or gap <= 2) and (card.value <= 9 or last.parity = even)",
    "if last.color = red then card.value <= 7 else (card.suit = H or card.parity = even)",
    "(card.color = red iff last.value <= 6) or (card.value = 5 iff card.suit != S)",
]


def played(kenning: str, rule: str, plays: int, seed: int) -> str:
    """Random cards, as the dealer of `rule` answers them."""
    dice = random.Random(seed)
    layout = dice.choice(DECK)
    for card in dice.choices(DECK, k=plays):
        command = [kenning, "eleusis", "judge", "-", "--rule", rule, "--json"]
        right = json.loads(subprocess.check_output(command, input=layout.encode()))["right"]
        layout += f" {card}" if card in right else f" ({card})"
    return layout
