"""A base that stays loaded gives the answers of `belief ask`."""

import random

import pytest

import kenning
from kenning.belief import Base

ATOMS = ["p", "q", "r", "s"]


def clause(rng: random.Random) -> str:
    literals = [rng.choice(["", "not "]) + atom for atom in rng.sample(ATOMS, rng.randint(1, 2))]
    return f"({' or '.join(literals)})"


@pytest.mark.parametrize("operator", ["linear", "inclusion", "cardinality"])
def test_updates_agree_with_nested_queries(operator: str) -> None:
    rng = random.Random(0)
    for _ in range(60):
        beliefs = [f"#belief b{it}: {clause(rng)} #priority {rng.randrange(3)}" for it in range(5)]
        text = "\n".join([f"#revision {operator}", clause(rng), *beliefs])
        base, updates = Base(text), ""
        for time in range(1, 5):
            formula, kind = clause(rng), rng.choice("+**-")
            if kind == "+":
                after = base.learn(formula, time=time)
            else:
                after = (base.revise if kind == "*" else base.contract)(formula)
            updates += f"[+{time}, {formula}] " if kind == "+" else f"[{kind} {formula}] "
            body = clause(rng)
            queries = ["<m> Top", f"[m] {body}", f"{{m}} {formula}", "now>=2", f"[* p] [m] {body}"]
            expected = kenning.belief.ask(text, [updates + it for it in queries]).answers
            answers = [base.ask(it, why=rng.random() < 0.1).holds for it in queries]
            assert answers == [it.holds for it in expected], (text, updates)
            assert after.consistent == answers[0]
            assert (base.plan(body).plan == []) == (answers[0] and answers[1])


def test_reasons_and_plans_follow_the_updates() -> None:
    base = Base("#fact rule: rain => wet #belief dry: not wet #action look: [* rain] #goal g: wet")
    assert base.ask("[m] not rain", why=True).why == ["rule", "dry"]
    assert base.plan().plan == ["look"]
    assert base.revise("rain").dropped == ["dry"]
    assert base.ask("[m] wet") and not base.ask("[m] not rain")
    assert base.plan().plan == []
    assert base.revise("not rain").dropped == ["rain"]


def test_what_another_agent_can_infer() -> None:
    base = Base("{h} p  {h} (p => q) or not {h} (p => q)")
    assert not base.ask("[m] [h] q")
    base.learn("{h} (p => q)")
    assert base.ask("[m] [h] q") and base.ask("[m] {h} p")


def test_a_failed_call_leaves_the_base_as_it_was() -> None:
    hard = "bigand $i in [0..30]: atleast(1,p($i,[1..30])) and atmost(1,p([0..30],$i)) end"
    base = Base("rain => wet")
    base.learn("rain")
    with pytest.raises(kenning.LimitReached, match="time limit"):
        base.learn(hard, timeout=0.2)
    with pytest.raises(kenning.InputError, match="did you mean `rain`"):
        base.ask("[m] rian")
    with pytest.raises(kenning.InputError):
        base.learn("[m] wet")
    assert base.ask("[m] wet").holds and base.ask("<m> Top").holds
