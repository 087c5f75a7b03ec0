"""Layouts of Eleusis, as inputs for the benchmark."""

import functools
import itertools
import json
import random
import subprocess

DECK = [value + suit for value in [*"A23456789", "10", *"JQK"] for suit in "CDHS"]

FOUR_TESTS = [
    "(card.color = last.color or gap <= 2) and (card.value <= 9 or last.parity = even)",
    "if last.color = red then card.value <= 7 else (card.suit = H or card.parity = even)",
    "(card.color = red iff last.value <= 6) or (card.value = 5 iff card.suit != S)",
]


def catalogue() -> list[str]:
    """The 139 tests that `eleusis guess` combines."""
    cards = ["card", "last", "second"]
    single = ["color = red", "parity = even", "suit in {C, D}", "suit in {C, H}"]
    single += [f"suit = {suit}" for suit in "CDHS"] + ["value in {2, 3, 5, 7, 11, 13}"]
    single += [f"value <= {k}" for k in range(1, 13)] + [f"value = {k}" for k in range(2, 13)]
    signs = [
        *itertools.product(["value", "suit", "color", "parity"], "="),
        ("value", "<"),
        ("value", ">"),
    ]
    tests = [f"{card}.{test}" for card in cards for test in single]
    for one, other in itertools.combinations(cards, 2):
        tests += [f"{one}.{feature} {sign} {other}.{feature}" for feature, sign in signs]
    for k in range(1, 7):
        tests += [f"step in 1..{k}", f"step in {13 - k}..12", f"gap <= {k}"]
    tests += [f"cycle(S{''.join(rest)})" for rest in itertools.permutations("CDH")]
    return [*tests, "position.parity = even"]


def planted(size: int, rng: random.Random) -> str:
    """A random rule of up to three tests."""
    parts = [f"({rng.choice(['', 'not '])}{test})" for test in rng.sample(catalogue(), size)]
    if size == 3 and rng.random() < 0.25:
        return "if {} then {} else {}".format(*parts)
    return functools.reduce(lambda a, b: f"({a} {rng.choice(['and', 'or', 'iff'])} {b})", parts)


def answered(kenning: str, rule: str, layout: str, card: str) -> str:
    """The layout once the dealer of `rule` has answered one more card."""
    command = [kenning, "eleusis", "judge", "-", "--rule", rule, "--json"]
    right = json.loads(subprocess.check_output(command, input=layout.encode()))["right"]
    return f"{layout} {card}" if card in right else f"{layout} ({card})"


def played(kenning: str, rule: str, plays: int, seed: int) -> str:
    """Random cards, as the dealer of `rule` answers them."""
    rng = random.Random(seed)
    layout = rng.choice(DECK)
    for card in rng.choices(DECK, k=plays):
        layout = answered(kenning, rule, layout, card)
    return layout
