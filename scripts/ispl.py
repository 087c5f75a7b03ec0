"""Writes ISPL models of any size: dining cryptographers, muddy children, a lossy channel."""

import argparse
from collections.abc import Callable, Iterable


def section(name: str, lines: Iterable[str], colon: str = ":") -> str:
    return f"{name}{colon}\n" + "".join(f"  {line};\n" for line in lines) + f"end {name}\n"


def agent(name: str, declared: str, actions: str, protocol: list[str], evolution: list[str]) -> str:
    behaviour = section("Protocol", protocol) + section("Evolution", evolution)
    return f"Agent {name}\n{declared}Actions = {{{actions}}};\n{behaviour}end Agent\n"


def system(
    agents: list[str], atoms: list[str], start: list[str], extra: str, formulas: list[str]
) -> str:
    return "".join(
        [
            "Semantics = SingleAssignment;\n",
            *agents,
            section("Evaluation", atoms, ""),
            section("InitStates", [" and ".join(start)], ""),
            extra,
            section("Formulae", formulas, ""),
        ]
    )


def cryptographers(size: int) -> str:
    """Each says whether his two coins differ, and lies if he paid. (n+1)·2^(n+1) states."""
    seats = range(1, size + 1)
    public = ["done", *(f"said{i}" for i in seats)]
    declared = section("Obsvars", (f"{name} : boolean" for name in public))
    declared += section("Vars", (f"coin{i} : boolean" for i in seats))
    heard = [
        "done = true if done = false",
        *(f"said{i} = true if C{i}.Action = differ" for i in seats),
    ]
    agents = [agent("Environment", declared, "tick", ["Other : {tick}"], heard)]
    for i in seats:
        j = i % size + 1
        declared = f"Lobsvars = {{coin{i}, coin{j}}};\n" + section("Vars", ["paid : boolean"])
        differ = f"(Environment.coin{i} ^ Environment.coin{j} ^ paid) = true : {{differ}}"
        agents.append(
            agent(
                f"C{i}",
                declared,
                "same, differ",
                [differ, "Other : {same}"],
                ["paid = true if paid = true"],
            )
        )
    odd = " ^ ".join(f"Environment.said{i}" for i in seats)
    atoms = [f"paid{i} if C{i}.paid = true" for i in seats]
    atoms += ["done if Environment.done = true", f"odd if ({odd}) = true"]
    payers = (
        " and ".join(f"C{i}.paid = {str(i == payer).lower()}" for i in seats)
        for payer in [0, *seats]
    )
    start = [f"Environment.{name} = false" for name in public] + [f"(({') or ('.join(payers)}))"]
    others = [f"paid{i}" for i in seats[1:]]
    unsure = " and ".join(f"!K(C1, {other})" for other in others)
    formulas = [
        f"AG((done and odd and !paid1) -> (K(C1, {' or '.join(others)}) and {unsure}))",
        f"AG((done and !odd) -> GCK(all, !(paid1 or {' or '.join(others)})))",
        "AG((done and paid2) -> K(C1, paid2))",
    ]
    everyone = ", ".join(f"C{i}" for i in seats)
    return system(agents, atoms, start, section("Groups", [f"all = {{{everyone}}}"], ""), formulas)


def muddy(size: int) -> str:
    """A child speaks once it sees fewer muddy faces than rounds. (n+2)·2^(n-1) - 1 states."""
    children = range(1, size + 1)
    declared = section("Obsvars", [f"round : 1..{size}", "heard : boolean"])
    declared += section("Vars", (f"mud{i} : 0..1" for i in children))
    speaks = " or ".join(f"Child{i}.Action = speak" for i in children)
    rounds = [f"heard = true if {speaks}", f"round = round + 1 if round < {size} and !({speaks})"]
    agents = [agent("Environment", declared, "ask", ["Other : {ask}"], rounds)]
    for i in children:
        seen = [f"mud{j}" for j in children if j != i]
        declared = f"Lobsvars = {{{', '.join(seen)}}};\n" + section("Vars", ["sure : boolean"])
        few = " + ".join(f"Environment.{mud}" for mud in seen) + " < Environment.round : {speak}"
        agents.append(
            agent(
                f"Child{i}",
                declared,
                "speak, wait",
                [few, "Other : {wait}"],
                ["sure = true if Action = speak"],
            )
        )
    atoms = [
        "muddy1 if Environment.mud1 = 1",
        "sure1 if Child1.sure = true",
        "heard if Environment.heard = true",
    ]
    someone = " or ".join(f"Environment.mud{i} = 1" for i in children)
    start = ["Environment.round = 1", "Environment.heard = false", f"({someone})"]
    start += [f"Child{i}.sure = false" for i in children]
    formulas = [
        "AG(sure1 -> K(Child1, muddy1))",
        "muddy1 -> AF K(Child1, muddy1)",
        "AG(heard -> (K(Child1, muddy1) or K(Child1, !muddy1)))",
        "muddy1 -> K(Child1, muddy1)",
    ]
    return system(agents, atoms, start, "", formulas)


def bits(size: int) -> str:
    """The alternating bit protocol on a fair, lossy channel. (4n+1)·2^n states."""
    places, moods = range(size), "both, up, down, lost"
    up, down = (
        f"(Environment.Action = both or Environment.Action = {way})" for way in ["up", "down"]
    )
    works = ["works = true if Action = both", "works = false if !(Action = both)"]
    channel = agent(
        "Environment", section("Vars", ["works : boolean"]), moods, [f"Other : {{{moods}}}"], works
    )
    values = [("false", "zero"), ("true", "one")]
    sender = agent(
        "Sender",
        section("Vars", [f"at : 0..{size}", *(f"bit{i} : boolean" for i in places)]),
        "zero0, zero1, one0, one1, rest",
        [
            f"at = {i} and bit{i} = {value} : {{{word}{i % 2}}}"
            for i in places
            for value, word in values
        ]
        + ["Other : {rest}"],
        [f"at = {i + 1} if at = {i} and Receiver.Action = ack{i % 2} and {down}" for i in places],
    )
    sent = [f"(Sender.Action = zero{i % 2} or Sender.Action = one{i % 2})" for i in places]
    receiver = agent(
        "Receiver",
        section("Vars", [f"got : 0..{size}", *(f"copy{i} : boolean" for i in places)]),
        "ack0, ack1, rest",
        [f"got = {i + 1} : {{ack{i % 2}}}" for i in places] + ["Other : {rest}"],
        [f"got = {i + 1} if got = {i} and {sent[i]} and {up}" for i in places]
        + [f"copy{i} = true if got = {i} and Sender.Action = one{i % 2} and {up}" for i in places],
    )
    atoms = [
        f"final if Sender.bit{size - 1} = true",
        f"sent if Sender.at = {size}",
        "works if Environment.works = true",
    ]
    start = ["Environment.works = false", "Sender.at = 0", "Receiver.got = 0"]
    start += [f"Receiver.copy{i} = false" for i in places]
    extra = section("Groups", ["pair = {Sender, Receiver}"], "") + section(
        "Fairness", ["works"], ""
    )
    knows = "(K(Receiver, final) or K(Receiver, !final))"
    formulas = ["AF sent", f"AG(sent -> K(Sender, {knows}))", f"AG(sent -> GCK(pair, {knows}))"]
    return system([channel, sender, receiver], atoms, start, extra, formulas)


FAMILIES: dict[str, Callable[[int], str]] = {
    "cryptographers": cryptographers,
    "muddy": muddy,
    "bits": bits,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("size", type=int)
    arguments = parser.parse_args()
    print(FAMILIES[arguments.family](arguments.size), end="")


if __name__ == "__main__":
    main()
