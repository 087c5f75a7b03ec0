"""Bad input, limits, warnings and Ctrl-C."""

import _thread
import multiprocessing
import pickle
import threading
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from pysat.formula import Atom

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


def test_a_result_is_true_only_if_it_says_yes() -> None:
    answers = kenning.belief.ask("a", ["[m] a", "[m] not a"])
    assert [bool(answer) for answer in answers.answers] == [True, False]
    assert kenning.seek.crosscheck([[1], [-1]]) and not kenning.cops.sweep("cycle:5", cops=1)
    assert not kenning.eleusis.judge("kenning:layout.txt", rule="card.color = red")
    totals = kenning.seek.crosscheck(exhaustive=(2, 2), reduction="paper").summary
    no_plan = kenning.belief.plan("#fact f: not a #action x: [* b] #goal a")
    for result in (answers, totals, no_plan, kenning.clue.ssa("kenning:star.cnf", hand=2)):
        with pytest.raises(TypeError, match="no yes or no"):
            bool(result)


def test_an_open_question_is_unknown_wherever_it_stands() -> None:
    with pytest.raises(kenning.LimitReached) as caught:
        kenning.ctlk.check("kenning:muddy-3.ispl", engine="sat", bound=1, formula="AG true")
    formula = caught.value.partial.formulas[0]
    assert formula.holds is kenning.UNKNOWN
    with pytest.raises(kenning.LimitReached):
        bool(formula)
    assert kenning.cops.sweep("path:8", cops=1, rounds=1).never is kenning.UNKNOWN


def test_values_that_could_be_misread_are_converted_or_refused() -> None:
    formula = (Atom("a") | Atom("b")) & ~Atom("a") & ~Atom("b")
    with pytest.raises(kenning.InputError, match="not a CNF"):
        kenning.sat.solve(formula)
    assert not kenning.sat.solve(list(formula))
    assert not kenning.sat.check([[1], [2]], model={1: False, 2: False})
    assert kenning.solve("a and $on", define={"on": np.True_}, count=np.True_).count == 1
    grid = nx.grid_2d_graph(2, 2)
    assert kenning.seek.check(grid, "I", start=[(0, 1), (0, 1)])
    assert kenning.cops.solve(grid, start=[(0, 0), (1, 1)]).probability == 0
    for call in (
        lambda: kenning.solve("a or b", count=True, only=[]),
        lambda: kenning.solve("p($x)", define={"x": None}),
        lambda: kenning.belief.ask(["a", "b"], "[m] a"),
    ):
        with pytest.raises((kenning.InputError, TypeError)):
            call()
    assert repr(kenning.solve("atleast(0, p([1..20000]))", count=True)).startswith("Result")


def test_a_time_limit_stops_only_its_own_call() -> None:
    base, limits = kenning.belief.Base(f"on => ({PIGEONS})"), []

    def ask(seconds: float) -> None:
        with pytest.raises(kenning.LimitReached) as caught:
            base.plan("not on", timeout=seconds)
        limits.append((seconds, str(caught.value)))

    threads = [threading.Thread(target=ask, args=[seconds]) for seconds in (1, 0.2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(limits) == 2 and all(f"limit of {time} s" in text for time, text in limits)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_an_object_with_a_thread_refuses_to_work_after_a_fork() -> None:
    base = kenning.belief.Base("a")

    def ask() -> None:
        with pytest.raises(RuntimeError, match="fork"):
            base.ask("[m] a")

    child = multiprocessing.get_context("fork").Process(target=ask, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0
