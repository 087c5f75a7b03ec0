"""The ISPL model checker beside MCMAS."""

import itertools
import re

import ispl

from .harness import Bench, Run
from .tables import Row, Rows, duel, growth, timing


def check(bench: Bench, model: str, flags: str = "") -> Run:
    return bench.median(f"ctlk check - --json {flags}", model)


def compare(bench: Bench, task: str, model: str) -> Row:
    ours, theirs = check(bench, model), bench.peer("MCMAS", bench.file("model.ispl", model))
    verdicts = [str(formula["holds"]).upper() for formula in ours.json["formulas"]]
    return duel(
        f"`ctlk check`, {task}",
        ours,
        "MCMAS",
        theirs,
        lambda run: re.findall("is (TRUE|FALSE)", run.out) == verdicts,
    )


def without_digits(model: str) -> str:
    """Hides the numbers in names, from which kenning takes its first order of variables."""
    letters = str.maketrans("0123456789", "abcdefghij")
    return re.sub(r"(?<=[A-Za-z])\d+", lambda digits: "_" + digits[0].translate(letters), model)


def speed(bench: Bench) -> Rows:
    for task, model in [
        ("20 dining cryptographers", ispl.cryptographers(20)),
        ("30 dining cryptographers", ispl.cryptographers(30)),
        ("20 muddy children", ispl.muddy(20)),
        ("30 muddy children", ispl.muddy(30)),
        ("20 cryptographers, named without digits", without_digits(ispl.cryptographers(20))),
        ("30 muddy children, named without digits", without_digits(ispl.muddy(30))),
        ("16 bits over a lossy channel", ispl.bits(16)),
    ]:
        yield compare(bench, task, model)
    models = ispl.cryptographers(30), ispl.muddy(20), ispl.bits(16)
    task = "`ctlk check`, 30 cryptographers; 20 children; 16 bits"
    yield timing(task, (check(bench, model) for model in models))
    recalling = check(bench, ispl.cryptographers(12), "--recall states")
    yield timing("`ctlk check --recall states`, 12 cryptographers", [recalling])

    def of_size(kilobytes: int) -> Run:
        models = map(ispl.cryptographers, itertools.count(3))
        return check(bench, next(model for model in models if len(model) >= 1000 * kilobytes))

    yield growth("`ctlk check`, cryptographers in a file of {} kB", 20, of_size)
