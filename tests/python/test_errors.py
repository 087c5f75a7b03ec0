"""Bad input, limits, warnings and Ctrl-C."""

import _thread
import pickle
import threading
from collections.abc import Callable
from pathlib import Path

import pytest

import kenning

# No solver refutes this in time.
PIGEONS = "bigand $i in [0..30]: atleast(1,p($i,[1..30])) atmost(1,p([0..30],$i)) end"


def test_bad_input_says_where_and_what_to_do() -> None:
    with pytest.raises(kenning.InputError) as caught:
        kenning.solve("a\nb and and c")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.column) == ("<text>", 2, 7) and error.hint
    with pytest.raises(kenning.InputError, match="missing.ken"):
        kenning.solve(Path("missing.ken"))
    with pytest.raises(kenning.InputError, match="no games"):
        kenning.yokai.selfplay(games=0)
    with pytest.raises(TypeError, match="colour"):
        kenning.solve("a", colour=True)
    with pytest.raises(TypeError, match="str or a Path"):
        kenning.solve(3)


def test_a_bad_file_among_several_is_raised_after_the_others() -> None:
    rows = kenning.seek.crosscheck(["p cnf 1 1\n1 0\n", "p cnf x", "p cnf 1 1\n-1 0\n"])
    assert next(rows).agree and next(rows).agree
    with pytest.raises(kenning.InputError):
        next(rows)


def test_unknown_is_never_false() -> None:
    with pytest.raises(kenning.LimitReached, match="time limit") as caught:
        kenning.solve(PIGEONS, timeout=0.2)
    partial = caught.value.partial
    assert partial.verdict == "unknown" and partial.model is kenning.UNKNOWN
    for value in (partial, partial.model):
        with pytest.raises(kenning.LimitReached):
            bool(value)
    with pytest.raises(kenning.LimitReached):
        kenning.sat.solve(kenning.encode(kenning.solve, PIGEONS), timeout=0.2)
    with pytest.raises(kenning.LimitReached):
        kenning.cops.solve("grid:30x30", cops=2, timeout=0)


def test_a_limit_keeps_what_was_found() -> None:
    with pytest.raises(kenning.LimitReached) as caught:
        list(kenning.solve("atleast(1, p([1..60]))", all=True, timeout=1))
    assert caught.value.rows and caught.value.partial.count >= len(caught.value.rows)
    assert caught.value.partial.complete is False


def test_warnings_point_at_the_caller() -> None:
    with pytest.warns(kenning.InputWarning, match="ignored") as caught:
        kenning.belief.solve("p #ask q: [m] p")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "call", [lambda: kenning.solve(PIGEONS), lambda: kenning.belief.Base(PIGEONS).ask("[m] Bot")]
)
def test_another_thread_runs_and_can_interrupt(call: Callable[[], object]) -> None:
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert kenning.solve("a")
