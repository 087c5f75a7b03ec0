"""Belief revision, and agents that reason. There is no peer."""

import random

from .harness import Bench, Run
from .tables import Rows, timing
from .yokai import positions

PAIRS = """#revision {operator}
#belief yes($i) for $i in [1..{pairs}]: p($i)
#belief no($i) for $i in [1..{pairs}]: not p($i)
#belief sure: q
#ask kept: [m] q
"""
# Each action needs the one before, and the other 17 are possible at any time.
THREE_REVISIONS = """#belief old($i) for $i in [1..20]: not p($i)
#fact link($i) for $i in [4..19]: p($i) => not p($i+1)
#action tell($i) for $i in [1..20]: [* p($i)] #if $i > 3 or $i == 1 or [m] p($i-1)
#goal p(3)
"""
CARDS = """$X = [1..16]  $C = [r,g,b,y]
#public one($x) for $x in $X: exact(1, col($x,$C))
#public four($c) for $c in $C: exact(4, col($X,$c))
#fact saw($x,$c) for $x,$c in [1..{seen}],$C: {{h}} col($x,$c) <=> col($x,$c)
$knows = "bigor $c in $C: [h] col(16,$c) end"
#ask always: [m] $knows
#ask sometimes: <m> $knows
#ask just_then: [m] ($knows <=> bigor $c in $C: bigand $x in [{seen}+1..16]: col($x,$c) end end)
"""
TEACH = """#include "kenning:yokai.ken"
#goal teach: bigor $x in $Cards: not $knows(h,$x,0) and $knows(h,$x,4) end
"""


def clauses(count: int, atoms: int) -> str:
    """Random beliefs of three literals each, in ten levels."""
    rng = random.Random(0)

    def clause() -> str:
        chosen = rng.sample(range(atoms), 3)
        return " or ".join(f"{rng.choice(['', 'not '])}p({atom})" for atom in chosen)

    return "".join(f"#belief b({i}): {clause()} #priority {i % 10}\n" for i in range(count))


def speed(bench: Bench) -> Rows:
    def ask(text: str, expected: list[bool], flags: str = "") -> Run:
        run = bench.median(f"belief ask - --json {flags}", text)
        if [answer["holds"] for answer in run.json["answers"]] != expected:
            raise SystemExit(f"a wrong answer to {text}")
        return run

    linear = [ask(PAIRS.format(operator="linear", pairs=1000), [True]), ask(clauses(2000, 50), [])]
    yield timing("`belief ask`, `linear` on 2,000 beliefs: opposite pairs; random clauses", linear)
    best = ask(PAIRS.format(operator="cardinality", pairs=24), [True])
    yield timing("`belief ask`, `cardinality` with 2²⁴ best subsets", [best])
    preferred = ask(PAIRS.format(operator="inclusion", pairs=8), [True])
    yield timing("`belief ask`, `inclusion` with 256 preferred subsets", [preferred])
    plan = bench.median("belief plan -", THREE_REVISIONS)
    yield timing("`belief plan`, three revisions among 20 actions", [plan])
    yield timing("`belief ask`, Cheryl's birthday", [bench.median("belief ask kenning:cheryl.ken")])
    for children in [8, 10]:
        muddy = ask('#include "kenning:muddy.ken"', [True, True, False, True], f"-D n={children}")
        yield timing(f"`belief ask`, {children} muddy children", [muddy])
    cards = (ask(CARDS.format(seen=seen), [False, seen >= 12, True]) for seen in range(10, 14))
    yield timing("`belief ask`, what h knows who has seen 10 to 13 of 16 cards", cards)
    teach = bench.file("teach.ken", TEACH)
    plans = (bench.once(f"yokai plan - --goals {teach}", view) for view in positions(bench, 10))
    yield timing('`yokai plan` for the goal "teach h a colour"', plans)
